//! What generated constructors, views and quotations are made of.
//!
//! The macro has checked sorts and arities, and the generated signatures state the scopes.

use super::scope::{check_leaving, tagged};
use crate::checker::{Given, Proof};
use crate::terms::spec::{BinderId, JudgmentId, MetaId, Op, OpId, Rule, SortId};
use crate::terms::{Args, Datum, Free, Held, Hints, Names, Node, Syntactic};
use crate::{Name, Path, RuleError, Scope, Signature, Sort, Term, Variable, Witness};
use num_bigint::BigInt;
use smallvec::SmallVec;
use std::marker::PhantomData;

/// The hints for the `count` innermost binders of a scope.
fn innermost(names: &Hints, count: usize) -> impl Iterator<Item = Option<Name>> {
    (0..count).map(move |i| names.get((names.count() + i).checked_sub(count)?).cloned())
}

#[track_caller]
fn closed(node: Node) -> Node {
    let has_groups =
        node.operation().is_some_and(|op| op.args.iter().any(|arg| !arg.groups.is_empty()));
    assert!(
        !has_groups || node.has_its_members(),
        "scope error: a variable points past the names of its binder"
    );
    node
}

/// A term under construction, in scope `S`.
pub struct Operation<G, S> {
    op: &'static Op,
    args: Args,
    names: SmallVec<[Option<Name>; 2]>,
    /// The names that an argument had for binders farther out.
    outer: Hints,
    marker: PhantomData<(G, S)>,
}

impl<G: Signature, S: Scope> Operation<G, S> {
    pub fn new(op: OpId) -> Self {
        let (args, names, outer) = Default::default();
        Operation { op: G::Owner::theory().spec.op(op), args, names, outer, marker: PhantomData }
    }

    #[track_caller]
    pub fn term<K, X, Inner: Scope>(mut self, term: Term<K, X, Inner>) -> Self {
        let binders = self.op.args[self.args.len()].binders;
        if !binders.is_empty() {
            let groups = self.op.args[self.args.len()].groups;
            let sorts = binders
                .iter()
                .enumerate()
                .map(|(at, sort)| tagged(*sort, groups.contains(&(at as u16))));
            check_leaving::<G, Inner, S>(&term.raw, sorts);
            self.names.extend(innermost(&term.names, binders.len()));
        }
        if term.names.count() > binders.len() {
            self.outer = term.names.slice(0, term.names.count() - binders.len());
        }
        self.args.push(term.raw);
        self
    }

    #[track_caller]
    pub fn finish<K, X>(self) -> Term<K, X, S> {
        Term::wrap(
            closed(Node::op(self.op, self.args, self.names.into_iter().collect())),
            self.outer,
        )
    }
}

/// A witness or a path under construction, in scope `S`.
pub struct Application<G, S> {
    rule: &'static Rule,
    given: Given,
    /// A path in the place of a premise.
    path: Option<(usize, super::path::Chain)>,
    marker: PhantomData<(G, S)>,
}

impl<G: Signature, S: Scope> Application<G, S> {
    pub fn new(rule: usize) -> Self {
        let rule = &G::theory().spec.rules[rule];
        Application { rule, given: Given::default(), path: None, marker: PhantomData }
    }

    #[track_caller]
    fn enter<Inner: Scope>(
        &mut self,
        raw: &impl Syntactic,
        names: &Hints,
        binders: &'static [BinderId],
    ) {
        if !binders.is_empty() {
            check_leaving::<G, Inner, S>(
                raw,
                binders
                    .iter()
                    .map(|it| self.rule.binder(*it))
                    .map(|it| tagged(it.sort, it.group.is_some())),
            );
            self.given.names.push((binders, innermost(names, binders.len()).collect()));
        }
    }

