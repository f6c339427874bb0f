//! Which sequences of a rule are equally long, so that their dots end in the same index.

use redmon_runtime::untyped::spec::{Claim, MetaId, Pat, Piece, Premise, Repeat, Rule, Spec};
use redmon_runtime::untyped::structure::EMPTY;

/// A metavariable, and how many sequences deep in its value.
pub type Level = (MetaId, usize);

pub struct Lengths<'a> {
    spec: &'a Spec,
    /// By metavariable or local: what it stands for.
    levels: Vec<Level>,
    classes: Vec<Vec<Level>>,
}

impl<'a> Lengths<'a> {
    pub fn new(spec: &'a Spec, rule: &Rule) -> Self {
        let levels =
            (0..(rule.metas.len() + rule.locals.len()) as MetaId).map(|id| (id, 0)).collect();
        let mut lengths = Lengths { spec, levels, classes: Vec::new() };
        lengths.claim(&rule.conclusion, &[]);
        rule.premises.iter().for_each(|premise| lengths.premise(premise));
        lengths
    }

    /// The metavariable of which a local is an element. Any other is its own.
    pub fn root(&self, id: MetaId) -> MetaId {
        self.levels[usize::from(id)].0
    }

    /// Whether some `...` goes through a metavariable.
    pub fn is_repeated(&self, root: MetaId) -> bool {
        self.classes.iter().flatten().any(|level| level.0 == root)
    }

    /// The same one of all the sequences that are as long as this.
    pub fn leader(&self, level: Level) -> Level {
        self.classes.iter().find(|class| class.contains(&level)).map_or(level, |class| class[0])
    }

    fn tie(&mut self, mut levels: Vec<Level>) {
        let meets = |class: &mut Vec<Level>| class.iter().any(|it| levels.contains(it));
        let met: Vec<_> = self.classes.extract_if(.., meets).flatten().collect();
        levels.extend(met);
        self.classes.push(levels);
    }

    fn within(&mut self, repeat: &Repeat, visit: impl FnOnce(&mut Self)) {
        let lists =
            Vec::from_iter(repeat.over.iter().map(|(list, _)| self.levels[usize::from(*list)]));
        for ((_, local), (root, depth)) in repeat.over.iter().zip(&lists) {
            self.levels[usize::from(*local)] = (*root, depth + 1);
        }
        visit(self);
        // In a notation, an element goes by the name of its sequence.
        for ((list, _), level) in repeat.over.iter().zip(&lists) {
            self.levels[usize::from(*list)] = *level;
        }
        self.tie(lists);
    }

    fn premise(&mut self, premise: &Premise) {
        match premise {
            Premise::Each(repeat, inner) => self.within(repeat, |this| this.premise(inner)),
            Premise::Holds(part) | Premise::Not(part) => part
                .assumptions
                .iter()
                .chain([&part.claim])
                .for_each(|it| self.claim(it, it.repeats)),
            Premise::Equal(it) | Premise::Differ(it) => {
                it.sides.iter().for_each(|it| self.pattern(it))
            }
            _ => {}
        }
    }

    fn claim(&mut self, claim: &Claim, repeats: &[Repeat]) {
        match repeats.split_first() {
            Some((outer, inner)) => self.within(outer, |this| this.claim(claim, inner)),
            None => claim.args.iter().for_each(|pat| self.pattern(pat)),
        }
    }

    fn pattern(&mut self, pat: &Pat) {
        match *pat {
            Pat::Each(repeat, [each, rest]) => {
                self.within(repeat, |this| this.pattern(each));
                return self.pattern(rest);
            }
            Pat::Spread(names, terms) => self.tie(
                [self.levels[usize::from(names)]].into_iter().chain(self.length(terms)).collect(),
            ),
            Pat::Op(op, _, args) => {
                let notations = self.spec.notations.iter().chain(self.spec.latex.notations);
                for notation in
                    notations.filter(|it| it.judgment.is_none() && it.args[0].head() == Some(op))
                {
                    self.zip(notation.args[0].children(), notation.spellings[0], args);
                }
            }
            _ => {}
        }
        pat.children().iter().for_each(|child| self.pattern(child));
    }

    /// A format such as `$({x} = {T}),*` writes several arguments in the same rounds.
    fn zip(&mut self, places: &[Pat], format: &[Piece], args: &[Pat]) {
        for piece in format {
            let Piece::Repeat { pieces, .. } = piece else { continue };
            let is_written = |place: &Pat| {
                pieces.iter().any(|it| matches!(it, Piece::Hole(hole) if place.mentions(*hole) > 0))
            };
            let is_whole = |place: &Pat| !matches!(place, Pat::Op(..));
            let own =
                places.iter().zip(args).filter(|(place, _)| is_whole(place) && is_written(place));
            self.tie(own.filter_map(|(_, arg)| self.length(arg)).collect());
        }
    }

    /// The sequence that a pattern is as long as, if there is one.
    fn length(&self, pat: &Pat) -> Option<Level> {
        match pat {
            Pat::Meta(id, _) => Some(self.levels[usize::from(*id)]),
            Pat::Each(repeat, [_, Pat::Op(EMPTY, ..)]) => {
                Some(self.levels[usize::from(repeat.over.first()?.0)])
            }
            Pat::Entries { parts: [pairs, Pat::Op(EMPTY, ..)], .. } => self.length(pairs),
            _ => None,
        }
    }
}
