//! Whether a failure is sure, or is due to a variable that a term could be put for.
//!
//! A negation, and a function that passes over a clause, may rely only on a sure failure. That keeps
//! every judgment closed under substitution.

use crate::equations::Laws;
use crate::terms::{Node, Shape};
use rustc_hash::FxHashSet;

/// How many of the binders around a term the search has opened itself. Their variables are no cause
/// for doubt, and all others are *outer*. By default, no variable is.
#[derive(Clone, Copy, Default)]
pub(super) struct Opened(Option<i64>);

impl Opened {
    /// For a search that starts under `binders` more binders, and has opened none there.
    pub fn before(binders: u32) -> Opened {
        Opened(Some(-i64::from(binders)))
    }

    pub fn under(self, binders: u32) -> Opened {
        Opened(self.0.map(|opened| opened + i64::from(binders)))
    }

    /// Whether nothing can be in doubt.
    pub fn is_closed(self) -> bool {
        self.0.is_none()
    }

    /// For a goal with these inputs. A variable that the search has opened can lead to an outer one,
    /// through what is assumed about it.
    pub fn of(self, inputs: &[Node]) -> Opened {
        Opened(self.0.filter(|_| inputs.iter().any(|it| it.loose() > 0 || it.summary().has_free)))
    }

    fn is_own(self, term: &Node) -> bool {
        term.index().zip(self.0).is_some_and(|(index, opened)| i64::from(index) < opened)
    }
}

/// An outer variable of some terms, as it is seen from where the search started.
pub(super) fn outer_variable<'a>(
    terms: impl IntoIterator<Item = &'a Node>,
    opened: Opened,
) -> Option<Node> {
    let opened = opened.0?.max(0) as u32;
    terms.into_iter().find_map(|mut term| {
        if let Some(index) = term.loose().checked_sub(1).filter(|index| *index >= opened) {
            let leaf = term.occurrences(index).next()?;
            return Some(Node::variable(index - opened, leaf.sort()?, leaf.member()));
        }
        while let Some(child) = term.args().iter().find(|child| child.summary().has_free) {
            term = child;
        }
        term.summary().has_free.then(|| term.clone())
    })
}

pub(super) enum Difference {
    None,
    /// They differ whatever is put for the outer variables.
    Sure,
    Open(Node),
}

/// How two canonical terms differ.
pub(super) fn difference(laws: &Laws, a: &Node, b: &Node, opened: Opened) -> Difference {
    if a == b {
        return Difference::None;
    }
    let (mut todo, mut seen, mut verdict) = (Vec::new(), FxHashSet::default(), Difference::Sure);
    todo.extend((!opened.is_closed()).then_some((a, b, opened)));
    while let Some((a, b, opened)) = todo.pop() {
        let is_flexible =
            |it: &Node| laws.may_change(it) || (it.operation().is_none() && !opened.is_own(it));
        match (a.shape(), b.shape()) {
            _ if a == b || !seen.insert((a.address(), b.address(), opened.0)) => {}
            // No substitution can give a variable that is bound inside.
            _ if [(a, b), (b, a)].iter().any(|(a, b)| opened.is_own(a) && !laws.may_change(b)) => {
                return Difference::Sure;
            }
            _ if let Some(variable) =
                outer_variable([a, b].into_iter().filter(|it| is_flexible(it)), opened) =>
            {
                verdict = Difference::Open(variable);
            }
            (Shape::Op(f, _), Shape::Op(g, args)) if f.id == g.id && !laws.may_change(a) => {
                todo.extend(
                    a.children().zip(args).map(|((a, under), b)| (a, b, opened.under(under))),
                );
            }
            _ => match outer_variable([a, b], opened)
                .filter(|_| laws.may_change(a) || laws.may_change(b))
            {
                Some(variable) => verdict = Difference::Open(variable),
                None => return Difference::Sure,
            },
        }
    }
    verdict
}
