//! Terminal manners, which no pipe shows.

use super::output::{Console, Screen};
use super::{Setup, execute};
use crate::Signature;
use std::io;

crate::reduction_signature! {
    signature calculus {
        sort Term { app(Term, Term), abs(Term.Term), text({String}), pair(Term, Term), tuple([Term]) }

        notation app(T, U) = "{T} {U}", left 10;
        notation abs(x. T) = "λ{x}. {T}";
        notation app(abs(x. T), text(S)) = "with {x} = {S} do {T}";

        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs, app, pair, tuple;
    }
}

/// The results and the messages of a run whose results go to a terminal.
fn on_screen(width: usize, colour: bool, arguments: &[&str]) -> (String, String) {
    let (mut results, mut messages) = (Vec::new(), Vec::new());
    let mut console =
        Console::new(Box::new(io::empty()), Box::new(&mut results), Box::new(&mut messages));
    console.screen = Some(Screen { width, colour });
    let arguments = arguments.iter().map(Into::into).collect();
    execute(
        calculus::Sig::theory(),
        Setup { arguments: Some(arguments), ..Setup::default() },
        console,
    );
    (String::from_utf8(results).unwrap(), String::from_utf8(messages).unwrap())
}

#[test]
fn a_long_term_breaks_between_its_largest_parts() {
    let term = "λf. λx. choose (first x x x x) (λy. second (f y y y) (f x y x y)) x";
    let expected = "\
λf. λx.
  choose
    (first x x x x)
    (λy. second (f y y y)
           (f x y x y))
    x
-- 0 steps
";
    assert_eq!(on_screen(28, false, &["normalize", term]).0, expected);
}

#[test]
fn wrapped_results_fit_and_read_back_as_a_file() {
    let deep = format!("{}x{}", "f (".repeat(150), ")".repeat(150));
    let mixed =
        (0..5).fold(r#"text("a -- b")"#.to_owned(), |t, _| format!("λ変. pair({t}, 変 ({t}))"));
    for term in [deep, mixed, "f".to_owned() + &" abc".repeat(100)] {
        for width in [1, 2, 7, 30, 31, 80] {
            let (results, _) = on_screen(width, false, &["normalize", &term]);
            let read: Result<Vec<calculus::Term>, _> = calculus::Sig::parse_all(&results).collect();
            assert_eq!(read.unwrap(), [term.parse().unwrap()], "{results}");
            let widest = results.lines().map(unicode_width::UnicodeWidthStr::width).max();
            assert!(width < 30 || widest <= Some(width), "{results}");
        }
    }
}

#[test]
fn a_huge_result_is_elided_unless_all_is_asked_for() {
    let term = "f".to_owned() + &" a".repeat(5000);
    let (results, messages) = on_screen(80, false, &["normalize", &term]);
    assert!(results.contains('…') && results.len() < 2000 && messages.contains("--full"));
    for flag in ["--full", "--json"] {
        let (results, messages) = on_screen(80, false, &["normalize", flag, &term]);
        let variables = results.split(|c: char| !c.is_alphabetic()).filter(|word| *word == "a");
        assert_eq!((variables.count(), messages.as_str()), (5000, ""));
    }
}

#[test]
fn a_deep_derivation_stays_within_the_screen() {
    let query = format!("{}(λx. x) y{} ~> _", "f (".repeat(40), ")".repeat(40));
    let (results, _) = on_screen(60, false, &["derive", &query]);
    assert!(results.lines().all(|line| line.chars().count() <= 60), "{results}");
    assert!(results.contains("depth 40 └─ (λx. x) y ~> y"), "{results}");
}

#[test]
fn the_redex_is_marked_with_colour_or_without() {
    let trace = |colour| on_screen(80, colour, &["trace", "f ((λx. x) y)"]).0;
    assert!(trace(false).starts_with("   f («(λx. x) y»)\n") && !trace(false).contains('\x1b'));
    assert!(trace(true).contains("m(λx. x) y\x1b[0m)") && !trace(true).contains('«'));
}

#[test]
fn the_redex_survives_elision() {
    let large = "g".to_owned() + &" a".repeat(3000);
    let (results, _) =
        on_screen(200, false, &["steps", &format!("f ({large}) ((λx. x) y) ({large})")]);
    assert!(results.contains("«(λx. x) y»") && results.contains('…'), "{results}");
}

#[test]
fn a_redex_far_into_a_sequence_survives_elision() {
    let term = format!("tuple([{0}b, c, (λx. x) y, {0}d])", "a, ".repeat(3000));
    let (results, _) = on_screen(200, false, &["steps", &term]);
    assert!(results.contains("tuple([…, b, c, «(λx. x) y», a, "), "{results}");
}

#[test]
fn a_redex_in_a_notation_of_several_nodes_is_marked() {
    let (results, _) = on_screen(80, false, &["steps", r#"f (with x = "s" do (λy. y) x)"#]);
    assert!(results.contains(r#"f («with x = "s" do (λy. y) x»)"#), "{results}");
    assert!(results.contains(r#"f (with x = "s" do «(λy. y) x»)"#), "{results}");
}

#[test]
fn an_interruption_stops_a_run_and_keeps_the_repl() {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering};

    /// Presses Ctrl-C when the first results appear.
    struct Impatient<'a>(Arc<AtomicBool>, &'a mut Vec<u8>);

    impl io::Write for Impatient<'_> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.store(self.1.is_empty(), Ordering::Relaxed);
            self.1.write(bytes)
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let (is_interrupted, mut results, mut messages) = (Arc::default(), vec![], vec![]);
    let script = ":trace (λx. x x x) (λx. x x x)\n:normalize (λx. x) alive\n".as_bytes();
    let impatient = Impatient(Arc::clone(&is_interrupted), &mut results);
    let mut console = Console::new(Box::new(script), Box::new(impatient), Box::new(&mut messages));
    Arc::get_mut(&mut console.activity).unwrap().is_interrupted = is_interrupted;
    execute(
        calculus::Sig::theory(),
        Setup { arguments: Some(vec!["repl".into()]), ..Setup::default() },
        console,
    );
    assert_eq!(String::from_utf8(messages).unwrap(), "error: interrupted\n");
    assert!(results.ends_with(b"alive\n-- 1 step\n"));
}
