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
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    Var(Var),
    Number(u32),
    Op(usize, Rc<[(Vec<Var>, Term)]>),
}

impl Var {
    pub fn fresh(sort: Sort) -> Var {
        thread_local!(static NEXT: Cell<u64> = const { Cell::new(0) });
        Var::Fresh(sort, NEXT.replace(NEXT.get() + 1))
    }

    pub fn sort(self) -> Sort {
        let (Var::Free(sort, _) | Var::Fresh(sort, _) | Var::Level(sort, _)) = self;
        sort
    }
}

impl Term {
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

    /// Whether the variable is free in it.
    pub fn has(&self, var: Var) -> bool {
        *self == Term::Var(var)
            || self.args().iter().any(|(binders, arg)| !binders.contains(&var) && arg.has(var))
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
