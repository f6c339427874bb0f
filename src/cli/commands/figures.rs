//! Equations, clauses and contexts as text.

use redmon_runtime::untyped::spec::{Context, Equation, Frame, Rule, Spec};
use redmon_runtime::untyped::text::{Printer, Symbol, Token, figures};
use redmon_runtime::untyped::{Node, Replacement, Syntactic};

/// Prints the two sides of an equation.
pub fn print_equation(
    printer: &mut Printer<'_>,
    spec: &Spec,
    Equation { rule, oriented }: &Equation,
) {
    let side =
        |side: usize| figures::pattern(spec, rule, &rule.conclusion.args[side], &mut Vec::new());
    printer.term(&side(0));
    printer.spaced(Token::Punctuation, if *oriented { "=>" } else { "=" });
    printer.term(&side(1));
}

/// Prints a clause of a function, with its conditions after it.
pub fn print_clause(printer: &mut Printer<'_>, spec: &Spec, clause: &Rule) {
    figures::print_claim(printer, spec, clause, &clause.conclusion, &[]);
    print_conditions(printer, spec, clause);
}

/// Prints a context as a line of grammar.
pub fn print_context(printer: &mut Printer<'_>, spec: &Spec, context: &Context) {
    printer.token(Token::Meta, context.name);
    printer.spaced(Token::Punctuation, "::=");
    let may_be_bare = context.sort == context.hole;
    if may_be_bare {
        printer.token(Token::Punctuation, "□");
    }
    for (number, frame) in context.frames.iter().enumerate() {
        if may_be_bare || number > 0 {
            printer.spaced(Token::Punctuation, "|");
        }
        printer.term(&frame_pattern(spec, frame));
        print_conditions(printer, spec, &frame.rule);
    }
}

/// A frame that is inherited has the name of its heir in the hole.
pub fn frame_pattern(spec: &Spec, Frame { rule, hole, inner }: &Frame) -> Node {
    let pattern = figures::pattern(spec, rule, &rule.conclusion.args[0], &mut Vec::new());
    pattern.replace_free(|variable, _| match variable.downcast::<Symbol>() {
        Some(symbol) if symbol.text == rule.meta(*hole).name && symbol.after.is_empty() => {
            Replacement::Term(Symbol::node(Token::Meta, spec.context(*inner).name))
        }
        _ => Replacement::Keep,
    })
}

fn print_conditions(printer: &mut Printer<'_>, spec: &Spec, rule: &Rule) {
    for (number, premise) in rule.premises.iter().enumerate() {
        printer.space_if(number == 0);
        printer.token(Token::Punctuation, if number == 0 { "(if" } else { "," });
        printer.space_if(true);
        figures::print_premise(printer, spec, rule, premise);
    }
    if !rule.premises.is_empty() {
        printer.token(Token::Punctuation, ")");
    }
}
