//! A function as its equations.

use super::claims::COMMA;
use super::formula::{heading, rows};
use super::schema::Schema;
use super::style::Style;
use redmon_runtime::untyped::spec::{JudgmentId, Pat, Rule};

pub fn function(style: &Style, id: JudgmentId) -> String {
    let clauses =
        Vec::from_iter(style.spec.clauses.iter().filter(|it| it.conclusion.judgment == id));
    let equation = |(number, clause): (usize, &&Rule)| {
        let mut schema = Schema::new(style, clause);
        let ([call, result], conditions) =
            (schema.equation(&clause.conclusion), schema.premises(false));
        // The first clause that applies is taken, so a later one may be no equation by itself.
        let is_later =
            clauses[..number].iter().any(|earlier| overlap(inputs(earlier), inputs(clause)));
        let words = match (is_later, conditions.is_empty()) {
            (false, true) => return [call, result],
            (true, true) => r"\redmonif{otherwise}",
            (true, false) => r"\redmonif{otherwise, if}\;",
            (false, false) => r"\redmonif{if}\;",
        };
        [call, result + words + &conditions.join(COMMA)]
    };
    let form = Schema::new(style, &style.forms.judgments[usize::from(id)]).conclusion(false);
    heading(&form) + &rows(clauses.iter().enumerate().map(equation))
}

fn inputs(clause: &Rule) -> &'static [Pat] {
    &clause.conclusion.args[..clause.conclusion.args.len() - 1]
}

/// Whether some terms may fit both.
fn overlap(these: &[Pat], those: &[Pat]) -> bool {
    these.iter().zip(those).all(|pair| match pair {
        (Pat::Op(a, _, these), Pat::Op(b, _, those)) => a == b && overlap(these, those),
        (Pat::Expr(a), Pat::Expr(b)) if a.is_literal() && b.is_literal() => {
            a.constant() == b.constant()
        }
        _ => true,
    })
}
