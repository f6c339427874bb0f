//! Terms laid out by `--width`.

#[path = "../../examples/java/main.rs"]
#[allow(dead_code)]
mod example;

use crate::harness::*;
use example::{SWAP, semantics::java};
use redmon::cli::CommandLine;

/// The results for the example's program.
fn swap(args: &[&str]) -> String {
    feed(CommandLine::<java::Sig>::new(), args, SWAP.replace("\n    ", "\n ").trim()).done().results
}

#[test]
fn a_program_is_laid_out_in_blocks() {
    let expected = "\
class Apple extends Object { }
class Pair extends Object {
  Object left;
  Object right;
  Pair swap() {
    return this.with(this.right, this.left);
  }
  Pair with(Object l, Object r) {
    return new Pair(l, r);
  }
}
class Pear extends Object { }
class Triple extends Pair { Object extra; }
static Pear main() { return new Pear(); }
// 6 steps
";
    assert_eq!(swap(&["normalize", "--width", "50"]), expected);
}

#[test]
fn a_block_closes_below_the_start_of_its_term() {
    let expected = "  Pair with(\n    Object l, Object r) {\n    return new Pair(l, r);\n  }\n";
    let results = swap(&["normalize", "--width", "30"]);
    assert!(results.contains(expected), "{results}");
}

#[test]
fn a_line_breaks_at_keywords_and_not_inside_a_binder() {
    let term = "λf: int → int → int. λlimit: int. let first = f limit (f limit limit) in \
                if test first limit then f first (f first limit) else f limit first";
    let expected = "\
λf: int → int → int. λlimit: int.
  let first = f limit (f limit limit) in
  if test first limit
  then f first (f first limit)
  else f limit first
";
    let results = stlc(&["steps", "--width", "44", term]).done().results;
    assert!(results.starts_with(expected), "{results}");
}

#[test]
fn at_every_width_a_result_fits_and_reads_back() {
    let read = |text: &str| {
        feed(CommandLine::<java::Sig>::new(), &["normalize", "--json"], text).done().column("term")
    };
    let expected = read(&swap(&["normalize"]));
    for width in 1..90 {
        let results = swap(&["normalize", "--width", &width.to_string()]);
        assert_eq!(read(&results), expected, "{results}");
        assert!(width < 16 || results.lines().all(|it| it.chars().count() <= width), "{results}");
    }
}

#[test]
fn every_command_keeps_to_the_width() {
    let program = SWAP.replace('\n', " ");
    let (typed, stuck) = (format!("ok({program})"), program.replace("(Pear)", "(Apple)"));
    let refused = format!("ok({})", program.replace("swap().left", "swap().middle"));
    for args in [
        &["steps", &program][..],
        &["trace", &program],
        &["graph", &stuck],
        &["derive", &typed],
        &["derive", &refused],
    ] {
        let results = run::<java::Sig>(&[args, &["--width", "60"]].concat()).results;
        assert!(results.lines().count() > 10, "{results}");
        assert!(results.lines().all(|line| line.chars().count() <= 60), "{results}");
    }
}

#[test]
fn a_pipe_is_laid_out_only_on_request_and_json_never() {
    assert_eq!(swap(&["normalize"]).lines().count(), 2);
    assert_eq!(swap(&["trace", "--json", "--width", "20"]), swap(&["trace", "--json"]));
    for width in ["0", "wide", "70000"] {
        lambda(&["normalize", "--width", width, "x"]).ends(2, &[width, "--width"]);
    }
}

#[test]
fn the_result_of_a_programs_own_command_changes_only_on_request() {
    const RESULT: &str =
        "a  list:\n\n  [\"one two\", three(four), five] \n      in far too many words";
    let own = |args: &[&str]| {
        let answer = |_: &crate::lambda::lambda::Term, _: &_| Ok(RESULT.to_owned());
        feed(crate::lambda::command_line().command("width", "", answer), args, "x").done().results
    };
    assert_eq!(own(&["width"]), format!("{RESULT}\n"));
    let expected = "a  list:\n\n  [\"one two\",\n   three(four),\n   five] \n      in far too\n        many\n        words\n";
    assert_eq!(own(&["width", "--width", "16"]), expected);
}

#[test]
fn a_box_has_the_width_and_keeps_to_the_notation_where_it_leaves_parts_out() {
    let picture = swap(&["graph", "--format", "dot", "--width", "36"]);
    let labels =
        picture.lines().filter(|it| !it.contains("->")).filter_map(|it| it.split('"').nth(1));
    let lines: Vec<_> = labels.flat_map(|label| label.split(r"\l")).collect();
    assert!(lines.len() > 20 && lines.iter().all(|line| line.chars().count() <= 36), "{picture}");
    assert!(picture.contains('…'), "{picture}");
    for plain in ["program(", "class(", "method(", "new(", "call("] {
        assert!(!picture.contains(plain), "{picture}");
    }
}
