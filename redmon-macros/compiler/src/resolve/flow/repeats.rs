//! Which `...` goes through which sequences.
//!
//! A metavariable that is first matched under `n` of them is used under the innermost `n`. Each of
//! those has a local for one element of what the next one out gives it.

use super::Flow;
use crate::resolve::Repeat;
use crate::syntax::Name;
use proc_macro2::Span;

#[derive(Default)]
pub(super) struct Rounds {
    /// The `...`s around the current place, outermost first.
    open: Vec<Round>,
    count: usize,
    /// How many of those stand outside the current negation, whose own metavariables do not repeat.
    pub outside: usize,
    /// The locals, each with its metavariable and the number of `...` that it still needs.
    pub elements: Vec<(usize, usize)>,
    /// A notation has no locals: an element goes by the name of its sequence.
    pub are_unnamed: bool,
}

struct Round {
    number: usize,
    repeat: Repeat,
    /// Whether it goes through a sequence that is known before it, which tells its length.
    reads: bool,
}

impl Rounds {
    /// The numbers of the `...`s that a new metavariable stands under.
    pub fn numbers(&self) -> Vec<usize> {
        self.open[self.outside..].iter().map(|round| round.number).collect()
    }
}

impl Flow<'_> {
    /// Reads something under one more `...`. Unless it `is_matched`, that needs a known length.
    pub(super) fn repeated<T>(
        &mut self,
        dots: Span,
        is_matched: bool,
        read: impl FnOnce(&mut Self) -> T,
    ) -> (Repeat, T) {
        let count = self.errors.count();
        self.rounds.count += 1;
        self.rounds.open.push(Round {
            number: self.rounds.count,
            repeat: Repeat::default(),
            reads: false,
        });
        let inner = read(self);
        let Round { repeat, reads, .. } = self.rounds.open.pop().expect("it was pushed");
        let is_blamed =
            self.facts.iter().any(|facts| facts.is_blamed) || self.errors.count() > count;
        if !is_blamed && (repeat.over.is_empty() || !(reads || is_matched || self.manual)) {
            let cause = if is_matched {
                "no new metavariable stands before it"
            } else {
                "it follows no metavariable that was matched as a sequence"
            };
            let guess = self
                .guessed
                .as_ref()
                .map(|it| format!("guess a sequence with `guess {it}...`, "))
                .unwrap_or_default();
            self.errors.report(dots, format!("this `...` has nothing to repeat, since {cause}; remove it, {guess}or match a metavariable under `...` first"));
        }
        (repeat, inner)
    }

    /// What stands here for one element of a known metavariable, or with `is_member` for the number of
    /// one of its names.
    pub(super) fn element(&mut self, meta: usize, name: &Name, is_member: bool) -> usize {
        let (needed, given) =
            (self.facts[meta].rounds.len() + usize::from(is_member), self.rounds.open.len());
        if given < needed {
            let (shown, found) =
                (name.shown(), if given == 0 { "none".into() } else { given.to_string() });
            let example = format!("{}{shown}{}", "[".repeat(needed), "...]".repeat(needed));
            let cause =
                if is_member { "stands for several variables" } else { "is matched as a sequence" };
            self.blame(meta, name.span, format!("`{shown}` {cause}, so it needs {needed} `...` but has {found} here; write it as in `{example}`"));
        }
        self.descend(meta, name, needed.min(given))
    }

    /// Likewise for what may also be seen as a whole. Gives the number of `...` that are left over.
    pub(super) fn part(&mut self, meta: usize, name: &Name) -> (usize, usize) {
        let needed = self.facts[meta].rounds.len();
        let levels = needed.min(self.rounds.open.len());
        (self.descend(meta, name, levels), needed - levels)
    }

    /// The sequence whose elements a last `T...` stands for, unless it is no such thing.
    pub(super) fn whole(&mut self, meta: usize, name: &Name) -> Option<usize> {
        if self.rounds.are_unnamed {
            return None;
        }
        let levels = self.facts[meta]
            .rounds
            .len()
            .checked_sub(1)
            .filter(|it| *it <= self.rounds.open.len())?;
        Some(self.descend(meta, name, levels))
    }

    /// Notes that a new metavariable is first matched as a last `T...`.
    pub(super) fn add_level(&mut self, meta: usize) {
        self.rounds.count += 1;
        self.facts[meta].rounds.push(self.rounds.count);
    }

    /// Goes through a metavariable with the innermost `levels` of the `...`s.
    fn descend(&mut self, meta: usize, name: &Name, levels: usize) -> usize {
        let (first, start) = (self.facts[meta].rounds.clone(), self.rounds.open.len() - levels);
        let is_open = |number: &usize| self.rounds.open.iter().any(|round| round.number == *number);
        let unfinished = first.iter().take_while(|number| is_open(number)).count();
        if !self.rounds.open[start..]
            .iter()
            .map(|round| &round.number)
            .take(unfinished)
            .eq(&first[..unfinished])
        {
            let shown = name.shown();
            self.blame(meta, name.span, format!("`{shown}` is still being matched by an outer `...`, so it cannot be used under another number of them here"));
        }
        let (Rounds { open, elements, are_unnamed, .. }, mut id) = (&mut self.rounds, meta);
        for (level, round) in open[start..].iter_mut().enumerate() {
            round.reads |= level >= unfinished;
            id = round.repeat.element(id).unwrap_or_else(|| {
                let local = if *are_unnamed { meta } else { self.facts.len() + elements.len() };
                elements.push((meta, first.len().saturating_sub(level + 1)));
                round.repeat.over.push((id, local));
                local
            });
        }
        id
    }
}
