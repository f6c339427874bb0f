//! The saved form. Every later release has to read it. Version 2 adds rows for sequences, maps and
//! groups of binders, and a file with none of those is written as version 1.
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

const LATEST: u32 = 2;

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
    /// The empty sequence, or the empty map.
    Empty {},
    /// An element, and the rest of a sequence.
    Sequence {
        first: usize,
        rest: usize,
    },
    /// An entry, and the maps of the lesser and the greater keys.
    Map {
        below: usize,
        key: usize,
        value: usize,
        above: usize,
    },
    /// The variables of a group of binders. It is an argument, before the one that they are bound in.
    Names(Vec<Name>),
    /// A variable of a group.
    Member {
        sort: Label,
        index: u32,
        member: u32,
    },
}

impl TermRow {
    /// The first version that has it.
    pub fn version(&self) -> u32 {
        match self {
            TermRow::Operation { .. }
            | TermRow::Bound { .. }
            | TermRow::Free { .. }
            | TermRow::Data(_) => 1,
            _ => 2,
        }
    }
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
        version @ 1..=LATEST => Ok(version),
        other => Err(de::Error::custom(format_args!(
            "this release of redmon reads versions 1 to {LATEST} of the saved format, not version {other}"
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
