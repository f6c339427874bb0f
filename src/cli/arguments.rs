//! The commands and their options.

use super::own::Own;
use crate::{Limits, Strategy};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use redmon_runtime::untyped::spec::Files;
use std::{convert::Infallible, ffi::OsString, num::ParseIntError, path::PathBuf, rc::Rc};

fn epilogue(files: &Files) -> String {
    let comments = files.comments.iter().map(|(start, _)| format!("`{start}`"));
    let comments = comments.collect::<Vec<_>>().join(" or ");
    let terms = match files.one_term {
        true => "all the rest is one term",
        false => "a new term starts at an unindented line when the one before is complete",
    };
    let notation = if files.notation_only { " A file is in notation alone." } else { "" };
    format!(
        "A term is an argument, or comes from --file or standard input. \
         In a file, {comments} starts a comment,\nand {terms}.{notation}\n\n\
         Exit status: 0 done, 1 the answer is no, 2 bad input or a panic, 3 a limit was reached."
    )
}

/// It follows the name of the signature, which has no version of its own.
const VERSION: &str = concat!("(redmon ", env!("CARGO_PKG_VERSION"), ")");

#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

// What may stand before or after any command.
#[derive(Args)]
#[command(next_display_order = 100)]
pub struct Options {
    /// Read the input from this file, or with `-` from standard input
    #[arg(long, global = true, value_name = "PATH")]
    pub file: Option<PathBuf>,
    /// The sort of the terms [default: the first that has a ~> rule]
    #[arg(long, global = true, value_name = "NAME")]
    pub sort: Option<String>,
    /// Which step comes first
    #[arg(long, global = true, value_enum, default_value_t)]
    strategy: Order,
    /// Print a line of JSON for each input, with terms in plain syntax
    #[arg(long, global = true)]
    pub json: bool,
    /// Show all of a large result on a terminal
    #[arg(long, global = true)]
    pub full: bool,
    /// Lay terms out in this many columns [default: a terminal's, and in a pipe one line]
    #[arg(long, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    pub width: Option<u16>,

    #[arg(long, global = true, help_heading = "Limits", value_name = "N", value_parser = number)]
    #[arg(help = format!(
        "The most steps [default: {}, for trace {}]", Limits::DEFAULT_FUEL, Options::TRACE_FUEL
    ))]
    pub fuel: Option<u64>,
    /// The most nodes in a term or a derivation
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", value_parser = number)]
    #[arg(default_value_t = Limits::DEFAULT_MAX_SIZE)]
    pub max_size: u64,
    /// How deep premises may nest
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", value_parser = number)]
    #[arg(default_value_t = Limits::DEFAULT_MAX_DEPTH)]
    max_depth: u64,
    /// The most goals and rearrangements by equations that a search tries
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", value_parser = number)]
    #[arg(default_value_t = Limits::DEFAULT_MAX_WORK)]
    max_work: u64,
    /// The most terms in a graph
    #[arg(long, global = true, help_heading = "Limits", value_name = "N", value_parser = number)]
    #[arg(default_value_t = Limits::DEFAULT_MAX_NODES)]
    max_nodes: u64,
}

impl Options {
    /// A trace prints every step, so it stops sooner than other runs.
    pub const TRACE_FUEL: u64 = 1_000_000;

    pub fn strategy(&self) -> Strategy {
        match self.strategy {
            Order::First => Strategy::First,
            Order::Innermost => Strategy::Innermost,
        }
    }

