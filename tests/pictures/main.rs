//! Graphs and LaTeX. `.ci/browser` runs the tests that need Chromium or `pdflatex`.

// The examples, whose calculi are used here, have a command line.
#![cfg(feature = "cli")]

mod browser;
mod calculi;
mod graphs;
mod latex;
mod pdflatex;

use std::{fs, path::PathBuf};

/// Text that means something in every one of the formats.
const HOSTILE: &str = r#"</script><b>&"\{}%$_"#;

/// Writes a file under `target/tmp/pictures`, where it stays to be looked at.
fn write_out(name: &str, text: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("pictures");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(name), text).unwrap();
    folder.join(name)
}

/// A text that was broken at spaces, on one line again.
fn unbroken(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in:\n{text:.4000}");
}
