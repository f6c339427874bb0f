//! From solved goals to a derivation, through the checker.

use super::{Goal, GoalId, Inference, Way};
use crate::base::LimitError;
use crate::checker::{self, Checker, Proof, Refusal};
use crate::engines::search::Search;
use crate::terms::spec::{Kind, MetaId};
use crate::terms::{Args, Name, Node, Shape};
use crate::text::Grammar;
use crate::unify::{Clash, HoleId, Resolved, Unified, Unifier};
use rustc_hash::FxHashSet;

/// Gives `a`, `b` and so on, but no name that some terms have or that would not read back.
pub(super) struct NewNames<'a> {
    grammar: &'a Grammar,
    taken: FxHashSet<Name>,
    count: usize,
}

impl<'a> NewNames<'a> {
    pub fn new(grammar: &'a Grammar, terms: &[Node]) -> Self {
        let name = |it: Node| {
            if let Shape::Free(own, _) = it.shape() { Some(Name::from(&*own.name())) } else { None }
        };
        let taken = terms.iter().flat_map(Node::free_variables).filter_map(name).collect();
        NewNames { grammar, taken, count: 0 }
    }

    pub fn variable(&mut self, kind: Kind) -> Option<Node> {
        let sort = kind.sort()?;
        loop {
            let (letter, round) = (char::from(b'a' + (self.count % 26) as u8), self.count / 26);
            let name = if round == 0 { letter.to_string() } else { format!("{letter}{round}") };
            self.count += 1;
            if self.grammar.is_usable(&name) && !self.taken.contains(name.as_str()) {
                return Some(Node::named(&name, sort));
            }
        }
    }
}

/// The terms of a goal: its arguments, and the values of its rule's metavariables.
type Terms = (Args, Args);

impl Inference {
    /// The next derivation of the question.
    pub fn next(&mut self, search: &mut Search) -> Result<Option<Proof>, LimitError> {
        while self.solve(search)? {
            if let proof @ Some(_) = self.derivation(search)? {
                return Ok(proof);
            }
        }
        Ok(None)
    }

    /// The first result of a clause. It cannot have a new variable, since a substitution in a witness
    /// would change that and not the call.
    pub fn result(&mut self, search: &mut Search) -> Result<Option<Node>, LimitError> {
        while self.solve(search)? {
            let result = self.goals[0].args.last().expect("a function has a result").clone();
            match self.metered(search, |this| this.unifier.term(&result))? {
                Some(Ok(term)) => {
                    return search.equations.canonical(&term, &mut search.budget).map(Some);
                }
                Some(Err(open)) => {
                    return Err(self.left_open(
                        search,
                        open[0],
                        "a function cannot give a new variable",
                    ));
                }
                None => {}
            }
        }
        Ok(None)
    }

    /// Counts what the unifier does as work. Gives nothing after a clash.
    fn metered<T>(
        &mut self,
        search: &mut Search,
        work: impl FnOnce(&mut Self) -> Unified<T>,
    ) -> Result<Option<T>, LimitError> {
        self.unifier.fuel = search.budget.work_left();
        let outcome = work(self);
        let is_exhausted = matches!(outcome, Err(Clash::Exhausted));
        search
            .budget
            .spend(search.budget.work_left() - self.unifier.fuel + u64::from(is_exhausted))?;
        Ok(outcome.ok())
    }

    /// That of the goals as they are solved now, unless it has been given or is none after all.
    fn derivation(&mut self, search: &mut Search) -> Result<Option<Proof>, LimitError> {
        let mut names = NewNames::new(search.theory.grammar(), &self.goals[0].args);
        let (has_names, mut nameless) = (search.budget.limits.has_names, None);
        let mut name = |hole, kind| {
            let variable = names.variable(kind).filter(|_| has_names);
            nameless = nameless.or(variable.is_none().then_some(hole));
            variable
        };
        let terms = self.metered(search, |this| this.terms(&mut Resolved::naming(&mut name)))?;
        if let Some(hole) = nameless {
            let why = match self.unifier.kind(hole) {
                Kind::Sort(_) => "a new variable has to be a `Name`",
                _ => "only a term can be left open, as a new variable",
            };
            return Err(self.left_open(search, hole, why));
        }
        let Some(mut terms) = terms else { return Ok(None) };
        for arg in &mut terms[0].0 {
            search.check_growth(arg)?;
            *arg = search.equations.canonical(arg, &mut search.budget)?;
        }
        if !self.is_new(search, &terms[0].0) {
            return Ok(None);
        }
        let mut checker = Checker::new(search.theory, &search.budget.limits);
        std::mem::swap(&mut checker.budget, &mut search.budget);
        let proof = self.check(&mut checker, terms);
        search.budget = checker.budget;
        match proof {
            Ok(proof) => search.budget.check_size(proof.size()).map(|()| Some(proof)),
            Err(Refusal::Limit(limit)) => Err(limit),
            Err(refusal) => {
                // A `=>` equation can undo what held of a variable, and a group can be too narrow.
                let may_be = search.is_modulo() || matches!(refusal, Refusal::Stuck(..));
                assert!(
                    may_be || !cfg!(feature = "audit"),
                    "{}",
                    search.theory.grammar().word(refusal)
                );
                Ok(None)
            }
        }
    }

