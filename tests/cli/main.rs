//! The command line, as its users meet it.
#![cfg(feature = "cli")]

#[path = "../../examples/control.rs"]
#[allow(dead_code)]
mod control;
#[path = "../../examples/lambda.rs"]
#[allow(dead_code)]
mod lambda;
#[path = "../../examples/need.rs"]
#[allow(dead_code)]
mod need;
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
mod languages;
mod limits;
mod machine;
mod panics;
mod picks;
mod pipes;
mod program;
mod repl;
#[cfg(unix)]
mod saving;
mod showcases;
#[cfg(target_os = "linux")]
mod terminal;
mod width;
