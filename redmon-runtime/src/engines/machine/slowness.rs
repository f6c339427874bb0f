//! Why a rule is slow to run.

/// What keeps `normalize` from running a rule at full speed. The other rules do not pay for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Slowness {
    #[error("it makes an assumption, so search runs it")]
    Assumes,
    #[error("it rests on a guess, so search runs it")]
    Guesses,
    #[error("it makes an operation that has equations, so search runs while that is in the term")]
    Equations,
    #[error("it goes through the entries of a map, so search runs it")]
    Entries,
    #[error("it has a binder under `...`, or names each variable of a group, so search runs it")]
    Groups,
    #[error("it splits a sequence within a repetition or against a known one, so search runs it")]
    Splits,
    #[error("its context has or crosses a binder, or is matched twice, so search runs it")]
    Context,
    #[error("it asks for a step, which a side condition takes in another order, so search runs it")]
    Strategy,
    #[error("it needs the whole context, so its time grows with the depth of the redex")]
    WholeContext,
    #[error("any step inside its term may make it apply, so it is tried again after each")]
    Watches,
}
