//! Going through the sequences of one `...` together.

use super::spec::{Premise, Repeat};
use super::{Bindings, Built, Datum, Node, Stuck};
use crate::base::Budget;
use smallvec::SmallVec;

/// How far a repetition has come. Those of its sequences that were known are read, and the others
/// are gathered.
#[derive(Clone)]
pub struct Rounds {
    pub repeat: &'static Repeat,
    lanes: SmallVec<[Lane; 2]>,
    pub done: usize,
    /// How many there are, if anything tells.
    pub total: Option<usize>,
}

#[derive(Clone)]
enum Lane {
    /// The elements that are left.
    Read(Node),
    /// The members of a group.
    Count,
    /// The elements so far, last first.
    Gather(Node),
    /// Some round left its element unknown.
    Lost,
}

impl Rounds {
    /// Fails if the known sequences differ in length, from each other or from `total`.
    pub fn new(
        bindings: &Bindings,
        repeat: &'static Repeat,
        mut total: Option<usize>,
    ) -> Built<Self> {
        let mut lane = |(list, _): &(_, _)| {
            let Some(node) = bindings.get(*list) else { return Ok(Lane::Gather(Node::empty())) };
            let (lane, length) = match node.names() {
                Some(names) => (Lane::Count, names.len()),
                None => (Lane::Read(node.clone()), node.len()),
            };
            if *total.get_or_insert(length) == length { Ok(lane) } else { Err(Stuck::Lengths) }
        };
        let lanes = repeat.over.iter().map(&mut lane).collect::<Result<_, _>>()?;
        Ok(Rounds { repeat, lanes, done: 0, total })
    }

    /// Starts a round: the locals get the next elements, or none.
    pub fn enter(&mut self, bindings: &mut Bindings) {
        for (lane, (_, local)) in self.lanes.iter_mut().zip(self.repeat.over) {
            match lane {
                Lane::Read(left) => {
                    let [first, rest] = left.split().expect("a round is left").clone();
                    bindings.set(*local, first);
                    *left = rest;
                }
                Lane::Count => bindings.set(*local, Node::data(Datum::Word(self.done as u64))),
                Lane::Gather(_) | Lane::Lost => drop(bindings.take(*local)),
            }
        }
    }

    pub fn leave(&mut self, bindings: &mut Bindings) {
        for (lane, (_, local)) in self.lanes.iter_mut().zip(self.repeat.over) {
            if let (Some(element), Lane::Gather(gathered)) = (bindings.take(*local), &mut *lane) {
                *gathered = Node::cell(element, gathered.clone());
            } else if let Lane::Gather(_) = lane {
                *lane = Lane::Lost;
            }
        }
        self.done += 1;
    }

    /// Each sequence that was gathered, backwards.
    pub fn gathered(self) -> impl Iterator<Item = (u16, Node)> {
        self.lanes.into_iter().zip(self.repeat.over).filter_map(|(lane, (list, _))| match lane {
            Lane::Gather(gathered) => Some((*list, gathered)),
            _ => None,
        })
    }
}

impl Bindings {
    /// Runs `round` for each element, and binds the sequences whose elements it finds.
    pub fn repeat<E: From<Box<Stuck>>>(
        &mut self,
        repeat: &'static Repeat,
        total: Option<usize>,
        mut round: impl FnMut(&mut Bindings) -> Result<(), E>,
    ) -> Result<usize, E> {
        let mut rounds = Rounds::new(self, repeat, total)?;
        let total = rounds.total.ok_or_else(|| Box::new(Stuck::Unknown))?;
        while rounds.done < total {
            rounds.enter(self);
            round(self)?;
            rounds.leave(self);
        }
        rounds.gathered().for_each(|(list, it)| self.set(list, it.reversed_onto(Node::empty())));
        Ok(total)
    }

    /// The length of each repetition of a premise that derivations prove, outermost first.
    pub fn lengths(&self, budget: &mut Budget) -> Built<Box<[u32]>> {
        fn add(
            bindings: &mut Bindings,
            premise: &Premise,
            lengths: &mut Vec<u32>,
            budget: &mut Budget,
        ) -> Built<()> {
            budget.spend(1)?;
            let Premise::Each(repeat, inner) = premise else { return Ok(()) };
            let place = lengths.len();
            lengths.push(0);
            lengths[place] =
                bindings.repeat(repeat, None, |it| add(it, inner, lengths, budget))? as u32;
            Ok(())
        }
        let (mut bindings, mut lengths) = (self.clone(), Vec::new());
        let mut proved =
            self.rule.premises.iter().filter(|it| it.hypothesis().is_some_and(|it| it.repeats > 0));
        proved.try_for_each(|premise| add(&mut bindings, premise, &mut lengths, budget))?;
        Ok(lengths.into())
    }
}
