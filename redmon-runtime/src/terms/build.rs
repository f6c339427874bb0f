//! Building the term that a pattern stands for.

use super::spec::{Claim, JudgmentId, Keys, MetaId, Pat, Repeat, are_whole_scope};
use super::{Args, Bindings, Node, Syntactic};
use crate::base::{Budget, LimitError};

/// Why a pattern stands for no term, so that its rule does not apply.
#[derive(Debug)]
pub enum Stuck {
    /// A metavariable has no value.
    Unknown,
    /// Sequences that repeat together differ in length.
    Lengths,
    /// A group of binders is given another number of terms, or lacks a member that is mentioned.
    Width,
    /// A map that is matched would have a key twice, or its entries out of order.
    Keys,
    /// A call under `depth` of the rule's binders has no result. It may be left `open` by a variable.
    Call {
        function: JudgmentId,
        args: Args,
        depth: u32,
        open: Option<Node>,
    },
    Limit(LimitError),
}

pub type Built<T = Node> = Result<T, Box<Stuck>>;

impl From<LimitError> for Box<Stuck> {
    fn from(limit: LimitError) -> Self {
        Box::new(Stuck::Limit(limit))
    }
}

/// What building needs beyond the values. `()` has no limit, and calls nothing.
pub trait Host {
    fn spend(&mut self, _work: u64) -> Result<(), LimitError> {
        Ok(())
    }

    fn call(&mut self, function: JudgmentId, args: Args, depth: u32) -> Built {
        Err(Box::new(Stuck::Call { function, args, depth, open: None }))
    }

    /// Whether the values did not come from matching, and so may mention members that a group lacks.
    fn is_wary(&self) -> bool {
        false
    }
}

impl Host for () {}

impl Host for Budget {
    fn spend(&mut self, work: u64) -> Result<(), LimitError> {
        Budget::spend(self, work)
    }
}

impl Bindings {
    /// The term of a plain pattern whose metavariables have values.
    #[inline]
    pub fn build(&self, pat: &Pat, depth: u32) -> Node {
        self.evaluate(pat, depth, &mut ()).expect("the macro checked the flow of information")
    }

    /// The term that a pattern stands for, under `depth` of the rule's binders.
    pub fn evaluate(&self, pat: &Pat, depth: u32, host: &mut dyn Host) -> Built {
        match pat {
            Pat::Var(index, sort) => Ok(Node::bound(*index, *sort)),
            Pat::Meta(meta, args) | Pat::Plug(meta, args) => {
                let value = self.known(*meta)?;
                match are_whole_scope(args, depth)
                    || (value.loose() == 0 && args.iter().all(Pat::is_plain))
                {
                    true => Ok(value.clone()),
                    false => self.substitute(value, args, depth, host),
                }
            }
            Pat::Op(id, binders, pats) => {
                let (op, mut args) = (self.spec.op(*id), Args::new());
                for (pat, arg) in pats.iter().zip(op.args) {
                    args.push(self.evaluate(pat, depth + arg.depth(), host)?);
                }
                let node = Node::op(op, args, self.hints(binders.iter().copied()));
                let has_group = || binders.iter().any(|it| self.rule.binder(*it).group.is_some());
                match !self.rule.is_plain && has_group() && self.is_wary(host) {
                    true if !node.has_its_members() => Err(Stuck::Width.into()),
                    _ => Ok(node),
                }
            }
            Pat::Call(function, pats) => {
                let args = self.evaluate_all(*pats, depth, host)?;
                host.call(*function, args, depth)
            }
            _ => self.evaluate_part(pat, depth, host),
        }
    }

