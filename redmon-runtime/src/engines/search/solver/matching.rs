//! Matching patterns, sequences and maps.

use super::contexts::Split;
use super::{Branch, Solver, Task, Way};
use crate::engines::search::Search;
use crate::engines::search::doubt::{Difference, difference, outer_variable};
use crate::equations::Matcher;
use crate::terms::spec::{Pat, Premise, are_distinct_variables};
use crate::terms::{Built, Node, Rounds, Stuck};

/// A pattern with `...`, how far it has come, the elements that are left, and the binders around.
type Repetition = (&'static Pat, Box<Rounds>, Node, u32);

impl Solver {
    #[inline(never)]
    pub(super) fn matches(
        &mut self,
        search: &mut Search,
        way: &mut Way,
        pat: &'static Pat,
        node: Node,
        depth: u32,
    ) -> Built<bool> {
        let (budget, values) = (&mut search.budget, &mut way.values);
        match pat {
            Pat::Op(..) => return self.operation(search, way, pat, node, depth),
            Pat::Meta(meta, args)
                if values.bindings.get(*meta).is_none() && are_distinct_variables(args) =>
            {
                return Ok(values.bindings.solve(*meta, args, &node, depth));
            }
            Pat::Each(repeat, _) => {
                values.finish(|meta| repeat.goes_through(meta), budget)?;
                let Ok(rounds) = Rounds::new(&values.bindings, repeat, None) else {
                    return Ok(false);
                };
                way.todo.push(Task::Repeat(pat, Box::new(rounds), node, depth, false));
            }
            Pat::Entry { parts, .. } if values.bindings.determines(&parts[0]) => {
                way.todo.push(Task::Entry(pat, node, depth, None));
            }
            Pat::Entry { .. } => {
                // The rest of the match may tell the key, which saves trying each.
                let end = way
                    .todo
                    .iter()
                    .rposition(|task| matches!(task, Task::Settle | Task::Gather(..)));
                way.todo.insert(end.map_or(0, |end| end + 1), Task::Entry(pat, node, depth, None));
            }
            Pat::Entries { parts, .. } => {
                let pairs = node.pairs();
                budget.spend(pairs.len() as u64 / 2)?;
                way.todo.push(Task::Match(&parts[0], pairs, depth));
            }
            Pat::Plug(meta, args) => {
                let id = self.rule.meta(*meta).context.expect("only a context has a hole");
                let split = Split::new(search, Some((*meta, args, depth)), id, node);
                way.todo.push(Task::Split(Box::new(split)));
            }
            _ => {
                values.finish(|meta| pat.mentions(meta) > 0, budget)?;
                match self.build(search, &way.values.bindings, pat, depth) {
                    Ok(expected) => return Ok(self.agrees(search, way, &expected, &node, depth)),
                    Err(why) if !matches!(*why, Stuck::Unknown) => return Err(why),
                    Err(_) => {}
                }
                // It needs an entry that was put off, or else a part that is in doubt.
                if let Some(at) = way.todo.iter().rposition(|task| matches!(task, Task::Entry(..)))
                {
                    let entry = way.todo.remove(at);
                    way.todo.extend([Task::Match(pat, node, depth), entry]);
                }
            }
        }
        Ok(true)
    }

    fn operation(
        &mut self,
        search: &mut Search,
        way: &mut Way,
        pat: &'static Pat,
        node: Node,
        depth: u32,
    ) -> Built<bool> {
        let Pat::Op(id, binders, pats) = pat else { unreachable!("it is an operation") };
        let has_law = search.is_modulo() && search.laws.has_law(*id);
        if (has_law || node.operation().is_none() || search.laws.may_change(&node))
            && let doubt @ Some(_) = outer_variable([&node], self.setting.opened.under(depth))
        {
            // The ways that there are for now still count.
            let mut doubtful = way.clone();
            doubtful.doubt = way.doubt.clone().or(doubt);
            if !has_law && !node.is_op(*id) {
                *way = doubtful;
                return Ok(true);
            }
            self.branches.push(Branch::Way(doubtful));
        }
        if has_law {
            way.values.finish(|meta| pat.mentions(meta) > 0, &mut search.budget)?;
            let matcher =
                Matcher::collecting(way.values.bindings.clone(), vec![(pat, node, depth)]);
            self.branches.push(Branch::Modulo(way.clone(), Box::new(matcher)));
            return Ok(false);
        }
        if !node.is_op(*id) {
            return Ok(false);
        }
        way.values.bindings.take_names(binders, node.hints(), true);
        let pairs = pats.iter().rev().zip(node.children().rev());
        way.todo.extend(
            pairs.map(|(pat, (child, under))| Task::Match(pat, child.clone(), depth + under)),
        );
        Ok(true)
    }

    /// Whether two canonical terms are equal, or may be and put the way in doubt.
    pub(super) fn agrees(
        &self,
        search: &Search,
        way: &mut Way,
        a: &Node,
        b: &Node,
        depth: u32,
    ) -> bool {
        match difference(search.laws, a, b, self.setting.opened.under(depth)) {
            Difference::None => true,
            Difference::Sure => false,
            Difference::Open(variable) => {
                way.doubt.get_or_insert(variable);
                true
            }
        }
    }

    /// A repetition takes the fewest elements first.
    #[inline(never)]
    pub(super) fn repeat(
        &mut self,
        search: &mut Search,
        way: &mut Way,
        (pat, mut rounds, left, depth): Repetition,
        goes_on: bool,
    ) -> Built<bool> {
        let Pat::Each(_, [each, rest]) = pat else { unreachable!("it has `...`") };
        search.budget.spend(1)?;
        let (least, is_exact) = rest.length();
        let may_go_on = left.len() > least && rounds.total.is_none_or(|total| rounds.done < total);
        let may_end = !goes_on
            && rounds.total.is_none_or(|total| rounds.done == total)
            && (left.len() == least || (left.len() > least && !is_exact));
        if may_end {
            if may_go_on {
                let task = Task::Repeat(pat, rounds.clone(), left.clone(), depth, true);
                self.branches.push(Branch::Way(way.then(task)));
            }
            way.todo.push(Task::Match(rest, left, depth));
            return self.keep(search, way, *rounds, depth);
        }
        if let Some([first, others]) = left.split().filter(|_| may_go_on) {
            rounds.enter(&mut way.values.bindings);
            way.todo.push(Task::Gather(pat, rounds, others.clone(), depth));
            way.todo.push(Task::Match(each, first.clone(), depth));
        }
        Ok(may_go_on)
    }

    /// Binds the sequences that a repetition has gathered.
    pub(super) fn keep(
        &self,
        search: &mut Search,
        way: &mut Way,
        rounds: Rounds,
        depth: u32,
    ) -> Built<bool> {
        for (list, gathered) in rounds.gathered() {
            way.values.finish(|meta| meta == list, &mut search.budget)?;
            if let Some(known) = way.values.bindings.get(list).cloned() {
                // An entry that was put off has bound it meanwhile.
                if !self.agrees(search, way, &known, &gathered.reversed_onto(Node::empty()), depth)
                {
                    return Ok(false);
                }
            } else {
                way.values.bindings.set(list, gathered);
                way.values.backwards.push(list);
            }
        }
        Ok(true)
    }

    #[inline(never)]
    pub(super) fn gather(
        &mut self,
        search: &mut Search,
        way: &mut Way,
        (pat, mut rounds, left, depth): Repetition,
    ) -> Built<bool> {
        let over = rounds.repeat.over;
        for guard in rounds.repeat.guards.iter().filter(|_| way.doubt.is_none()) {
            let Premise::Each(own, test) = &self.rule.premises[usize::from(*guard)] else {
                continue;
            };
            if search.failures.is_some() {
                break;
            }
            let mut values = way.values.clone();
            values
                .finish(|meta| over.iter().any(|(_, local)| *local == meta), &mut search.budget)?;
            for (list, local) in own.over {
                let same = over.iter().find(|(other, _)| other == list);
                let element = same.and_then(|(_, theirs)| values.bindings.get(*theirs).cloned());
                values.bindings.set(*local, element.expect("a guard tests what was matched"));
            }
            if !self.passes(search, &values, vec![test])? {
                return Ok(false);
            }
        }
        Solver::leave(search, way, &mut rounds)?;
        way.todo.push(Task::Repeat(pat, rounds, left, depth, false));
        Ok(true)
    }

    pub(super) fn leave(search: &mut Search, way: &mut Way, rounds: &mut Rounds) -> Built<()> {
        let is_element = |meta| rounds.repeat.over.iter().any(|(_, local)| *local == meta);
        way.values.finish(is_element, &mut search.budget)?;
        rounds.leave(&mut way.values.bindings);
        Ok(())
    }

    /// A known key is looked up, and an unknown one takes each key in order.
    #[inline(never)]
    pub(super) fn entry(
        &mut self,
        search: &mut Search,
        way: &mut Way,
        (pat, map, depth): (&'static Pat, Node, u32),
        tried: Option<Node>,
    ) -> Built<bool> {
        let Pat::Entry { keys, parts: [key, value, rest], .. } = pat else {
            unreachable!("it is an entry")
        };
        search.budget.spend(1)?;
        let found = if way.values.bindings.determines(key) {
            way.values.finish(|meta| key.mentions(meta) > 0, &mut search.budget)?;
            self.build(search, &way.values.bindings, key, depth)?
        } else {
            let Some(next) = keys.after(&map, tried.as_ref()).cloned() else { return Ok(false) };
            self.branches.push(Branch::Way(way.then(Task::Entry(
                pat,
                map.clone(),
                depth,
                Some(next.clone()),
            ))));
            next
        };
        let Some(held) = keys.get(&map, &found) else { return Ok(false) };
        let parts = [(rest, keys.remove(&map, &found)), (value, held.clone()), (key, found)];
        way.todo.extend(parts.map(|(pat, node)| Task::Match(pat, node, depth)));
        Ok(true)
    }
}
