//! The LaTeX source.

use crate::assert_has;
use crate::calculi::*;
use redmon::latex::{Excerpt, PickError, actions, derivation, document, grammar, rules};
use redmon::prelude::*;

/// Data with the name of one of the generated tables.
pub type Letter = char;

reduction_signature! {
    /// It says nothing about print, and has the keywords of that as names.
    pub signature unspelled {
        type Store = [{u32} => Term];
        sort Term {
            num({i64}), add(Term, Term), abs(Type, Term.Term), if(Term, Term, Term), tuple([Term]),
            let([Term], [Term].Term), loc({u32}), heap(Store, Term), latex({Letter}), letters(Term),
        }
        sort Type { int, arrow(Type, Type) }

        notation num(N)        = "{N}";
        notation add(T, U)     = "{T} + {U}", left 5;
        notation arrow(A, B)   = "{A} => {B}", right 5;
        notation tuple([T...]) = "<$({T}), *>";

        judgment value(in Term);
        rule value_num   { value(num(_)) }
        rule value_tuple { value(V)... --- value(tuple([V...])) }

        context E: Term { add(E, _); value(V) --- add(V, E); }
        function size(Term) -> {i64} { size(tuple([T...])) = {T.len() as i64}; size(_) = 1; }

        rule add    { K: {i64}, where Some(K) = {N.checked_add(M)} --- add(num(N), num(M)) ~> num({K * 2}) }
        rule size   { letters(num(M)) ~> num({M.abs()}) }
        rule latex  { letters(add(num(N), U)) ~> num({N.abs()}) }
        rule let    { value(V)... --- let([V...], [x...]. T) ~> T{x... := V...} }
        rule new    { L notin H --- heap(H, E[letters(T)]) ~> heap([L => T, ..H], E[loc(L)]) }
        congruence abs[1], if[0], letters;

        judgment of(in Term, out Type);
        notation of(T, A) = "{T} : {A}";
        rule of_num { of(num(N), int) }
        rule of_abs { (of(x, A) |- of(T, B)) --- of(abs(A, x. T), arrow(A, B)) }
        rule of_let { of(T, A)..., (of(x, A)... |- of(U, B)) --- of(let([T...], [x...]. U), B) }
    }

    pub signature spelled extends unspelled {
        letters Term  = T as "t", U as "u", V as "v", x;
        letters Type  = A as "σ", B as r"\tau";
        letters {i64} = N as "i", M as "j", K as "k";
        letters Store = H;
        latex add(T, U)     = r"#T \oplus #U";
        latex tuple([T...]) = r"\langle $(#T); * \rangle";
        latex value(T)      = r"#T \downarrow";
        latex size(T)       = "|#T|";
        latex E             = r"\mathcal{E}";
        latex T ~> U        = r"#T \to #U";
        latex {N.abs()}     = "|#N|";
        latex where Some(K) = {N.checked_add(M)} = "#K = #N + #M";
    }
}

pub fn typing(text: &str) -> stlc::OfProof {
    stlc::judgments::of(&text.parse::<stlc::Term>().unwrap()).first().unwrap().unwrap()
}

pub fn deep_step(depth: usize) -> tower::TermStep {
    let term = (0..depth).fold(tower::z(), |term, _| tower::s(term));
    tower::Sig::steps(&term).next().unwrap().unwrap()
}

pub fn awkward_step(term: &awkward::Term) -> String {
    derivation(&awkward::Sig::steps(term).first().unwrap().unwrap())
}

pub fn numbered_step(text: &str) -> String {
    derivation(
        &lambda::Sig::steps(&text.parse::<lambda::Term>().unwrap()).first().unwrap().unwrap(),
    )
}

/// Looks for some parts in a fragment, whatever its spaces, fonts and braces.
#[track_caller]
fn assert_sets(source: &str, parts: &[&str]) {
    let bare = |source: &str| {
        let breaks = ('1'..='9').map(|rank| format!(r"\redmonbreak{rank}"));
        let noise = [r"\;", r"\,", r"\textsf", r"\texttt", r"\ensuremath"].map(String::from);
        let source = breaks.chain(noise).fold(source.to_owned(), |rest, it| rest.replace(&it, ""));
        source.replace([' ', '\n', '{', '}'], "")
    };
    let (_, body) = source.rsplit_once(r"\redmonRestore}").expect("the commands come first");
    parts.iter().for_each(|part| assert_has(&bare(body), &bare(part)));
}

