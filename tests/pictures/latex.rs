//! The LaTeX source, and what `pdflatex` makes of it.

use crate::calculi::*;
use crate::{assert_has, write_out};
use redmon::latex::{actions, derivation, document, grammar, rules};
use redmon::prelude::*;
use std::process::{Command, Stdio};

fn typing(text: &str) -> stlc::OfProof {
    stlc::judgments::of(&text.parse::<stlc::Term>().unwrap()).first().unwrap().unwrap()
}

fn deep_step(depth: usize) -> tower::TermStep {
    let term = (0..depth).fold(tower::z(), |term, _| tower::s(term));
    tower::Sig::steps(&term).next().unwrap().unwrap()
}

#[test]
fn the_grammar_is_in_the_notation() {
    let source = grammar::<system_f::Sig>();
    assert_has(&source, r"\lambda x{:}\;\textit{Type}.\;\textit{Term}");
    assert_has(&source, r"\forall a.\;\textit{Type}");
    assert_has(&grammar::<awkward::Sig>(), r"\textsf{z{\'e}ro}");
}

#[test]
fn rules_and_equations_have_bars_and_names() {
    let source = rules::<explicit::Sig>();
    assert_has(&source, r"\redmoninfer{gc}{x\;{\notin}\;T}{T{[}x/U]\;{\rightsquigarrow}\;T}");
    assert_has(&source, r"\redmoninfer{abs\_0}{T\;{\rightsquigarrow}\;T_{2}}");
    assert_has(&source, r"\redmoninfer{exchange}{y\;{\notin}\;U\qquad");
    assert_has(&rules::<stlc::Sig>(), r"{(x\;{:}\;A\;{\vdash}\;T\;{:}\;B)}");
}

#[test]
fn a_derivation_nests_its_premises_under_named_binders() {
    let leaf = r"\redmoninfer{assumption}{}{n\;{:}\;\textsf{int}}";
    assert_has(
        &derivation(&typing("λn: int. n")),
        &format!(r"\redmoninfer{{of\_abs}}{{{leaf}}}{{\lambda n"),
    );
}

#[test]
fn an_action_is_a_path_with_its_rules() {
    let source = actions(&Erasure::ACTIONS);
    assert_has(&source, r"\redmonheading{\mbox{\redmonname{type\_beta}}}");
    assert_has(&source, r"{{\rightsquigarrow}\;T\{x\;{:}{=}\;U\}}\qquad\mbox{\redmonname{beta}}");
}

#[test]
fn a_large_derivation_is_split_with_no_inference_lost() {
    let typing = typing(&format!("{FACTORIAL} 3"));
    let source = derivation(&typing);
    assert_has(&source, r"\mathcal{D}_{1}\;=\;");
    assert_eq!(source.matches(r"\redmoninfer{").count() as u64, typing.size());
}

#[test]
fn a_huge_derivation_says_what_is_left_out() {
    assert_has(&derivation(&shared_derivation(40)), &format!("{} more", (1u64 << 40) - 2));
    assert_has(&derivation(&deep_step(3000)), "2000 more");
}

#[test]
fn a_document_is_ascii_and_defines_its_commands_once() {
    let step = awkward::Sig::steps(&hostile()).next().unwrap().unwrap();
    let source =
        document(&(grammar::<awkward::Sig>() + &rules::<awkward::Sig>() + &derivation(&step)));
    assert!(source.is_ascii());
    assert_has(&source, r"\redmonchar{2603}");
    assert_eq!(source.matches(r"\providecommand{\redmoninfer}").count(), 1);
}

fn numbered_step(text: &str) -> String {
    derivation(
        &lambda::Sig::steps(&text.parse::<lambda::Term>().unwrap()).first().unwrap().unwrap(),
    )
}

#[test]
fn digits_of_both_kinds_make_one_subscript() {
    assert_has(&numbered_step("(λy. λx₁. y) x₁"), r"\lambda x_{2}.\;x_{1}");
    assert_has(&numbered_step("(λy. y) x₁2₃'"), r"x_{123}{}'");
}

/// Compiles a document in which nothing may stick out of the page, and returns its text.
fn compile(name: &str, source: &str) -> String {
    let file = write_out(&format!("{name}.tex"), source);
    let run = |program: &str, arguments: &[&str]| {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(file.parent().unwrap()).stdin(Stdio::null());
        let output =
            command.output().unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success(), "{program} failed on {name}:\n{text}");
        text
    };
    let log =
        run("pdflatex", &["-halt-on-error", "-interaction=nonstopmode", &format!("{name}.tex")]);
    assert!(!log.contains("Overfull") && !log.contains("Warning"), "{name}:\n{log}");
    run("pdftotext", &["-raw", &format!("{name}.pdf"), "-"])
}

