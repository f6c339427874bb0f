//! What witnesses become in a model.

use super::{Carrier, Carriers, Erased};
use crate::terms::Hints;
use crate::{Judgment, Path, Reduction, RuleError, Scope, Term, Variable, Witness};

/// What the witnesses of a judgment become in a model.
///
/// `A` is the tuple of the carriers of its positions: for a `~>`, the sort's carrier twice.
/// A witness type such as `lambda::TermStep` is one, and so are a path type and [`Erased`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no evidence about `{A}`",
    note = "the image of a witness must be about the images of that witness's terms"
)]
pub trait Evidence<A: Carriers>: 'static {
    /// The images of witnesses with free variables in `X`, in scope `S`.
    type At<X: Variable, S: Scope>: Clone + 'static;

    /// What an image is about: for a step, its source and target. A checked fold compares these
    /// with the images of the witness's own terms. `None` says that there is nothing to check.
    fn arguments<X: Variable, S: Scope>(image: &Self::At<X, S>) -> Option<A::At<X, S>>;

    /// Passes on the user's names for the innermost binders of the scope.
    #[doc(hidden)]
    fn with_hints<X: Variable, S: Scope>(image: Self::At<X, S>, _names: Hints) -> Self::At<X, S> {
        image
    }
}

/// Images of steps that can be put in a row, so that a fold can map paths.
pub trait Composable<C: Carrier>: Evidence<(C, C)> {
    /// The images of paths.
    type Path<X: Variable>;

    /// The images of a path's steps in a row, from the image of its source.
    fn compose<X: Variable>(
        source: C::At<X, crate::Top>,
        steps: Vec<Self::At<X, crate::Top>>,
    ) -> Result<Self::Path<X>, RuleError>;
}

impl<J: Judgment> Evidence<J::Arguments> for Witness<J> {
    type At<X: Variable, S: Scope> = Witness<J, X, S>;

    fn arguments<X: Variable, S: Scope>(
        image: &Witness<J, X, S>,
    ) -> Option<<J::Arguments as Carriers>::At<X, S>> {
        Some(image.arguments())
    }

    fn with_hints<X: Variable, S: Scope>(
        image: Witness<J, X, S>,
        names: Hints,
    ) -> Witness<J, X, S> {
        image.with_hints(names)
    }
}

impl<J: Reduction> Evidence<(Term<J::Sort>, Term<J::Sort>)> for Path<J> {
    type At<X: Variable, S: Scope> = Path<J, X, S>;

    fn arguments<X: Variable, S: Scope>(
        image: &Path<J, X, S>,
    ) -> Option<(Term<J::Sort, X, S>, Term<J::Sort, X, S>)> {
        Some((image.source(), image.target()))
    }

    fn with_hints<X: Variable, S: Scope>(image: Path<J, X, S>, names: Hints) -> Path<J, X, S> {
        image.with_hints(names)
    }
}

impl<A: Carriers> Evidence<A> for Erased {
    type At<X: Variable, S: Scope> = Erased;

    fn arguments<X: Variable, S: Scope>(_: &Erased) -> Option<A::At<X, S>> {
        None
    }
}

impl<K: crate::Sort, J> Composable<Term<K>> for Witness<J>
where
    J: Reduction<Sort = K, Arguments = (Term<K>, Term<K>)>,
{
    type Path<X: Variable> = Path<J, X>;

    fn compose<X: Variable>(
        source: Term<K, X>,
        steps: Vec<Witness<J, X>>,
    ) -> Result<Path<J, X>, RuleError> {
        steps.into_iter().try_fold(Path::identity(source), Path::then)
    }
}

impl<J: Reduction> Composable<Term<J::Sort>> for Path<J> {
    type Path<X: Variable> = Path<J, X>;

    fn compose<X: Variable>(
        source: Term<J::Sort, X>,
        steps: Vec<Path<J, X>>,
    ) -> Result<Path<J, X>, RuleError> {
        steps.into_iter().try_fold(Path::identity(source), Path::then)
    }
}

impl<C: Carrier> Composable<C> for Erased {
    type Path<X: Variable> = Erased;

    fn compose<X: Variable>(_: C::At<X, crate::Top>, _: Vec<Erased>) -> Result<Erased, RuleError> {
        Ok(Erased)
    }
}
