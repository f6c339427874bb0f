//! The parts of a signature that the flags of `rules` pick.

use crate::cli::arguments::Picks;
use crate::cli::error::{Error, Result};
use crate::cli::spelling::nearest;
use crate::latex::{PickError, Selection};
use redmon_runtime::untyped::spec::Spec;

pub fn selection(spec: &Spec, picks: &Picks) -> Result<Selection> {
    let mut selection = Selection::default();
    selection.grammar = picks.grammar;
    let rules = picks.rules.iter().try_for_each(|name| selection.pick_rule(spec, name.trim()));
    let mut judgments = picks.judgments.iter();
    let all = rules
        .and_then(|()| judgments.try_for_each(|name| selection.pick_judgment(spec, name.trim())));
    all.map(|()| selection).map_err(|error| with_help(spec, error))
}

/// Names the other flag if that takes the name, or else a name that is near.
fn with_help(spec: &Spec, error: PickError) -> Error {
    let other = &mut Selection::default();
    let (what, name, known, flag) = match &error {
        PickError::Rule { name, known } => {
            ("rule", name, known, other.pick_judgment(spec, name).map(|()| "--judgment"))
        }
        PickError::Judgment { name, known } => {
            ("judgment", name, known, other.pick_rule(spec, name).map(|()| "--rule"))
        }
    };
    let help = match (flag, nearest(name, known.iter().copied())) {
        (Ok(flag), _) => format!("write `{flag} {name}`"),
        (_, Some(near)) => format!("did you mean `{near}`?"),
        _ => return Error::Pick(error),
    };
    Error::Misspelt { what, name: name.clone(), help }
}
