//! From rows to terms and derivations, trusting nothing.
//!
//! The checker sees that a rule applies, but takes lengths, sorts and scopes for granted. Those
//! are checked here first.

use super::Item;
use super::cost::charge_substitutions;
use super::error::{LoadError, LoadErrorKind, Place, a_term, a_witness};
use super::format::{DerivationRow, File, Label, Root, TermRow};
use super::scopes::{Need, Needs, Scopes};
use crate::base::{LimitError, Limits, deep};
use crate::checker::{Checker, Inference, Proof, Refusal, unchecked};
use crate::engines::Theory;
use crate::terms::spec::{BinderId, JudgmentId, Kind, Rule, SortId};
use crate::terms::{Args, Bindings, Datum, Free, Hints, Name, Names, Node};
use crate::text::{Scoped, figures};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::{iter, ptr};

/// The work that each row may take before any counts towards the limit.
const WORK_PER_ROW: u64 = 100;

/// Far more binders than fit in memory, and few enough that weakening cannot overflow an index.
const MOST_BINDERS: u32 = 1 << 30;

type Checked<T> = Result<T, LoadErrorKind>;

pub fn load(
    theory: &'static Theory,
    file: &File<Free>,
    limits: &Limits,
) -> Result<Item, LoadError> {
    let allowance = (file.terms.len() + file.derivations.len()) as u64 * WORK_PER_ROW;
    let work = limits.max_work.saturating_add(allowance);
    let run = |pass| {
        let mut loader = Loader {
            theory,
            file,
            pass,
            terms: Vec::with_capacity(file.terms.len()),
            others: FxHashMap::default(),
            derivations: Vec::with_capacity(file.derivations.len()),
            scopes: Scopes::new(theory.spec),
            checker: Checker::new(theory, &limits.clone().max_work(work)),
            place: Place::Root,
        };
        match loader.item() {
            Ok(item) => Ok((item, loader.pass)),
            Err(LoadErrorKind::Limit(LimitError::Work { limit })) if limit == work => {
                Err(LoadErrorKind::from(LimitError::Work { limit: limits.max_work })
                    .at(loader.place))
            }
            Err(kind) => Err(kind.at(loader.place)),
        }
    };
    if let (item, Pass::Check { merged: false, .. }) =
        run(Pass::Check { classes: FxHashSet::default(), merged: false })?
    {
        return Ok(item);
    }
    Ok(run(Pass::Restore)?.0)
}

enum Pass {
    /// Rows that are α-equivalent become one node, so that no comparison walks down two copies.
    Check { classes: FxHashSet<Node>, merged: bool },
    /// The file is right, and each row gets back its own names for binders.
    Restore,
}

impl Pass {
    fn share(&mut self, node: Node) -> Node {
        let Pass::Check { classes, merged } = self else { return node };
        if let Some(first) = classes.get(&node) {
            *merged = true;
            return first.clone();
        }
        classes.insert(node.clone());
        node
    }
}

struct Loader<'a> {
    theory: &'static Theory,
    file: &'a File<Free>,
    pass: Pass,
    terms: Vec<Entry<'a>>,
    /// What has been read of the rows that are no terms, by row and kind.
    others: FxHashMap<(usize, [usize; 3]), (Node, Needs)>,
    derivations: Vec<Derivation>,
    scopes: Scopes,
    checker: Checker,
    /// What is being checked.
    place: Place,
}

enum Entry<'a> {
    Term(Node, SortId, Needs),
    /// It is read where it is used, since only that place knows its kind.
    Other(&'a TermRow),
}

struct Derivation {
    proof: Proof,
    needs: Needs,
}

impl<'a> Loader<'a> {
    fn item(&mut self) -> Checked<Item> {
        for (position, row) in self.file.terms.iter().enumerate() {
            self.place = Place::Term(position);
            self.checker.budget.spend(1)?;
            let entry = match self.term(row)? {
                Entry::Term(node, sort, needs) => Entry::Term(self.pass.share(node), sort, needs),
                data => data,
            };
            self.terms.push(entry);
        }
        for (position, row) in self.file.derivations.iter().enumerate() {
            self.place = Place::Derivation(position, None);
            self.checker.budget.spend(1)?;
            let derivation = self.derivation(row)?;
            self.derivations.push(derivation);
        }
        self.place = Place::Root;
        match &self.file.root {
            Root::Term(row) => Ok(Item::Term(self.top_term(*row)?.0)),
            Root::Witness(row) => {
                let Derivation { proof, needs } = find(&self.derivations, "derivations", *row)?;
                at_top(*needs).map(|()| Item::Witness(proof.clone()))
            }
            Root::Path { start, steps } => self.path(*start, steps),
        }
    }

