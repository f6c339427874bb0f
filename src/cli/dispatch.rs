//! From a command to the module that carries it out.

use super::arguments::{Command, GraphFormat, Layout, Save};
use super::commands::evidence::Evidence;
use super::commands::{derive, enumerate, equal, graph, normalize, rules, steps, trace, verify};
use super::error::{Error, Result};
use super::input::exactly;
use super::repl;
use super::session::Session;

pub fn run(session: &mut Session<'_>, command: Command) -> Result {
    if let Some(sort) = session.options.sort.take() {
        session.choose_sort(&sort)?;
    }
    match command {
        Command::Normalize(input) => {
            let sources = session.sources(&input.terms)?;
            session.for_each(&sources, |session, term| normalize::run(session, term).map(drop))
        }
        Command::Steps { input, why, layout, save } => {
            let sources = session.sources(&input.terms)?;
            Evidence::with(session, &layout, &save, |session, evidence| {
                session.for_each(&sources, |session, term| steps::run(session, term, why, evidence))
            })
        }
        Command::Trace { input, save } => {
            let sources = session.sources(&input.terms)?;
            Evidence::with(session, &Layout::default(), &save, |session, evidence| {
                session.for_each(&sources, |session, term| trace::run(session, term, evidence))
            })
        }
        Command::Graph { input, format } => {
            if session.options.json && format != GraphFormat::Text {
                return Err(Error::NoJson("`--format`"));
            }
            let sources = session.sources(&input.terms)?;
            if matches!(format, GraphFormat::Svg | GraphFormat::Html) {
                let [(place, term)] = exactly(session.terms(&sources)?, "a picture", "one term")?;
                return session.shield(&place, |session| graph::run(session, &term, format));
            }
            session.for_each(&sources, |session, term| graph::run(session, term, format))
        }
        Command::Equal(input) => {
            let sources = session.sources(&input.terms)?;
            let [(first, left), (second, right)] =
                exactly(session.terms(&sources)?, "`equal`", "two terms")?;
            let place = format!("{first} and {second}");
            session.shield(&place, |session| equal::run(session, &left, &right))
        }
        Command::Derive { judgments, layout, save } => {
            let sources = session.sources(&judgments)?;
            Evidence::with(session, &layout, &save, |session, evidence| {
                session.for_each(&sources, |session, query| derive::run(session, query, evidence))
            })
        }
        Command::Enumerate { size, count } => enumerate::run(session, size, count),
        Command::Rules { layout, picks } => {
            Evidence::with(session, &layout, &Save::default(), |session, evidence| {
                rules::run(session, &picks, evidence)
            })
        }
        Command::Verify { paths } => verify::run(session, paths),
        Command::Repl(input) => repl::run(session, &input.terms),
        Command::Own(command, paths) => super::commands::own::run(session, &command, paths),
    }
}
