//! The walk of a fold. Generated code supplies only the call of the right method.

use super::{Carrier, Carriers, Comparable, Composable, Evidence};
use crate::base::deep;
use crate::checker::Proof;
use crate::terms::{Datum, Held, Hints, Node, Shape};
use crate::{
    Bound, FoldError, Judgment, LimitError, Path, Reduction, Scope, Signature, Sort, Term, Top,
    Var, Variable, Witness,
};
use rustc_hash::FxHashMap;
use std::{
    any::{Any, TypeId},
    collections::BTreeMap,
    marker::PhantomData,
};

/// The image of the sort numbered `I`, in the model `M` of the signature `G`.
pub type TermImage<G, M, I, X, S> = <<G as FoldSort<M, I>>::Carrier as Carrier>::At<X, S>;

/// The image of the judgment numbered `I`, in the model `M` of the signature `G`.
pub type ProofImage<G, M, I, X, S> = <<G as FoldJudgment<M, I>>::Evidence as Evidence<
    <G as FoldJudgment<M, I>>::Carriers,
>>::At<X, S>;

/// Calls the model's method for an operation of the sort numbered `I`.
#[diagnostic::on_unimplemented(
    message = "`{M}` does not implement the `Algebra` trait of `{Self}`"
)]
#[doc(hidden)]
pub trait FoldSort<M, I>: Signature {
    type Carrier: Carrier;

    fn operation<X: Variable, S: Scope>(
        folder: &mut Folder<'_, Self, M>,
        node: &Node,
    ) -> TermImage<Self, M, I, X, S>;
}

/// Calls the model's method for a rule of the judgment numbered `I`.
#[diagnostic::on_unimplemented(message = "`{M}` does not implement the `Model` trait of `{Self}`")]
#[doc(hidden)]
pub trait FoldJudgment<M, I>: Signature {
    type Carriers: Carriers;
    type Evidence: Evidence<Self::Carriers>;

    fn rule<X: Variable, S: Scope>(
        folder: &mut Folder<'_, Self, M>,
        proof: &Proof,
    ) -> Result<ProofImage<Self, M, I, X, S>, FoldError>;

    /// Passes each of `found` to the folder, beside the term of the conclusion it should be.
    fn compare<X: Variable, S: Scope>(
        folder: &mut Folder<'_, Self, M>,
        conclusion: &[Node],
        found: <Self::Carriers as Carriers>::At<X, S>,
        comparison: &mut Comparison,
    ) -> Result<(), LimitError>;
}

/// The state of one fold.
#[doc(hidden)]
pub struct Folder<'m, G, M> {
    pub model: &'m M,
    checked: bool,
    /// The images of shared parts, by address and by the types they were folded at.
    images: FxHashMap<(usize, TypeId), Box<dyn Any>>,
    marker: PhantomData<G>,
}

/// How the ends of an action's result compare with what they should be.
#[derive(Default)]
pub struct Comparison {
    differ: bool,
    /// The expected and the found ends. They are written only once they are known to differ.
    described: Option<(Vec<String>, Vec<String>)>,
}

#[doc(hidden)]
impl Comparison {
    fn record(&mut self, same: bool, describe: impl FnOnce() -> (String, String)) {
        self.differ |= !same;
        if let Some(described) = &mut self.described {
            described.extend([describe()]);
        }
    }

    pub fn data<T: Held>(&mut self, expected: &Node, found: &T) {
        let same = *expected.datum() == Datum::new(found.clone());
        self.record(same, || (expected.datum().get::<T>().write_held(), found.write_held()));
    }

    /// Compares the lengths of two sequences, and pairs their elements.
    pub fn items<'n, T>(&mut self, expected: &'n Node, found: Vec<T>) -> Vec<(&'n Node, T)> {
        self.count(expected.len(), found.len());
        expected.items().zip(found).collect()
    }

    /// Compares the keys of two maps, and pairs their values.
    pub fn entries<'n, K: Held, T>(
        &mut self,
        expected: &'n Node,
        found: BTreeMap<K, T>,
    ) -> Vec<(&'n Node, T)> {
        self.count(expected.entries().count(), found.len());
        let pair = |((key, value), (own, found)): ((_, &'n Node), (K, T))| {
            self.data(key, &own);
            (value, found)
        };
        expected.entries().zip(found).map(pair).collect()
    }

    fn count(&mut self, expected: usize, found: usize) {
        if expected != found {
            self.record(false, || (format!("{expected} elements"), format!("{found} elements")));
        }
    }
}

