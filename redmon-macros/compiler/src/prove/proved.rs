//! A translation with all its actions, as the runtime and its readers get them.

use super::code::Pieces;
use super::derivation::{Derived, How};
use super::script::{Cells, Writer};
use super::show::Show;
use super::signs::Sign;
use super::state::World;
use crate::memory::text;
use crate::resolve::translation::{Help, Image, Translation};
use crate::syntax::Name;
use redmon_runtime::Action;
use redmon_runtime::untyped::{Line, Node};

/// Each number is that of a cell, and what is erased has none.
pub struct Proved<'a> {
    pub pieces: Pieces<'a>,
    pub cells: Cells,
    /// By operation.
    pub clauses: Vec<Option<u32>>,
    /// By rule. One that is given `by` a function has none.
    pub actions: Vec<Option<u32>>,
    /// By judgment.
    pub assumptions: Vec<Option<u32>>,
    /// Those of the rules, and then those of the equations.
    pub shown: Vec<Shown>,
}

/// What [`Action::new`] takes.
pub struct Shown {
    pub name: &'static str,
    pub by: Option<&'static str>,
    pub lines: &'static str,
}

impl Shown {
    fn new(name: &Name, by: Option<String>, lines: &[Line]) -> Shown {
        let lines = text(&lines.iter().map(Line::packed).collect::<String>());
        Shown { name: text(&name.text), by: by.as_deref().map(text), lines }
    }

    pub fn action(&self) -> Action {
        Action::new(self.name, self.by, self.lines)
    }
}

impl<'a> Proved<'a> {
    pub(super) fn new(
        world: World<'a>,
        images: &[Node],
        found: &[Option<Derived>],
        equations: Vec<(&Name, Vec<Line>)>,
    ) -> Self {
        let (Translation { source, help, .. }, mut cells) = (world.translation, Cells::default());
        let (mut clauses, mut actions, mut shown) = (Vec::new(), Vec::new(), Vec::new());
        for (image, clause) in images.iter().zip(&world.translation.images) {
            let is_erased = matches!(clause, Image::Erased);
            clauses.push((!is_erased).then(|| Writer::new(&world, &mut cells, None).term(image)));
        }
        for ((rule, action), help) in source.rules.iter().zip(found).zip(help) {
            actions.push(
                action
                    .as_ref()
                    .map(|it| Writer::new(&world, &mut cells, Some(rule)).derivation(it)),
            );
            shown.push(match (action, help) {
                (Some(action), _) => {
                    Shown::new(rule.name(), None, &Show::new(&world, rule).action(action))
                }
                (_, Help::By(path)) => {
                    Shown::new(rule.name(), Some(path.to_string().replace(' ', "")), &[])
                }
                _ => Shown::new(rule.name(), None, &[Line::new(0, "erased")]),
            });
        }
        shown.extend(equations.iter().map(|(name, lines)| Shown::new(name, None, lines)));
        let write = |id| {
            assumption(&world, id).map(|it| Writer::new(&world, &mut cells, None).derivation(&it))
        };
        let assumptions = (0..source.judgments.len()).map(write).collect();
        Proved { pieces: world.pieces, cells, clauses, actions, assumptions, shown }
    }
}

/// The image of any assumption of a judgment, if the source makes some.
fn assumption(world: &World<'_>, id: usize) -> Option<Derived> {
    let Translation { source, mapping, .. } = world.translation;
    let judgment = mapping.judgments[id].filter(|_| source.is_assumed(id))?;
    let hole = |at| world.signs.numbered(Sign::Hole, at, Vec::new());
    let args = (0..source.judgments[id].positions.len()).map(hole).collect();
    Some(Derived { judgment, args, how: How::Assumed, is_path: false })
}