    fn term(&mut self, row: &'a TermRow) -> Checked<Entry<'a>> {
        let spec = self.theory.spec;
        let sort_named = |name| self.position("sort", spec.sorts.iter().copied(), name);
        Ok(match row {
            TermRow::Bound { sort, index } | TermRow::Member { sort, index, .. } => {
                let member =
                    if let TermRow::Member { member, .. } = row { Some(*member) } else { None };
                if member.unwrap_or(0).max(*index) > MOST_BINDERS {
                    return Err(LoadErrorKind::Dangling);
                }
                let sort = sort_named(sort)? as SortId;
                let needs =
                    self.scopes.variable(*index, Need { sort, width: member.map(|it| it + 1) });
                Entry::Term(Node::variable(*index, sort, member), sort, needs)
            }
            TermRow::Free { sort, variable } => {
                let sort = sort_named(sort)? as SortId;
                let variable = find(&self.file.variables, "variables", *variable)?;
                Entry::Term(Node::free(variable.clone(), sort), sort, Needs::NOTHING)
            }
            TermRow::Operation { name, binders, arguments } => {
                let names = spec.ops.iter().map(|op| op.name);
                let op = &spec.ops[self.position("operation", names, name)?];
                let hints = hints(binders, op.binders_before(op.args.len()))?;
                check_length("arguments", op.args.len(), arguments)?;
                let (mut needs, mut args) = (Needs::NOTHING, Args::new());
                for (position, (arg, row)) in op.args.iter().zip(arguments).enumerate() {
                    let width = |group: Option<usize>| Some(args[group?].names()?.len() as u32);
                    let binders = arg.binders.iter().zip(op.groups(position).map(width));
                    let binders: SmallVec<[_; 2]> =
                        binders.map(|(&sort, width)| Need { sort, width }).collect();
                    args.push(self.argument(*row, arg.kind, binders.into_iter(), &mut needs)?);
                }
                Entry::Term(Node::op(op, args, hints), op.sort, needs)
            }
            other => Entry::Other(other),
        })
    }

    /// What a row holds, put under `binders` in something that has these `needs`.
    fn argument(
        &mut self,
        row: usize,
        kind: Kind,
        binders: impl DoubleEndedIterator<Item = Need>,
        needs: &mut Needs,
    ) -> Checked<Node> {
        let (node, own) = self.read(row, kind, self.terms.len())?;
        self.scopes.add(needs, own, binders, &mut self.checker.budget)?;
        Ok(node)
    }

    /// What a row before `end` holds, and what that needs.
    fn read(&mut self, row: usize, kind: Kind, end: usize) -> Checked<(Node, Needs)> {
        let found = match (find(&self.terms[..end], "terms", row)?, kind) {
            (Entry::Term(node, found, own), Kind::Sort(sort)) if *found == sort => {
                return Ok((node.clone(), *own));
            }
            (&Entry::Other(other), _) => {
                let key = match kind {
                    Kind::Data(data) => [ptr::from_ref(data).addr(), 0, 0],
                    Kind::List(element) => [0, ptr::from_ref(element).addr(), 0],
                    Kind::Map(keys, value) => {
                        [0, ptr::from_ref(value).addr(), ptr::from_ref(keys).addr()]
                    }
                    _ => [0, 0, usize::from(matches!(kind, Kind::Names))],
                };
                if let Some(known) = self.others.get(&(row, key)) {
                    return Ok(known.clone());
                }
                let found = deep(|| self.other(row, other, kind))?;
                let found = found.map(|(node, needs)| (self.pass.share(node), needs));
                found.inspect(|found| _ = self.others.insert((row, key), found.clone()))
            }
            _ => None,
        };
        let spec = self.theory.spec;
        found.ok_or_else(|| {
            let expected = match kind {
                Kind::Sort(sort) => a_term(spec, sort),
                Kind::Data(data) => format!("data of type `{}`", data.name),
                Kind::Names => "the names of a binder".to_owned(),
                _ => format!("a `{}`", figures::kind(spec, kind)),
            };
            self.mismatch(expected, &self.terms[row])
        })
    }

    /// Data, names, a sequence or a map, if the row is of that kind.
    fn other(&mut self, row: usize, other: &TermRow, kind: Kind) -> Checked<Option<(Node, Needs)>> {
        let mut needs = Needs::NOTHING;
        let mut part = |part: &usize, kind| {
            let (node, own) = self.read(*part, kind, row)?;
            self.checker.budget.spend(1)?;
            self.scopes.add(&mut needs, own, iter::empty(), &mut self.checker.budget).map(|()| node)
        };
        let node = match (other, kind) {
            (TermRow::Data(text), Kind::Data(data)) => {
                (data.read)(text).filter(|read| read.1 == text.len()).map(|read| Node::data(read.0))
            }
            (TermRow::Names(names), Kind::Names) => {
                Some(Node::data(Datum::new(Names::from_iter(names))))
            }
            (TermRow::Empty {}, Kind::List(_) | Kind::Map(..)) => Some(Node::empty()),
            (TermRow::Sequence { first, rest }, Kind::List(element)) => {
                Some(Node::cell(part(first, *element)?, part(rest, kind)?))
            }
            (TermRow::Map { below, key, value, above }, Kind::Map(keys, values)) => {
                let own = Node::map(&[(part(key, Kind::Data(keys.data))?, part(value, *values)?)]);
                let (below, above) = (part(below, kind)?, part(above, kind)?);
                let whole = keys.join(&below, &own).and_then(|low| keys.join(&low, &above));
                Some(whole.ok_or(LoadErrorKind::KeyOrder)?)
            }
            _ => None,
        };
        Ok(node.map(|node| (node, needs)))
    }

    fn mismatch(&self, expected: String, found: &Entry<'_>) -> LoadErrorKind {
        let found = match found {
            Entry::Term(_, sort, _) => a_term(self.theory.spec, *sort),
            Entry::Other(TermRow::Data(text)) => {
                format!("the data `{:.100}`", text.replace(char::is_control, " "))
            }
            Entry::Other(TermRow::Names(_)) => "the names of a binder".to_owned(),
            Entry::Other(TermRow::Map { .. }) => "a map".to_owned(),
            Entry::Other(_) => "a sequence".to_owned(),
        };
        LoadErrorKind::Mismatch { expected, found }
    }

    fn any_term(&self, row: usize) -> Checked<(&Node, SortId, Needs)> {
        match find(&self.terms, "terms", row)? {
            Entry::Term(node, sort, needs) => Ok((node, *sort, *needs)),
            data => Err(self.mismatch("a term".to_owned(), data)),
        }
    }

    fn top_term(&self, row: usize) -> Checked<(Node, SortId)> {
        let (node, sort, needs) = self.any_term(row)?;
        at_top(needs).map(|()| (node.clone(), sort))
    }

    fn derivation(&mut self, row: &DerivationRow) -> Checked<Derivation> {
        let spec = self.theory.spec;
        match row {
            DerivationRow::Assumption { judgment, conclusion } => {
                let names = spec.judgments.iter().map(|judgment| judgment.name);
                let mut judgment = self.position("judgment", names, judgment)? as JudgmentId;
                // Every sort has a `~>`.
                if let Some(source) = conclusion.first().filter(|_| spec.is_step(judgment)) {
                    judgment = self.any_term(*source)?.1;
                }
                let (args, needs) = self.conclusion(judgment, conclusion)?;
                let proof = self.admit(Inference::assumption(judgment, args))?;
                Ok(Derivation { proof, needs })
            }
            DerivationRow::Rule { name, binders, metavariables, premises, conclusion } => {
                let names = spec.rules.iter().map(|rule| rule.name);
                let rule = &spec.rules[self.position("rule", names, name)?];
                self.place = Place::Derivation(self.derivations.len(), Some(rule.name));
                let hints = hints(binders, rule.binders.len())?;
                let (stated, mut needs) = self.conclusion(rule.conclusion.judgment, conclusion)?;
                let values = self.metavariables(rule, metavariables, &mut needs)?;
                let mut bindings = Bindings::new(spec, rule);
                (0..).zip(&values).for_each(|(meta, value)| bindings.set(meta, value.clone()));
                self.checker.budget.spend(premises.len() as u64)?;
                let lengths = bindings
                    .lengths(&mut self.checker.budget)
                    .map_err(|why| self.word(Refusal::stuck(rule, why)))?;
                let premises = self.premises(rule, (premises, &lengths), &mut needs)?;
                // The file's own conclusion keeps its sharing, and its arrangement under the equations.
                let (judgment, rule, metas) = (rule.conclusion.judgment, Some(rule), values.into());
                let proof = self.admit(Inference {
                    judgment,
                    rule,
                    metas,
                    hints,
                    premises,
                    lengths,
                    args: stated,
                })?;
                Ok(Derivation { proof, needs })
            }
        }
    }

    fn conclusion(&mut self, judgment: JudgmentId, rows: &[usize]) -> Checked<(Args, Needs)> {
        let positions = self.theory.spec.judgment(judgment).positions;
        check_length("conclusion", positions.len(), rows)?;
        let mut needs = Needs::NOTHING;
        let args = (positions.iter().zip(rows))
            .map(|(position, row)| self.argument(*row, position.kind, iter::empty(), &mut needs));
        Ok((args.collect::<Checked<_>>()?, needs))
    }

    fn metavariables(
        &mut self,
        rule: &Rule,
        rows: &[(Label, usize)],
        needs: &mut Needs,
    ) -> Checked<Vec<Node>> {
        check_length("metavariables", rule.metas.len(), rows)?;
        let values = rule.metas.iter().enumerate().map(|(at, meta)| {
            // Each `_` is a metavariable of its own, and they are saved in order.
            let namesakes = rule.metas[..at].iter().filter(|it| it.name == meta.name).count();
            let (_, row) = (rows.iter().filter(|(name, _)| name == meta.name).nth(namesakes))
                .ok_or(LoadErrorKind::MissingMetavariable { name: meta.name })?;
            self.argument(*row, meta.kind, given(rule, meta.deps), needs)
        });
        values.collect()
    }

    fn premises(
        &mut self,
        rule: &Rule,
        (rows, lengths): (&[usize], &[u32]),
        needs: &mut Needs,
    ) -> Checked<SmallVec<[Proof; 2]>> {
        check_length("premises", rule.parts(lengths).count(), rows)?;
        let mut proofs = SmallVec::new();
        for (hypothesis, row) in rule.parts(lengths).zip(rows) {
            let (proof, own) = self.witness(*row, hypothesis.claim.judgment)?;
            let binders = given(rule, hypothesis.context);
            self.scopes.add(needs, own, binders, &mut self.checker.budget)?;
            proofs.push(proof);
        }
        Ok(proofs)
    }

    fn witness(&self, row: usize, judgment: JudgmentId) -> Checked<(Proof, Needs)> {
        let Derivation { proof, needs, .. } = find(&self.derivations, "derivations", row)?;
        if proof.judgment() != judgment {
            let [expected, found] =
                [judgment, proof.judgment()].map(|judgment| a_witness(self.theory.spec, judgment));
            return Err(LoadErrorKind::Mismatch { expected, found });
        }
        Ok((proof.clone(), *needs))
    }

    fn admit(&mut self, inference: Inference) -> Checked<Proof> {
        if let Pass::Restore = self.pass {
            return Ok(unchecked(self.theory, inference));
        }
        if let Some(rule) = inference.rule {
            charge_substitutions(
                self.theory.spec,
                rule,
                &inference.metas,
                &mut self.checker.budget,
            )?;
        }
        self.checker.admit(inference).map_err(|refusal| self.word(refusal))
    }

    fn word(&self, refusal: Refusal) -> LoadErrorKind {
        let grammar = self.theory.grammar();
        let Refusal::Conclusion { judgment, derived, stated } = refusal else {
            return grammar.word(refusal).into();
        };
        let [derived, stated] =
            [derived, stated].map(|args| Scoped::new(grammar).claim(judgment, &args));
        LoadErrorKind::Conclusion { derived, stated }
    }

    fn path(&mut self, start: usize, rows: &[usize]) -> Checked<Item> {
        let (start, sort) = self.top_term(start)?;
        let mut steps: Vec<Proof> = Vec::with_capacity(rows.len());
        for (position, row) in rows.iter().enumerate() {
            self.place = Place::Step(position);
            let (step, needs) = self.witness(*row, sort)?;
            at_top(needs)?;
            let end = steps.last().map_or(&start, Proof::target);
            if let Pass::Check { .. } = self.pass {
                self.checker.join(end, step.source()).map_err(|refusal| self.word(refusal))?;
            }
            steps.push(step);
        }
        Ok(Item::Path(start, steps))
    }

    /// Where a name is among those of the signature.
    fn position(
        &self,
        what: &'static str,
        mut names: impl Iterator<Item = &'static str>,
        name: &str,
    ) -> Checked<usize> {
        names.position(|own| own == name).ok_or_else(|| LoadErrorKind::Unknown {
            what,
            name: name.to_owned(),
            signature: self.theory.spec.name,
            saved_from: self.file.signature.to_string(),
        })
    }
}

/// What some binders of a rule give. The checker sees to the members of its groups.
fn given(rule: &Rule, binders: &[BinderId]) -> impl DoubleEndedIterator<Item = Need> {
    let binders = binders.iter().map(|binder| rule.binder(*binder));
    binders.map(|binder| Need { sort: binder.sort, width: binder.group.map(|_| u32::MAX) })
}

fn find<'r, Row>(rows: &'r [Row], table: &'static str, row: usize) -> Checked<&'r Row> {
    rows.get(row).ok_or(LoadErrorKind::NoSuchRow { table, row })
}

fn check_length<T>(list: &'static str, expected: usize, items: &[T]) -> Checked<()> {
    match items.len() {
        found if found == expected => Ok(()),
        found => Err(LoadErrorKind::Length { list, expected, found }),
    }
}

fn hints(names: &[Option<Name>], binders: usize) -> Checked<Hints> {
    check_length("binders", binders, names).map(|()| names.iter().cloned().collect())
}

/// An assumption is about a bound variable, so at the top scope none is left open either.
fn at_top(needs: Needs) -> Checked<()> {
    if needs == Needs::NOTHING { Ok(()) } else { Err(LoadErrorKind::Dangling) }
}
