//! Runs a command line on streams in memory.

use redmon::{Signature, cli::CommandLine};
use serde_json::Value;
use std::{io::Write, path::PathBuf, process::ExitCode};

redmon::reduction_signature! {
    /// Parallel `or`, whose trees have very many reducts.
    pub signature logic {
        sort Formula { true, false, or(Formula, Formula) }

        rule left  { or(true, E) ~> true }
        rule right { or(E, true) ~> true }
        congruence or;
    }

    /// Its first sort has no rules, and its judgments have data and many derivations.
    pub signature words {
        sort Label { label({String}) }
        sort Text { text({String}), join(Text, Text) }

        judgment leaf(in Text, out {String});
        judgment circular(in Text);

        rule join       { join(text(A), text(B)) ~> text({format!("{A}{B}")}) }
        rule leaf       { leaf(text(A), A) }
        rule leaf_left  { leaf(T, A) --- leaf(join(T, U), A) }
        rule leaf_right { leaf(U, A) --- leaf(join(T, U), A) }
        rule turn       { circular(join(U, T)) --- circular(join(T, U)) }
    }

    pub signature bare {
        sort Thing { thing }
    }
}

pub const OMEGA: &str = "(λx. x x) (λx. x x)";

#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: u8,
    pub results: String,
    pub messages: String,
}

impl Run {
    /// Each line of the results, which have to be JSON.
    #[track_caller]
    pub fn json(&self) -> Vec<Value> {
        self.results.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// What each line of JSON has under a key.
    #[track_caller]
    pub fn column(&self, key: &str) -> Value {
        self.json().iter().map(|line| line[key].clone()).collect()
    }

    /// Requires this status, and a message with each of these parts.
    #[track_caller]
    pub fn ends(self, status: u8, parts: &[&str]) -> Run {
        assert_eq!(self.status, status, "{self:#?}");
        assert_eq!(parts.is_empty(), self.messages.is_empty(), "{self:#?}");
        parts.iter().for_each(|part| assert!(self.messages.contains(part), "{part}: {self:#?}"));
        self
    }

    #[track_caller]
    pub fn done(self) -> Run {
        self.ends(0, &[])
    }
}

pub fn feed<G: Signature>(program: CommandLine<G>, args: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut results = Vec::new();
    let run = feed_to(program, args, input, &mut results);
    Run { results: String::from_utf8(results).unwrap(), ..run }
}

/// A run whose results go elsewhere.
pub fn feed_to<G: Signature>(
    program: CommandLine<G>,
    args: &[&str],
    input: impl AsRef<[u8]>,
    results: impl Write,
) -> Run {
    let mut messages = Vec::new();
    let code = program.args(args).run_with(input.as_ref(), results, &mut messages);
    Run {
        status: (0..4).find(|status| ExitCode::from(*status) == code).unwrap(),
        results: String::new(),
        messages: String::from_utf8(messages).unwrap(),
    }
}

pub fn run<G: Signature>(args: &[&str]) -> Run {
    feed(CommandLine::<G>::new(), args, "")
}

pub fn lambda(args: &[&str]) -> Run {
    lambda_on(args, "")
}

pub fn lambda_on(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    feed(crate::lambda::command_line(), args, input)
}

pub fn stlc(args: &[&str]) -> Run {
    run::<crate::stlc::stlc::Sig>(args)
}

pub fn process(args: &[&str]) -> Run {
    run::<crate::process::process::Sig>(args)
}

/// Writes a file, and gives its path.
pub fn file(name: &str, contents: impl AsRef<[u8]>) -> String {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("cli");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(name), contents).unwrap();
    folder.join(name).display().to_string()
}
