//! From drafts to terms.

use super::draft::{self, as_member};
use super::{Clash, HoleId, Unified, Unifier, as_hole, is_flexible};
use crate::base::deep;
use crate::terms::spec::Kind;
use crate::terms::{Args, Free, Node, Replacement, Syntactic};
use rustc_hash::{FxHashMap, FxHashSet};

/// Gives the closed term that an open hole is to be, if there is one.
type Naming<'a> = &'a mut dyn FnMut(HoleId, Kind) -> Option<Node>;

/// What some drafts have come to, so that all they share stays shared.
#[derive(Default)]
pub struct Resolved<'a> {
    naming: Option<Naming<'a>>,
    holes: FxHashMap<HoleId, Node>,
    /// Each value holds its key's node, which keeps that address taken.
    nodes: FxHashMap<usize, (Node, Node)>,
}

impl<'a> Resolved<'a> {
    pub fn naming(naming: Naming<'a>) -> Self {
        Resolved { naming: Some(naming), ..Resolved::default() }
    }
}

/// A free variable for an open hole with its arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Frozen(Node);

impl std::fmt::Debug for Frozen {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("_")
    }
}

impl Unifier {
    /// The draft with no filled hole in it.
    pub fn resolve(&mut self, draft: &Node, known: &mut Resolved<'_>) -> Unified<Node> {
        if !draft.summary().has_free {
            return Ok(draft.clone());
        }
        let is_shared = draft.is_worth_remembering();
        if let Some((_, result)) = is_shared.then(|| known.nodes.get(&draft.address())).flatten() {
            return Ok(result.clone());
        }
        self.spend()?;
        let result = deep(|| self.resolve_new(draft, known))?;
        if is_shared {
            known.nodes.insert(draft.address(), (draft.clone(), result.clone()));
        }
        Ok(result)
    }

    fn resolve_new(&mut self, draft: &Node, known: &mut Resolved<'_>) -> Unified<Node> {
        let Some(hole) = as_hole(draft) else {
            let args = draft.args().iter().map(|arg| self.resolve(arg, known));
            let result = draft.with_args(args.collect::<Unified<Args>>()?);
            return match as_member(&result) {
                Some((list, number)) if let Some(item) = self.member(list, number) => Ok(item),
                // A sequence that has been named has no other name for its members.
                Some((list, _)) => match self.items(list).1.ok_or(Clash::Width)? {
                    end if is_flexible(&end) => Ok(result),
                    name => Ok(name),
                },
                None => Ok(result),
            };
        };
        let value = match (known.holes.get(&hole), self.holes[hole].value.clone()) {
            (Some(value), _) => Some(value.clone()),
            (None, Some(value)) => Some(self.resolve(&value, known)?),
            (None, None) => known.naming.as_mut().and_then(|name| name(hole, self.kind(hole))),
        };
        known.holes.extend(value.clone().map(|value| (hole, value)));
        let applied = match draft.args() {
            [_, args] if value.as_ref().is_none_or(|it| it.loose() > 0) => {
                draft.with_arg(1, self.resolve(args, known)?)
            }
            _ => draft.clone(),
        };
        Ok(value.map_or(applied.clone(), |value| draft::applied(&value, &applied)))
    }

    /// The holes of some resolved drafts, each once, in order.
    pub fn open_holes<'a>(
        resolved: impl IntoIterator<Item = &'a Node, IntoIter: DoubleEndedIterator>,
    ) -> Vec<HoleId> {
        let (mut todo, mut seen) =
            (Vec::from_iter(resolved.into_iter().rev()), FxHashSet::default());
        let (mut found, mut known) = (Vec::new(), FxHashSet::default());
        while let Some(part) = todo.pop() {
            found.extend(as_hole(part).filter(|hole| known.insert(*hole)));
            if part.summary().has_free
                && (!part.is_worth_remembering() || seen.insert(part.address()))
            {
                todo.extend(part.args().iter().rev());
            }
        }
        found
    }

    /// The term of a draft, or else its open holes.
    pub fn term(&mut self, draft: &Node) -> Unified<Result<Node, Vec<HoleId>>> {
        let resolved = self.resolve(draft, &mut Resolved::default())?;
        let open = Unifier::open_holes([&resolved]);
        Ok(if open.is_empty() { Ok(resolved) } else { Err(open) })
    }

    /// A resolved draft under `depth` binders, with a free variable for each hole. There is none for
    /// data or a sequence, nor for a hole that may mention one of those binders.
    pub fn freeze(&mut self, resolved: &Node, depth: u32) -> Unified<Option<Node>> {
        self.freeze_part(resolved, depth, &mut FxHashMap::default())
    }

    fn freeze_part(
        &mut self,
        part: &Node,
        depth: u32,
        known: &mut FxHashMap<(usize, u32), Node>,
    ) -> Unified<Option<Node>> {
        if !part.summary().has_free {
            return Ok(Some(part.clone()));
        }
        if is_flexible(part) {
            let sort = as_hole(part).and_then(|hole| self.kind(hole).sort());
            let outside = part.rename(|index| index.checked_sub(depth));
            return Ok(outside
                .zip(sort)
                .map(|(hole, sort)| Node::free(Free::new(Frozen(hole)), sort)));
        }
        if let Some(frozen) = known.get(&(part.address(), depth)) {
            return Ok(Some(frozen.clone()));
        }
        self.spend()?;
        let args = part
            .children()
            .map(|(arg, under)| deep(|| self.freeze_part(arg, depth + under, known)));
        let frozen = args.collect::<Unified<Option<Args>>>()?.map(|args| part.with_args(args));
        let is_shared = part.is_worth_remembering();
        known.extend(frozen.clone().filter(|_| is_shared).map(|it| ((part.address(), depth), it)));
        Ok(frozen)
    }
}

/// Puts the holes back for their variables.
pub fn thaw(term: &Node) -> Node {
    term.replace_free(|variable, _| {
        variable
            .downcast()
            .map_or(Replacement::Keep, |Frozen(hole)| Replacement::Term(hole.clone()))
    })
}
