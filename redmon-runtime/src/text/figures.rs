//! The parts of a signature as text, in the user's notation.

use super::print::Segment;
use super::{Grammar, Printer, Symbol, Token};
use crate::terms::spec::{BinderId, Claim, Hypothesis, Kind, MetaId, Op, Pat, Premise, Rule, Spec};
use crate::terms::{Args, Bindings, Name, Node, structure};

/// The declaration of an operation, as `abs(Term.Term)`.
pub fn operation(spec: &Spec, op: &Op) -> String {
    let argument = |position: usize| {
        let binder = |(sort, group): (&u16, Option<_>)| match group {
            Some(_) => format!("[{}].", spec.sort_name(*sort)),
            None => format!("{}.", spec.sort_name(*sort)),
        };
        let binders = op.args[position].binders.iter().zip(op.groups(position));
        binders.map(binder).collect::<String>() + &kind(spec, op.args[position].kind)
    };
    let written = (0..op.args.len()).filter(|at| !matches!(op.args[*at].kind, Kind::Names));
    match op.args {
        [] => op.name.to_owned(),
        _ => format!("{}({})", op.name, written.map(argument).collect::<Vec<_>>().join(", ")),
    }
}

/// A kind as a signature spells it.
pub fn kind(spec: &Spec, own: Kind) -> String {
    match own {
        Kind::Sort(sort) => spec.sort_name(sort).to_owned(),
        Kind::Data(data) => format!("{{{}}}", data.name),
        Kind::List(element) => format!("[{}]", kind(spec, *element)),
        Kind::Map(keys, value) => format!("[{{{}}} => {}]", keys.data.name, kind(spec, *value)),
        Kind::Names | Kind::Part => "names".to_owned(),
    }
}

fn named(scope: &[BinderId], index: u32) -> BinderId {
    scope[scope.len() - 1 - index as usize]
}

fn sign(text: &'static str) -> Segment {
    Segment::Text(Token::Punctuation, text)
}

/// Some runs of segments, with commas between them and brackets around.
fn bracketed(open: &'static str, runs: Vec<Vec<Segment>>, close: &'static str) -> Vec<Segment> {
    [vec![sign(open)], runs.join(&[sign(","), Segment::Space][..]), vec![sign(close)]].concat()
}

/// A pattern as a term whose leaves are [`Symbol`]s. `scope` holds the binders around it.
pub fn pattern(spec: &Spec, rule: &Rule, pat: &Pat, scope: &mut Vec<BinderId>) -> Node {
    let mut part = |pat| pattern(spec, rule, pat, scope);
    match *pat {
        Pat::Var(index, _) | Pat::Member(index, ..) => {
            Symbol::node(Token::Variable, rule.binder(named(scope, index)).name)
        }
        Pat::Expr(expr) if !expr.is_literal() => Symbol::node(Token::Code, expr.text),
        Pat::Expr(literal) => Symbol::node(Token::Data, literal.text),
        Pat::Meta(meta, args) | Pat::Plug(meta, args) => {
            metavariable(spec, rule, (meta, args), scope)
        }
        Pat::Op(..) => {
            operation_with(spec, rule, pat, scope, &|pat, scope| pattern(spec, rule, pat, scope))
        }
        Pat::Spread(_, terms) => {
            let terms = part(terms);
            let only = terms.items().find(|only| {
                terms.len() == 1 && Symbol::of(only).is_some_and(|it| it.repeated.is_some())
            });
            only.unwrap_or(&terms).clone()
        }
        Pat::Each(_, [each, rest]) => Node::cell(Symbol::dots(part(each)), as_rest(part(rest))),
        Pat::Entry { parts: [.., rest], .. } | Pat::Entries { parts: [.., rest], .. } => {
            let entries = match pat.children() {
                [key, value, _] => Node::list([Node::pair(part(key), part(value))]),
                parts => part(&parts[0]),
            };
            entries.reversed_onto(Node::empty()).reversed_onto(as_rest(part(rest)))
        }
        Pat::Call(function, args) => {
            let args = args.iter().map(|arg| vec![Segment::Term(part(arg))]).collect();
            Symbol::before(
                Token::Operation,
                spec.judgment(function).name,
                bracketed("(", args, ")"),
            )
        }
    }
}

/// The end of a sequence or a map. A metavariable or a call for all of it is written `..H`.
fn as_rest(rest: Node) -> Node {
    match Symbol::of(&rest) {
        Some(_) => {
            Node::list([Symbol::before(Token::Punctuation, "..", vec![Segment::Term(rest)])])
        }
        None => rest,
    }
}

/// `T`, `T{x := U}`, `E[T]`, or the last `T...` of a sequence.
fn metavariable(
    spec: &Spec,
    rule: &Rule,
    (meta, args): (MetaId, &[Pat]),
    scope: &mut Vec<BinderId>,
) -> Node {
    let (meta, mut pairs, mut hole) = (rule.meta(meta), Vec::new(), Vec::new());
    for (number, (dep, arg)) in meta.deps.iter().zip(args).enumerate() {
        let (term, binder) = (Segment::Term(pattern(spec, rule, arg, scope)), rule.binder(*dep));
        if meta.context.is_some() && number + 1 == args.len() {
            hole = bracketed("[", vec![vec![term]], "]");
        } else if !matches!(arg, Pat::Var(index, _) if named(scope, *index) == *dep) {
            let name = [Segment::Text(Token::Variable, binder.name)]
                .into_iter()
                .chain(binder.group.map(|_| sign("...")));
            pairs.push(name.chain([Segment::Space, sign(":="), Segment::Space, term]).collect());
        }
    }
    let pairs = if pairs.is_empty() { Vec::new() } else { bracketed("{", pairs, "}") };
    let token = if let Kind::Names = meta.kind { Token::Variable } else { Token::Meta };
    let symbol = Symbol::before(token, meta.name, [pairs, hole].concat());
    if meta.repeats > 0 { Node::list([Symbol::dots(symbol)]) } else { symbol }
}