    pub fn limits(&self) -> Limits {
        Limits::default()
            .fuel(self.fuel.unwrap_or(Limits::DEFAULT_FUEL))
            .max_size(self.max_size)
            .max_depth(self.max_depth)
            .max_work(self.max_work)
            .max_nodes(self.max_nodes)
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Order {
    #[default]
    First,
    Innermost,
}

#[derive(Subcommand)]
pub enum Command {
    /// Take the first step until there is none, and print the normal form
    Normalize(Terms),
    /// List every step of a term, with its redex marked
    Steps {
        #[command(flatten)]
        input: Terms,
        /// Say why a term has no step
        #[arg(long)]
        why: bool,
        #[command(flatten)]
        layout: Layout,
        #[command(flatten)]
        save: Save,
    },
    /// Print each term on the way to the normal form
    Trace {
        #[command(flatten)]
        input: Terms,
        #[command(flatten)]
        save: Save,
    },
    /// Explore all that a term reduces to
    Graph {
        #[command(flatten)]
        input: Terms,
        /// A summary, or a picture
        #[arg(long, value_enum, default_value_t)]
        format: GraphFormat,
    },
    /// Say whether two terms are equal modulo the equations
    Equal(Terms),
    /// Show the derivations of a judgment or the result of a function, or why there is none
    Derive {
        /// A judgment with `_` for each output to find, as in 'of(TERM, _)', 'TERM ~> _' or 'f(TERM) = _'
        #[arg(value_name = "JUDGMENT", value_parser = unguarded)]
        judgments: Vec<String>,
        #[command(flatten)]
        layout: Layout,
        #[command(flatten)]
        save: Save,
    },
    /// List the closed terms of a size
    Enumerate {
        /// The size, in which every operation and variable counts 1
        #[arg(long, value_name = "N", value_parser = number)]
        size: u64,
        /// Only count them
        #[arg(long)]
        count: bool,
    },
    /// Print the grammar, the notation, the equations and the rules
    Rules {
        #[command(flatten)]
        layout: Layout,
        #[command(flatten)]
        picks: Picks,
    },
    /// Check saved witnesses and paths against the rules
    Verify {
        /// What `--save` wrote [default: --file, or standard input]
        #[arg(value_name = "FILE")]
        paths: Vec<PathBuf>,
    },
    /// Explore terms one step at a time
    Repl(Terms),
    #[command(skip)]
    Own(Rc<Own>, Vec<PathBuf>),
}

#[derive(Args)]
struct Paths {
    /// A file, or `-` for standard input [default: --file, or standard input]
    #[arg(value_name = "FILE", value_parser = unguarded)]
    paths: Vec<String>,
}

#[derive(Args)]
pub struct Terms {
    /// A term, in notation or plain syntax
    #[arg(value_name = "TERM", value_parser = unguarded)]
    pub terms: Vec<String>,
}

#[derive(Args, Default)]
pub struct Layout {
    /// Text, or inference figures for a paper
    #[arg(long, value_enum, default_value_t)]
    pub format: TextFormat,
    /// With `--format latex`: a whole document, not a fragment
    #[arg(long)]
    pub standalone: bool,
}

#[derive(Args, Default)]
pub struct Picks {
    /// Only these rules or equations; `of_*` picks all that start so
    #[arg(long = "rule", value_name = "NAME,...", value_delimiter = ',')]
    pub rules: Vec<String>,
    /// Only these judgments or functions, or the steps of these sorts
    #[arg(long = "judgment", value_name = "NAME,...", value_delimiter = ',')]
    pub judgments: Vec<String>,
    /// Only the grammar, beside what else is picked
    #[arg(long)]
    pub grammar: bool,
    /// With `--format latex`: show assumptions as a context, Γ ⊢
    #[arg(long)]
    pub assumptions: bool,
}

#[derive(Args, Default)]
pub struct Save {
    /// Write the evidence to a file that `verify` checks
    #[arg(long = "save", value_name = "FILE")]
    pub path: Option<PathBuf>,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum TextFormat {
    #[default]
    Text,
    Latex,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum GraphFormat {
    #[default]
    Text,
    Dot,
    Svg,
    Html,
}

/// Reads the arguments after the program's name.
pub fn parse(
    signature: &'static str,
    files: &Files,
    own: &[Rc<Own>],
    arguments: Vec<OsString>,
) -> Result<(Options, Command), clap::Error> {
    let about = format!("Run and explore the terms of the signature `{signature}`");
    let command = Arguments::command().name(signature).version(VERSION).about(about);
    let declare = |own: &Rc<Own>| {
        Paths::augment_args(clap::Command::new(own.name)).about(own.about).display_order(0)
    };
    let command = command.subcommands(own.iter().map(declare)).after_help(epilogue(files));
    let program = std::env::args_os().next().unwrap_or_else(|| signature.into());
    let arguments = guard_terms(&command, arguments);
    let matches = command.try_get_matches_from([program].into_iter().chain(arguments))?;
    if let Some((name, given)) = matches.subcommand()
        && let Some(own) = own.iter().find(|own| own.name == name)
    {
        let paths = Paths::from_arg_matches(given)?.paths.into_iter().map(Into::into).collect();
        return Ok((Options::from_arg_matches(given)?, Command::Own(own.clone(), paths)));
    }
    Arguments::from_arg_matches(&matches).map(|all| (all.options, all.command))
}

/// No argument of a process can hold this.
const GUARD: &str = "\0";

/// Keeps a term like `-3 + 1` from being taken for options. A misspelt option is still refused,
/// which it would not be if terms simply allowed a leading hyphen.
fn guard_terms(command: &clap::Command, mut arguments: Vec<OsString>) -> Vec<OsString> {
    let takes_value = |argument: &str| {
        let commands = command.get_subcommands().chain([command]);
        let mut options = commands.flat_map(clap::Command::get_arguments);
        argument.strip_prefix("--").is_some_and(|long| {
            options.any(|arg| arg.get_long() == Some(long) && arg.get_action().takes_values())
        })
    };
    let (mut is_value, mut reads_terms) = (false, None);
    for argument in &mut arguments {
        let text = argument.to_string_lossy().into_owned();
        if std::mem::replace(&mut is_value, takes_value(&text)) {
            continue;
        }
        if !text.starts_with('-') {
            reads_terms.get_or_insert(!["enumerate", "rules", "verify"].contains(&text.as_str()));
        } else if reads_terms == Some(true) && argument.to_str().is_some() && !is_option(&text) {
            *argument = format!("{GUARD}{text}").into();
        }
    }
    arguments
}

fn is_option(argument: &str) -> bool {
    let Some(long) = argument.strip_prefix("--") else { return argument == "-h" };
    let name = long.split('=').next().unwrap_or(long);
    name.chars().all(|letter| letter.is_ascii_alphabetic() || letter == '-' || letter == '_')
}

fn unguarded(argument: &str) -> Result<String, Infallible> {
    Ok(argument.strip_prefix(GUARD).unwrap_or(argument).to_owned())
}

/// Digits may be grouped, as in `1_000_000`.
fn number(argument: &str) -> Result<u64, ParseIntError> {
    argument.replace('_', "").parse()
}
