//! The premises and the conclusion of a rule, as math.

use super::schema::Schema;
use redmon_runtime::untyped::Args;
use redmon_runtime::untyped::spec::{BinderId, Claim, Hypothesis, Pat, Premise, Repeat};

/// What stands between assumptions.
pub const COMMA: &str = r"{,}\;";

/// A claim under some assumptions, of which there may be none.
pub fn sequent(assumptions: &[String], claim: &str) -> String {
    let space = if assumptions.is_empty() { "" } else { r"\;" };
    format!(r"{}{space}{{\vdash}}\;{claim}", assumptions.join(COMMA))
}

impl Schema<'_> {
    /// With `gamma`, a claim that assumptions can bear on stands under `Γ`.
    pub fn conclusion(&mut self, gamma: bool) -> String {
        let conclusion = &self.rule.conclusion;
        let claim = self.claim(conclusion);
        match gamma && self.style.is_hypothetical[usize::from(conclusion.judgment)] {
            true => sequent(&[r"\Gamma".to_owned()], &claim),
            false => claim,
        }
    }

    /// A paper leaves out `guess`, which only guides search.
    pub fn premises(&mut self, gamma: bool) -> Vec<String> {
        self.rule.premises.iter().filter_map(|premise| self.premise(premise, gamma)).collect()
    }

    pub fn claim(&mut self, claim: &Claim) -> String {
        if self.style.spec.is_function(claim.judgment) {
            return self.equation(claim).concat();
        }
        let places = claim.args.iter().zip(self.style.spec.judgment(claim.judgment).positions);
        let args: Args = places.map(|(pat, position)| self.node(pat, position.kind)).collect();
        self.print(|mut out| out.claim(claim.judgment, &args))
    }

    /// A call, and `=` with its result.
    pub fn equation(&mut self, claim: &Claim) -> [String; 2] {
        let (call, last) = (self.call(claim.judgment, claim.args), claim.args.len() - 1);
        let kind = self.style.spec.judgment(claim.judgment).positions[last].kind;
        [
            self.print(|mut out| out.term(&call)),
            format!(r"\;{{=}}\;{}", self.latex(&claim.args[last], kind)),
        ]
    }

    pub fn premise(&mut self, premise: &Premise, gamma: bool) -> Option<String> {
        let outer = std::mem::replace(&mut self.scope, premise.context().to_vec());
        let member = |is_in| if is_in { r"\in" } else { r"\notin" };
        let latex = match *premise {
            Premise::Guess(_) => None,
            Premise::Holds(ref part) => Some(self.hypothesis(part, gamma)),
            // A negation does not see the assumptions around it.
            Premise::Not(ref part) => Some(format!(r"\neg({})", self.hypothesis(part, false))),
            Premise::Occurs(binder, meta) | Premise::Absent(binder, meta) => {
                let sign = member(matches!(premise, Premise::Occurs(..)));
                Some(format!(
                    r"{}{sign}\mathrm{{fv}}({})",
                    self.binder(binder),
                    self.elements(meta)
                ))
            }
            Premise::Key(ref test) => Some(format!(
                r"{}{}\mathrm{{dom}}({})",
                self.meta(test.key),
                member(test.is_in),
                self.meta(test.map)
            )),
            Premise::Where(expr) => Some(self.condition(expr)),
            Premise::Equal(ref it) | Premise::Differ(ref it) => {
                let [left, right] = it.sides.each_ref().map(|side| self.latex(side, it.kind));
                let sign = if let Premise::Equal(_) = premise { "=" } else { r"\neq" };
                Some(format!(r"{left}\redmonbreak1\;{{{sign}}}\;{right}"))
            }
            Premise::Each(repeat, inner) => {
                let [first, last] = self.rounds(repeat, |this| this.premise(inner, gamma));
                first
                    .zip(last)
                    .map(|(first, last)| format!(r"{first}\;\;{{\cdots}}\redmonbreak1\;\;{last}"))
            }
        };
        self.scope = outer;
        latex
    }

    /// Under `Γ`, a binder that nothing is assumed of stands by itself, as a type variable does.
    fn hypothesis(&mut self, part: &Hypothesis, gamma: bool) -> String {
        let mut context = Vec::new();
        if gamma && self.style.is_hypothetical[usize::from(part.claim.judgment)] {
            context.push(r"\Gamma".to_owned());
            context.extend(bare_binders(part).map(|binder| self.binder(binder)));
        }
        context.extend(part.assumptions.iter().map(|claim| self.assumption(claim, claim.repeats)));
        let claim = self.claim(&part.claim);
        if context.is_empty() { claim } else { sequent(&context, &claim) }
    }

    fn assumption(&mut self, claim: &Claim, repeats: &[Repeat]) -> String {
        let Some((outer, inner)) = repeats.split_first() else { return self.claim(claim) };
        self.rounds(outer, |this| this.assumption(claim, inner))
            .join(&format!(r"{COMMA}\ldots{COMMA}"))
    }
}

/// The binders of a premise that none of its assumptions is about.
pub fn bare_binders(part: &Hypothesis) -> impl Iterator<Item = BinderId> {
    let is_about = |index: usize| {
        let mut args = part.assumptions.iter().flat_map(|claim| claim.args);
        args.any(
            |pat| matches!(pat, Pat::Var(own, _) | Pat::Member(own, ..) if *own as usize == index),
        )
    };
    let indices = (0..part.context.len()).rev();
    part.context
        .iter()
        .zip(indices)
        .filter(move |(_, index)| !is_about(*index))
        .map(|(binder, _)| *binder)
}