#[doc(hidden)]
impl<'m, G: Signature, M> Folder<'m, G, M> {
    fn new(model: &'m M, checked: bool) -> Self {
        Folder { model, checked, images: FxHashMap::default(), marker: PhantomData }
    }

    fn recall<T: Clone + 'static>(&self, key: (usize, TypeId)) -> Option<T> {
        self.images.get(&key)?.downcast_ref().cloned()
    }

    pub fn term<I: 'static, X: Variable, S: Scope>(
        &mut self,
        node: &Node,
    ) -> TermImage<G, M, I, X, S>
    where
        G: FoldSort<M, I>,
    {
        match node.shape() {
            Shape::Bound(index, _) => {
                G::Carrier::variable(Var::Bound(Bound::new(index, node.member())))
            }
            Shape::Free(variable, _) => {
                G::Carrier::variable(Var::Free(variable.get::<X>().clone()))
            }
            _ if !node.is_worth_remembering() => deep(|| G::operation::<X, S>(self, node)),
            _ => self.shared_term::<I, X, S>(node),
        }
    }

    fn shared_term<I: 'static, X: Variable, S: Scope>(
        &mut self,
        node: &Node,
    ) -> TermImage<G, M, I, X, S>
    where
        G: FoldSort<M, I>,
    {
        let key = (node.address(), TypeId::of::<S>());
        self.recall(key).unwrap_or_else(|| {
            let image = deep(|| G::operation::<X, S>(self, node));
            self.images.insert(key, Box::new(image.clone()));
            image
        })
    }

    /// A term under binders that have these names.
    pub fn body<I: 'static, X: Variable, S: Scope>(
        &mut self,
        node: &Node,
        hints: &Hints,
    ) -> TermImage<G, M, I, X, S>
    where
        G: FoldSort<M, I>,
    {
        G::Carrier::with_hints::<X, S>(self.term::<I, X, S>(node), hints.clone())
    }

    pub fn premise<I: 'static, X: Variable, S: Scope>(
        &mut self,
        proof: &Proof,
        hints: &Hints,
    ) -> Result<ProofImage<G, M, I, X, S>, FoldError>
    where
        G: FoldJudgment<M, I>,
    {
        Ok(G::Evidence::with_hints::<X, S>(self.proof::<I, X, S>(proof)?, hints.clone()))
    }

    fn proof<I: 'static, X: Variable, S: Scope>(
        &mut self,
        proof: &Proof,
    ) -> Result<ProofImage<G, M, I, X, S>, FoldError>
    where
        G: FoldJudgment<M, I>,
    {
        let key = (proof.address(), TypeId::of::<S>());
        if let Some(image) = proof.is_shared().then(|| self.recall(key)).flatten() {
            return Ok(image);
        }
        let image = deep(|| G::rule::<X, S>(self, proof))?;
        if self.checked {
            self.check::<I, X, S>(proof, &image)?;
        }
        if proof.is_shared() {
            self.images.insert(key, Box::new(image.clone()));
        }
        Ok(image)
    }

    fn check<I: 'static, X: Variable, S: Scope>(
        &mut self,
        proof: &Proof,
        image: &ProofImage<G, M, I, X, S>,
    ) -> Result<(), FoldError>
    where
        G: FoldJudgment<M, I>,
    {
        let mut comparison = Comparison::default();
        let mut compare = |comparison: &mut Comparison| match G::Evidence::arguments::<X, S>(image)
        {
            Some(found) => G::compare::<X, S>(self, proof.args(), found, comparison),
            None => Ok(()),
        };
        compare(&mut comparison)?;
        if !comparison.differ {
            return Ok(());
        }
        comparison.described = Some(Default::default());
        compare(&mut comparison)?;
        let (expected, found) = comparison.described.unwrap_or_default();
        let separator = if G::theory().spec.is_step(proof.judgment()) { "  ~>  " } else { ",  " };
        Err(FoldError::WrongEnds { rule: proof.rule_name(), expected, found, separator })
    }

    pub fn compare<I: 'static, X: Variable, S: Scope>(
        &mut self,
        term: &Node,
        found: TermImage<G, M, I, X, S>,
        comparison: &mut Comparison,
    ) -> Result<(), LimitError>
    where
        G: FoldSort<M, I, Carrier: Comparable>,
    {
        let expected = self.term::<I, X, S>(term);
        let same = G::Carrier::same::<X, S>(&expected, &found)?;
        let describe = G::Carrier::describe::<X, S>;
        comparison.record(same, || (describe(&expected), describe(&found)));
        // The next rule's result is built around `found`. Building its expected ends around
        // `found` too keeps each comparison shallow, and a deep witness linear.
        if same && term.size() > 12 {
            self.images.insert((term.address(), TypeId::of::<S>()), Box::new(found));
        }
        Ok(())
    }
}

