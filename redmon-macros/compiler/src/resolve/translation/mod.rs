//! A checked translation: what each sort, judgment and operation of one signature becomes in another.

mod clauses;
mod mapping;
mod terms;

pub use mapping::Mapping;

use super::{Arg, Rule, Signature};
use crate::diagnostics::{Diagnostics, Reported, Result};
use crate::family::Family;
use crate::syntax::{Line, Name};
use proc_macro2::{Span, TokenStream};

pub struct Translation {
    pub name: Name,
    pub source: Signature,
    /// Its operations end with one for each of `helpers`, and its types with those of the source.
    pub target: Signature,
    pub target_name: String,
    /// Which sorts of variable the terms of each sort of the source and of the target can hold.
    pub containment: [Vec<Vec<bool>>; 2],
    pub mapping: Mapping,
    pub helpers: Vec<Helper>,
    /// By operation of the source.
    pub images: Vec<Image>,
    /// By rule of the source.
    pub help: Vec<Help>,
}

/// An operation that stands for something that rules cannot say.
pub enum Helper {
    Let(Clause),
    /// An operation with the names of some groups listed, each as a binder of its own. There is a
    /// width or none for each of its binders.
    Listed(usize, Vec<Option<usize>>),
}

pub enum Image {
    Erased,
    /// The target's operation of the same name.
    Namesake(usize),
    Clause(Clause),
}

/// A step of the target, from an operation that has the arguments which are not erased.
pub struct Clause {
    pub rule: Box<Rule>,
    pub span: Span,
}

#[derive(Default)]
pub enum Help {
    #[default]
    None,
    /// Each term is a clause whose arguments are these metavariables of the rule.
    Via(Vec<(usize, Arg)>, Vec<Clause>),
    By(TokenStream),
}

impl Translation {
    /// Takes the families of the source and the target, which have no errors.
    pub fn new(
        name: Name,
        families: &[Family; 2],
        lines: &[Line],
        errors: &mut Diagnostics,
    ) -> Result<Translation> {
        let [source, mut target] =
            families.each_ref().map(|it| super::signature(it, &mut Diagnostics::default()));
        let containment =
            [source.containment(families[0].own()), target.containment(families[1].own())];
        let target_name = families[1].own().name.trim_start_matches("r#").to_owned();
        let mapping = Mapping::new(&name, &source, (&target_name, &mut target), lines, errors)?;
        let (helpers, images, help) = Default::default();
        let mut translation = Translation {
            name,
            source,
            target,
            target_name,
            containment,
            mapping,
            helpers,
            images,
            help,
        };
        clauses::add(&mut translation, families[1].own(), lines, errors);
        if errors.count() == 0 { Ok(translation) } else { Err(Reported) }
    }

    /// How many operations the target declares.
    pub fn target_ops(&self) -> usize {
        self.target.ops.len() - self.helpers.len()
    }

    /// The clauses, the `let`s and the terms after `via`.
    pub fn clauses(&self) -> impl Iterator<Item = &Clause> {
        let images = self
            .images
            .iter()
            .filter_map(|it| if let Image::Clause(it) = it { Some(it) } else { None });
        let lets = self
            .helpers
            .iter()
            .filter_map(|it| if let Helper::Let(it) = it { Some(it) } else { None });
        let stops =
            self.help.iter().flat_map(|it| if let Help::Via(_, all) = it { &all[..] } else { &[] });
        images.chain(lets).chain(stops)
    }
}
