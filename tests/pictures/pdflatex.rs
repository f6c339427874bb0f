//! What `pdflatex` makes of the LaTeX.

#[path = "../../examples/fun/semantics.rs"]
mod fun;
#[path = "../../examples/java/semantics.rs"]
mod java;

use crate::calculi::*;
use crate::latex::{awkward_step, deep_step, numbered_step, spelled, typing, unspelled};
use crate::{assert_has, write_out};
use redmon::latex::{Excerpt, derivation, document, grammar, rules};
use redmon::prelude::*;
use std::process::{Command, Stdio};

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
fn it_compiles_signatures() {
    assert_has(&signature::<stlc::Sig>(), "⇓");
    assert_has(&signature::<system_f::Sig>(), "∀α.");
    assert_has(&signature::<explicit::Sig>(), "Equations");
    assert_has(&signature::<beta_eta::Sig>(), "⇒");
    assert_has(&signature::<process::Sig>(), "Channel");
    assert_has(&signature::<figure::Sig>(), "λx.");
    assert_has(&signature::<awkward::Sig>(), "U+2603");
    assert_has(&signature::<bare::Sig>(), "Only");
    assert_has(&signature::<spelled::Sig>(), "dom");
    assert_has(&signature::<unspelled::Sig>(), "checked");
    assert_has(&signature::<fun::fun::Sig>(), "callcc");
    assert_has(&signature::<java::java::Sig>(), "otherwise");
    assert_has(&compile("actions", &document(&redmon::latex::actions(&Erasure::ACTIONS))), "λx.");
    assert_eq!(compile("empty", &document(&rules::<bare::Sig>())).trim(), "");
}

