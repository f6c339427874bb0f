//! Choosing the names of binders: the user's own, unless that would capture a variable.
//!
//! A node's *position* is its number in preorder. A binder may take a name that is in use when the
//! variable that has it does not occur at the positions of the binder's body.

use super::grammar::Grammar;
use super::print::Symbol;
use crate::terms::{Name, Node, Shape};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;

/// The name of a binder outside the term, or the names of a group.
pub type Outside = SmallVec<[Name; 1]>;

pub(super) struct Naming<'a> {
    grammar: &'a Grammar,
    /// The names of the binders outside the term, outermost first.
    outside: &'a [Outside],
    /// By level: the positions of the variables of the binders at that level, in order.
    occurrences: Vec<Vec<u64>>,
    /// Every name that the user wrote in the term, and every made-up one.
    uses: FxHashMap<Name, Use>,
    /// By level: the binder's name, and what that name and its counter were before.
    scope: Vec<Binding>,
    /// By binder, its first level. A group takes a level for each of its members.
    starts: Vec<usize>,
}

#[derive(Default)]
struct Use {
    /// Whether the term has this name of its own, so that it is not made up for another binder.
    written: bool,
    /// The positions at which it is free.
    free: Vec<u64>,
    /// The level of the innermost binder in scope that has it.
    level: Option<usize>,
    /// The last number put after it, for a binder in scope.
    counter: u64,
}

struct Binding {
    name: Name,
    /// The name as it is written.
    spelling: Name,
    hidden: Option<usize>,
    numbered: Option<(Name, u64)>,
}

impl<'a> Naming<'a> {
    pub fn new(grammar: &'a Grammar, outside: &'a [Outside], term: &Node) -> Self {
        let (occurrences, uses, scope) = Default::default();
        let mut names = Naming { grammar, outside, occurrences, uses, scope, starts: Vec::new() };
        // Each term comes with the binders and the levels around its parent, and its place in that.
        let (mut todo, mut starts, mut position) = (vec![(term, 0, 0, None)], Vec::new(), 0);
        while let Some((node, binders, mut levels, place)) = todo.pop() {
            starts.truncate(binders);
            if let Some((parent @ Shape::Op(op, _), at)) = place {
                for group in op.groups(at) {
                    starts.push(levels);
                    levels += width(parent, group);
                }
                names.occurrences.resize_with(levels.max(names.occurrences.len()), Vec::new);
            }
            match node.shape() {
                Shape::Data(_) => {
                    let group = node.names().into_iter().flat_map(|names| names.as_slice());
                    group.for_each(|name| _ = names.written(name.as_str()));
                    continue;
                }
                Shape::Bound(index, _) => match starts.len().checked_sub(index as usize + 1) {
                    Some(binder) => {
                        let level = starts[binder] + node.member().unwrap_or(0) as usize;
                        names
                            .occurrences
                            .get_mut(level)
                            .into_iter()
                            .for_each(|it| it.push(position));
                    }
                    None => {
                        let name = names.outer(index as usize - starts.len(), node.member());
                        names.written(&name.unwrap_or_else(|mark| mark)).free.push(position)
                    }
                },
                Shape::Free(variable, _) if variable.downcast::<Symbol>().is_some() => {}
                Shape::Free(variable, _) => names.written(&variable.name()).free.push(position),
                shape @ Shape::Op(..) => {
                    let hints = node.hints();
                    for hint in (0..hints.count()).filter_map(|binder| hints.get(binder)) {
                        names.written(hint.as_str());
                    }
                    for (at, child) in node.args().iter().enumerate().rev() {
                        todo.push((child, starts.len(), levels, Some((shape, at))));
                    }
                }
            }
            position += 1;
        }
        names
    }

    fn written(&mut self, name: &str) -> &mut Use {
        if !self.uses.contains_key(name) {
            return self
                .uses
                .entry(Name::from(name))
                .or_insert(Use { written: true, ..Use::default() });
        }
        self.uses.get_mut(name).expect("it was just found")
    }

    /// The name of a variable that points `index` binders past the term, or else a mark for it.
    pub fn outer(&self, index: usize, member: Option<u32>) -> Result<String, String> {
        let names = self.outside.iter().nth_back(index);
        let name = names.and_then(|names| names.get(member.unwrap_or(0) as usize));
        let number = member.map(|member| format!(".{member}")).unwrap_or_default();
        name.map(Name::to_string)
            .ok_or_else(|| format!("#{}{number}", index.saturating_sub(self.outside.len())))
    }

