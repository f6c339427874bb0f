//! The paper's translations. The macro finds the action of each rule.

use super::calculi::{explicit, fixpoint, lambda, unary};

redmon::reduction_signature! {
    /// λ with `fix` into paths of β steps, by Turing's combinator.
    ///
    /// With Curry's, `Y t` is convertible with `t (Y t)` but does not reduce to it, so this would not compile.
    pub translation FixToBeta: fixpoint -> lambda {
        let half = abs(a. abs(f. app(f, app(app(a, a), f))));

        fix(x. T) => app(app(half, half), abs(x. T));
    }

    /// λex into λ with congruent unary substitution.
    pub translation ExToUnary: explicit -> unary {
        esubst(x. T, U) => T{x := U};
    }

    /// λ with congruent unary substitution into paths of β steps: a step is repeated at each copy.
    pub translation UnaryToBeta: unary -> lambda {}
}
