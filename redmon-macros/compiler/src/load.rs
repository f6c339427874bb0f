//! Signatures and translations that are known only at run time.
//!
//! Tables are static in the runtime, so those built here are never freed.

pub use crate::memory::{Code, MissingRust, Next, Rust};

use crate::diagnostics::{Diagnostics, Result as Checked};
use crate::family::Family;
use crate::memory::{self, keep};
use crate::resolve::translation::Translation;
use crate::syntax::{self, Cursor, Header, Name};
use crate::{prove, resolve};
use proc_macro2::{Span, TokenStream};
use redmon_runtime::generated::Script;
use redmon_runtime::untyped::{Theory, spec};
use thiserror::Error;

/// Why a text gives no tables.
#[derive(Debug, Error)]
pub enum LoadError {
    /// The macro would report these mistakes.
    #[error("{}", .0.join("\n"))]
    Mistakes(Vec<String>),
    /// Only the macro can fetch a parent.
    #[error("a signature that extends another cannot be loaded")]
    Extension,
    /// [`Rust`] does not know a type or a piece of code.
    #[error(transparent)]
    MissingRust(#[from] MissingRust),
}

/// A translation that has been proved. Each number is that of a cell, and what is erased has none.
pub struct Translated {
    /// The cells.
    pub script: &'static Script,
    /// The image of each operation.
    pub clauses: Vec<Option<u32>>,
    /// The action of each rule, unless it is given `by` a function.
    pub actions: Vec<Option<u32>>,
    /// By judgment, the image of an assumption.
    pub assumptions: Vec<Option<u32>>,
}

/// The tables of the signature that the text declares, as `reduction_signature!` would take it.
pub fn load(text: &str, rust: &dyn Rust) -> Result<&'static spec::Spec, LoadError> {
    let family = family(text)?;
    let signature = checked(|errors| Ok(resolve::signature(&family, errors)))?;
    Ok(memory::spec(&family.own().name, &signature, rust)?)
}

/// Proves the translation that a text declares, between the signatures of two others. `target` has to
/// give the loaded target by the time that the script is used.
pub fn translate(
    text: &str,
    signatures: [&str; 2],
    target: fn() -> &'static Theory,
    rust: &dyn Rust,
) -> Result<Translated, LoadError> {
    let (header, families) = (header(text)?, [family(signatures[0])?, family(signatures[1])?]);
    families
        .iter()
        .try_for_each(|it| checked(|errors| Ok(resolve::signature(it, errors))).map(drop))?;
    let translation = checked(|errors| {
        let lines = syntax::lines(&header.body, crate::family::identify(&header), errors);
        Translation::new(Name::new(&header.name), &families, &lines, errors)
    })?;
    let prove::Proved { pieces, cells, clauses, actions, assumptions, .. } =
        checked(|errors| prove::prove(&translation, errors))?;
    let code = cells
        .code
        .iter()
        .map(|it| &pieces.all[*it].uses[0].1.text)
        .map(|it| rust.code(it).ok_or_else(|| MissingRust(it.clone())));
    let keys = cells.orders.iter().map(|it| translation.target.data[*it].to_string());
    let orders = keys.map(|it| rust.keys(&it).map(|(keys, _)| keys.order).ok_or(MissingRust(it)));
    let (code, orders) =
        (code.collect::<Result<Vec<_>, _>>()?, orders.collect::<Result<Vec<_>, _>>()?);
    let names = Vec::from_iter(cells.names.iter().map(|it| memory::text(it)));
    let script =
        Script::new(target, memory::text(&cells.text), names.leak(), code.leak(), orders.leak());
    Ok(Translated { script: keep(script), clauses, actions, assumptions })
}

fn header(text: &str) -> Result<Header, LoadError> {
    let tokens = text
        .parse::<TokenStream>()
        .map_err(|error| LoadError::Mistakes(vec![error.to_string()]))?;
    checked(|errors| syntax::header(&mut Cursor::new(tokens, Span::call_site()), errors))
}

fn family(text: &str) -> Result<Family, LoadError> {
    match header(text)? {
        header if header.parents.is_empty() => checked(|errors| Family::new(&header, &[], errors)),
        _ => Err(LoadError::Extension),
    }
}

/// What a stage gives, unless it reports a mistake.
fn checked<T>(stage: impl FnOnce(&mut Diagnostics) -> Checked<T>) -> Result<T, LoadError> {
    let mut errors = Diagnostics::default();
    let outcome = stage(&mut errors).ok().filter(|_| errors.count() == 0);
    outcome.ok_or_else(|| LoadError::Mistakes(errors.into_messages()))
}
