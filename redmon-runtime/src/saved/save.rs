//! From terms and derivations to rows. Equal rows are written once.

use super::Item;
use super::format::{DerivationRow, File, Root, TermRow};
use crate::base::deep;
use crate::checker::Proof;
use crate::engines::Theory;
use crate::terms::spec::{Kind, Spec};
use crate::terms::{Free, Hints, Name, Node, Shape};
use rustc_hash::FxHashMap;
use std::hash::Hash;

pub fn save(theory: &Theory, item: &Item) -> File<Free> {
    let (variables, terms, derivations, written) = Default::default();
    let mut writer = Writer { spec: theory.spec, variables, terms, derivations, written };
    let root = match item {
        Item::Term(term) => Root::Term(writer.term(term)),
        Item::Witness(proof) => Root::Witness(writer.derivation(proof)),
        Item::Path(start, steps) => Root::Path {
            start: writer.term(start),
            steps: steps.iter().map(|step| writer.derivation(step)).collect(),
        },
    };
    let variables =
        writer.variables.into_rows().into_iter().filter_map(|node| match node.shape() {
            Shape::Free(variable, _) => Some(variable.clone()),
            _ => None,
        });
    let terms = writer.terms.into_rows();
    File {
        version: terms.iter().map(TermRow::version).max().unwrap_or(1),
        signature: theory.spec.name.into(),
        variables: variables.collect(),
        terms,
        derivations: writer.derivations.into_rows(),
        root,
    }
}

struct Writer {
    spec: &'static Spec,
    variables: Table<Node>,
    terms: Table<TermRow>,
    derivations: Table<DerivationRow>,
    /// The rows of the terms and derivations met so far, by address.
    written: FxHashMap<usize, usize>,
}

impl Writer {
    fn once(&mut self, address: usize, write: impl FnOnce(&mut Self) -> usize) -> usize {
        if let Some(row) = self.written.get(&address) {
            return *row;
        }
        let row = deep(|| write(self));
        self.written.insert(address, row);
        row
    }

    fn term(&mut self, term: &Node) -> usize {
        self.once(term.address(), |writer| {
            let row = match term.shape() {
                Shape::Op(op, args) => TermRow::Operation {
                    name: op.name.into(),
                    binders: names(term.hints(), op.binders_before(op.args.len())),
                    arguments: writer.arguments(args, op.args.iter().map(|arg| arg.kind)),
                },
                Shape::Bound(index, sort) => {
                    match (writer.spec.sort_name(sort).into(), term.member()) {
                        (sort, Some(member)) => TermRow::Member { sort, index, member },
                        (sort, None) => TermRow::Bound { sort, index },
                    }
                }
                Shape::Free(_, sort) => TermRow::Free {
                    sort: writer.spec.sort_name(sort).into(),
                    variable: writer.variables.insert(term.clone()),
                },
                Shape::Data(_) => unreachable!("data is written with its type"),
            };
            writer.terms.insert(row)
        })
    }

    fn arguments(&mut self, nodes: &[Node], kinds: impl Iterator<Item = Kind>) -> Vec<usize> {
        let mut rows = Vec::with_capacity(nodes.len());
        for (node, kind) in nodes.iter().zip(kinds) {
            rows.push(if let Kind::Sort(_) = kind {
                self.term(node)
            } else {
                self.other(node, kind)
            });
        }
        rows
    }

    #[inline(never)]
    fn other(&mut self, node: &Node, kind: Kind) -> usize {
        self.once(node.address(), |writer| {
            let row = match (kind, node.names()) {
                (Kind::Data(data), _) => TermRow::Data((data.write)(node.datum())),
                (_, Some(names)) => TermRow::Names(names.as_slice().into()),
                _ if node.args().is_empty() => TermRow::Empty {},
                (Kind::Map(keys, values), _) => {
                    let rows = writer.arguments(
                        node.args(),
                        [kind, Kind::Data(keys.data), *values, kind].into_iter(),
                    );
                    TermRow::Map { below: rows[0], key: rows[1], value: rows[2], above: rows[3] }
                }
                _ => {
                    let rows = writer.arguments(node.args(), [kind.element(), kind].into_iter());
                    TermRow::Sequence { first: rows[0], rest: rows[1] }
                }
            };
            writer.terms.insert(row)
        })
    }

    fn derivation(&mut self, proof: &Proof) -> usize {
        self.once(proof.address(), |writer| {
            let mut premises = Vec::with_capacity(proof.premises().len());
            for premise in proof.premises() {
                premises.push(writer.derivation(premise));
            }
            writer.conclude(proof, premises)
        })
    }

    fn conclude(&mut self, proof: &Proof, premises: Vec<usize>) -> usize {
        let judgment = self.spec.judgment(proof.judgment());
        let conclusion = self.arguments(proof.args(), judgment.positions.iter().map(|p| p.kind));
        let row = match proof.rule() {
            Some(rule) => {
                let values = self.arguments(proof.metas(), rule.metas.iter().map(|meta| meta.kind));
                DerivationRow::Rule {
                    name: rule.name.into(),
                    binders: names(proof.all_hints(), rule.binders.len()),
                    metavariables: rule.metas.iter().map(|m| m.name.into()).zip(values).collect(),
                    premises,
                    conclusion,
                }
            }
            None => DerivationRow::Assumption { judgment: judgment.name.into(), conclusion },
        };
        self.derivations.insert(row)
    }
}

fn names(hints: &Hints, count: usize) -> Vec<Option<Name>> {
    (0..count).map(|binder| hints.get(binder).cloned()).collect()
}

/// Distinct rows, numbered in the order they came.
struct Table<Row>(FxHashMap<Row, usize>);

impl<Row> Default for Table<Row> {
    fn default() -> Self {
        Table(FxHashMap::default())
    }
}

impl<Row: Eq + Hash> Table<Row> {
    fn insert(&mut self, row: Row) -> usize {
        let next = self.0.len();
        *self.0.entry(row).or_insert(next)
    }

    fn into_rows(self) -> Vec<Row> {
        let mut rows: Vec<Option<Row>> = self.0.values().map(|_| None).collect();
        self.0.into_iter().for_each(|(row, position)| rows[position] = Some(row));
        rows.into_iter().flatten().collect()
    }
}
