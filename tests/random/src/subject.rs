//! The system under test: a calculus as redmon loads it, and the way of terms in and out.

use crate::calculus::Calculus;
use crate::reference::{Term, Var};
use crate::source::{applied, binder_name};
use redmon_compiler::load::{Code, Next, Rust, load};
use redmon_runtime::untyped::text::Shown;
use redmon_runtime::untyped::{DataType, Datum, Node, Proof, Shape, Theory, spec};

#[derive(Clone, Copy)]
pub struct Subject {
    pub theory: &'static Theory,
}

/// All the Rust that [`crate::source`] writes.
struct Numbers;

static NUMBER: DataType = DataType::of::<u32>("u32");

impl Rust for Numbers {
    fn data(&self, _: &str) -> Option<&'static DataType> {
        Some(&NUMBER)
    }

    fn keys(&self, _: &str) -> Option<(&'static spec::Keys, Next)> {
        static KEYS: spec::Keys = spec::Keys::of::<u32>(&NUMBER);
        Some((&KEYS, |greatest| Some(Datum::new(greatest.map_or(0, |key| key.get::<u32>() + 1)))))
    }

    fn code(&self, text: &str) -> Option<Code> {
        fn give(results: &mut Vec<Datum>, number: Option<u32>) -> bool {
            results.extend(number.map(Datum::new));
            number.is_some()
        }
        Some(match text {
            "0" => |_, results| give(results, Some(0)),
            "1" => |_, results| give(results, Some(1)),
            "2" => |_, results| give(results, Some(2)),
            _ if text.contains('%') => {
                |n, results| give(results, Some((n[0].get::<u32>() + 1) % 3))
            }
            _ if text.contains('<') => |n, _| n[0].get::<u32>() < n[1].get(),
            _ if text.contains("checked_sub") => {
                |n, results| give(results, n[0].get::<u32>().checked_sub(1))
            }
            _ => return None,
        })
    }
}

impl Subject {
    pub fn new(calculus: &Calculus) -> Subject {
        let spec = load(&calculus.to_string(), &Numbers).unwrap_or_else(|error| panic!("{error}"));
        Subject { theory: Box::leak(Box::new(Theory::new(spec))) }
    }

    pub fn node(self, term: &Term) -> Node {
        self.node_under(term, &mut Vec::new())
    }

    fn node_under(self, term: &Term, scope: &mut Vec<Var>) -> Node {
        match term {
            Term::Number(number) => Node::data(Datum::new(*number)),
            Term::Var(var) => match (scope.iter().rev().position(|bound| bound == var), var) {
                (Some(index), _) => Node::bound(index as u32, var.sort() as u16),
                (None, Var::Free(sort, name)) => {
                    Node::named(&binder_name(name + 3 * sort), *sort as u16)
                }
                _ => panic!("{var:?} is not bound"),
            },
            Term::Op(op, args) => {
                let name = |var: &Var| match var {
                    Var::Fresh(_, number) => Some(binder_name(*number as usize % 4).into()),
                    _ => None,
                };
                let hints = args.iter().flat_map(|(binders, _)| binders).map(name).collect();
                let argument = |(binders, arg): &(Vec<Var>, Term)| {
                    scope.extend(binders);
                    let node = self.node_under(arg, scope);
                    scope.truncate(scope.len() - binders.len());
                    node
                };
                Node::op(
                    self.theory.spec.op(*op as u16),
                    args.iter().map(argument).collect(),
                    hints,
                )
            }
        }
    }

    /// Panics unless the term is well scoped, and has no free variable that a test did not give.
    pub fn term(self, node: &Node) -> Term {
        Subject::term_under(node, &mut Vec::new())
    }

    fn term_under(node: &Node, scope: &mut Vec<Var>) -> Term {
        match node.shape() {
            Shape::Data(datum) => Term::Number(datum.get()),
            Shape::Bound(index, sort) => {
                let var = scope
                    .iter()
                    .nth_back(index as usize)
                    .filter(|var| var.sort() == usize::from(sort));
                Term::Var(*var.expect("a variable has left its binder"))
            }
            Shape::Free(variable, sort) => {
                let sort = usize::from(sort);
                let name = (0..3).find(|name| variable.name() == binder_name(name + 3 * sort));
                Term::Var(Var::Free(sort, name.expect("a variable has left its binder")))
            }
            Shape::Op(op, args) => {
                let argument = |(declared, arg): (&redmon_runtime::untyped::spec::Arg, &Node)| {
                    let outer = scope.len();
                    let level = |(sort, level): (&u16, usize)| Var::Level((*sort).into(), level);
                    scope.extend(declared.binders.iter().zip(outer..).map(level));
                    let arg = Subject::term_under(arg, scope);
                    (scope.split_off(outer), arg)
                };
                Term::Op(op.id.into(), op.args.iter().zip(args).map(argument).collect())
            }
        }
    }

    /// In plain syntax, with the names of binders.
    pub fn plain(self, node: &Node) -> String {
        match node.shape() {
            Shape::Data(datum) => datum.get::<u32>().to_string(),
            _ => format!("{:#}", Shown::new(self.theory.grammar(), node)),
        }
    }

    pub fn show(self, term: &Term) -> String {
        self.plain(&self.node(term))
    }
}

/// The rules of a derivation, as the reference lists them.
pub fn rules_of(proof: &Proof) -> String {
    applied(proof.rule_name(), proof.premises().iter().map(rules_of))
}

#[test]
fn loading_gives_the_tables_that_the_macro_writes() {
    macro_rules! declared {
        ($($tokens:tt)*) => { redmon::reduction_signature!($($tokens)*); const TEXT: &str = stringify!($($tokens)*); };
    }
    declared! {
        signature all {
            sort Term { num({u32}), app(Term, Term), abs(Type, Term.Term), pair(Term, Term) }
            sort Type { int }
            judgment of(in Term, out Type);
            notation app(T, U) = "{T} {U}" | "{T} @ {U}", left 10;
            notation of(T, A) = "{T} : {A}";
            equation swap { pair(T, U) = pair(U, T) }
            equation drop { where {N < M} --- pair(num(N), num(M)) => num(0) }
            congruence app;
            rule beta { x in T --- app(abs(A, x. T), U) ~> T{x := U} }
            rule eta { x notin T --- abs(A, x. app(T, x)) ~> T }
            rule guarded { of(T, int), U ~> V --- pair(T, U) ~> pair(T, V) }
            #[manual]
            rule of_abs { (of(x, A) |- of(T, B)) --- of(abs(A, x. T), B) }
        }
    }
    // The addresses of functions differ.
    let shown = |spec| {
        let text = format!("{spec:#?}");
        text.lines().filter(|line| !line.contains("0x")).collect::<Vec<_>>().join("\n")
    };
    let written = <all::Sig as redmon::Signature>::theory().spec;
    assert_eq!(shown(load(TEXT, &Numbers).unwrap()), shown(written));
}

#[test]
#[should_panic = "gives no"]
fn what_search_finds_goes_through_the_checker() {
    use std::sync::atomic::{AtomicBool, Ordering};
    static IS_FIRST: AtomicBool = AtomicBool::new(true);
    redmon::reduction_signature! {
        signature fickle {
            sort Term { a }
            rule once { where {IS_FIRST.swap(false, Ordering::Relaxed)} --- a ~> a }
        }
    }
    _ = <fickle::Sig as redmon::Signature>::steps(&fickle::a::<redmon::Name, redmon::Top>())
        .first();
}