#[test]
fn the_grammar_says_what_each_letter_ranges_over() {
    assert_sets(
        &grammar::<system_f::Sig>(),
        &[
            r"\alpha, \beta \in \text{\redmonname{Type variable}}",
            r"t, u ::= x \redmonor \lambda x:\sigma. t \redmonor t t",
            r"\sigma, \tau ::= \alpha \redmonor \sigma \to \sigma \redmonor \forall \alpha. \sigma",
        ],
    );
    assert_sets(
        &grammar::<spelled::Sig>(),
        &[r"i, j, k \in i64", r"H ::= [L_1 \mapsto t_1, \ldots"],
    );
    assert_sets(&grammar::<awkward::Sig>(), &[r"z{\'e}ro"]);
}

#[test]
fn letters_that_are_not_declared_are_those_of_the_rules() {
    assert_sets(&grammar::<unspelled::Sig>(), &[r"N, M, K \in i64", "A, B ::= int"]);
}

#[test]
fn a_metavariable_takes_a_letter_of_its_own_sort() {
    assert_sets(&rules::<unspelled::Sig>(), &[r"abs(A, x. U) \rightsquigarrow abs(A, x. U_2)"]);
    // The third argument is no `v`, which is for values.
    assert_sets(&rules::<spelled::Sig>(), &[r"i\downarrow", r"if(t, u, t_3) \to if(t_2, u, t_3)"]);
}

#[test]
fn rules_and_equations_have_bars_and_names() {
    assert_sets(
        &rules::<explicit::Sig>(),
        &[
            r"\redmoninfer{gc}{x \notin \mathrm{fv}(T)}{T[x/U] \rightsquigarrow T}",
            r"\redmoninfer{abs\_0}{T \rightsquigarrow T_2}",
            r"\redmoninfer{exchange}{y \notin \mathrm{fv}(U) \qquad",
        ],
    );
}

#[test]
fn notations_conditions_and_expressions_have_their_spellings() {
    let (condition, other_name) =
        (r"{k = i + j}{i \oplus j \to \redmonvalue{k \cdot 2}}", r"\to |j|");
    assert_sets(
        &rules::<spelled::Sig>(),
        &[condition, r"\to |i|", other_name, r"\mathcal{E}[loc(L)]"],
    );
    assert_sets(&rules::<unspelled::Sig>(), &[r"A \Rightarrow B", r"\redmonvalue{N.abs()}"]);
}

#[test]
fn a_spelling_keeps_the_level_of_its_notation_and_leaves_text_alone() {
    let text = "letters(1 + (2 + 3 + (4 + x)))";
    let term: spelled::Term = text.parse().unwrap();
    assert_eq!(term.to_string(), text);
    let step = spelled::Sig::steps(&term).first().unwrap().unwrap();
    assert_sets(&derivation(&step), &[r"letters(1 \oplus (2 \oplus 3 \oplus (4 \oplus x))) \to 1"]);
}

#[test]
fn a_script_never_follows_another() {
    reduction_signature! {
        signature scripts {
            sort Term { star(Term), dagger(Term), pow(Term, Term) }
            latex star(T)   = "#T^*";
            latex dagger(T) = r"#T^\dagger";
            latex pow(T, U) = "#T^#U", left 1;
            rule all { pow(dagger(star(T)), U) ~> pow(pow(T, U), U) }
        }
    }
    let source = rules::<scripts::Sig>();
    [r"T^*{}^\dagger{}^{U}", "T^{U}{}^{U}"].iter().for_each(|part| assert_has(&source, part));
}

#[test]
fn a_context_is_a_line_of_grammar() {
    let line =
        r"\mathcal{E} ::= \square \redmonor \mathcal{E} \oplus t \redmonor v \oplus \mathcal{E}";
    assert_sets(&grammar::<spelled::Sig>(), &[&format!(r"{line} \redmonif{{where}} v \downarrow")]);
}

#[test]
fn a_function_is_its_equations() {
    let clauses = [
        r"\redmonrow{|\langle t_1; \ldots; t_n \rangle|}{=",
        r"\redmonrow{|t|}{= 1 \redmonif{otherwise}}",
    ];
    assert_sets(&rules::<spelled::Sig>(), &clauses);
}

#[test]
fn sequences_of_one_length_end_in_one_index() {
    assert_sets(
        &rules::<spelled::Sig>(),
        &[
            r"{v_1 \downarrow \cdots v_n \downarrow}{let([v_1, \ldots, v_n], [x_1, \ldots, x_n]. t)",
            r"\redmonreplace{x_1}{v_1}, \ldots, \redmonreplace{x_n}{v_n}",
        ],
    );
}

