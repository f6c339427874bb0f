//! The parts of a signature that only the workbench shows.

use crate::Name;
use redmon_runtime::untyped::spec::{
    BinderId, Context, Equation, Frame, MetaId, Notation, Pat, Rule, SortId, Spec,
};
use redmon_runtime::untyped::text::{Printer, Symbol, Token, figures};
use redmon_runtime::untyped::{Args, Node, Replacement, Syntactic};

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

/// A binder of a notation's pattern.
pub struct NotationBinder {
    pub id: BinderId,
    pub sort: SortId,
    /// The hole for its names, if it is a group.
    pub group: Option<MetaId>,
}

/// The binders of a notation's pattern, each once, outermost first.
pub fn notation_binders(spec: &Spec, notation: &Notation) -> Vec<NotationBinder> {
    let mut found = Vec::<NotationBinder>::new();
    let mut visit = |pat: &Pat| {
        let Pat::Op(op, ids, args) = *pat else { return };
        let op = spec.op(op);
        let binders = (0..args.len()).flat_map(|at| op.args[at].binders.iter().zip(op.groups(at)));
        for (&id, (&sort, names)) in ids.iter().zip(binders) {
            if found.iter().all(|known| known.id != id) {
                let group = names.and_then(|at| args[at].as_meta());
                found.push(NotationBinder { id, sort, group });
            }
        }
    };
    notation.args.iter().for_each(|pat| pat.walk(&mut visit));
    found
}

/// What to call the parts of a notation's pattern, which the tables do not name.
pub trait Lettering {
    fn hole(&self, hole: MetaId) -> Node;

    fn binder(&self, binder: BinderId) -> String;

    /// A notation's pattern as a term. `scope` holds the binders around it.
    fn instance(&self, spec: &Spec, pat: &Pat, scope: &[BinderId]) -> Node {
        let part = |pat| self.instance(spec, pat, scope);
        match *pat {
            Pat::Var(index, sort) => Node::bound(index, sort),
            Pat::Member(index, ..) => {
                Symbol::node(Token::Variable, self.binder(scope[scope.len() - 1 - index as usize]))
            }
            Pat::Meta(hole, _) => self.hole(hole),
            Pat::Expr(literal) => Symbol::node(Token::Data, literal.text),
            Pat::Each(_, [each, rest]) => Node::cell(Symbol::dots(part(each)), part(rest)),
            Pat::Entries { parts: [pairs, _], .. } => part(pairs),
            Pat::Op(op, binders, pats) => {
                let (op, mut args) = (spec.op(op), Args::new());
                for (at, pat) in pats.iter().enumerate() {
                    let own = &binders[op.binders_before(at)..op.binders_before(at + 1)];
                    args.push(self.instance(spec, pat, &[scope, own].concat()));
                }
                let names = binders.iter().map(|binder| Some(Name::from(self.binder(*binder))));
                Node::op(op, args, names.collect())
            }
            Pat::Spread(..) | Pat::Entry { .. } | Pat::Call(..) | Pat::Plug(..) => {
                unreachable!("the macro refuses these in a notation")
            }
        }
    }
}
