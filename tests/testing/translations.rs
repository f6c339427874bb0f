//! The laws of the examples' translations, and wrong ones that must be caught.

use crate::system_f::{Erasure, system_f};
use crate::translate::calculi::{explicit, fixpoint, lambda, unary};
use crate::translate::translations::{ExToUnary, FixToBeta, UnaryToBeta};
use crate::{passes, refutation};
use lambda::{Term, TermPath};
use redmon::testing::check::{self, Failure, Image, Images, lawful};
use redmon::testing::terms;
use redmon::{Carrier, prelude::*};
use std::collections::BTreeSet;

type Body<X, S> = Term<X, <S as Scope>::Under<Term>>;

#[test]
fn fix_to_beta_is_lawful() {
    let translation = fixpoint::Sig::morphism(FixToBeta);
    passes(lawful::<(fixpoint::Term, fixpoint::TermStep)>(translation).cases(300).run());
}

#[test]
fn ex_to_unary_is_lawful() {
    let translation = explicit::Sig::morphism(ExToUnary);
    passes(lawful::<(explicit::Term, explicit::TermStep)>(translation).cases(300).run());
}

#[test]
fn unary_to_beta_is_lawful() {
    passes(lawful::<(Term, unary::TermStep)>(unary::Sig::morphism(UnaryToBeta)).cases(300).run());
}

redmon::reduction_signature! {
    translation ExToBeta: explicit -> lambda { esubst(x. T, U) => T{x := U}; }
}

#[test]
fn ex_to_beta_is_lawful() {
    let translation = explicit::Sig::morphism(ExToBeta);
    passes(lawful::<(explicit::Term, explicit::TermStep)>(translation).cases(300).run());
}

#[test]
fn their_composite_is_lawful() {
    let translation = explicit::Sig::morphism(ExToUnary).then(unary::Sig::morphism(UnaryToBeta));
    passes(lawful::<(explicit::Term, explicit::TermStep)>(translation).cases(300).run());
}

#[test]
fn explicit_substitutions_and_beta_agree_on_normal_forms() {
    let limits = Limits::default().fuel(300).max_work(20_000);
    let agree = check::property(terms::<explicit::Term>().open().size(12), |term| {
        let explicit = explicit::Sig::runner().limits(limits.clone()).normalize(term)?.term;
        let image = explicit::Sig::fold(&ExToUnary, term);
        let plain = lambda::Sig::runner().limits(limits.clone()).normalize(&image)?.term;
        Ok(explicit.size() == plain.size() && explicit::Sig::fold(&ExToUnary, &explicit) == plain)
    });
    let report = agree.cases(200).run().unwrap();
    // A run takes a substitution apart before it would step inside one.
    assert!(
        report.applied > 180 && report.never_fired.iter().all(|it| it.starts_with("esubst_")),
        "{report}"
    );
}

#[test]
fn erasure_is_lawful() {
    use system_f::{OfProof, Sig, Term, TermStep, Type};
    passes(lawful::<(Term, Type, TermStep, OfProof)>(Sig::morphism(Erasure)).cases(300).run());

    let steps_only = lawful::<(Term, Type, TermStep)>(Sig::morphism(Erasure)).cases(200).run();
    assert_eq!(steps_only.unwrap().never_fired, ["of_abs", "of_app", "of_tabs", "of_tapp"]);
    let no_types = lawful::<(Term, TermStep)>(Sig::morphism(Erasure)).run();
    assert!(matches!(no_types, Err(Failure::Unsuitable { cause, .. }) if cause.contains("`Type`")));
}

struct Swapped;

impl lambda::Algebra for Swapped {
    type Term = Term;
    reuse!(lambda: operations except app);

    fn app<X: Variable, S: Scope>(&self, fun: Term<X, S>, arg: Term<X, S>) -> Term<X, S> {
        lambda::app(arg, fun)
    }
}

impl lambda::Model for Swapped {
    type TermStep = TermPath;
    reuse!(lambda: paths);
}

#[test]
fn swapped_arguments_are_caught() {
    let found =
        refutation(lawful::<(Term, lambda::TermStep)>(lambda::Sig::morphism(Swapped)).run());
    assert!(found.reason.contains("rule `beta` has the wrong ends") && found.size == 4);
}

