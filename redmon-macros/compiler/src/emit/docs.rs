//! The generated docs, which read as the reference of the user's language.

use crate::resolve::{Rule, Signature};
use proc_macro2::TokenStream;
use quote::quote;

/// The user's docs, or else `fallback`, and then `rest` as a paragraph of its own.
pub fn described(docs: &TokenStream, fallback: &str, rest: &str) -> TokenStream {
    let first = if docs.is_empty() { quote!(#[doc = #fallback]) } else { docs.clone() };
    let rest = (!rest.is_empty()).then(|| quote!(#[doc = ""] #[doc = #rest]));
    quote!(#first #rest)
}

/// Text that shows as it stands, whatever backticks are in it.
pub fn verbatim(text: &str) -> String {
    let longest = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}text\n{}\n{fence}", text.trim_end())
}

pub fn rule(rule: &Rule) -> TokenStream {
    let manual = if rule.written.manual { "\n\nSearch never uses this rule." } else { "" };
    described(
        &rule.written.docs,
        &format!("The rule `{}`.", rule.name()),
        &(verbatim(&rule.written.to_string()) + manual),
    )
}

pub fn operation(signature: &Signature, op: usize) -> TokenStream {
    let (declaration, docs) = (signature.declaration(op), &signature.ops[op].docs);
    let own = signature.notations.iter().filter(|n| {
        n.judgment.is_none() && matches!(n.args[0], crate::resolve::Pat::Op(own, ..) if own == op)
    });
    let lines: Vec<_> = (!docs.is_empty())
        .then_some(&declaration)
        .into_iter()
        .chain(own.map(|notation| &notation.text))
        .cloned()
        .collect();
    described(
        docs,
        &format!("The operation `{declaration}`."),
        &if lines.is_empty() { String::new() } else { verbatim(&lines.join("\n")) },
    )
}

/// The whole signature, for the page of its module.
pub fn reference(signature: &Signature, needs_summary: bool) -> TokenStream {
    let mut docs = if needs_summary {
        quote!(#[doc = "A calculus, declared by its rules."])
    } else {
        quote!()
    };
    let mut add = |own: &TokenStream, text: String| {
        docs.extend(quote!(#[doc = ""] #own #[doc = ""] #[doc = #text]))
    };
    let production = |(id, sort): (usize, &crate::resolve::Sort)| {
        let ops = (0..signature.ops.len()).filter(|op| signature.ops[*op].sort == id);
        let indent = " ".repeat(sort.name.text.chars().count());
        format!("{} ::= variable", sort.name)
            + &ops
                .map(|op| format!("\n{indent}   | {}", signature.declaration(op)))
                .collect::<String>()
    };
    let mut grammar: Vec<_> = signature.sorts.iter().enumerate().map(production).collect();
    grammar.extend(
        (signature.sorts.len()..signature.judgments.len())
            .map(|id| format!("judgment {}", signature.judgment_declaration(id))),
    );
    let functions = (0..signature.functions.len())
        .map(|id| signature.judgment_declaration(signature.judgments.len() + id));
    grammar.extend(functions.map(|function| format!("function {function}")));
    add(&quote!(), format!("# Syntax\n\n{}", verbatim(&grammar.join("\n"))));
    // Notations share a block until one has docs of its own.
    for (number, run) in
        signature.notations.chunk_by(|a, b| a.docs.is_empty() && b.docs.is_empty()).enumerate()
    {
        if number == 0 {
            add(&quote!(), "# Notation".to_owned());
        }
        add(
            &run[0].docs,
            verbatim(
                &run.iter().map(|notation| notation.text.as_str()).collect::<Vec<_>>().join("\n"),
            ),
        );
    }
    for context in &signature.contexts {
        let frames = context.frames.iter().map(|frame| frame.rule.written.to_string());
        add(&quote!(), format!("# The context `{}`", context.name));
        add(&context.docs, verbatim(&frames.collect::<Vec<_>>().join("\n")));
    }
    for (title, rules) in [
        ("Equations", &signature.equations),
        ("Functions", &signature.clauses),
        ("Rules", &signature.rules),
    ] {
        for (number, rule) in rules.iter().enumerate() {
            if number == 0 {
                add(&quote!(), format!("# {title}"));
            }
            add(&rule.written.docs, verbatim(&rule.written.to_string()));
        }
    }
    docs
}
