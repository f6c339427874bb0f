//! The second pass over a rule: which binders each metavariable depends on, how many `...` it needs,
//! and whether information flows from the conclusion's inputs, through the premises, to its outputs.

mod code;
mod patterns;
mod premises;
mod repeats;

use super::infer::{Sorts, is_meta};
use super::{Claim, Kind, Meta, Premise, Signature};
use crate::diagnostics::{Diagnostics, suggest};
use crate::syntax::{self, Binder, Code, Name, Term};
use proc_macro2::TokenStream;
use repeats::Rounds;

/// What is done with a term.
#[derive(Clone, Copy, PartialEq)]
pub enum Use<'a> {
    /// It is matched, which determines its new metavariables.
    Match,
    /// It is built. With a judgment and a position: as that input of a premise.
    Build(Option<(&'a Name, usize)>),
}

/// What is known of a metavariable so far.
#[derive(Clone, Default)]
struct Facts {
    deps: Option<Vec<usize>>,
    is_known: bool,
    is_blamed: bool,
    within: Vec<usize>,
    /// The `...`s that it was first matched under, by their numbers.
    rounds: Vec<usize>,
    /// How many premises there were before the one that determines it, if one does.
    source: Option<usize>,
}

pub struct Flow<'a> {
    signature: &'a Signature,
    containment: &'a [Vec<bool>],
    sorts: &'a Sorts,
    errors: &'a mut Diagnostics,
    manual: bool,
    may_guess: bool,
    /// The last metavariable that was guessed with no `...`.
    guessed: Option<Name>,
    /// The binder and the metavariable of each `notin`.
    absent: Vec<(usize, usize)>,
    facts: Vec<Facts>,
    rounds: Rounds,
    /// The kinds of context whose holes are being matched.
    holes: Vec<usize>,
    /// The position of the current premise.
    at: Option<usize>,
    /// The `where` premises so far that bind a value of no stated type, with the names of those.
    untyped: Vec<(TokenStream, Code, Vec<Name>)>,
}

impl<'a> Flow<'a> {
    pub fn new(
        signature: &'a Signature,
        containment: &'a [Vec<bool>],
        sorts: &'a Sorts,
        manual: bool,
        errors: &'a mut Diagnostics,
    ) -> Self {
        let (facts, (absent, rounds, holes, untyped)) =
            (vec![Facts::default(); sorts.metas.len()], Default::default());
        Flow {
            signature,
            containment,
            sorts,
            errors,
            manual,
            may_guess: false,
            guessed: None,
            absent,
            facts,
            rounds,
            holes,
            at: None,
            untyped,
        }
    }

    /// Gives the metavariables and then the locals, the premises, and the conclusion.
    pub fn rule(mut self, rule: &syntax::Rule) -> (Vec<Meta>, Vec<Premise>, Claim) {
        self.may_guess = !rule.is_equation();
        for premise in &rule.premises {
            if let syntax::Premise::Occurs { variable, meta, occurs: false } = premise.once() {
                self.absent
                    .extend(self.sorts.binder(variable).map(|binder| (binder, self.meta(meta))));
            }
        }
        let judgment = self.sorts.judgment(self.signature, &rule.conclusion);
        let places =
            || self.signature.judgment(judgment).positions.iter().zip(&rule.conclusion.args);
        let inputs: Vec<_> = places()
            .map(|((input, kind), term)| {
                input.then(|| self.pattern(term, *kind, Use::Match, &mut Vec::new()))
            })
            .collect();
        if self.manual {
            places().for_each(|(_, term)| self.place(term, None, &mut Vec::new()));
        }
        let mut premises = Vec::new();
        for premise in &rule.premises {
            self.at = Some(premises.len());
            premises.extend(match premise.once() {
                syntax::Premise::Guess(name) => Some(self.guess(rule, name, premise)),
                _ => self.premise(premise),
            });
        }
        self.at = None;
        let args = places().zip(inputs).map(|(((_, kind), term), input)| {
            input.unwrap_or_else(|| self.pattern(term, *kind, Use::Build(None), &mut Vec::new()))
        });
        let conclusion = Claim { judgment, args: args.collect(), repeats: Vec::new() };
        for meta in 0..self.facts.len() - self.sorts.negated {
            self.require(meta, &self.sorts.metas[meta].0, None);
        }
        (self.metas(&premises), premises, conclusion)
    }

    fn metas(&self, premises: &[Premise]) -> Vec<Meta> {
        let meta = |(root, repeats): (usize, usize)| {
            let (facts, source) =
                (&self.facts[root], self.facts[root].source.and_then(|at| premises.get(at)));
            Meta {
                name: self.sorts.metas[root].0.clone(),
                kind: self.whole_kind(root, repeats),
                repeats,
                deps: facts.deps.clone().unwrap_or_default(),
                context: self.context(root).map(|(context, _)| context),
                within: facts.within.clone(),
                computed: source.is_some_and(|it| {
                    !matches!(it.once(), Premise::Holds(_)) && it.determines(root)
                }),
                root,
            }
        };
        let roots = self.facts.iter().map(|facts| facts.rounds.len()).enumerate();
        roots.chain(self.rounds.elements.iter().copied()).map(meta).collect()
    }

    fn whole_kind(&self, meta: usize, repeats: usize) -> Kind {
        (0..repeats).fold(self.sorts.metas[meta].1, |kind, _| kind.list())
    }

    fn meta(&self, name: &Name) -> usize {
        self.sorts.meta(name).expect("names are checked first")
    }

    fn binder(&self, name: &Name) -> usize {
        self.sorts.binder(name).expect("names are checked first")
    }