#[test]
#[ignore = "needs pdflatex and pdftotext; .ci/browser runs it"]
fn it_compiles_derivations() {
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
fn it_compiles_any_name() {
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
    compile("brackets", &document(&awkward_step(&awkward::wrap(nest))));
}

#[test]
#[ignore = "needs pdflatex and pdftotext; .ci/browser runs it"]
fn it_sets_any_text_as_text() {
    let text = compile("hostile", &pasted("{article}", "", &awkward_step(&hostile())));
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
        as_data.chain(as_names).chain([long]).map(|it| awkward_step(&awkward::wrap(it))).collect();
    assert_has(&compile("letters", &document(&source)), "U+1F600");
}

/// A document of the user's own.
fn pasted(class: &str, preamble: &str, body: &str) -> String {
    let packages = r"\usepackage{amsmath,amssymb,graphicx}";
    format!(
        "\\documentclass{class}{packages}{preamble}\n\\begin{{document}}\n{body}\\end{{document}}"
    )
}

/// With this, a figure that is scaled down is an error.
const FULL_SIZE: &str = r"\renewcommand{\resizebox}[3]{\errmessage{scaled}}";

fn polymorphic() -> String {
    let term: system_f::Term =
        "(λid: ∀a. a → a. id [∀b. b → b] id) (Λa. λx: a. x)".parse().unwrap();
    derivation(&system_f::judgments::of(&term).first().unwrap().unwrap())
}

fn with_assumptions<G: Signature>() -> String {
    Excerpt::<G>::new().assumptions().to_string()
}

#[test]
#[ignore = "needs pdflatex and pdftotext; .ci/browser runs it"]
fn two_columns_are_set_at_full_size() {
    let body = polymorphic()
        + &with_assumptions::<system_f::Sig>()
        + &with_assumptions::<java::java::Sig>()
        + &with_assumptions::<fun::fun::Sig>();
    let text = compile("columns", &pasted("[twocolumn]{article}", FULL_SIZE, &body));
    assert_has(&text, "D1");
}

#[test]
#[ignore = "needs pdflatex and pdftotext; .ci/browser runs it"]
fn no_two_parts_or_contexts_of_a_document_have_one_name() {
    let typing = typing(&format!("{FACTORIAL} 3"));
    let body = derivation(&typing).repeat(2);
    let text = compile("parts", &pasted("[twocolumn]{article}", "", &body));
    assert_eq!(text.matches("assumption").count(), body.matches("{assumption}").count());
    let text = text.replace(' ', "");
    for name in ["D1=", "D2=", "D6=", "Γ1=", "Γ2="] {
        assert_eq!(text.matches(name).count(), 1, "{name} in:\n{text}");
    }
}

#[test]
#[ignore = "needs pdflatex, pdftotext and beamer; .ci/browser runs it"]
fn a_fragment_works_in_a_beamer_frame() {
    let typing = Excerpt::<system_f::Sig>::new().judgment("of").unwrap().assumptions();
    let frames = [polymorphic(), typing.to_string(), grammar::<spelled::Sig>()];
    let body = frames.map(|it| format!("\\begin{{frame}}\n{it}\\end{{frame}}\n")).concat();
    // Without bookmarks, one run is enough.
    let slides = pasted("[hyperref={bookmarks=false}]{beamer}", FULL_SIZE, &body);
    assert_has(&compile("slides", &slides), "assumption");
}

#[test]
#[ignore = "needs pdflatex and pdftotext; .ci/browser runs it"]
fn a_tree_is_as_wide_as_the_names_high_up_in_it() {
    let axiom = r"\redmonpremise{\redmoninfer{assumption}{}{x}}";
    let width = |premises: &str| {
        format!(r"\setbox0\hbox{{$\redmoninfer{{a}}{{{premises}}}{{x}}$}}\the\wd0\ ")
    };
    // A second name of the same length must not be taken for one that is covered already.
    let short = r"\redmonpremise{\redmoninfer{a}{}{x}}";
    let widths =
        [[short, axiom], [axiom, short], [axiom, axiom]].map(|it| width(&it.join(r"\qquad")));
    let body = format!("{}\n\nWidths {}", derivation(&typing("1")), widths.concat());
    let text = compile("names", &pasted("{article}", "", &body));
    let points = text.split("Widths").nth(1).unwrap().split("pt").take(3);
    let points = Vec::from_iter(points.map(|it| it.trim().parse::<f64>().unwrap()));
    assert!((points[0] - points[1]).abs() < 1.0 && points[2] > points[0] + 20.0, "{points:?}");
}

#[test]
#[ignore = "needs pdflatex and pdftotext; .ci/browser runs it"]
fn a_command_that_is_defined_first_is_kept() {
    let own = r"\newcommand{\redmoninfer}[3]{\dfrac{#2}{#3}\textrm{(by #1)}}
        \newcommand{\redmonsubst}[2]{[#2]#1}\newcommand{\redmonreplace}[2]{#2/#1}";
    let body = rules::<system_f::Sig>() + &derivation(&typing("λn: int. n"));
    let text = compile("restyled", &pasted("{article}", own, &body)).replace(' ', "");
    ["(bybeta)", "(byassumption)", "[u/x]t"].iter().for_each(|part| assert_has(&text, part));
}

#[test]
#[ignore = "needs pdflatex and pdftotext; .ci/browser runs it"]
fn long_names_and_strings_stay_on_the_page() {
    let names = (0..140).map(|number| format!(" a_rather_long_name_of_a_variable_{number}x"));
    let names = numbered_step(&format!("(λy. y) (f{})", String::from_iter(names)));
    let string = || awkward::text("漢字".repeat(150));
    let strings = (1..40).fold(string(), |term, _| awkward::pair(term, string()));
    let deep = (0..30).fold(awkward::wrap(strings), |term, _| awkward::boxed(term));
    let body = names + &awkward_step(&deep);
    for (name, class) in [("long", "{article}"), ("long_columns", "[twocolumn]{article}")] {
        let text = compile(name, &pasted(class, "", &body));
        ["variable", "U+6F22"].iter().for_each(|part| assert_has(&text, part));
    }
}
