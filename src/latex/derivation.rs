//! A derivation as figures that each fit on a page.

use super::formula::{FIGURE, Formula, Stack, Words, figures};
use crate::pictures::outline::{Outline, Outliner};
use redmon_runtime::untyped::text::{Printer, Scoped, elide};
use redmon_runtime::untyped::{Args, Proof, Theory, deep};
use std::collections::HashMap;

/// About the most inferences that are shown, and the most nodes at one position of them all.
const INFERENCES: u64 = 1000;
const NODES: u64 = 60_000;

/// The most lines in one figure. TeX cannot nest boxes much deeper either.
const HEIGHT: usize = 20;

/// The width of a part's name.
const NAME: usize = 3;

pub fn derivation(theory: &'static Theory, proof: &Proof) -> String {
    let mut scope = Scoped::new(theory.grammar());
    proof.args().iter().for_each(|arg| scope.reserve(arg));
    scope.nodes = scope.nodes.min(NODES / proof.size().min(INFERENCES));
    let write = |scope: &Scoped<'_>, proof: &Proof| {
        let args: Args = proof.args().iter().map(|arg| elide(arg, scope.nodes)).collect();
        let mut words = Words::default();
        Printer::new(theory.grammar(), &mut words)
            .under(scope.names())
            .claim(proof.judgment(), &args);
        words.finish()
    };
    let outline =
        Outliner { scope: &mut scope, inferences: INFERENCES, write: &write }.outline(proof);
    let mut parts = Parts::default();
    let whole = parts.figure(outline);
    parts.definitions.into_iter().chain([whole]).map(|figure| figures([figure])).collect()
}

/// The parts of a derivation that have figures of their own, each before those that use it.
#[derive(Default)]
struct Parts {
    definitions: Vec<Formula>,
    /// By source, so that a part that is used twice is shown once.
    names: HashMap<String, Formula>,
}

impl Parts {
    fn figure(&mut self, outline: Outline<Formula>) -> Formula {
        let Outline { conclusion, rule, premises, omitted } = outline;
        let mut premises: Vec<_> = premises.into_iter().map(|p| deep(|| self.figure(p))).collect();
        let (room, headroom) =
            (FIGURE.saturating_sub(rule.len()), HEIGHT.saturating_sub(conclusion.height));
        loop {
            let is_wide =
                premises.iter().map(|premise| premise.width + 4).sum::<usize>() > room + 4;
            let is_tall = |premise: &Formula| premise.height > headroom.max(1);
            let spilling =
                premises.iter_mut().filter(|p| is_tall(p) || (is_wide && p.width > NAME));
            let Some(widest) = spilling.max_by_key(|premise| premise.width) else { break };
            *widest = self.name(widest);
        }
        if omitted > 0 {
            let gap =
                Formula::line(format!(r"\vdots\ \textrm{{\footnotesize {omitted} more}}"), 12);
            premises.push(gap);
            premises = vec![Formula::stacked(premises, Stack::Premises)];
        }
        Formula::inference(rule, premises, conclusion)
    }

    fn name(&mut self, part: &Formula) -> Formula {
        let name = self.names.entry(part.source.clone()).or_insert_with(|| {
            let name = format!(r"\mathcal{{D}}_{{{}}}", self.definitions.len() + 1);
            let source = format!(r"{name}\;=\;{}", part.source);
            self.definitions.push(Formula { source, ..*part });
            Formula::line(name, NAME)
        });
        name.clone()
    }
}