/// An operation with what `argument` makes of each of its patterns.
fn operation_with(
    spec: &Spec,
    rule: &Rule,
    pat: &Pat,
    scope: &mut Vec<BinderId>,
    argument: &dyn Fn(&Pat, &mut Vec<BinderId>) -> Node,
) -> Node {
    let Pat::Op(id, binders, pats) = pat else { return argument(pat, scope) };
    let (op, mut args, mut rest) = (spec.op(*id), Args::new(), binders.iter());
    for (pat, arg) in pats.iter().zip(op.args) {
        let outer = scope.len();
        scope.extend(rest.by_ref().take(arg.binders.len()));
        args.push(argument(pat, scope));
        scope.truncate(outer);
    }
    if *id == structure::CELL {
        args[1] = as_rest(args[1].clone());
    }
    Node::op(op, args, binders.iter().map(|it| Some(Name::from(rule.binder(*it).name))).collect())
}

/// The term that a pattern needs, with the rule's own text for the parts not yet known.
pub fn expected(spec: &Spec, bindings: &Bindings, pat: &Pat, scope: &[BinderId]) -> Node {
    let (rule, scope) = (bindings.rule, &mut scope.to_vec());
    bindings.evaluate(pat, scope.len() as u32, &mut ()).unwrap_or_else(|_| match pat {
        Pat::Op(..) => operation_with(spec, rule, pat, scope, &|pat, scope| {
            expected(spec, bindings, pat, scope)
        }),
        _ => pattern(spec, rule, pat, scope),
    })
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
    dotted(printer, claim.repeats.len(), is_closed(spec, claim), |it| {
        it.claim(claim.judgment, &args)
    });
}

/// Whether a claim ends in a bracket of its own.
fn is_closed(spec: &Spec, claim: &Claim) -> bool {
    !spec.is_step(claim.judgment)
        && spec.notations.iter().all(|it| it.judgment != Some(claim.judgment))
}

/// Prints something with `...` after it some times, in brackets unless it `is_closed`.
fn dotted(
    printer: &mut Printer<'_>,
    times: usize,
    is_closed: bool,
    print: impl FnOnce(&mut Printer<'_>),
) {
    let is_enclosed = times > 0 && !is_closed;
    is_enclosed.then(|| printer.token(Token::Punctuation, "("));
    print(printer);
    is_enclosed.then(|| printer.token(Token::Punctuation, ")"));
    for time in 0..times {
        printer.space_if(time > 0);
        printer.token(Token::Punctuation, "...");
    }
}

pub fn print_premise(printer: &mut Printer<'_>, spec: &Spec, rule: &Rule, premise: &Premise) {
    let word = |printer: &mut Printer<'_>, word| {
        printer.token(Token::Punctuation, word);
        printer.space_if(true);
    };
    let test = |printer: &mut Printer<'_>, left: (Token, &str), is_in, right| {
        printer.token(left.0, left.1);
        printer.spaced(Token::Punctuation, if is_in { "in" } else { "notin" });
        printer.token(Token::Meta, rule.meta(right).name);
    };
    match premise {
        Premise::Holds(part) => print_hypothesis(printer, spec, rule, part),
        Premise::Not(part) => {
            word(printer, "not");
            print_hypothesis(printer, spec, rule, part);
        }
        Premise::Occurs(binder, meta) | Premise::Absent(binder, meta) => {
            test(
                printer,
                (Token::Variable, rule.binder(*binder).name),
                matches!(premise, Premise::Occurs(..)),
                *meta,
            );
        }
        Premise::Key(key) => {
            test(printer, (Token::Meta, rule.meta(key.key).name), key.is_in, key.map)
        }
        Premise::Guess(meta) => {
            word(printer, "guess");
            let meta = rule.meta(*meta);
            dotted(printer, meta.repeats.into(), true, |it| it.token(Token::Meta, meta.name));
        }
        Premise::Where(expr) => {
            word(printer, "where");
            printer.token(Token::Code, expr.text);
        }
        Premise::Equal(sides) | Premise::Differ(sides) => {
            let side =
                |side: usize| pattern(spec, rule, &sides.sides[side], &mut sides.context.to_vec());
            printer.argument(&side(0), Kind::Part);
            printer.spaced(
                Token::Punctuation,
                if let Premise::Equal(_) = premise { "=" } else { "!=" },
            );
            printer.argument(&side(1), Kind::Part);
        }
        Premise::Each(..) => {
            let within =
                |it: &&Premise| if let Premise::Each(_, inner) = **it { Some(inner) } else { None };
            let times = std::iter::successors(Some(premise), within).count() - 1;
            let is_closed = premise
                .hypothesis()
                .is_some_and(|it| !it.assumptions.is_empty() || is_closed(spec, &it.claim));
            dotted(printer, times, is_closed, |it| print_premise(it, spec, rule, premise.once()));
        }
    }
}

fn print_hypothesis(printer: &mut Printer<'_>, spec: &Spec, rule: &Rule, part: &Hypothesis) {
    for (number, assumption) in part.assumptions.iter().enumerate() {
        printer.token(Token::Punctuation, if number == 0 { "(" } else { "," });
        printer.space_if(number > 0);
        print_claim(printer, spec, rule, assumption, part.context);
    }
    let assumes = !part.assumptions.is_empty();
    assumes.then(|| printer.spaced(Token::Punctuation, "|-"));
    print_claim(printer, spec, rule, &part.claim, part.context);
    assumes.then(|| printer.token(Token::Punctuation, ")"));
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
