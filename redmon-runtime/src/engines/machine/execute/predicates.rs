//! Judgments of one term, whose verdicts a normal term carries with it.

use super::Processor;
use crate::base::deep;
use crate::engines::machine::code::Code;
use crate::engines::machine::program::Verdict;
use crate::engines::machine::value::{Kind, MARKED_PREDICATES, Value};

impl<'t> Processor<'t, '_> {
    /// Fails unless the predicate holds. `base` is that of the code that asks, if it has registers.
    #[inline(always)]
    pub(super) fn require(
        &mut self,
        value: Value<'t>,
        predicate: u16,
        base: Option<usize>,
    ) -> Option<()> {
        let holds = self.holds(value, predicate, base);
        self.looked_deep |= !holds;
        match base {
            Some(base) if !holds && self.wary > 0 => self.fail_surely(value, predicate, base),
            _ => holds.then_some(()),
        }
    }

    /// A verdict that was kept does not tell whether it was due to a variable.
    #[cold]
    fn fail_surely(&mut self, value: Value<'t>, predicate: u16, base: usize) -> Option<()> {
        if let Verdict::Depends(codes) = self.verdict(value, predicate) {
            self.exert(1);
            self.halt.is_none().then_some(())?;
            deep(|| {
                codes.iter().any(|code| self.passes(code, value, base + self.program.registers))
            });
        }
        self.fail_on(value)
    }

    #[inline(always)]
    fn verdict(&self, value: Value<'t>, predicate: u16) -> &'t Verdict {
        &self.program.predicates[usize::from(predicate)][usize::from(value.head())]
    }

    #[inline(always)]
    fn holds(&mut self, value: Value<'t>, predicate: u16, base: Option<usize>) -> bool {
        match self.verdict(value, predicate) {
            Verdict::Always => true,
            Verdict::Never => false,
            _ if value.is_marked() && predicate < MARKED_PREDICATES => {
                value.number() >> predicate & 1 == 1
            }
            Verdict::Depends(codes) => self.decide(value, predicate, codes, base),
        }
    }

    /// Whether a predicate is known to hold, with no look inside the term.
    pub(super) fn is_known(&self, value: Value<'t>, predicate: u16) -> bool {
        let is_marked = value.is_marked()
            && predicate < MARKED_PREDICATES
            && value.number() >> predicate & 1 == 1;
        is_marked || matches!(self.verdict(value, predicate), Verdict::Always)
    }

    /// The value, which has no step, marked so and with the predicates that hold of it.
    #[inline(always)]
    pub fn mark_normal(&mut self, value: Value<'t>, marked: &[u16]) -> Value<'t> {
        let mut number = 0;
        for predicate in marked {
            number |= u16::from(self.holds(value, *predicate, None)) << predicate;
        }
        value.marked().numbered(number)
    }

    #[inline(never)]
    fn decide(
        &mut self,
        value: Value<'t>,
        predicate: u16,
        codes: &[&'static Code],
        base: Option<usize>,
    ) -> bool {
        let code =
            if value.kind() == Kind::Closure { std::ptr::from_ref(value.code).addr() } else { 0 };
        let key = (code, value.at(), predicate);
        if let Some(known) = self.tables.verdicts.get(&key) {
            return *known;
        }
        if base.is_none() {
            self.paid = self.effort;
        }
        self.exert(1);
        if self.halt.is_some() {
            return false;
        }
        // Whether a failure is sure is only asked of the verdict as a whole.
        let (before, wary) = (self.effort, std::mem::take(&mut self.wary));
        let base = base.unwrap_or(0) + self.program.registers;
        let verdict = deep(|| codes.iter().any(|code| self.passes(code, value, base)));
        self.wary = wary;
        if self.effort - before > 8 {
            self.tables.verdicts.insert(key, verdict);
        }
        verdict
    }
}