struct DropsAStep;

impl fixpoint::Algebra for DropsAStep {
    type Term = Term;
    reuse!(fixpoint: operations from FixToBeta);
}

impl fixpoint::Model for DropsAStep {
    type TermStep = TermPath;
    reuse!(fixpoint: rules except fix_exp from FixToBeta);

    fn fix_exp<X: Variable, S: Scope>(
        &self,
        body: Body<X, S>,
    ) -> Result<TermPath<X, S>, RuleError> {
        let whole = FixToBeta.fix_exp(body)?;
        whole.steps().take(2).try_fold(TermPath::identity(whole.source()), TermPath::then)
    }
}

#[test]
fn a_dropped_step_is_caught() {
    let translation = fixpoint::Sig::morphism(DropsAStep);
    let found = refutation(lawful::<(fixpoint::Term, fixpoint::TermStep)>(translation).run());
    assert!(found.reason.contains("rule `fix_exp` has the wrong ends") && found.size == 2);
}

/// Drops the argument of a variable.
struct Inspects;

impl lambda::Algebra for Inspects {
    type Term = Term;
    reuse!(lambda: operations except app);

    fn app<X: Variable, S: Scope>(&self, fun: Term<X, S>, arg: Term<X, S>) -> Term<X, S> {
        if fun.as_var().is_some() { fun } else { lambda::app(fun, arg) }
    }
}

#[test]
fn inspecting_a_variable_is_caught() {
    let found = refutation(lawful::<Term>(lambda::Sig::morphism(Inspects)).run());
    assert!(found.reason.contains("does not commute with substitution") && found.size == 5);
}

/// Makes a redex of an explicit substitution, so the order of two of them shows.
struct Redexes;

impl explicit::Algebra for Redexes {
    type Term = Term;
    reuse!(lambda: operations);

    fn esubst<X: Variable, S: Scope>(&self, body: Body<X, S>, value: Term<X, S>) -> Term<X, S> {
        lambda::app(lambda::abs(body), value)
    }
}

#[test]
fn a_broken_equation_is_caught() {
    let found = refutation(lawful::<explicit::Term>(explicit::Sig::morphism(Redexes)).run());
    assert!(found.reason.contains("breaks equation `exchange`") && found.size == 5);
}

/// A carrier of the user's own: the free variables of a term.
#[derive(Clone, Debug, PartialEq)]
struct Mentions<X>(Vec<X>);

impl Carrier for Mentions<Name> {
    type At<X: Variable, S: Scope> = Mentions<X>;
    type Binder = Erased;

    fn variable<X: Variable, S: Scope>(variable: Var<Erased, X, S>) -> Mentions<X> {
        Mentions(if let Var::Free(name) = variable { vec![name] } else { Vec::new() })
    }
}

impl Image for Mentions<Name> {
    fn substitute_images(&self, images: &Images) -> Self {
        let image =
            |name: &Name| images.get::<Self>(name).map_or(vec![name.clone()], |it| it.0.clone());
        Mentions(self.0.iter().flat_map(image).collect())
    }

    fn same(&self, other: &Self, _: &Limits) -> Result<bool, redmon::LimitError> {
        Ok(BTreeSet::from_iter(&self.0) == BTreeSet::from_iter(&other.0))
    }
}

/// Collects at most so many mentions.
struct Collect(usize);

impl lambda::Algebra for Collect {
    type Term = Mentions<Name>;

    fn app<X: Variable, S: Scope>(&self, fun: Mentions<X>, arg: Mentions<X>) -> Mentions<X> {
        Mentions(fun.0.into_iter().chain(arg.0).take(self.0).collect())
    }

    fn abs<X: Variable, S: Scope>(&self, body: Mentions<X>) -> Mentions<X> {
        body
    }
}

#[test]
fn a_carrier_of_ones_own_is_checked() {
    passes(lawful::<Term>(lambda::Sig::morphism(Collect(usize::MAX))).cases(200).run());
    assert!(refutation(lawful::<Term>(lambda::Sig::morphism(Collect(1))).run()).size <= 6);
}
