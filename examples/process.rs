//! A small process calculus, whose parallel composition is associative and commutative.
//!
//! `cargo run --example process` shows a race in a reduction graph. With arguments it is a command
//! line: `cargo run --example process -- equal 'a!b | c!d | 0' 'c!d | a!b'`

use redmon::prelude::*;
use std::{error::Error, process::ExitCode};

reduction_signature! {
    /// Processes that pass channels over channels.
    pub signature process {
        sort Process {
            nil,
            par(Process, Process),
            /// Sends the second channel over the first.
            send(Channel, Channel),
            /// Waits for a channel, and goes on with it.
            receive(Channel, Channel.Process),
        }

        /// A channel is only ever a variable.
        sort Channel {}

        notation nil              = "0";
        notation par(P, Q)        = "{P} | {Q}", left 1;
        notation send(C, D)       = "{C}!{D}";
        notation receive(C, x. P) = "{C}?{x}. {P}", right 2;

        equation associative { par(par(P, Q), R) = par(P, par(Q, R)) }
        equation commutative { par(P, Q) = par(Q, P) }
        equation unit        { par(P, nil) = P }

        rule communicate { par(send(C, D), receive(C, x. P)) ~> P{x := D} }
        congruence par;
    }
}

/// Two senders, and a receiver that only one of them can reach.
pub const RACE: &str = "line!alice | line!bob | line?x. winner!x";

fn main() -> Result<ExitCode, Box<dyn Error>> {
    if std::env::args_os().len() > 1 {
        return Ok(redmon::cli::run::<process::Sig>());
    }
    let race: process::Process = RACE.parse()?;
    let graph = process::Sig::graph(&race)?;
    println!("{race}\ncan end in {} ways:", graph.normal_forms().count());
    for outcome in graph.normal_forms().filter_map(|node| graph.node(node)) {
        println!("  {outcome}");
    }
    Ok(ExitCode::SUCCESS)
}
