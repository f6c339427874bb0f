//! What the check of a model needs from the model's values.

use crate::testing::case::parts;
use crate::{
    Erased, Judgment, LimitError, Limits, Name, Path, Reduction, Signature, Sort, Term, Witness,
};
use redmon_runtime::untyped::{Node, Proof, Replacement, Syntactic, Theory};
use std::{any::Any, fmt};

/// What a term or a witness becomes in a model whose laws can be checked.
///
/// Terms, witnesses, paths and [`Erased`] have it. For a carrier or evidence of your own, implement
/// it on the type `At<Name, Top>`.
pub trait Image: PartialEq + fmt::Debug + 'static {
    /// Puts its image for each free variable that has one: substitution as the model has it.
    #[must_use]
    fn substitute_images(&self, images: &Images) -> Self;

    /// Whether the model takes two images for the same. By default that is `==`.
    fn same(&self, other: &Self, _limits: &Limits) -> Result<bool, LimitError> {
        Ok(self == other)
    }

    #[doc(hidden)]
    fn as_node(&self) -> Option<&Node> {
        None
    }
}

/// The image of a substitution: for some free variables, the image of the term put for each.
///
/// Variables of different sorts have different names.
#[derive(Default)]
pub struct Images {
    entries: Vec<Entry>,
}

struct Entry {
    variable: Name,
    image: Box<dyn Any>,
    node: Option<Node>,
}

impl Images {
    /// The image put for a variable, if there is one of type `T`.
    pub fn get<T: Image>(&self, variable: &Name) -> Option<&T> {
        self.entry(variable)?.image.downcast_ref()
    }

    pub(super) fn insert(&mut self, variable: Name, image: impl Image) {
        self.entries.push(Entry {
            variable,
            node: image.as_node().cloned(),
            image: Box::new(image),
        });
    }

    fn entry(&self, variable: &Name) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.variable == *variable)
    }

    fn apply<T: Syntactic>(&self, item: &T) -> T {
        item.replace_free(|variable, sort| {
            let node = self.entry(variable.get()).and_then(|entry| entry.node.clone());
            node.filter(|node| node.sort() == Some(sort))
                .map_or(Replacement::Keep, Replacement::Term)
        })
    }
}

impl fmt::Debug for Images {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.entries.iter().map(|entry| &entry.variable)).finish()
    }
}

impl Image for Erased {
    fn substitute_images(&self, _: &Images) -> Self {
        Erased
    }
}

impl<K: Sort> Image for Term<K> {
    fn substitute_images(&self, images: &Images) -> Self {
        Term::from_node(images.apply(self.node()))
    }

    fn same(&self, other: &Self, limits: &Limits) -> Result<bool, LimitError> {
        same_terms(K::Sig::theory(), [(self.node(), other.node())], limits)
    }

    fn as_node(&self) -> Option<&Node> {
        Some(self.node())
    }
}

impl<J: Judgment> Image for Witness<J> {
    fn substitute_images(&self, images: &Images) -> Self {
        Witness::from_proof(images.apply(self.proof()))
    }

    fn same(&self, other: &Self, limits: &Limits) -> Result<bool, LimitError> {
        let [one, other] = [self, other].map(|witness| std::slice::from_ref(witness.proof()));
        same_proofs(J::Sig::theory(), one, other, limits)
    }
}

impl<J: Reduction> Image for Path<J> {
    fn substitute_images(&self, images: &Images) -> Self {
        let (start, steps) = self.parts();
        Path::from_parts(images.apply(start), steps.iter().map(|step| images.apply(step)).collect())
    }

    fn same(&self, other: &Self, limits: &Limits) -> Result<bool, LimitError> {
        Ok(self.source().same(&other.source(), limits)?
            && same_proofs(J::Sig::theory(), self.parts().1, other.parts().1, limits)?)
    }
}

fn same_terms<'a>(
    theory: &'static Theory,
    pairs: impl IntoIterator<Item = (&'a Node, &'a Node)>,
    limits: &Limits,
) -> Result<bool, LimitError> {
    for (one, other) in pairs {
        if !theory.equal(one, other, limits)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether they use the same rules, on terms that are equal modulo the equations.
fn same_proofs(
    theory: &'static Theory,
    one: &[Proof],
    other: &[Proof],
    limits: &Limits,
) -> Result<bool, LimitError> {
    if one == other || theory.spec.equations.is_empty() {
        return Ok(one == other);
    }
    let [one, other] = [one, other].map(|proofs| proofs.iter().flat_map(parts).collect::<Vec<_>>());
    let same_rules = one.iter().map(|p| p.rule_name()).eq(other.iter().map(|p| p.rule_name()));
    let terms = one.iter().zip(&other).flat_map(|(one, other)| {
        one.metas().iter().zip(other.metas()).chain(one.args().iter().zip(other.args()))
    });
    Ok(same_rules && same_terms(theory, terms, limits)?)
}
