//! The command line, as its users meet it.
#![cfg(feature = "cli")]

#[path = "../../examples/lambda.rs"]
#[allow(dead_code)]
mod lambda;
#[path = "../../examples/process.rs"]
#[allow(dead_code)]
mod process;
#[path = "../../examples/stlc.rs"]
#[allow(dead_code)]
mod stlc;

mod arguments;
mod commands;
mod evidence;
mod files;
mod harness;
mod json;
mod limits;
mod panics;
mod pipes;
mod program;
mod repl;
#[cfg(unix)]
mod saving;
#[cfg(target_os = "linux")]
mod terminal;
