//! `lawful` on signatures that are loaded at run time, whose types find their tables in a thread's own place.

use redmon::testing::check::{Failure, Image, Images, Report, Translates, lawful};
use redmon::{
    FoldError, Judgment, LimitError, Limits, Path, Reduction, Scope, Signature, Sort, Term,
    Translation, Variable, Witness,
};
use redmon_runtime::untyped::{Node, Proof, Run, Theory};
use std::cell::Cell;

thread_local! {
    /// The source and the target.
    pub static THEORIES: Cell<Option<[&'static Theory; 2]>> = const { Cell::new(None) };
}

pub struct Side<const SIDE: usize>;

/// A sort or a judgment.
pub struct Part<const SIDE: usize, const ID: u16>;

impl<const SIDE: usize> Signature for Side<SIDE> {
    type Owner = Self;
    type Sorts = ();

    fn theory() -> &'static Theory {
        THEORIES.get().expect("a pair is loaded")[SIDE]
    }
}

impl<const SIDE: usize, const ID: u16> Sort for Part<SIDE, ID> {
    type Sig = Side<SIDE>;
    type View<X: Variable, S: Scope> = ();
    type Index = ();
    const ID: u16 = ID;

    fn view<X: Variable, S: Scope>(_: &Term<Self, X, S>) {}
}

impl<const SIDE: usize, const ID: u16> Judgment for Part<SIDE, ID> {
    type Sig = Side<SIDE>;
    type Arguments = ();
    type Outputs = ();
    type View<X: Variable, S: Scope> = ();
    type Index = ();
    const ID: u16 = ID;

    fn view<X: Variable, S: Scope>(_: &Witness<Self, X, S>) {}
}

impl Reduction for Part<1, 0> {
    type Sort = Self;
}

/// A fold on untyped parts. One that gives no run for a derivation has only seen that there is one.
pub trait Fold {
    fn term(&self, term: &Node) -> Node;
    fn proof(&self, proof: &Proof) -> Result<Option<Run>, FoldError>;
}

#[derive(Clone, Copy)]
struct Typed<'a>(&'a dyn Fold);

#[derive(Debug, PartialEq)]
enum Evidence {
    Seen,
    Path(Path<Part<1, 0>>),
    Witness(Witness<Part<1, 0>>),
}

impl<const ID: u16> Translation<Term<Part<0, ID>>> for Typed<'_> {
    type Image = Term<Part<1, ID>>;

    fn apply(&self, term: &Term<Part<0, ID>>) -> Result<Self::Image, FoldError> {
        Ok(Term::from_node(self.0.term(term.node())))
    }
}

impl<const ID: u16> Translation<Witness<Part<0, ID>>> for Typed<'_> {
    type Image = Evidence;

    fn apply(&self, witness: &Witness<Part<0, ID>>) -> Result<Evidence, FoldError> {
        Ok(match self.0.proof(witness.proof())? {
            None => Evidence::Seen,
            Some(Run { start: Some(start), proofs }) => {
                Evidence::Path(Path::from_parts(start, proofs))
            }
            Some(Run { mut proofs, .. }) => {
                Evidence::Witness(Witness::from_proof(proofs.remove(0)))
            }
        })
    }
}

impl Image for Evidence {
    fn substitute_images(&self, images: &Images) -> Self {
        match self {
            Evidence::Seen => Evidence::Seen,
            Evidence::Path(path) => Evidence::Path(path.substitute_images(images)),
            Evidence::Witness(witness) => Evidence::Witness(witness.substitute_images(images)),
        }
    }

    fn same(&self, other: &Self, limits: &Limits) -> Result<bool, LimitError> {
        match (self, other) {
            (Evidence::Path(a), Evidence::Path(b)) => a.same(b, limits),
            (Evidence::Witness(a), Evidence::Witness(b)) => a.same(b, limits),
            _ => Ok(self == other),
        }
    }
}

/// The outcome of `lawful` on the terms and the witnesses of each judgment that has rules.
pub fn check(fold: &dyn Fold, cases: u64) -> Vec<Result<Report, Failure>> {
    fn run<'a, Sorts, const ID: u16>(fold: Typed<'a>, cases: u64) -> Option<Result<Report, Failure>>
    where
        Typed<'a>: Translates<(Sorts, Witness<Part<0, ID>>)>,
    {
        let has_rules =
            Side::<0>::theory().spec.rules.iter().any(|it| it.conclusion.judgment == ID);
        let check = || {
            lawful(fold)
                .seed(1)
                .cases(cases)
                .size(10)
                .limits(Limits::default().max_work(3000))
                .run()
        };
        (has_rules || ID == 0).then(check)
    }
    type T<const ID: u16> = Term<Part<0, ID>>;
    macro_rules! all {
        ($sorts:ty: $($id:literal)*) => { vec![$(run::<$sorts, $id>(Typed(fold), cases)),*] };
        ($sorts:ty) => { all!($sorts: 0 1 2 3 4 5 6 7 8 9) };
    }
    let spec = Side::<0>::theory().spec;
    assert!(spec.judgments.len() <= 10);
    let outcomes = match spec.sorts.len() {
        1 => all!(T<0>),
        2 => all!((T<0>, T<1>)),
        _ => all!((T<0>, T<1>, T<2>)),
    };
    outcomes.into_iter().flatten().collect()
}