    /// The name of a bound variable, as it is written.
    #[inline(never)]
    pub fn get(&self, index: u32, member: Option<u32>) -> Name {
        let binder = self.starts.len().checked_sub(index as usize + 1);
        match binder.and_then(|it| self.scope.get(self.starts[it] + member.unwrap_or(0) as usize)) {
            Some(binding) => binding.spelling.clone(),
            None => match self.outer((index as usize).saturating_sub(self.starts.len()), member) {
                Ok(name) => Name::from(&*self.grammar.spell(&name)),
                Err(mark) => mark.into(),
            },
        }
    }

    /// Enters a binder whose body has these positions, and gives its names as they are written.
    /// The names of a `group` are a leaf, which in a rule is a symbol.
    ///
    /// Leaving and entering it again in the same scope gives the same names.
    #[inline(never)]
    pub fn enter(
        &mut self,
        hint: Option<&Name>,
        group: Option<&Node>,
        body: Range<u64>,
    ) -> Outside {
        self.starts.push(self.scope.len());
        match group.and_then(Node::names) {
            Some(names) => {
                names.as_slice().iter().map(|it| self.add(Some(it), body.clone())).collect()
            }
            None => [self.add(hint, body)].into(),
        }
    }

    fn add(&mut self, hint: Option<&Name>, body: Range<u64>) -> Name {
        let wanted = hint.cloned().unwrap_or_else(|| Name::from("x"));
        let (name, numbered) =
            match self.grammar.is_usable(wanted.as_str()) && !self.captures(&wanted, body) {
                true => (wanted, None),
                false => self.make_up(&wanted),
            };
        let spelling = match numbered {
            Some(_) => Name::from(&*self.grammar.spell(name.as_str())),
            None => name.clone(),
        };
        let level = &mut self.uses.entry(name.clone()).or_default().level;
        let hidden = level.replace(self.scope.len());
        self.scope.push(Binding { name, spelling: spelling.clone(), hidden, numbered });
        spelling
    }

    #[inline(never)]
    pub fn leave(&mut self) {
        let start = self.starts.pop().unwrap_or(0);
        for Binding { name, hidden, numbered, .. } in self.scope.drain(start..).rev() {
            self.uses.entry(name).or_default().level = hidden;
            if let Some((stem, counter)) = numbered {
                self.uses.entry(stem).or_default().counter = counter;
            }
        }
    }

    fn captures(&self, name: &Name, body: Range<u64>) -> bool {
        let Some(taken) = self.uses.get(name) else { return false };
        let positions = taken.level.map_or(&taken.free, |level| &self.occurrences[level]);
        let first = positions.partition_point(|position| *position < body.start);
        positions.get(first).is_some_and(|position| *position < body.end)
    }

    /// A name like the wanted one that nothing else has, and the stem's counter as it was.
    fn make_up(&mut self, wanted: &Name) -> (Name, Option<(Name, u64)>) {
        let is_usable = |name: &String| self.grammar.is_usable(name);
        let mut models = [wanted.as_str(), "x", "v", "_"].into_iter();
        let model = models.find(|model| (1..100).any(|n| is_usable(&numbered(model, n))));
        let model = model.unwrap_or("x");
        let stem = Name::from(stem(model));
        let before = self.uses.get(&stem).map_or(0, |stem| stem.counter);
        let is_new = |name: &str| {
            self.uses.get(name).is_none_or(|used| !used.written && used.level.is_none())
        };
        let mut new =
            (before + 1..).map(|n| (n, numbered(model, n))).filter(|(_, name)| is_new(name));
        // Data may read every word, and then the name stands between backticks.
        let usable = new.clone().take(100).find(|(_, name)| is_usable(name));
        let (number, name) = usable.or_else(|| new.next()).expect("there are enough numbers");
        self.uses.entry(stem.clone()).or_default().counter = number;
        (name.into(), Some((stem, before)))
    }
}

/// How many variables a binder of an operation has, whose names are at `group` if it is one.
fn width(parent: Shape<'_>, group: Option<usize>) -> usize {
    let (Shape::Op(_, args), Some(at)) = (parent, group) else { return 1 };
    args[at].names().map_or(1, |names| names.len())
}

const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

/// A name without the number at its end.
pub(super) fn stem(name: &str) -> &str {
    name.trim_end_matches(|letter: char| letter.is_ascii_digit() || SUBSCRIPTS.contains(&letter))
}

/// A name with another number at its end, in the same kind of digits.
pub(super) fn numbered(name: &str, number: u64) -> String {
    let write = |digit: u8| match name.ends_with(SUBSCRIPTS) {
        true => SUBSCRIPTS[usize::from(digit - b'0')],
        false => char::from(digit),
    };
    stem(name).chars().chain(number.to_string().bytes().map(write)).collect()
}