/// What [`Signature::fold`] takes: a term, a witness or a path of `G`, for a model `M`.
pub trait Foldable<G, M> {
    /// Its image in the model.
    type Image;

    /// What the fold returns: the image of a term, or a `Result` with that of a witness or a path.
    type Folded;

    #[doc(hidden)]
    fn fold(&self, model: &M) -> Self::Folded;

    #[doc(hidden)]
    fn try_fold(&self, model: &M) -> Result<Self::Image, FoldError>;
}

/// What [`Signature::fold_unchecked`] takes: a witness or a path of `G`, for a model `M`.
pub trait FoldEvidence<G, M>: Foldable<G, M> {
    #[doc(hidden)]
    fn fold_unchecked(&self, model: &M) -> Self::Folded;
}

impl<G, M, K: Sort, X: Variable> Foldable<G, M> for Term<K, X>
where
    G: crate::HasSort<K> + FoldSort<M, K::Index>,
{
    type Image = TermImage<G, M, K::Index, X, Top>;
    type Folded = Self::Image;

    fn fold(&self, model: &M) -> Self::Image {
        Folder::<G, M>::new(model, false).term::<K::Index, X, Top>(self.node())
    }

    fn try_fold(&self, model: &M) -> Result<Self::Image, FoldError> {
        Ok(Foldable::<G, M>::fold(self, model))
    }
}

impl<G: FoldJudgment<M, J::Index>, M, J: Judgment<Sig = G>, X: Variable> Foldable<G, M>
    for Witness<J, X>
{
    type Image = ProofImage<G, M, J::Index, X, Top>;
    type Folded = Result<Self::Image, FoldError>;

    fn fold(&self, model: &M) -> Self::Folded {
        self.try_fold(model)
    }

    fn try_fold(&self, model: &M) -> Self::Folded {
        Folder::<G, M>::new(model, true).proof::<J::Index, X, Top>(self.proof())
    }
}

impl<G: FoldJudgment<M, J::Index>, M, J: Judgment<Sig = G>, X: Variable> FoldEvidence<G, M>
    for Witness<J, X>
{
    fn fold_unchecked(&self, model: &M) -> Self::Folded {
        Folder::<G, M>::new(model, false).proof::<J::Index, X, Top>(self.proof())
    }
}

/// A signature whose model `M` can put the images of the steps numbered `I` in a row.
#[doc(hidden)]
pub trait FoldPath<M, I> {
    type Image<X: Variable>;

    fn path<X: Variable>(
        model: &M,
        path: (&Node, &[Proof]),
        checked: bool,
    ) -> Result<Self::Image<X>, FoldError>;
}

impl<G, M, I: 'static, C: Carrier, E: Composable<C>> FoldPath<M, I> for G
where
    G: FoldSort<M, I, Carrier = C> + FoldJudgment<M, I, Carriers = (C, C), Evidence = E>,
{
    type Image<X: Variable> = E::Path<X>;

    fn path<X: Variable>(
        model: &M,
        (start, steps): (&Node, &[Proof]),
        checked: bool,
    ) -> Result<E::Path<X>, FoldError> {
        let mut folder = Folder::<G, M>::new(model, checked);
        let source = folder.term::<I, X, Top>(start);
        let steps =
            steps.iter().map(|step| folder.proof::<I, X, Top>(step)).collect::<Result<_, _>>()?;
        E::compose::<X>(source, steps).map_err(FoldError::BrokenPath)
    }
}

impl<G: FoldPath<M, J::Index>, M, J: Reduction<Sig = G>, X: Variable> Foldable<G, M>
    for Path<J, X>
{
    type Image = G::Image<X>;
    type Folded = Result<Self::Image, FoldError>;

    fn fold(&self, model: &M) -> Self::Folded {
        self.try_fold(model)
    }

    fn try_fold(&self, model: &M) -> Self::Folded {
        G::path::<X>(model, self.parts(), true)
    }
}

impl<G: FoldPath<M, J::Index>, M, J: Reduction<Sig = G>, X: Variable> FoldEvidence<G, M>
    for Path<J, X>
{
    fn fold_unchecked(&self, model: &M) -> Self::Folded {
        G::path::<X>(model, self.parts(), false)
    }
}
