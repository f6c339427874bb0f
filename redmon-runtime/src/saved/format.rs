//! Version 1 of the saved form. Every later release has to read it.
//!
//! Binary formats see the order of fields and variants, and text formats their names, so neither
//! may change. No field is optional or untagged, since binary formats could not read that.

use crate::terms::Name;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::borrow::Cow;

/// The name of a part of a signature.
pub type Label = Cow<'static, str>;

/// Flat tables, whose rows refer to earlier rows by position.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename = "Saved", deny_unknown_fields, expecting = "a saved term, witness or path")]
pub struct File<X> {
    /// First, so that a later format is reported as such before its rows are misread.
    #[serde(deserialize_with = "known_version")]
    pub version: u32,
    /// For messages only. Any signature that has the operations and rules can load the file.
    pub signature: Label,
    pub variables: Vec<X>,
    pub terms: Vec<TermRow>,
    pub derivations: Vec<DerivationRow>,
    pub root: Root,
}

pub const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum TermRow {
    Operation {
        name: Label,
        #[serde(serialize_with = "without_null")]
        binders: Vec<Option<Name>>,
        arguments: Vec<usize>,
    },
    /// A de Bruijn index, which counts the binders of all sorts.
    Bound {
        sort: Label,
        index: u32,
    },
    Free {
        sort: Label,
        variable: usize,
    },
    /// As `Data::write` has it. The position that holds it gives its type.
    Data(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum DerivationRow {
    Rule {
        name: Label,
        #[serde(serialize_with = "without_null")]
        binders: Vec<Option<Name>>,
        metavariables: Vec<(Label, usize)>,
        premises: Vec<usize>,
        conclusion: Vec<usize>,
    },
    Assumption {
        judgment: Label,
        conclusion: Vec<usize>,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Root {
    Term(usize),
    Witness(usize),
    Path { start: usize, steps: Vec<usize> },
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        other => Err(de::Error::custom(format_args!(
            "this release of redmon reads version {VERSION} of the saved format, not version {other}"
        ))),
    }
}

/// Some text formats have no null, so there a binder without a name has the one it prints with.
fn without_null<S: Serializer>(names: &[Option<Name>], serializer: S) -> Result<S::Ok, S::Error> {
    let unnamed = serializer.is_human_readable().then_some("x");
    serializer.collect_seq(names.iter().map(|name| name.as_ref().map(Name::as_str).or(unnamed)))
}

impl<X> File<X> {
    pub fn map_variables<Y>(self, convert: impl FnMut(X) -> Y) -> File<Y> {
        let File { version, signature, variables, terms, derivations, root } = self;
        let variables = variables.into_iter().map(convert).collect();
        File { version, signature, variables, terms, derivations, root }
    }
}
