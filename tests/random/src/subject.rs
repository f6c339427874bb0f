//! The system under test: a calculus as redmon loads it, and the way of terms in and out.

use crate::calculus::Calculus;
use crate::reference::{Term, Var};
use crate::source::{applied, binder_name, listed};
use redmon_compiler::load::{Code, Next, Rust, load};
use redmon_runtime::Names;
use redmon_runtime::generated::structures::held;
use redmon_runtime::untyped::text::Shown;
use redmon_runtime::untyped::{DataType, Datum, Node, Proof, Shape, Theory, spec, structure};

#[derive(Clone, Copy)]
pub struct Subject {
    pub theory: &'static Theory,
}

/// All the Rust that [`crate::source`] writes.
pub struct Numbers;

/// The variables of one of redmon's binders, and whether that is a group.
type Bound = (Vec<Var>, bool);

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
            _ if text.contains("len") => |n, results| give(results, Some(held(n[0]).len() as u32)),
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
        Subject::read(&calculus.to_string())
    }

    pub fn read(source: &str) -> Subject {
        let spec = load(source, &Numbers).unwrap_or_else(|error| panic!("{error}"));
        Subject { theory: Box::leak(Box::new(Theory::new(spec))) }
    }

    pub fn node(self, term: &Term) -> Node {
        self.node_under(term, &mut Vec::new())
    }

    fn node_under(self, term: &Term, scope: &mut Vec<Bound>) -> Node {
        match term {
            Term::Number(number) => Node::data(Datum::new(*number)),
            Term::Var(Var::Free(sort, name)) => {
                Node::named(&binder_name(name + 3 * sort), *sort as u16)
            }
            Term::Var(var) => {
                let found = scope.iter().rev().zip(0..).find_map(|((vars, is_group), index)| {
                    let member = vars.iter().position(|bound| bound == var)? as u32;
                    Some(Node::variable(index, var.sort() as u16, is_group.then_some(member)))
                });
                found.unwrap_or_else(|| panic!("{var:?} is not bound"))
            }
            Term::Op(Term::LIST, items)
                if matches!(items[..], [(_, Term::Op(Term::ENTRY, _)), ..]) =>
            {
                let mut part =
                    |entry: &Term, at: usize| self.node_under(&entry.args()[at].1, scope);
                Node::map(&Vec::from_iter(items.iter().map(|(_, it)| (part(it, 0), part(it, 1)))))
            }
            Term::Op(Term::LIST, items) => {
                Node::list(Vec::from_iter(items.iter().map(|(_, it)| self.node_under(it, scope))))
            }
            Term::Op(op, args) => {
                let name = |var: &Var| match var {
                    Var::Fresh(_, number) => Some(binder_name(*number as usize % 4)),
                    _ => None,
                };
                let (op, mut nodes, mut hints) =
                    (self.theory.spec.op(*op as u16), Vec::new(), Vec::new());
                let written = op.args.iter().filter(|arg| !matches!(arg.kind, spec::Kind::Names));
                for (declared, (vars, arg)) in written.zip(args.iter()) {
                    let (outer, mut left) = (scope.len(), &vars[..]);
                    for binder in 0..declared.binders.len() {
                        let is_group = declared.groups.contains(&(binder as u16));
                        let count =
                            if is_group { vars.len() + 1 - declared.binders.len() } else { 1 };
                        let own = left.split_off(..count).expect("each binder has its variables");
                        if is_group {
                            let names = own.iter().map(|var| name(var).unwrap_or("x".to_owned()));
                            nodes.push(Node::data(Datum::new(names.collect::<Names>())));
                        }
                        hints
                            .push(own.first().filter(|_| !is_group).and_then(name).map(Into::into));
                        scope.push((own.to_vec(), is_group));
                    }
                    nodes.push(self.node_under(arg, scope));
                    scope.truncate(outer);
                }
                Node::op(op, nodes.into_iter().collect(), hints.into_iter().collect())
            }
        }
    }

    /// Panics unless the term is well scoped, and has no free variable that a test did not give.
    pub fn term(self, node: &Node) -> Term {
        Subject::term_under(node, &mut Vec::new())
    }

    fn term_under(node: &Node, scope: &mut Vec<Bound>) -> Term {
        match node.shape() {
            Shape::Data(datum) => Term::Number(datum.get()),
            Shape::Bound(index, sort) => {
                let bound = scope.iter().nth_back(index as usize);
                let var = (bound.filter(|(_, is_group)| *is_group == node.member().is_some()))
                    .and_then(|(vars, _)| vars.get(node.member().unwrap_or(0) as usize))
                    .filter(|var| var.sort() == usize::from(sort));
                Term::Var(*var.expect("a variable has left its binder"))
            }
            Shape::Free(variable, sort) => {
                let sort = usize::from(sort);
                let name = (0..3).find(|name| variable.name() == binder_name(name + 3 * sort));
                Term::Var(Var::Free(sort, name.expect("a variable has left its binder")))
            }
            Shape::Op(op, _) if op.id == structure::BRANCH => {
                let entries: Vec<_> = node.entries().map(|(k, v)| (k.clone(), v.clone())).collect();
                assert!(Node::map(&entries) == *node, "a map has another shape than its equals");
                let entry = |(key, value)| [key, value].map(|it| Subject::term_under(&it, scope));
                Term::list(entries.into_iter().map(entry).map(|it| Term::op(Term::ENTRY, it)))
            }
            Shape::Op(op, _) if structure::is_structure(op.id) => {
                Term::list(node.items().map(|item| Subject::term_under(item, scope)))
            }
            Shape::Op(op, args) => {
                let mut found = Vec::new();
                for (at, declared) in op.args.iter().enumerate() {
                    if matches!(declared.kind, spec::Kind::Names) {
                        continue;
                    }
                    let outer = scope.len();
                    for (sort, names) in declared.binders.iter().zip(op.groups(at)) {
                        let count = names.map_or(1, |names| args[names].names().unwrap().len());
                        let levels = (scope.iter().map(|(vars, _)| vars.len()).sum()..).take(count);
                        let vars = levels.map(|level| Var::Level((*sort).into(), level));
                        scope.push((vars.collect(), names.is_some()));
                    }
                    let arg = Subject::term_under(&args[at], scope);
                    found.push((scope.drain(outer..).flat_map(|(vars, _)| vars).collect(), arg));
                }
                Term::Op(op.id.into(), found.into())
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
        let items = || listed(term.items().iter().map(|item| self.show(item)));
        match term {
            Term::Op(Term::LIST, _) => format!("[{}]", items()),
            Term::Op(Term::ENTRY, _) => items().replacen(", ", " => ", 1),
            _ => self.plain(&self.node(term)),
        }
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
