//! Choosing which terms to ask search for the steps of, until one is the goal.
//!
//! Four orders take turns, since each is lost on some paths that another finds at once: the target's own
//! strategy, that with a few detours, the fewest steps, and the least difference from the goal.

use super::derivation::Derived;
use super::state::{Found, Gap, Prover};
use redmon_runtime::untyped::{Node, Proof, deep};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

/// How far a search came that has not found its goal.
#[derive(Default)]
pub struct Seen {
    pub count: usize,
    /// The claim or the step that is most like the one that was sought.
    pub nearest: Option<Vec<Node>>,
}

/// A term that has been reached, and the step to it from an earlier one.
struct Visit {
    term: Node,
    step: Option<(usize, Derived)>,
    steps: u64,
    detours: u64,
}

/// A step of a sample, which is checked only when its turn comes.
struct Proposal {
    from: usize,
    proof: Proof,
    detours: u64,
}

/// The positions of proposals, each after its rank.
type Queue = BinaryHeap<Reverse<([u64; 2], usize)>>;

struct Walk {
    sort: usize,
    goal: Node,
    sample: Node,
    visits: Vec<Visit>,
    samples: HashSet<Node>,
    proposals: Vec<Option<Proposal>>,
    queues: [Queue; 4],
    /// The least difference so far, and the visit that has it.
    nearest: (u64, usize),
}

