//! The parts of a signature that only the workbench shows.

use redmon_runtime::untyped::spec::{Equation, Spec};
use redmon_runtime::untyped::text::{Printer, Token, figures};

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