    pub fn evaluate_all<'a>(
        &self,
        pats: impl IntoIterator<Item = &'a Pat>,
        depth: u32,
        host: &mut dyn Host,
    ) -> Built<Args> {
        pats.into_iter().map(|pat| self.evaluate(pat, depth, host)).collect()
    }

    /// What some claims assume, each once for each round of its `...`s.
    pub fn assumed(
        &self,
        claims: &[Claim],
        depth: u32,
        host: &mut dyn Host,
    ) -> Built<Vec<(JudgmentId, Args)>> {
        let mut all = Vec::new();
        for claim in claims {
            self.for_rounds(claim.repeats, &mut |round| {
                host.spend(claim.repeats.len() as u64)?;
                all.push((claim.judgment, round.evaluate_all(claim.args, depth, host)?));
                Ok(())
            })?;
        }
        Ok(all)
    }

    fn for_rounds(
        &self,
        repeats: &'static [Repeat],
        round: &mut dyn FnMut(&Self) -> Built<()>,
    ) -> Built<()> {
        let Some((outer, inner)) = repeats.split_first() else { return round(self) };
        self.clone().repeat(outer, None, |this| this.for_rounds(inner, round)).map(drop)
    }

    fn known(&self, meta: MetaId) -> Built<&Node> {
        self.get(meta).ok_or_else(|| Box::new(Stuck::Unknown))
    }

    /// Under `...`, even search can put a term under the group of another round.
    fn is_wary(&self, host: &dyn Host) -> bool {
        let mut groups = self.rule.binders.iter().filter_map(|binder| binder.group);
        host.is_wary() || groups.any(|names| self.rule.meta(names).repeats > 0)
    }

    #[inline(never)]
    fn substitute(&self, value: &Node, pats: &[Pat], depth: u32, host: &mut dyn Host) -> Built {
        let args = self.evaluate_all(pats, depth, host)?;
        for ((pat, arg), index) in pats.iter().zip(&args).rev().zip(0..) {
            if matches!(pat, Pat::Spread(..))
                && self.is_wary(host)
                && !value.fits_group(index, arg.len())
            {
                return Err(Stuck::Width.into());
            }
        }
        Ok(value.instantiate(&args, depth))
    }

    #[inline(never)]
    fn evaluate_part(&self, pat: &Pat, depth: u32, host: &mut dyn Host) -> Built {
        match *pat {
            Pat::Expr(expr) if !self.can_run(expr) => Err(Stuck::Unknown.into()),
            Pat::Expr(expr) => {
                host.spend(self.cost(expr))?;
                let result = self.run(expr).and_then(|mut results| results.pop());
                Ok(Node::data(result.expect("an expression has one result")))
            }
            Pat::Member(index, sort, number) => {
                Ok(Node::variable(index, sort, Some(self.known(number)?.datum().get())))
            }
            Pat::Spread(names, terms) => {
                let terms = self.evaluate(terms, depth, host)?;
                let fits = self.known(names)?.names().is_some_and(|it| it.len() == terms.len());
                if fits { Ok(terms) } else { Err(Stuck::Width.into()) }
            }
            Pat::Each(repeat, [each, rest]) => {
                let mut items = Vec::new();
                self.for_rounds(std::slice::from_ref(repeat), &mut |round| {
                    host.spend(1)?;
                    round.evaluate(each, depth, host).map(|item| items.push(item))
                })?;
                let rest = self.evaluate(rest, depth, host)?;
                Ok(items.into_iter().rfold(rest, |rest, item| Node::cell(item, rest)))
            }
            Pat::Entry { keys, is_matched, parts } => {
                let parts = self.evaluate_all(parts, depth, host)?;
                add(keys, is_matched, (&parts[0], &parts[1]), &parts[2])
            }
            Pat::Entries { keys, is_matched, parts } => {
                let parts = self.evaluate_all(parts, depth, host)?;
                host.spend(parts[0].len() as u64)?;
                let entry = |pair: &Node| (pair.args()[0].clone(), pair.args()[1].clone());
                let entries: Vec<_> = parts[0].items().map(entry).collect();
                match entries.is_sorted_by(|a, b| keys.compare(&a.0, &b.0).is_lt()) {
                    true if parts[1].branch().is_none() => Ok(Node::map(&entries)),
                    false if is_matched => Err(Stuck::Keys.into()),
                    _ => (entries.iter().rev()).try_fold(parts[1].clone(), |map, (k, v)| {
                        add(keys, is_matched, (k, v), &map)
                    }),
                }
            }
            _ => unreachable!("the others are built inline"),
        }
    }
}

fn add(keys: &Keys, is_matched: bool, (key, value): (&Node, &Node), map: &Node) -> Built {
    match is_matched && keys.get(map, key).is_some() {
        true => Err(Stuck::Keys.into()),
        false => Ok(keys.insert(map, key, value.clone())),
    }
}