impl Prover<'_> {
    /// The most steps of one term that are looked at.
    const MOST_STEPS: usize = 500;

    /// The steps from one term to another. It is a mismatch if none is left to try.
    pub fn path(
        &mut self,
        sort: usize,
        [from, to]: [&Node; 2],
        seen: &mut Seen,
    ) -> Found<Vec<Derived>> {
        if !self.keeps_steps && self.equal(from, to)? {
            return Ok(Vec::new());
        }
        let mut search = self.search(self.world.exact);
        let [start, sample] = [from, to]
            .map(|it| self.world.signs.sample(it))
            .map(|it| self.ask(&mut search, |search| search.canonical(&it)));
        let (start, sample, (proposals, queues)) = (start?, sample?, Default::default());
        let (visits, nearest) = (
            vec![Visit { term: from.clone(), step: None, steps: 0, detours: 0 }],
            (difference(&start, &sample), 0),
        );
        let samples = HashSet::from_iter((!self.keeps_steps).then_some(start));
        let mut walk =
            Walk { sort, goal: to.clone(), sample, visits, samples, proposals, queues, nearest };
        let outcome = self.walk(&mut walk);
        let nearest = (walk.nearest.1 > 0)
            .then(|| vec![from.clone(), walk.visits[walk.nearest.1].term.clone()]);
        *seen = Seen { count: walk.visits.len() - 1, nearest };
        outcome?;
        let (mut steps, mut at) = (Vec::new(), walk.visits.len() - 1);
        while let Some((earlier, step)) = walk.visits[at].step.take() {
            steps.insert(0, step);
            at = earlier;
        }
        Ok(steps)
    }

    /// Goes on until the last visit is the goal.
    fn walk(&mut self, walk: &mut Walk) -> Found<()> {
        let mut has_arrived = self.propose(walk)?;
        for turn in (0..walk.queues.len()).cycle() {
            if has_arrived {
                break;
            }
            // Each queue has had every proposal.
            let mut queue = std::iter::from_fn(|| walk.queues[turn].pop());
            let proposal = queue
                .find_map(|Reverse((_, at))| walk.proposals[at].take())
                .ok_or(Gap::Mismatch)?;
            has_arrived = match self.visit(walk, proposal)? {
                Some(false) if !self.keeps_steps => self.propose(walk)?,
                outcome => outcome == Some(true),
            };
        }
        Ok(())
    }

    /// Queues the steps of the last visit, and says whether one has come to the goal.
    fn propose(&mut self, walk: &mut Walk) -> Found<bool> {
        let (from, last) = (walk.visits.len() - 1, walk.visits.last().expect("there is a start"));
        let (steps, detours, mut rank) = (last.steps + 1, last.detours, 0);
        self.spend(last.term.size())?;
        let mut search = self.proposals(walk.sort, std::slice::from_ref(&last.term));
        for count in 0.. {
            let proof = match self.ask(&mut search, |search| search.next().transpose()) {
                Ok(None) => break,
                Ok(Some(proof)) if count < Prover::MOST_STEPS => proof,
                outcome => {
                    self.spend(1)?;
                    self.doubt(outcome.err().unwrap_or(Gap::Bound));
                    break;
                }
            };
            let (target, is_detour) =
                (proof.target().clone(), undoes(proof.source(), proof.target(), &walk.sample));
            self.spend(target.size().min(Prover::MOST_NODES) / 2)?;
            let detours = detours + rank + u64::from(is_detour);
            rank += u64::from(!is_detour);
            let proposal = Proposal { from, proof, detours };
            if target.size() > Prover::MOST_NODES {
                self.doubt(Gap::Bound);
            } else if target == walk.sample && self.arrives(walk, &proposal)? {
                return Ok(true);
            } else if !walk.samples.contains(&target) {
                let keys = [
                    [detours, steps],
                    [4 * detours + steps, 0],
                    [steps, 0],
                    [difference(&target, &walk.sample) + steps, 0],
                ];
                walk.queues
                    .iter_mut()
                    .zip(keys)
                    .for_each(|(queue, key)| queue.push(Reverse((key, walk.proposals.len()))));
                walk.proposals.push(Some(proposal));
            }
        }
        Ok(false)
    }

    fn arrives(&mut self, walk: &mut Walk, proposal: &Proposal) -> Found<bool> {
        match self.check(walk, proposal)? {
            Some(visit) if self.equal(&visit.term, &walk.goal)? => walk.visits.push(visit),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Takes a step unless it is known or does not hold, and says whether it comes to the goal.
    fn visit(&mut self, walk: &mut Walk, proposal: Proposal) -> Found<Option<bool>> {
        let sample = proposal.proof.target();
        if walk.samples.contains(sample) {
            return Ok(None);
        }
        let Some(visit) = self.check(walk, &proposal)? else { return Ok(None) };
        let is_goal = self.equal(&visit.term, &walk.goal)?;
        walk.nearest = walk.nearest.min((difference(sample, &walk.sample), walk.visits.len()));
        walk.samples.insert(sample.clone());
        walk.visits.push(visit);
        Ok(Some(is_goal))
    }

    fn check(
        &mut self,
        walk: &Walk,
        Proposal { from, proof, detours }: &Proposal,
    ) -> Found<Option<Visit>> {
        let earlier = &walk.visits[*from];
        match self.derive(walk.sort, std::slice::from_ref(&earlier.term), proof) {
            Ok(step) if self.keeps_steps && step.is_path => Ok(None),
            Ok(step) => Ok(Some(Visit {
                term: step.args[1].clone(),
                step: Some((*from, step)),
                steps: earlier.steps + 1,
                detours: *detours,
            })),
            Err(gap) => {
                self.doubt(gap);
                self.spend(1).map(|()| None)
            }
        }
    }
}

/// The size of the parts in which two terms differ.
pub fn difference(a: &Node, b: &Node) -> u64 {
    match (a.operation(), b.operation()) {
        _ if a == b => 0,
        (Some(f), Some(g)) if f.id == g.id => {
            a.args().iter().zip(b.args()).map(|(a, b)| deep(|| difference(a, b))).sum()
        }
        _ => a.size() + b.size(),
    }
}

/// Whether a step is within a part that is already as the goal has it.
fn undoes<'n>(mut before: &'n Node, mut after: &'n Node, mut goal: &'n Node) -> bool {
    while before != goal {
        let mut changed = (0..before.args().len())
            .filter(|at| after.args().get(*at) != Some(&before.args()[*at]));
        let is_alike = before.operation().is_some_and(|op| after.is_op(op.id) && goal.is_op(op.id));
        let (true, Some(at), None) = (is_alike, changed.next(), changed.next()) else {
            return false;
        };
        (before, after, goal) = (&before.args()[at], &after.args()[at], &goal.args()[at]);
    }
    true
}
