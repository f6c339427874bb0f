//! What a check puts around a user's property: its limits, and an ear for what the property asks.

use crate::Limits;
use crate::engines::Theory;
use crate::terms::spec::JudgmentId;
use crate::terms::{Args, Node};
use std::cell::RefCell;

/// A judgment or a function that was asked about some inputs.
pub struct Question {
    pub theory: &'static Theory,
    pub judgment: JudgmentId,
    pub inputs: Args,
    /// Whether it is a step that was followed further.
    pub goes_on: bool,
}

struct Ambient {
    limits: Option<Limits>,
    questions: Vec<Question>,
}

thread_local! {
    static AMBIENT: RefCell<Option<Box<Ambient>>> = const { RefCell::new(None) };
}

/// Puts back what was around before, also after a panic.
struct Outer(Option<Box<Ambient>>);

impl Drop for Outer {
    fn drop(&mut self) {
        AMBIENT.set(self.0.take());
    }
}

/// How many questions are kept.
const QUESTIONS: usize = 12;

/// Runs `work` with these for the default limits of this thread, and gives its first questions.
pub fn overhear<T>(limits: Option<&Limits>, work: impl FnOnce() -> T) -> (T, Vec<Question>) {
    let own = Ambient { limits: limits.cloned(), questions: Vec::new() };
    let _outer = Outer(AMBIENT.replace(Some(Box::new(own))));
    let result = work();
    (result, AMBIENT.take().map(|own| own.questions).unwrap_or_default())
}

/// The limits of a call that is given none.
pub(super) fn limits() -> Limits {
    AMBIENT.try_with(|it| it.borrow().as_ref()?.limits.clone()).ok().flatten().unwrap_or_default()
}

pub(super) fn note(theory: &'static Theory, judgment: JudgmentId, inputs: &[Node], goes_on: bool) {
    _ = AMBIENT.try_with(|ambient| {
        if let Some(Ambient { questions, .. }) = ambient.borrow_mut().as_deref_mut()
            && questions.len() < QUESTIONS
        {
            questions.push(Question { theory, judgment, inputs: inputs.into(), goes_on });
        }
    });
}