    /// The kind of context that a metavariable is, and the binder of its hole.
    fn context(&self, meta: usize) -> Option<(usize, usize)> {
        self.sorts
            .contexts
            .iter()
            .find(|(own, ..)| *own == meta)
            .map(|&(_, context, hole)| (context, hole))
    }

    /// Reports the first mistake about a metavariable.
    fn blame(&mut self, meta: usize, span: proc_macro2::Span, message: String) {
        if !std::mem::replace(&mut self.facts[meta].is_blamed, true) {
            self.errors.report(span, message);
        }
    }

    /// Fixes what a metavariable depends on, where it first stands.
    fn depend(&mut self, meta: usize, scope: &[usize], substituted: &[(Binder, Term)]) {
        let Some(sort) = self.sorts.metas[meta].1.leaf_sort() else {
            return self.facts[meta].deps = Some(Vec::new());
        };
        let extra = substituted
            .iter()
            .map(|(variable, _)| self.binder(variable.name()))
            .filter(|binder| !scope.contains(binder));
        let visible = |binder: &usize| {
            self.containment[sort][self.sorts.binders[*binder].sort]
                && !self.absent.contains(&(*binder, meta))
        };
        let hole = self.context(meta).map(|(_, hole)| hole);
        let deps = scope.iter().copied().chain(extra).filter(visible).chain(hole).collect();
        self.facts[meta].deps.get_or_insert(deps);
    }

    /// Says what the metavariables of a term depend on, or `only` one of them: the binders that are
    /// written around them. That is how it is for a guess, and in the conclusion of a manual rule.
    fn place(&mut self, term: &Term, only: Option<&Name>, scope: &mut Vec<usize>) {
        let is_wanted = |name: &Name| only.map_or(is_meta(name), |only| only == name);
        if let Some((name, pairs)) = term.head().filter(|(name, _)| is_wanted(name)) {
            self.depend(self.meta(name), scope, pairs);
        }
        for (binders, term) in term.children() {
            scope.extend(binders.iter().map(|binder| self.binder(binder.name())));
            self.place(term, only, scope);
            scope.truncate(scope.len() - binders.len());
        }
    }

    /// `guess A`, with a `...` for each that `A` needs.
    fn guess(
        &mut self,
        rule: &syntax::Rule,
        name: &Name,
        mut premise: &syntax::Premise,
    ) -> Premise {
        let meta = self.meta(name);
        if self.context(meta).is_some() {
            self.blame(meta, name.span, format!("`{name}` is a context, which cannot be guessed; match it in an input of the conclusion"));
        }
        let later = rule.premises.iter().flat_map(syntax::Premise::terms);
        for term in rule.conclusion.args.iter().chain(later) {
            self.place(term, Some(name), &mut Vec::new());
        }
        if !self.determine(meta) {
            self.blame(meta, name.span, format!("`{name}` is determined before this premise, so there is nothing to guess; remove it"));
            return Premise::Guess(meta);
        }
        if let syntax::Premise::Guess(_) = premise {
            self.guessed = Some(name.clone());
        }
        while let syntax::Premise::Each(inner, _) = premise {
            self.add_level(meta);
            premise = inner;
        }
        Premise::Guess(meta)
    }

    /// Notes that a metavariable has a value from here on, and says whether that is new.
    fn determine(&mut self, meta: usize) -> bool {
        let facts = &mut self.facts[meta];
        let is_new = !std::mem::replace(&mut facts.is_known, true);
        if is_new {
            (facts.rounds, facts.source, facts.within) =
                (self.rounds.numbers(), self.at, self.holes.clone());
        }
        is_new
    }

    /// Reports a metavariable that has no value yet. A manual rule's constructor asks for it.
    fn require(&mut self, meta: usize, name: &Name, input: Option<(&Name, usize)>) {
        if !self.determine(meta) || self.manual {
            return;
        }
        let known = self.sorts.metas.iter().zip(&self.facts).filter(|(_, facts)| facts.is_known);
        let known = known.map(|((name, _), _)| &name.text).filter(|name| !name.contains('#'));
        let shown = Term::Name(name.clone());
        let guess = match self.rounds.numbers().len() {
            _ if !self.may_guess || self.context(meta).is_some() => String::new(),
            dots => {
                let dots = vec!["..."; dots].join(" ");
                format!(
                    "let search find it with a premise `guess {shown}{dots}` before it is used, "
                )
            }
        };
        let (problem, mend) = match input {
            _ if matches!(self.sorts.metas[meta].1, Kind::Names) => (
                format!("nothing tells how many variables `{}` stands for", name.shown()),
                "a rule cannot invent a binder of several names, so use one that it has matched".to_owned(),
            ),
            Some((judgment, position)) => (
                format!("position {position} of `{judgment}` is an input, but nothing determines `{shown}` before this premise"),
                format!("move the premise that determines it before this one, {guess}or declare the position `out`"),
            ),
            None if name.text.starts_with("_#") => (
                "nothing determines `_`".to_owned(),
                "it stands only where a term is matched; for \"does not match\", write `not` before a judgment with that pattern".to_owned(),
            ),
            None => (
                format!("nothing determines `{shown}`"),
                format!("match it in an input of the conclusion or an output of an earlier premise, {guess}or mark the rule `#[manual]`, so that search never uses it"),
            ),
        };
        // Names like `T` and `T2` are near each other by design, so the mend is given as well.
        let near = suggest(&name.text, known, "")
            .strip_prefix("; did")
            .map(|rest| format!(" (did{rest})"))
            .unwrap_or_default();
        self.blame(meta, name.span, format!("{problem}{near}; {mend}"));
    }
}
