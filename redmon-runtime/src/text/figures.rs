//! The parts of a signature as text, in the user's notation.

use super::{Grammar, Printer, Symbol, Token};
use crate::terms::spec::{BinderId, Claim, Kind, Op, Pat, Premise, Rule, Spec};
use crate::terms::{Args, Bindings, Name, Node};

/// The declaration of an operation, as `abs(Term.Term)`.
pub fn operation(spec: &Spec, op: &Op) -> String {
    let argument = |arg: &crate::terms::spec::Arg| {
        let binders: String =
            arg.binders.iter().map(|sort| format!("{}.", spec.sort_name(*sort))).collect();
        binders + &kind(spec, arg.kind)
    };
    match op.args {
        [] => op.name.to_owned(),
        args => {
            format!("{}({})", op.name, args.iter().map(argument).collect::<Vec<_>>().join(", "))
        }
    }
}

/// A sort's name, or a Rust type in braces.
pub fn kind(spec: &Spec, kind: Kind) -> String {
    match kind {
        Kind::Sort(sort) => spec.sort_name(sort).to_owned(),
        Kind::Data(data) => format!("{{{}}}", data.name),
    }
}

/// A pattern as a term whose leaves are [`Symbol`]s. `scope` holds the binders around it.
pub fn pattern(spec: &Spec, rule: &Rule, pat: &Pat, scope: &mut Vec<BinderId>) -> Node {
    let named = |scope: &[BinderId], index: u32| scope[scope.len() - 1 - index as usize];
    match pat {
        Pat::Var(index, _) => Symbol::node(Token::Variable, rule.binder(named(scope, *index)).name),
        Pat::Expr(expr) if !expr.is_literal() => Symbol::node(Token::Code, expr.text),
        Pat::Expr(literal) => Symbol::node(Token::Data, literal.text),
        Pat::Meta(meta, args) => {
            let (meta, mut substitution) = (rule.meta(*meta), Vec::new());
            for (dep, arg) in meta.deps.iter().zip(*args) {
                if !matches!(arg, Pat::Var(index, _) if named(scope, *index) == *dep) {
                    substitution.push((rule.binder(*dep).name, pattern(spec, rule, arg, scope)));
                }
            }
            Symbol { kind: Token::Meta, text: meta.name.to_owned(), substitution }.into_node()
        }
        Pat::Op(id, binders, pats) => {
            let (op, mut args, mut rest) = (spec.op(*id), Args::new(), binders.iter());
            for (pat, arg) in pats.iter().zip(op.args) {
                let outer = scope.len();
                scope.extend(rest.by_ref().take(arg.binders.len()));
                args.push(pattern(spec, rule, pat, scope));
                scope.truncate(outer);
            }
            Node::op(
                op,
                args,
                binders.iter().map(|b| Some(Name::from(rule.binder(*b).name))).collect(),
            )
        }
    }
}

/// Prints a claim of a rule, under the binders of `context`.
pub fn print_claim(
    printer: &mut Printer<'_>,
    spec: &Spec,
    rule: &Rule,
    claim: &Claim,
    context: &[BinderId],
) {
    let args: Args =
        claim.args.iter().map(|pat| pattern(spec, rule, pat, &mut context.to_vec())).collect();
    printer.claim(claim.judgment, &args);
}

pub fn print_premise(printer: &mut Printer<'_>, spec: &Spec, rule: &Rule, premise: &Premise) {
    match premise {
        Premise::Holds(hypothesis) => {
            for (number, assumption) in hypothesis.assumptions.iter().enumerate() {
                printer.token(Token::Punctuation, if number == 0 { "(" } else { "," });
                printer.space_if(number > 0);
                print_claim(printer, spec, rule, assumption, hypothesis.context);
            }
            let assumes = !hypothesis.assumptions.is_empty();
            assumes.then(|| printer.spaced(Token::Punctuation, "|-"));
            print_claim(printer, spec, rule, &hypothesis.claim, hypothesis.context);
            assumes.then(|| printer.token(Token::Punctuation, ")"));
        }
        Premise::Occurs(binder, meta) | Premise::Absent(binder, meta) => {
            printer.token(Token::Variable, rule.binder(*binder).name);
            printer.spaced(
                Token::Punctuation,
                if matches!(premise, Premise::Occurs(..)) { "in" } else { "notin" },
            );
            printer.token(Token::Meta, rule.meta(*meta).name);
        }
        Premise::Where(expr) => {
            printer.token(Token::Punctuation, "where");
            printer.space_if(true);
            printer.token(Token::Code, expr.text);
        }
    }
}

fn text(grammar: &Grammar, print: impl FnOnce(&mut Printer<'_>)) -> String {
    let mut text = String::new();
    print(&mut Printer::new(grammar, &mut text));
    text
}

pub fn conclusion(grammar: &Grammar, rule: &Rule) -> String {
    text(grammar, |printer| print_claim(printer, grammar.spec, rule, &rule.conclusion, &[]))
}

pub fn premise(grammar: &Grammar, rule: &Rule, premise: &Premise) -> String {
    text(grammar, |printer| print_premise(printer, grammar.spec, rule, premise))
}

/// A side condition, with the data that it was tested on.
pub fn condition(bindings: &Bindings, premise: &Premise) -> String {
    let rule = bindings.rule;
    match premise {
        Premise::Where(expr) => {
            let value = |meta: &u16| match (rule.meta(*meta).kind, bindings.get(*meta)) {
                (Kind::Data(data), Some(node)) => {
                    Some(format!("{} = {}", rule.meta(*meta).name, (data.write)(node.datum())))
                }
                _ => None,
            };
            let values: Vec<_> = expr.reads.iter().filter_map(value).collect();
            let with = if values.is_empty() { "" } else { " with " };
            format!("`where {}`{with}{}", expr.text, values.join(", "))
        }
        Premise::Occurs(binder, meta) => {
            format!("`{} in {}`", rule.binder(*binder).name, rule.meta(*meta).name)
        }
        Premise::Absent(..) | Premise::Holds(_) => "a premise".to_owned(),
    }
}

/// The term that a pattern needs, with the rule's own text for the parts not yet known.
pub fn expected(bindings: &Bindings, pat: &Pat, depth: u32) -> Node {
    bindings.build_or(pat, depth, &|unknown| match unknown {
        Pat::Meta(meta, _) => Symbol::node(Token::Meta, bindings.rule.meta(*meta).name),
        Pat::Expr(expr) => Symbol::node(Token::Code, expr.text),
        _ => Symbol::node(Token::Meta, "_"),
    })
}