    /// Those of each goal. The question comes first, so that its variables get the first names.
    fn terms(&mut self, known: &mut Resolved<'_>) -> Unified<Vec<Terms>> {
        let mut all = Vec::with_capacity(self.goals.len());
        for goal in &self.goals {
            let mut resolve = |draft: &Node| self.unifier.resolve(draft, known);
            let args = goal.args.iter().map(&mut resolve).collect::<Unified<_>>()?;
            let values = goal.instance().into_iter().flat_map(|it| it.bindings.values());
            all.push((args, values.map(|it| resolve(&it)).collect::<Unified<_>>()?));
        }
        Ok(all)
    }

    /// Whether an answer is more than an earlier one found in another arrangement of the inputs.
    fn is_new(&mut self, search: &Search, args: &Args) -> bool {
        let mut inputs = search.theory.spec.judgment(self.goals[0].judgment).inputs(args);
        let rules = self.goals.iter().filter_map(Goal::instance).map(|it| it.rule());
        let fired = rules
            .filter(|it| search.theory.spec.is_step(it.conclusion.judgment))
            .find(|it| !it.role.is_congruence());
        !(search.is_modulo() && inputs.any(|input| search.laws.rearranges_within(input)))
            || self.given.insert((fired.map(|rule| rule.id), args.clone()))
    }

    /// A premise comes after its goal, so going backwards finds the premises of each goal ready.
    fn check(&self, checker: &mut Checker, terms: Vec<Terms>) -> Result<Proof, Refusal> {
        let mut premises: Vec<Vec<(GoalId, Proof)>> = vec![Vec::new(); terms.len()];
        for (id, (args, values)) in terms.into_iter().enumerate().rev() {
            let (goal, mut own) = (&self.goals[id], std::mem::take(&mut premises[id]));
            own.sort_by_key(|(premise, _)| &self.goals[*premise].place);
            let proof = match &goal.way {
                Way::Found(proof) => proof.clone(),
                Way::Assumption => {
                    checker.admit(checker::Inference::assumption(goal.judgment, args))?
                }
                Way::Rule(instance) => {
                    let (rule, mut bindings) = (instance.rule(), instance.bindings.clone());
                    (0..).zip(values).for_each(|(meta, value)| bindings.set(meta, value));
                    let lengths = bindings
                        .lengths(&mut checker.budget)
                        .map_err(|why| Refusal::stuck(rule, why))?;
                    let own = own.into_iter().map(|(_, proof)| proof).collect();
                    checker.admit(checker::Inference {
                        lengths,
                        ..checker::Inference::by_rule(&bindings, own, args)
                    })?
                }
                Way::Unknown => unreachable!("no job is left"),
            };
            match goal.place {
                Some((parent, ..)) => premises[parent].push((id, proof)),
                None => return Ok(proof),
            }
        }
        unreachable!("the first goal is the question")
    }

    /// The error for a hole that has to be filled, which names the guess that it is part of.
    fn left_open(&mut self, search: &Search, hole: HoleId, why: &str) -> LimitError {
        self.unifier.fuel = search.budget.work_left();
        let known = &mut Resolved::default();
        let mut places = Vec::new();
        for instance in self.goals.iter().filter_map(Goal::instance) {
            let rule = instance.rule();
            places.extend(
                (0..rule.metas.len() as MetaId).map(|meta| (!rule.guesses(meta), instance, meta)),
            );
        }
        places.sort_by_key(|place| place.0);
        let found = places.iter().find(|(_, instance, meta)| {
            let value = self.unifier.resolve(instance.value(*meta), known);
            value.is_ok_and(|value| Unifier::open_holes([&value]).contains(&hole))
        });
        let (rule, meta) =
            found.map_or(("", "_"), |(_, it, meta)| (it.rule().name, it.rule().meta(*meta).name));
        LimitError::Undetermined { rule, what: format!("nothing determines `{meta}`, and {why}") }
    }
}
