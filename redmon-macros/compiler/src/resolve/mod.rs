//! From a tree to a checked signature, in which every name is a number.
//!
//! An item with a mistake is reported and left out, and its later uses are passed over in silence.

mod checked;
mod congruences;
mod contexts;
mod declarations;
mod figure;
mod flow;
mod formats;
mod guards;
mod infer;
mod latex;
mod markup;
mod names;
mod negation;
mod notations;
mod roles;
mod rules;
mod rust;
pub mod translation;
mod whole;

pub use checked::*;
pub use contexts::reach;
pub use figure::*;
pub use names::{camel_case, identifier};
pub use roles::Role;
pub use rust::Mention;

use crate::diagnostics::Diagnostics;
use crate::family::Family;

pub fn signature(family: &Family, errors: &mut Diagnostics) -> Signature {
    let mut signature = declarations::declare(family, errors);
    contexts::add(&mut signature, family, errors);
    rules::add(&mut signature, family, errors);
    contexts::check_uses(&signature, family, errors);
    signature.includes = negation::check(&signature, family, errors);
    let containment = signature.containment(family.own());
    roles::assign(&mut signature, &containment);
    notations::add(&mut signature, family, errors);
    latex::add(&mut signature, family, errors);
    names::check(&signature, family, errors);
    signature
}

/// Runs a check on an item of a layer, and puts the errors of an inherited one on the parent.
fn within<T>(
    layer: &crate::family::Layer,
    errors: &mut Diagnostics,
    check: impl FnOnce(&mut Diagnostics) -> T,
) -> T {
    let count = errors.count();
    let result = check(errors);
    if let Some((_, parent)) = layer.via {
        errors.move_after(count, parent);
    }
    result
}
