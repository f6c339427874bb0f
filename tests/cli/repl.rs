use crate::harness::*;
use redmon::cli::CommandLine;

fn typed(script: &str) -> Run {
    feed(CommandLine::<crate::stlc::stlc::Sig>::new(), &["repl"], script)
}

#[test]
fn a_term_is_stepped_undone_and_normalized() {
    let script = ":let id = λx. x\nid (id z) -- two redexes\n2\n:undo\n:normalize\n:let done\n\
                  :names\n:quit\nnever read\n";
    let start = "\
(λx. x) ((λx. x) z)
  1. «(λx. x) ((λx. x) z)»
  ~> (λx. x) z    [beta]
  2. (λx. x) («(λx. x) z»)
  ~> (λx. x) z    [beta under app_1]
";
    let stepped = "(λx. x) z\n  1. «(λx. x) z»\n  ~> z    [beta]\n";
    let expected = format!("{start}{stepped}{start}z\n-- 2 steps\ndone = z\nid = λx. x\n");
    assert_eq!(lambda_on(&["repl"], script).done().results, expected);

    let windows = format!("\u{feff}{}", script.replace('\n', "\r\n"));
    let windows: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(lambda_on(&["repl"], windows).done().results, expected);
}

#[test]
fn a_name_is_replaced_without_capture() {
    let results = lambda_on(&["repl"], ":let k = y\n:n λy. k (λk. k)").done().results;
    assert_eq!(results, "λy1. y (λk. k)\n-- 0 steps\n");
}

#[test]
fn judgments_and_explanations_can_be_asked_for() {
    let script = ":let one = 1\none : _\n:derive value(one + 1)\n:why one + true\n:equal 1 + true";
    let results = typed(script).done().results;
    for part in
        ["1 : int    [of_num]\n", "no derivation of `value(1 + 1)`", "`add` concludes", "\nequal\n"]
    {
        assert!(results.contains(part), "{part} in {results}");
    }
}

#[test]
fn a_number_is_a_step_only_where_there_is_one() {
    let results = typed("1 + 2\n1\n5\n1 + 2\n(1)").done().results;
    let lines = results.lines().filter(|line| !line.starts_with([' ', 'n']));
    assert_eq!(lines.collect::<Vec<_>>(), ["1 + 2", "3", "5", "1 + 2", "1"]);
}

#[test]
fn mistakes_and_limits_keep_the_repl() {
    let script = format!(
        ":undo\n:step\n:stpe\n:let f = (x\n:let abs = x\n:load no/such/file\n:names all\n\
         {OMEGA}\n2\n:normalize\n:normalize (λx. x) alive\n"
    );
    let messages = [
        "nothing to undo",
        "no current term",
        "did you mean `:step`?",
        "<stdin>:4:12: expected `)`",
        "`abs` cannot name a term",
        "cannot read no/such/file",
        "is written `:names`",
        "no step 2: the current term has 1 step",
        "--fuel",
    ];
    let run = lambda_on(&["repl", "--fuel", "10"], script).ends(0, &messages);
    assert!(run.results.ends_with("alive\n-- 1 step\n"), "{run:?}");
}

#[test]
fn only_the_first_steps_are_listed_but_any_can_be_taken() {
    let term = format!("f{}", " ((λx. x) a)".repeat(12));
    let results = lambda_on(&["repl", &term], "12\n").done().results;
    assert!(results.contains(" 10. ") && !results.contains(" 11. "), "{results}");
    assert!(results.contains(&format!("\nf{} a\n", " ((λx. x) a)".repeat(11))), "{results}");
    assert!(lambda_on(&["repl", &term], ":steps").done().results.contains(" 12. "));
}

#[test]
fn a_file_brings_definitions_and_terms() {
    let path = file("church.lam", "-- numerals\n:let two = λf. λx.\n  f (f x)\ntwo g\nh\n  a\n");
    let loaded = lambda_on(&["repl"], format!(":load {path}\n:n church_1 b")).done();
    let expected = "loaded 1 definition and 2 terms, named church_1 to church_2\n\
                    h a\nno step; `:why` says why\ng (g b)\n-- 2 steps\n";
    assert_eq!(loaded.results, expected);
    assert_eq!(lambda_on(&["repl", "--file", &path], ":n church_1 b"), loaded);

    let path = file("broken.lam", b":let a = b\n\nc\n:let d =\n  \xe9\n");
    let run =
        lambda_on(&["repl"], format!(":load {path}\n:names")).ends(0, &["broken.lam:5:3: 0xE9"]);
    assert_eq!(run.results, "a = b\nbroken_1 = c\n");
    let path = file("nested.lam", "a\n:load nested.lam\n");
    lambda_on(&["repl"], format!(":load {path}")).ends(0, &["nested.lam:2: a loaded file"]);
}

#[test]
fn every_command_in_the_help_is_known() {
    let help = typed(":help").done().results;
    let names: Vec<_> = help.split_whitespace().filter(|word| word.starts_with(':')).collect();
    assert!(names.len() > 10);
    for name in names {
        let run = typed(&format!("1 + 1\n{name}"));
        assert!(!run.messages.contains("no command"), "{run:?}");
    }
    assert!(typed(":sort Type\nint -> int\n:sort").done().results.ends_with("why\nType\n"));
}

#[test]
#[cfg(unix)]
fn a_file_to_load_is_written_bare_or_as_in_a_shell() {
    let (plain, odd) = (file("my file.lam", "a"), file(r"it's -- a\b.lam", "a"));
    let backslash = file(r"back\slash.lam", "a");
    let escaped = |path: &str| path.replace('\\', r"\\").replace(' ', r"\ ").replace('\'', r"\'");
    for written in [
        plain.clone(),
        format!("{plain} -- a comment"),
        format!("'{plain}'"),
        format!("\"{plain}"),
        escaped(&plain),
        format!("{}  -- a comment", escaped(&odd)),
        format!("\"{odd}\" -- a comment"),
        backslash,
    ] {
        let run = lambda_on(&["repl"], format!(":load {written}\n")).done();
        assert!(run.results.starts_with("loaded 0 definitions and 1 term"), "{written}");
    }
}