    fn context(&self, hypothesis: usize) -> &'static [BinderId] {
        self.rule.hypotheses().nth(hypothesis).expect("one argument per premise").context
    }

    /// Adds the derivations of a premise with `...`.
    #[track_caller]
    pub fn each<T>(
        mut self,
        items: impl IntoIterator<Item = T>,
        add: impl Fn(Self, T) -> Self,
    ) -> Self {
        let place = self.given.lengths.len();
        self.given.lengths.push(0);
        for item in items {
            self.given.lengths[place] += 1;
            self = add(self, item);
        }
        self
    }

    #[track_caller]
    pub fn term<K, X, Inner: Scope>(mut self, meta: MetaId, term: Term<K, X, Inner>) -> Self {
        self.enter::<Inner>(&term.raw, &term.names, self.rule.meta(meta).deps);
        self.given.metas.push((meta, term.raw));
        self
    }

    #[track_caller]
    pub fn premise<J, X, Inner: Scope>(
        mut self,
        hypothesis: usize,
        premise: Witness<J, X, Inner>,
    ) -> Self {
        self.enter::<Inner>(&premise.raw, &premise.names, self.context(hypothesis));
        self.given.premises.push(premise.raw);
        self
    }

    #[track_caller]
    pub fn path<J, X, Inner: Scope>(mut self, hypothesis: usize, path: Path<J, X, Inner>) -> Self {
        let (position, binders) = (self.given.premises.len(), self.context(hypothesis));
        self.enter::<Inner>(&path.raw, &path.names, binders);
        self.path = Some((position, path.raw));
        self
    }

    pub fn finish<J, X>(self) -> Result<Witness<J, X, S>, RuleError> {
        G::theory().apply(self.rule, self.given).map(Witness::from_proof)
    }

    pub fn finish_path<J, X>(self) -> Result<Path<J, X, S>, RuleError> {
        let (start, steps) = match self.path {
            Some((position, path)) => G::theory().check(|checker| {
                checker.lift(self.rule, &self.given, position, (&path.start, &path.steps))
            })?,
            None => {
                let step = G::theory().apply(self.rule, self.given)?;
                (step.source().clone(), vec![step])
            }
        };
        Ok(Path::from_parts(start, steps))
    }
}

pub fn assume<G: Signature, J, X, S>(
    judgment: JudgmentId,
    args: impl IntoIterator<Item = Node>,
) -> Result<Witness<J, X, S>, RuleError> {
    G::theory().assume(judgment, args.into_iter().collect()).map(Witness::from_proof)
}

pub fn data<T: Held>(value: T) -> Node {
    Node::data(Datum::new(value))
}

pub fn names(names: &[&str]) -> Node {
    data(names.iter().copied().collect::<Names>())
}

/// The names of the binders around an argument.
pub fn argument_hints(node: &Node, position: usize) -> Hints {
    let op = node.operation().expect("only an operation has arguments");
    match op.args[position].binders.len() {
        0 => Hints::default(),
        count => node.hints().slice(op.binders_before(position), count),
    }
}

/// The names of the binders around a metavariable.
pub fn meta_hints(proof: &Proof, meta: usize) -> Hints {
    proof.rule().map(|rule| proof.hints(rule.metas[meta].deps)).unwrap_or_default()
}

/// The names of the binders around a premise.
pub fn premise_hints(proof: &Proof, premise: usize) -> Hints {
    let part = proof.rule().and_then(|rule| rule.hypotheses().nth(premise));
    part.map(|part| proof.hints(part.context)).unwrap_or_default()
}

pub fn term<K, X, S>(node: &Node, hints: &Hints) -> Term<K, X, S> {
    Term::wrap(node.clone(), hints.clone())
}

pub fn witness<J, X, S>(proof: &Proof, hints: &Hints) -> Witness<J, X, S> {
    Witness::wrap(proof.clone(), hints.clone())
}

/// The derivations of one premise, to be taken in order.
pub struct Premises<'a>(&'a [Proof], &'a [u32]);

impl<'a> Premises<'a> {
    pub fn of(proof: &'a Proof, premise: usize) -> Self {
        let (proofs, lengths) = proof.last().premises_of(premise);
        Premises(proofs, lengths)
    }

    /// Reads each round of the next repetition.
    pub fn rounds<T, All: FromIterator<T>>(&mut self, mut read: impl FnMut(&mut Self) -> T) -> All {
        let length = *self.1.split_off_first().expect("each repetition has a length");
        (0..length).map(|_| read(self)).collect()
    }

    pub fn proof(&mut self) -> &'a Proof {
        self.0.split_off_first().expect("each round has a derivation")
    }
}

