//! A command line and a REPL for any signature.
//!
//! ```no_run
//! redmon::reduction_signature! {
//!     signature lambda {
//!         sort Term { app(Term, Term), abs(Term.Term) }
//!
//!         rule beta { app(abs(x. T), U) ~> T{x := U} }
//!         congruence abs, app;
//!     }
//! }
//!
//! fn main() -> std::process::ExitCode {
//!     redmon::cli::run::<lambda::Sig>()
//! }
//! ```
//!
//! `--help` lists the commands. Results go to standard output and messages to standard error. The
//! exit status is 0 when done, 1 when the answer is no, 2 for bad input or a panic, and 3 when a limit was
//! reached.

mod arguments;
mod commands;
mod decode;
mod dispatch;
mod error;
mod input;
mod output;
mod own;
mod panic;
mod repl;
mod session;
mod spelling;
#[cfg(test)]
mod tests;

pub use own::Refusal;

use crate::{HasSort, Runner, Signature, Sort, Term};
use error::Status;
use input::Dialect;
use output::Console;
use own::Own;
use redmon_runtime::untyped::{Theory, spec::SortId};
use session::Session;
use std::{ffi::OsString, fmt, io, marker::PhantomData, process::ExitCode, rc::Rc};

/// Runs the command line of a signature, on the arguments and the streams of the process.
pub fn run<G: Signature>() -> ExitCode {
    CommandLine::<G>::new().run()
}

/// The command line of the signature `G`, for a program that needs more than [`run`].
///
/// ```
/// use redmon::cli::CommandLine;
///
/// redmon::reduction_signature! {
///     signature peano {
///         sort Nat { zero, succ(Nat), pred(Nat) }
///
///         rule cancel { pred(succ(N)) ~> N }
///     }
/// }
///
/// let (mut results, mut messages) = (Vec::new(), Vec::new());
/// let command_line = CommandLine::<peano::Sig>::new().args(["normalize"]);
/// command_line.run_with("pred(succ(zero))".as_bytes(), &mut results, &mut messages);
/// assert_eq!(results, b"zero\n-- 1 step\n");
/// ```
#[must_use = "nothing happens until it is run"]
pub struct CommandLine<G> {
    setup: Setup,
    marker: PhantomData<fn(G)>,
}

#[derive(Default)]
struct Setup {
    arguments: Option<Vec<OsString>>,
    dialects: Vec<Rc<Dialect>>,
    commands: Vec<Rc<Own>>,
    sort: Option<SortId>,
}

impl<G: Signature> CommandLine<G> {
    /// The command line that [`run`] runs.
    pub fn new() -> Self {
        CommandLine { setup: Setup::default(), marker: PhantomData }
    }

    /// Takes these arguments in place of those of the process. The program's name is not among them.
    pub fn args(mut self, arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        self.setup.arguments = Some(arguments.into_iter().map(Into::into).collect());
        self
    }

    /// Reads each term of sort `K` as one of another signature, which `translate` turns into it.
    ///
    /// This adds syntax for input alone, such as a `let` that stands for a redex. Text that only
    /// `G` can read is still read, so results always read back.
    pub fn reading<Written: Sort, K: Sort>(
        mut self,
        translate: impl Fn(&Term<Written>) -> Term<K> + 'static,
    ) -> Self
    where
        G: HasSort<K>,
    {
        self.setup.dialects.push(Rc::new(Dialect {
            theory: Written::Sig::theory(),
            sort: Written::ID,
            target: K::ID,
            translate: Box::new(move |node| translate(&Term::from_node(node)).node().clone()),
        }));
        self
    }

    /// Takes terms to be of sort `K`, unless `--sort` says otherwise.
    pub fn sort<K: Sort>(mut self) -> Self
    where
        G: HasSort<K>,
    {
        self.setup.sort = Some(K::ID);
        self
    }

    /// Adds the command `name FILE...`, which prints what `answer` gives for each term in the files.
    ///
    /// `about` is its line in the help, and its name has to be new. The runner has the strategy and
    /// the limits of the options. After [`reading`](Self::reading) for `K`, the files are in that
    /// other signature alone.
    pub fn command<K: Sort>(
        mut self,
        name: &'static str,
        about: &'static str,
        answer: impl Fn(&Term<K>, &Runner<G>) -> Result<String, Refusal> + 'static,
    ) -> Self
    where
        G: HasSort<K>,
    {
        let answer = Box::new(move |node, strategy, limits| {
            answer(&Term::from_node(node), &G::runner().strategy(strategy).limits(limits))
        });
        self.setup.commands.push(Rc::new(Own { name, about, sort: K::ID, answer }));
        self
    }

    /// Runs it on the streams of the process, and gives the exit status.
    pub fn run(self) -> ExitCode {
        execute(G::theory(), self.setup, Console::standard())
    }

    /// Runs it on other streams, none of which counts as a terminal, and gives the exit status.
    pub fn run_with(
        self,
        input: impl io::Read,
        results: impl io::Write,
        messages: impl io::Write,
    ) -> ExitCode {
        let console = Console::new(Box::new(input), Box::new(results), Box::new(messages));
        execute(G::theory(), self.setup, console)
    }
}

impl<G: Signature> Default for CommandLine<G> {
    fn default() -> Self {
        CommandLine::new()
    }
}

impl<G> fmt::Debug for CommandLine<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CommandLine")
            .field("arguments", &self.setup.arguments)
            .finish_non_exhaustive()
    }
}

fn execute(
    theory: &'static Theory,
    Setup { arguments, dialects, commands, sort }: Setup,
    mut console: Console<'_>,
) -> ExitCode {
    let arguments = arguments.unwrap_or_else(|| std::env::args_os().skip(1).collect());
    let dialect = dialects.iter().rfind(|dialect| Some(dialect.target) == sort);
    let files = &dialect.map_or(theory, |dialect| dialect.theory).spec.files;
    let status = match arguments::parse(theory.spec.name, files, &commands, arguments) {
        Ok((options, command)) => {
            let mut session = Session::new(theory, dialects, options, console);
            session.language.sort = sort.unwrap_or(session.language.sort);
            let outcome = panic::catch(|| dispatch::run(&mut session, command));
            session.finish(outcome.unwrap_or_else(|panic| Err(panic.into())))
        }
        Err(usage) => {
            console.usage(&usage);
            if usage.use_stderr() { Status::BadInput } else { Status::Done }
        }
    };
    status.into()
}
