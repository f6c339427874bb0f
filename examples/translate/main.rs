//! The paper's translations, each step beside the path of β steps that it becomes.
//!
//! `cargo run --example translate -- fix-to-beta 'μf. λx. f x'`
//! `cargo run --example translate -- ex-to-beta '(x x)[x/(λy. y) z]' --json`

pub mod calculi;
pub mod translations;

use calculi::{explicit, fixpoint, lambda, unary};
use clap::{Parser, ValueEnum};
use redmon::prelude::*;
use redmon::{FoldError, HasSort, LimitError, ParseError, Sort, Term, Witness};
use serde::Serialize;
use std::{error::Error, io::Write, process::ExitCode};
use translations::{ExToUnary, FixToBeta, UnaryToBeta};

/// Translates a term, and each of its steps, into the λ-calculus with β.
#[derive(Parser)]
struct Arguments {
    /// Without one, a sample of each is shown.
    #[arg(requires = "term")]
    translation: Option<Choice>,
    /// A term of the source calculus.
    term: Option<String>,
    /// Prints one line of JSON, with terms in plain syntax.
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Choice {
    /// From λ with `fix`, written `μx. T`.
    FixToBeta,
    /// From λex, whose explicit substitutions are written `T[x/U]`.
    ExToBeta,
}

fn main() -> ExitCode {
    let Arguments { translation, term, json } = Arguments::parse();
    let samples = [
        (Choice::FixToBeta, "(μf. λx. f x) ((λy. y) z)"),
        (Choice::ExToBeta, "(x x)[x/(λy. y) z]"),
    ];
    let jobs = translation.zip(term.as_deref()).map_or(samples.to_vec(), |job| vec![job]);
    for (choice, text) in jobs {
        let report = match choice {
            Choice::FixToBeta => {
                report::<fixpoint::Sig, _>(&fixpoint::Sig::morphism(FixToBeta), text, json)
            }
            Choice::ExToBeta => {
                let to_unary = explicit::Sig::morphism(ExToUnary);
                report::<explicit::Sig, _>(
                    &to_unary.then(unary::Sig::morphism(UnaryToBeta)),
                    text,
                    json,
                )
            }
        };
        match report {
            // A closed pipe is no reason to complain.
            Ok(report) => drop(writeln!(std::io::stdout(), "{report}")),
            Err(error) => {
                eprintln!("error: {error}");
                let is_limit = error.is::<LimitError>()
                    || matches!(error.downcast_ref(), Some(FoldError::Limit(_)));
                return ExitCode::from(if error.is::<ParseError>() {
                    2
                } else if is_limit {
                    3
                } else {
                    1
                });
            }
        }
    }
    ExitCode::SUCCESS
}

/// A translation into `lambda` and its paths.
trait ToBeta<G: HasSort<K>, K: Sort>:
    Translation<Term<K>, Image = lambda::Term> + Translation<Witness<G::Step>, Image = lambda::TermPath>
{
}

impl<G: HasSort<K>, K: Sort, T> ToBeta<G, K> for T where
    T: Translation<Term<K>, Image = lambda::Term>
        + Translation<Witness<G::Step>, Image = lambda::TermPath>
{
}

/// What `--json` prints: the image of a term, and the path that each of its steps becomes.
#[derive(Serialize)]
struct Report {
    term: String,
    steps: Vec<Step>,
}

#[derive(Serialize)]
struct Step {
    target: String,
    path: Vec<String>,
}

fn report<G: HasSort<K>, K: Sort>(
    translation: &impl ToBeta<G, K>,
    text: &str,
    json: bool,
) -> Result<String, Box<dyn Error>> {
    let term = G::parse(text)?;
    let image = translation.apply(&term)?;
    let mut steps = Vec::new();
    for step in G::steps(&term) {
        let step = step?;
        steps.push((translation.apply(&step)?, step));
    }
    if json {
        let plain = |path: &lambda::TermPath| {
            path.terms().map(|term| format!("{term:#}")).collect::<Vec<_>>()
        };
        let steps = steps
            .iter()
            .map(|(path, step)| Step { target: format!("{:#}", step.target()), path: plain(path) });
        return Ok(serde_json::to_string(&Report {
            term: format!("{image:#}"),
            steps: steps.collect(),
        })?);
    }
    let mut report = format!("{term}\nbecomes {image}\n");
    for (path, step) in steps {
        let path = path.to_string().replace('\n', "\n    ");
        report += &format!(
            "\n~> {}    [{}] becomes the path\n    {path}\n",
            step.target(),
            step.redex_rule()
        );
    }
    Ok(report)
}