/// The operation's number. A variable has none.
pub fn op_id(node: &Node) -> Option<OpId> {
    node.operation().map(|op| op.id)
}

/// The rule's number. An assumption has none.
pub fn rule_id(proof: &Proof) -> Option<u32> {
    proof.rule().map(|rule| rule.id)
}

/// The arm of a generated `match` that is never taken.
pub fn no_such_rule() -> ! {
    unreachable!("terms and witnesses only hold the operations and rules of their own types")
}

/// The variable that a term with no operation is.
pub fn variable<K: Sort, X: Variable, S: Scope>(term: &Term<K, X, S>) -> crate::Var<Term<K>, X, S> {
    term.as_var().unwrap_or_else(|| no_such_rule())
}

/// Puts the name of the rule on an action's error.
pub fn blame<T>(proof: &Proof, result: Result<T, RuleError>) -> Result<T, crate::FoldError> {
    result.map_err(|cause| crate::FoldError::Action { rule: proof.rule_name(), cause })
}

/// A quotation in scope `S`. Its own binders are counted by the macro.
pub struct Quote<G, X, S>(PhantomData<(G, X, S)>);

impl<G: Signature, X: Variable, S: Scope> Quote<G, X, S> {
    #[expect(clippy::new_without_default, reason = "only `term!` makes one")]
    pub fn new() -> Self {
        Quote(PhantomData)
    }

    #[track_caller]
    pub fn op<const N: usize>(&self, op: OpId, names: &[&str], args: [Node; N]) -> Node {
        let hints = names.iter().map(|name| Some(Name::from(*name))).collect();
        closed(Node::op(G::Owner::theory().spec.op(op), args.into_iter().collect(), hints))
    }

    pub fn free(&self, variable: impl Into<X>, sort: SortId) -> Node {
        Node::free(Free::new(variable.into()), sort)
    }

    /// A term from outside, placed under `depth` of the quotation's binders.
    pub fn splice<K>(&self, term: &Term<K, X, S>, depth: u32) -> Node {
        term.raw.shift(depth)
    }

    /// A term under binders of its own, with `args` put for them.
    #[track_caller]
    pub fn splice_body<K, Inner: Scope>(
        &self,
        _: PhantomData<Inner>,
        body: &Term<K, X, Inner>,
        args: &[Node],
        depth: u32,
    ) -> Node {
        check_leaving::<G, Inner, S>(&body.raw, args.iter().map(Node::sort));
        body.raw.instantiate(args, depth)
    }

    /// The scope, from which the macro states that of a body with [`under`].
    pub fn scope(&self) -> PhantomData<S> {
        PhantomData
    }

    pub fn finish<K: Sort>(&self, node: Node) -> Term<K, X, S> {
        Term::from_node(node)
    }
}

pub fn under<K: Sort, S: Scope>(_: PhantomData<S>) -> PhantomData<S::Under<Term<K>>> {
    PhantomData
}

/// A data type of a signature, named apart from the user's own scope.
pub trait DataAt<const SPELLING: u64> {
    type Type: Held;
}

/// A Rust expression of a signature, compiled where the user wrote it.
pub trait CodeAt<const LAYER: u64, const N: usize> {
    /// The module that it was written in, where its names get their meaning.
    const MODULE: &'static str;

    fn run(reads: &[&Datum], results: &mut Vec<Datum>) -> bool;
}

/// A sort that a signature shares with its parent.
pub trait SortAt<const N: usize> {
    type Sort: Sort;
}

/// A type that a string literal can stand for.
#[diagnostic::on_unimplemented(
    message = "this position holds a `{Self}`, not a string",
    note = "a string literal needs `From<&str>`; any other value can be written as `{{expression}}`"
)]
pub trait Textual: From<&'static str> {}

#[diagnostic::do_not_recommend]
impl<T: From<&'static str>> Textual for T {}

/// Gives a literal the type of its position: a string literal becomes a `String`.
pub fn literal<T: Textual>(text: &'static str) -> T {
    T::from(text)
}

/// An integer literal of any length.
pub fn big_integer(digits: &str) -> BigInt {
    digits.parse().expect("it is a literal")
}
