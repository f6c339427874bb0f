//! Text and saved files.

use super::{Case, Outcome, Skip};
use crate::reference::Term;
use redmon_runtime::Name;
use redmon_runtime::saved::{Item, LoadErrorKind, Saved};
use redmon_runtime::untyped::Proof;
use redmon_runtime::untyped::text::{Reader, Shown, elide, lay_out, parse};

pub fn print_then_read(case: &mut Case<'_>, term: &Term) -> Outcome {
    let (subject, node) = (case.subject, case.subject.node(term));
    for text in [Shown::new(subject.theory.grammar(), &node).to_string(), subject.plain(&node)] {
        let read = parse(subject.theory.grammar(), node.sort().unwrap(), &text);
        let read = read.unwrap_or_else(|error| panic!("`{text}` does not read: {error}"));
        assert!(read == node, "`{text}` reads as {}", subject.plain(&read));
    }
    for width in [1, 12, 30] {
        let text = lay_out(subject.theory.grammar(), &node, width);
        let read = Reader::new(subject.theory.grammar(), node.sort().unwrap(), &text);
        assert!(
            read.eq([Ok(node.clone())]),
            "{} does not read from:\n{text}",
            subject.plain(&node)
        );
    }
    for nodes in (1..node.size().min(40)).step_by(3) {
        let text = lay_out(subject.theory.grammar(), &elide(&node, nodes), 30);
        assert!(text.contains('…'), "{} is cut to:\n{text}", subject.plain(&node));
    }
    Ok(())
}

pub fn save_then_load(case: &mut Case<'_>, term: &Term) -> Outcome {
    let node = case.subject.node(term);
    let Item::Term(loaded) = round_trip(case, Item::Term(node.clone()))? else { panic!("no term") };
    assert_eq!(case.subject.plain(&loaded), case.subject.plain(&node));
    let declared = case.goal(term).ok().filter(|_| case.rng.u8(..3) == 0);
    let goal = declared.unwrap_or_else(|| case.reference.steps_of(term));
    let steps = case.derivations(&goal, case.expected(&goal)?.len())?;
    case.tally.add("saved witnesses", steps.len());
    steps.iter().try_for_each(|step| certify(case, step))
}

/// Loading checks every inference of a derivation.
pub fn certify(case: &Case<'_>, proof: &Proof) -> Outcome {
    let Item::Witness(loaded) = round_trip(case, Item::Witness(proof.clone()))? else {
        panic!("no witness")
    };
    assert!(loaded == *proof && loaded.args() == proof.args());
    Ok(())
}

fn round_trip(case: &Case<'_>, item: Item) -> Outcome<Item> {
    let text = serde_json::to_string(&Saved::<Name>::new(case.subject.theory, &item)).unwrap();
    let saved: Saved = serde_json::from_str(&text).unwrap();
    saved.limits(case.limits()).load(case.subject.theory).map_err(|error| match error.kind() {
        LoadErrorKind::Limit(_) if case.calculus.has_equations() => Skip::GaveUp,
        _ => panic!("{error}"),
    })
}
