//! The parts of a signature that a user has picked by name.

use redmon_runtime::untyped::spec::{Equation, JudgmentId, Rule, Spec};
use thiserror::Error;

/// A name that picks nothing.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum PickError {
    /// No rule or equation has this name.
    #[error("there is no rule `{name}`; {}", listed(known))]
    Rule {
        /// As it was given.
        name: String,
        /// Those of the signature's rules and equations.
        known: Vec<&'static str>,
    },
    /// No judgment, function or sort has this name.
    #[error("there is no judgment `{name}`; {}", listed(known))]
    Judgment {
        /// As it was given.
        name: String,
        /// Those of the signature's judgments and functions, and of its sorts that take steps.
        known: Vec<&'static str>,
    },
}

fn listed(known: &[&str]) -> String {
    match known {
        [] => "the signature has none".to_owned(),
        _ => format!("the signature has `{}`", known.join("`, `")),
    }
}

/// With nothing picked, it is everything.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub grammar: bool,
    rules: Vec<&'static str>,
    judgments: Vec<JudgmentId>,
}

impl Selection {
    /// A `*` at the end of the name stands for any ending.
    pub fn pick_rule(&mut self, spec: &Spec, name: &str) -> Result<(), PickError> {
        let all =
            spec.rules.iter().chain(spec.equations.iter().map(|it| &it.rule)).map(|it| it.name);
        let fits = |own: &&str| {
            name.strip_suffix('*').map_or(*own == name, |start| own.starts_with(start))
        };
        if !all.clone().any(|own| fits(&own)) {
            return Err(PickError::Rule { name: name.to_owned(), known: all.collect() });
        }
        self.rules.extend(all.filter(fits));
        Ok(())
    }

    /// The steps of a sort go by its name, and those of all sorts by `~>`.
    pub fn pick_judgment(&mut self, spec: &Spec, name: &str) -> Result<(), PickError> {
        let is_used = |id: &JudgmentId| {
            !spec.is_step(*id) || spec.rules.iter().any(|it| it.conclusion.judgment == *id)
        };
        let all = (0..(spec.judgments.len() + spec.functions.len()) as JudgmentId).filter(is_used);
        let own_name =
            |id| if spec.is_step(id) { spec.sort_name(id) } else { spec.judgment(id).name };
        let fits = |id: &JudgmentId| own_name(*id) == name || spec.judgment(*id).name == name;
        if !all.clone().any(|id| fits(&id)) {
            return Err(PickError::Judgment {
                name: name.to_owned(),
                known: all.map(own_name).collect(),
            });
        }
        self.judgments.extend(all.filter(fits));
        Ok(())
    }

    pub fn is_everything(&self) -> bool {
        !self.grammar && self.rules.is_empty() && self.judgments.is_empty()
    }

    pub fn has_grammar(&self) -> bool {
        self.grammar || self.is_everything()
    }

    /// Whether it has all of a judgment or a function.
    pub fn has_judgment(&self, id: JudgmentId) -> bool {
        self.judgments.contains(&id) || self.is_everything()
    }

    pub fn has_rule(&self, rule: &Rule) -> bool {
        self.rules.contains(&rule.name) || self.has_judgment(rule.conclusion.judgment)
    }

    pub fn has_equation(&self, equation: &Equation) -> bool {
        self.rules.contains(&equation.rule.name) || self.is_everything()
    }
}
