//! A derivation as a tree of lines.

use crate::cli::output::RULE;
use crate::cli::{error::Result, session::Session};
use redmon_runtime::untyped::text::Tree;
use redmon_runtime::untyped::{Node, Proof};

const LINES_ON_SCREEN: u64 = 200;
/// Each line repeats much of the one above, so a terminal shows less of a term here than elsewhere.
const NODES_ON_SCREEN: u64 = 120;

pub fn print(session: &mut Session<'_>, proof: &Proof) -> Result {
    let lines = session.shown(proof.size(), LINES_ON_SCREEN);
    let mut nodes = 0;
    walk(proof, lines, |proof, depth| {
        let shown = proof.args().iter().map(|arg| session.shown(arg.size(), NODES_ON_SCREEN));
        let (all, most) =
            shown.fold((depth, 0), |(all, most), n| (n.saturating_add(all), n.max(most)));
        nodes = most.max(nodes);
        session.count(all);
        session.admit([])
    })?;
    let tree = Tree::new(session.theory.grammar(), proof).lines(lines).nodes(nodes);
    let left_out = tree.visit(false, &mut |branches, scope, proof| {
        let branches = fit(branches, session.console.width());
        let stem = |letter| if matches!(letter, '├' | '│') { '│' } else { ' ' };
        let stems: String = branches.chars().map(stem).collect();
        let line = session.console.line().margins(&branches, &stems);
        let line = line.claim(scope, proof.judgment(), proof.args());
        session.print(line.remark(RULE, proof.rule_name()))
    })?;
    if left_out > 0 { session.print_words("", &format!("… and {left_out} more")) } else { Ok(()) }
}

/// The branches before a conclusion. Where they would take half the screen, its depth stands for
/// all but the last of them.
fn fit(branches: &str, width: Option<usize>) -> String {
    const LEVEL: usize = 3;

    let (depth, room) = (branches.chars().count() / LEVEL, width.map(|it| it / 2 / LEVEL));
    match room.filter(|room| depth > *room) {
        Some(room) => {
            let last: String = branches.chars().skip(LEVEL * (depth - 1)).collect();
            format!("{:>1$} {last}", format!("depth {depth}"), (LEVEL * room).saturating_sub(1))
        }
        None => branches.to_owned(),
    }
}

/// Counts the nodes of a whole derivation as written, before anything is.
pub fn admit(session: &mut Session<'_>, proof: &Proof) -> Result {
    walk(proof, u64::MAX, |proof, _| {
        session.count(proof.args().iter().map(Node::size).fold(1, u64::saturating_add));
        session.admit([])
    })
}

/// Visits the first `lines` conclusions in preorder, each with its depth.
fn walk(proof: &Proof, lines: u64, mut visit: impl FnMut(&Proof, u64) -> Result) -> Result {
    let mut todo = vec![(proof, 0)];
    for _ in 0..lines {
        let Some((proof, depth)) = todo.pop() else { break };
        visit(proof, depth)?;
        todo.extend(proof.premises().iter().rev().map(|premise| (premise, depth + 1)));
    }
    Ok(())
}