fn signature<G: Signature>() -> String {
    compile(G::name(), &document(&(grammar::<G>() + &rules::<G>())))
}

#[test]
#[ignore = "needs pdflatex and pdftotext; .ci/browser runs it"]
fn pdflatex_compiles_signatures() {
    assert_has(&signature::<stlc::Sig>(), "⇓");
    assert_has(&signature::<system_f::Sig>(), "∀a.");
    assert_has(&signature::<explicit::Sig>(), "Equations");
    assert_has(&signature::<beta_eta::Sig>(), "⇒");
    assert_has(&signature::<process::Sig>(), "Channel");
    assert_has(&signature::<figure::Sig>(), "λx.");
    assert_has(&signature::<awkward::Sig>(), "U+2603");
    assert_has(&signature::<bare::Sig>(), "Only");
    assert_has(&compile("actions", &document(&redmon::latex::actions(&Erasure::ACTIONS))), "λx.");
    assert_eq!(compile("empty", &document(&rules::<bare::Sig>())).trim(), "");
}

#[test]
#[ignore = "needs pdflatex and pdftotext; .ci/browser runs it"]
fn pdflatex_compiles_derivations() {
    let program: stlc::Term = format!("{FACTORIAL} 2").parse().unwrap();
    let evaluation = stlc::judgments::eval(&program).first().unwrap().unwrap();
    let small = derivation(&typing("λf: int → bool. λn: int. (f n, n + 1)"));
    let source = small + &derivation(&typing(&program.to_string())) + &derivation(&evaluation);
    assert_has(&compile("derivations", &document(&source)), "D1");
    assert_has(&compile("shared", &document(&derivation(&shared_derivation(40)))), "more");
    assert_has(&compile("deep", &document(&derivation(&deep_step(3000)))), "more");
}

#[test]
#[ignore = "needs pdflatex and pdftotext; .ci/browser runs it"]
fn pdflatex_compiles_any_name() {
    let mut names =
        Vec::from(["x", "_", "λ", "α", "é", "ß", "ℕ", "ⁿ", "漢", "ab"].map(String::from));
    let letters = ["a", "1", "₁", "'", "′", "_", "ⁿ", "β", "·", "\u{301}"];
    for _ in 0..3 {
        let longer = names.iter().flat_map(|name| letters.map(|letter| format!("{name}{letter}")));
        names = longer.chain(names.clone()).collect();
    }
    let steps =
        names.chunks(10).map(|names| numbered_step(&format!("(λy. y) `{}`", names.join("` `"))));
    assert_has(&compile("names", &document(&steps.collect::<String>())), "U+6F22");

    // A line of a long formula may start with what LaTeX takes for an option.
    let nest: awkward::Term = (0..120).fold(awkward::num(1), |term, _| awkward::denote(term));
    let step = awkward::Sig::steps(&awkward::wrap(nest)).first().unwrap().unwrap();
    compile("brackets", &document(&derivation(&step)));
}

#[test]
#[ignore = "needs pdflatex and pdftotext; .ci/browser runs it"]
fn pdflatex_sets_any_text_as_text() {
    let step = |term| derivation(&awkward::Sig::steps(&term).next().unwrap().unwrap());
    // A fragment works in a document of the user's own.
    let preamble = r"\documentclass{article}\usepackage{amsmath,amssymb,graphicx}\begin{document}";
    let text = compile("hostile", &format!("{preamble}\n{}\\end{{document}}", step(hostile())));
    let text = text.replace(char::is_whitespace, "");
    assert_has(&text, r#"pair(</script><b>&"\{}%$_"</script><b>&\"\\{}%$_","#);
    assert_has(&text, r#"</script><b>&"\\{}%$_"#);

    let letters: Vec<char> =
        ('\0'..'\u{400}').chain('\u{2000}'..'\u{2B00}').chain(['𝔹', '😀']).collect();
    let as_data = letters.chunks(40).map(|chunk| awkward::text(chunk.iter().collect()));
    let as_names = letters[..0x400].chunks(8).map(|chunk| {
        let name = |letter| awkward::Term::var(format!("{letter}{letter}1'"));
        chunk.iter().fold(awkward::num(-1), |term, letter| awkward::pair(term, name(letter)))
    });
    let long = awkward::text("☃".repeat(100_000));
    let source: String =
        as_data.chain(as_names).chain([long]).map(awkward::wrap).map(step).collect();
    assert_has(&compile("letters", &document(&source)), "U+1F600");
}
