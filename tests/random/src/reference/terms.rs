//! Terms with named variables, and eager substitution.

use crate::calculus::Sort;
use std::{cell::Cell, rc::Rc};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Var {
    /// A free variable of the term under test.
    Free(Sort, usize),
    Fresh(Sort, u64),
    /// A binder as [`Term::alpha`] names it: by the number of binders around it.
    Level(Sort, usize),
    /// One of several variables that a fresh one stands for.
    Member(Sort, u64, usize),
    Hole,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    Var(Var),
    Number(u32),
    Op(usize, Rc<[(Vec<Var>, Term)]>),
}

thread_local!(static COUNT: Cell<u64> = const { Cell::new(0) });

impl Var {
    pub fn fresh(sort: Sort) -> Var {
        Var::Fresh(sort, COUNT.replace(COUNT.get() + 1))
    }

    /// How many fresh variables there have been.
    pub fn count() -> u64 {
        COUNT.get()
    }

    pub fn is_older_than(self, count: u64) -> bool {
        match self {
            Var::Free(..) => true,
            Var::Fresh(_, number) | Var::Member(_, number, _) => number < count,
            Var::Level(..) | Var::Hole => false,
        }
    }

    pub fn member(self, index: usize) -> Var {
        let Var::Fresh(sort, number) = self else { panic!("{self:?} has no members") };
        Var::Member(sort, number, index)
    }

    pub fn sort(self) -> Sort {
        match self {
            Var::Free(sort, _)
            | Var::Fresh(sort, _)
            | Var::Level(sort, _)
            | Var::Member(sort, ..) => sort,
            Var::Hole => panic!("a hole has left its context"),
        }
    }
}

impl Term {
    /// The operation of a sequence. A map is the sequence of its entries, in the order of the keys.
    pub const LIST: usize = 1000;
    /// The operation of a key and its value.
    pub const ENTRY: usize = 1001;

    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        Term::op(Term::LIST, items)
    }

    /// Of two entries with one key, the first stays.
    pub fn map(mut entries: Vec<Term>) -> Term {
        entries.sort_by_key(Term::key);
        entries.dedup_by_key(|entry| entry.key());
        Term::list(entries)
    }

    pub fn items(&self) -> Vec<Term> {
        self.args().iter().map(|(_, item)| item.clone()).collect()
    }

    /// The key of an entry.
    pub fn key(&self) -> u32 {
        self.args()[0].1.number()
    }

    pub fn number(&self) -> u32 {
        let Term::Number(number) = self else { panic!("{self:?} is no number") };
        *number
    }

    /// An operation that binds nothing.
    pub fn op(op: usize, args: impl IntoIterator<Item = Term>) -> Term {
        Term::Op(op, args.into_iter().map(|arg| (Vec::new(), arg)).collect())
    }

    pub fn args(&self) -> &[(Vec<Var>, Term)] {
        if let Term::Op(_, args) = self { args } else { &[] }
    }

    pub fn size(&self) -> usize {
        1 + self.args().iter().map(|(_, arg)| arg.size()).sum::<usize>()
    }

    /// Whether the variable is free in it, or one that it stands for.
    pub fn has(&self, var: Var) -> bool {
        self.has_any(&|own| match own {
            Var::Member(sort, number, _) => Var::Fresh(sort, number) == var,
            _ => own == var,
        })
    }

    /// Whether some free variable is such.
    pub fn has_any(&self, is_such: &dyn Fn(Var) -> bool) -> bool {
        let within = |(binders, arg): &(Vec<Var>, Term)| match binders.is_empty() {
            true => arg.has_any(is_such),
            false => arg.has_any(&|var| !binders.contains(&var) && is_such(var)),
        };
        matches!(self, Term::Var(var) if is_such(*var)) || self.args().iter().any(within)
    }

    /// Substitutes all at once. Every binder gets a fresh name, so none captures.
    pub fn substitute(&self, pairs: &[(Var, Term)]) -> Term {
        self.rebuild(&mut pairs.to_vec(), &|old, _| Var::fresh(old.sort()))
    }

    /// The one term that stands for all that differ from this in the names of binders.
    pub fn alpha(&self) -> Term {
        self.rebuild(&mut Vec::new(), &|old, level| Var::Level(old.sort(), level))
    }

    fn rebuild(&self, pairs: &mut Vec<(Var, Term)>, rename: &dyn Fn(Var, usize) -> Var) -> Term {
        match self {
            Term::Var(var) => {
                pairs.iter().rfind(|(old, _)| old == var).map_or(self, |(_, new)| new).clone()
            }
            Term::Number(_) => self.clone(),
            Term::Op(op, args) => {
                let argument = |(binders, arg): &(Vec<Var>, Term)| {
                    let (outer, mut renamed) = (pairs.len(), Vec::new());
                    for old in binders {
                        let new = rename(*old, pairs.len());
                        pairs.push((*old, Term::Var(new)));
                        renamed.push(new);
                    }
                    let arg = arg.rebuild(pairs, rename);
                    pairs.truncate(outer);
                    (renamed, arg)
                };
                Term::Op(*op, args.iter().map(argument).collect())
            }
        }
    }
}
