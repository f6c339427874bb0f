//! A parent's terms and witnesses as those of its extension.

use crate::base::deep;
use crate::checker::{Inference, Proof, unchecked};
use crate::engines::Theory;
use crate::terms::spec::{Op, Rule, SortId, Spec};
use crate::terms::{Node, Shape};
use crate::{Judgment, Path, Reduction, Signature, Sort, Term, Variable, Witness};
use rustc_hash::FxHashMap;

/// Says that every rule of the signature `Parent` is one of this signature.
#[diagnostic::on_unimplemented(
    message = "the witnesses of `{Parent}` are not included in `{Self}`",
    note = "a signature includes the witnesses of its own parents, if it replaces or removes none of their rules, and cannot change what their negations and functions give"
)]
pub trait Extends<Parent>: Signature {}

/// Which sort of an extension continues the sort `K` of a parent.
#[doc(hidden)]
pub trait IncludesSort<K>: Signature {
    type Sort: Sort;
}

/// Which judgment of an extension continues the judgment `J` of a parent.
#[doc(hidden)]
pub trait IncludesJudgment<J>: Signature {
    type Judgment: Judgment;
}

/// What [`Signature::include`] takes: a term, a witness or a path of a parent of `G`.
pub trait Includable<G> {
    /// The same thing in `G`.
    type Included;

    #[doc(hidden)]
    fn include(&self) -> Self::Included;
}

impl<G: IncludesSort<K>, K: Sort, X: Variable> Includable<G> for Term<K, X> {
    type Included = Term<G::Sort, X>;

    fn include(&self) -> Self::Included {
        Term::from_node(Inclusion::new::<K::Sig, G>().term(self.node()))
    }
}

impl<G: Extends<J::Sig> + IncludesJudgment<J>, J: Judgment, X: Variable> Includable<G>
    for Witness<J, X>
{
    type Included = Witness<G::Judgment, X>;

    fn include(&self) -> Self::Included {
        Witness::from_proof(Inclusion::new::<J::Sig, G>().proof(self.proof()))
    }
}

impl<G: Extends<J::Sig> + IncludesJudgment<J>, J: Reduction, X: Variable> Includable<G>
    for Path<J, X>
{
    type Included = Path<G::Judgment, X>;

    fn include(&self) -> Self::Included {
        let (mut inclusion, (start, steps)) = (Inclusion::new::<J::Sig, G>(), self.parts());
        let steps = steps.iter().map(|step| inclusion.proof(step)).collect();
        Path::from_parts(inclusion.term(start), steps)
    }
}

/// Copies into the extension, finding each item there by its name.
struct Inclusion {
    from: &'static Spec,
    to: &'static Spec,
    theory: &'static Theory,
    same_terms: bool,
    ops: FxHashMap<u16, &'static Op>,
    rules: FxHashMap<u32, &'static Rule>,
    terms: FxHashMap<usize, Node>,
    proofs: FxHashMap<usize, Proof>,
}

fn find<T>(items: &[T], wanted: impl Fn(&T) -> bool) -> usize {
    items.iter().position(wanted).expect("an extension has the items of its parents")
}

impl Inclusion {
    fn new<Parent: Signature, Child: Signature>() -> Self {
        let (from, to) = (Parent::theory().spec, Child::theory().spec);
        let same_terms = std::ptr::eq(Parent::Owner::theory(), Child::Owner::theory());
        let (ops, rules, terms, proofs) = Default::default();
        Inclusion { from, to, theory: Child::theory(), same_terms, ops, rules, terms, proofs }
    }

    fn sort(&self, sort: SortId) -> SortId {
        find(self.to.sorts, |name| *name == self.from.sort_name(sort)) as SortId
    }

    fn term(&mut self, node: &Node) -> Node {
        match node.shape() {
            _ if self.same_terms => node.clone(),
            Shape::Data(_) => node.clone(),
            Shape::Bound(index, sort) => Node::variable(index, self.sort(sort), node.member()),
            Shape::Free(variable, sort) => Node::free(variable.clone(), self.sort(sort)),
            Shape::Op(op, args) => {
                if let Some(known) = self.terms.get(&node.address()) {
                    return known.clone();
                }
                let ops = self.to.ops;
                let own =
                    || ops.iter().find(|own| own.name == op.name).filter(|_| node.sort().is_some());
                let op = *self.ops.entry(op.id).or_insert_with(|| own().unwrap_or(op));
                let args = deep(|| args.iter().map(|arg| self.term(arg)).collect());
                let copy = Node::op(op, args, node.hints().clone());
                if node.is_worth_remembering() {
                    self.terms.insert(node.address(), copy.clone());
                }
                copy
            }
        }
    }

    fn proof(&mut self, proof: &Proof) -> Proof {
        if let Some(known) = self.proofs.get(&proof.address()) {
            return known.clone();
        }
        let (rules, sorts) = (self.to.rules, self.to.sorts.len());
        let rule = proof.rule().map(|rule| {
            *self
                .rules
                .entry(rule.id)
                .or_insert_with(|| &rules[find(rules, |r| r.name == rule.name)])
        });
        let judgment = match (rule, proof.judgment()) {
            (Some(rule), _) => rule.conclusion.judgment,
            (None, step) if self.from.is_step(step) => self.sort(step),
            (None, judgment) => {
                let name = self.from.judgment(judgment).name;
                (sorts + find(&self.to.judgments[sorts..], |j| j.name == name)) as u16
            }
        };
        let premises =
            deep(|| proof.premises().iter().map(|premise| self.proof(premise)).collect());
        let metas = proof.metas().iter().map(|meta| self.term(meta)).collect();
        let args = proof.args().iter().map(|arg| self.term(arg)).collect();
        let (hints, lengths) = (proof.all_hints().clone(), proof.last().lengths.clone());
        let copy = unchecked(
            self.theory,
            Inference { judgment, rule, metas, hints, premises, lengths, args },
        );
        if proof.is_shared() {
            self.proofs.insert(proof.address(), copy.clone());
        }
        copy
    }
}