#[test]
fn rules_show_a_context_if_asked() {
    assert_sets(&rules::<system_f::Sig>(), &[r"{of\_abs}{x : \sigma \vdash t : \tau}{\lambda"]);
    assert_sets(
        &Excerpt::<system_f::Sig>::new().assumptions().to_string(),
        &[
            r"{assumption}{x : \sigma \in \Gamma}{\Gamma \vdash x : \sigma}",
            r"{of\_abs}{\Gamma, x : \sigma \vdash t : \tau}{\Gamma \vdash \lambda",
            r"{of\_tabs}{\Gamma, \alpha \vdash t : \sigma}",
            r"{app\_0}{t \rightsquigarrow t_2}",
        ],
    );
}

#[test]
fn a_guess_is_no_premise_in_print() {
    reduction_signature! {
        signature guessing {
            sort Term { nil }
            sort Type { list(Type) }
            judgment of(in Term, out Type);
            rule of_nil { guess A --- of(nil, list(A)) }
        }
    }
    assert_has(&rules::<guessing::Sig>(), r"\redmoninfer{of\_nil}{}{");
}

#[test]
fn an_excerpt_holds_just_what_is_picked() {
    let names = |excerpt: Excerpt<spelled::Sig>| {
        let source = excerpt.to_string();
        let rules = source.split(r"\redmonfigure{\redmoninfer{").skip(1);
        let names = Vec::from_iter(rules.map(|it| it[..it.find('}').unwrap()].replace('\\', "")));
        (names.join(" "), source.contains("::="))
    };
    let all = Excerpt::<spelled::Sig>::new;
    assert_eq!(names(all().rule("new").unwrap().rule("add").unwrap()), ("add new".into(), false));
    assert_eq!(
        names(all().rule("value_*").unwrap().grammar()),
        ("value_num value_tuple".into(), true)
    );
    assert_eq!(names(all().judgment("of").unwrap()), ("of_num of_abs of_let".into(), false));
    assert_eq!(names(all().judgment("Term").unwrap()), names(all().judgment("~>").unwrap()));
    assert_sets(&all().judgment("size").unwrap().to_string(), &["otherwise"]);

    assert!(matches!(all().rule("of"), Err(PickError::Rule { .. })));
    assert_eq!(
        all().judgment("Type").unwrap_err().to_string(),
        "there is no judgment `Type`; the signature has `Term`, `value`, `of`, `size`"
    );
}

#[test]
fn a_derivation_shows_all_that_is_assumed() {
    assert_sets(
        &derivation(&typing("λn: int. λb: bool. n")),
        &[
            r"{assumption}{}{n : int, b : bool \vdash n : int}",
            r"{n : int \vdash \lambda b: bool. n : bool \to int}",
        ],
    );
    let term: spelled::Term = "let([1, 2], [a, b]. b)".parse().unwrap();
    let group = spelled::judgments::of(&term).first().unwrap().unwrap();
    assert_sets(&derivation(&group), &[r"{a : int, b : int \vdash b : int}"]);
}

#[test]
fn a_long_context_has_a_name() {
    assert_sets(
        &derivation(&typing("λf: int → int → int. λn: int. n")),
        &[r"\redmonrow{\redmongamma{1}}{= f : int \to int \to int", r"\vdash n : int}"],
    );
}

#[test]
fn an_action_is_a_path_with_its_rules() {
    assert_sets(
        &actions(&Erasure::ACTIONS),
        &[
            r"\redmonheading{\mbox{\redmonname{type\_beta}}}",
            r"\rightsquigarrow T\{x := U\} \qquad \mbox{\redmonname{beta}}",
        ],
    );
}

#[test]
fn a_tall_derivation_is_split_with_no_inference_lost() {
    let step = deep_step(100);
    let source = derivation(&step);
    assert_sets(&source, &[r"\redmontree{1}", r"\redmonpart{1}"]);
    assert_eq!(source.matches(r"\redmoninfer{").count() as u64, step.size());
}

#[test]
fn a_huge_derivation_says_what_is_left_out() {
    assert_has(&derivation(&shared_derivation(40)), &format!("{} more", (1u64 << 40) - 2));
    assert_has(&derivation(&deep_step(3000)), "2000 more");
}

#[test]
fn a_document_is_ascii_and_defines_its_commands_once() {
    let source = document(
        &(grammar::<awkward::Sig>() + &rules::<awkward::Sig>() + &awkward_step(&hostile())),
    );
    assert!(source.is_ascii());
    assert_has(&source, r"\redmonchar{2603}");
    assert_eq!(source.matches(r"\providecommand{\redmoninfer}").count(), 1);
}

#[test]
fn digits_of_both_kinds_make_one_subscript() {
    assert_has(&numbered_step("(λy. λx₁. y) x₁"), r"\lambda x_{2}.\;x_{1}");
    assert_has(&numbered_step("(λy. y) x₁2₃'"), r"x_{123}{}'");
}
