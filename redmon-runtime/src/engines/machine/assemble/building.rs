//! Patterns that are built.

use super::matching::atom;
use super::{Assembler, Atom, Fit, Place};
use crate::engines::machine::Slowness;
use crate::engines::machine::code::{
    BinderName, Body, Instruction, MapAction, Operand, Register, Revealed,
};
use crate::engines::machine::compile::parts::{any, inputs, rebuilds, uses};
use crate::terms::spec::{Arg, BinderId, Expr, MetaId, Pat, are_whole_scope};
use crate::terms::structure::head;
use crate::terms::{Bindings, Hints, Name, Node};

impl Assembler<'_, '_> {
    pub(super) fn build(&mut self, pat: &'static Pat, scope: &mut Vec<Atom>) -> Fit<Operand> {
        let laws = self.linker.laws;
        let has_law =
            |it: &Pat| it.head().zip(laws).is_some_and(|(op, laws)| laws.has_equations(op));
        if any(pat, &has_law) {
            return Err(Slowness::Equations);
        }
        let fits = |known| {
            scope.is_empty() && rebuilds(self.rule, pat, known) && self.has_same_names(known)
        };
        if let Some(&(_, value)) =
            self.known.matched.iter().find(|(known, _)| !is_constant(pat) && fits(known))
        {
            self.reuses_root |= value == Operand::whole(0);
            return Ok(value);
        }
        Ok(match pat {
            Pat::Var(index, _) => Operand::whole(atom(scope, *index)),
            _ if is_constant(pat) => {
                let term = Bindings::new(self.spec, self.rule).build(pat, 0);
                self.emit(|to| Instruction::Constant { term, to })
            }
            Pat::Expr(expr) => {
                let reads = self.reads(expr)?;
                self.emit(|to| Instruction::Evaluate { expr, reads, to })
            }
            Pat::Meta(meta, args) => self.substitute(*meta, args, scope)?,
            Pat::Op(op, binders, pats) => {
                let (mut arguments, mut binders) = (Vec::new(), *binders);
                for (pat, arg) in pats.iter().zip(self.spec.op(*op).args) {
                    let own =
                        binders.split_off(..arg.binders.len()).expect("each binder is listed");
                    arguments.push(self.build_argument(pat, arg, own, scope)?);
                }
                self.emit(|to| Instruction::Build {
                    head: head(*op),
                    arguments: arguments.into(),
                    to,
                })
            }
            Pat::Spread(names, terms) => {
                let (list, (names, _)) = (self.build(terms, scope)?, self.opened(*names)?);
                self.instructions.push(Instruction::Fits { names, list });
                self.may_give_up = true;
                list
            }
            Pat::Each(..) => self.build_each(pat, scope)?,
            Pat::Entry { keys, parts: [key, value, rest], is_matched: false } => {
                let (own, value) = (self.build(key, scope)?, self.build(value, scope)?);
                // The entry that a pattern took out would only be replaced.
                let map = match rest.as_meta().map(|meta| self.place(meta)) {
                    Some(Ok(Place::Rest { map, entry, .. })) if *key == entry.children()[0] => map,
                    _ => self.build(rest, scope)?,
                };
                self.emit(|to| Instruction::Map {
                    map,
                    action: MapAction::Insert(keys, own, value),
                    to,
                })
            }
            Pat::Call(function, args) => {
                Operand::whole(self.call(*function, args.iter(), scope)?)
            }
            Pat::Plug(meta, [inside]) if let Ok(Place::Context(context)) = self.place(*meta) => {
                let value = self.build(inside, scope)?;
                self.emit(|to| Instruction::Fill { context, value, to })
            }
            Pat::Plug(..) => return Err(Slowness::Context),
            Pat::Entry { .. } | Pat::Entries { .. } => return Err(Slowness::Entries),
            Pat::Member(..) => return Err(Slowness::Groups),
        })
    }

    /// An argument, and the register of its last atom.
    fn build_argument(
        &mut self,
        pat: &'static Pat,
        arg: &Arg,
        binders: &[BinderId],
        scope: &mut Vec<Atom>,
    ) -> Fit<(Operand, Option<Register>)> {
        if binders.is_empty() {
            return Ok((self.build(pat, scope)?, None));
        }
        // The names of a group are an argument of their own, so its body can go anywhere as it stands.
        let is_kept = |(known, body): &&(&Pat, Body)| {
            usize::from(body.binders) == binders.len()
                && rebuilds(self.rule, pat, known)
                && self.has_same_names(known)
        };
        let whole = match pat {
            Pat::Meta(meta, args)
                if are_whole_scope(args, arg.depth())
                    && let Ok(Place::Body(body)) = self.place(*meta) =>
            {
                Some(body)
            }
            _ => self.known.bodies.iter().find(is_kept).map(|(_, body)| *body),
        };
        if let Some(body) = whole.filter(|_| arg.groups.len() == binders.len()) {
            let to = self.allocate(2);
            self.instructions.push(Instruction::Borrow { body, to });
            return Ok((Operand::whole(to), Some(to + 1)));
        }
        let outer = scope.len();
        scope.extend(self.bind(binders));
        let built = (self.build(pat, scope)?, scope.last().map(|(atom, _)| *atom));
        scope.truncate(outer);
        Ok(built)
    }

    /// Makes an atom for each binder.
    pub(super) fn bind(&mut self, binders: &[BinderId]) -> Vec<Atom> {
        let to = self.allocate(binders.len());
        let names = binders.iter().map(|binder| self.name(*binder)).collect();
        self.instructions.extend((!binders.is_empty()).then_some(Instruction::Bind { names, to }));
        (to..).zip(binders.iter().map(|it| self.rule.binder(*it).sort)).collect()
    }

    fn substitute(
        &mut self,
        meta: MetaId,
        args: &'static [Pat],
        scope: &mut Vec<Atom>,
    ) -> Fit<Operand> {
        let values = args.iter().map(|arg| self.build(arg, scope)).collect::<Fit<Box<[_]>>>()?;
        if let Place::Body(body) = self.place(meta)? {
            return Ok(self.emit(|to| Instruction::Instantiate {
                parent: body.parent,
                argument: body.argument,
                values,
                to,
            }));
        }
        let (value, atoms) = self.opened(meta)?;
        let changes = |(atom, new): &(Register, Operand)| Operand::whole(*atom) != *new;
        let atoms: Box<[_]> = atoms.into_iter().zip(values).filter(changes).collect();
        Ok(if atoms.is_empty() {
            value
        } else {
            self.emit(|to| Instruction::Replace { value, atoms, to })
        })
    }

    /// The data that Rust code is given.
    pub(super) fn reads(&mut self, expr: &Expr) -> Fit<Box<[Operand]>> {
        let read = |meta: &MetaId| {
            let (value, what) = match self.place(*meta)? {
                Place::Prefix(prefix) if expr.measures.contains(meta) => {
                    (Operand::whole(prefix.count), Revealed::Count)
                }
                _ if expr.measures.contains(meta) => (self.opened(*meta)?.0, Revealed::Length),
                _ if self.rule.meta(*meta).kind.is_structure() => {
                    (self.opened(*meta)?.0, Revealed::Elements)
                }
                _ => return Ok(self.opened(*meta)?.0),
            };
            Ok(self.emit(|to| Instruction::Reveal { value, what, to }))
        };
        expr.reads.iter().map(read).collect()
    }

    /// Whether building a matched pattern again would name all binders as its term does.
    fn has_same_names(&self, known: &Pat) -> bool {
        let inputs = inputs(self.spec, self.rule);
        let places = |binder: &BinderId| {
            let mut count = 0;
            inputs.clone().for_each(|input| {
                input.walk(&mut |part| {
                    if let Pat::Op(_, own, _) = part {
                        count += own.iter().filter(|it| *it == binder).count()
                    }
                })
            });
            count
        };
        !any(known, &|part| match part {
            Pat::Op(_, binders, _) => binders.iter().any(|it| places(it) != 1),
            Pat::Meta(meta, _) => {
                self.rule.meta(*meta).kind.leaf().sort().is_some()
                    && inputs.clone().map(|it| uses(self.rule, it, *meta)).sum::<usize>() != 1
            }
            _ => false,
        })
    }

    fn name(&self, binder: BinderId) -> BinderName {
        let own = || Hints::from_iter([Some(Name::from(self.rule.binder(binder).name))]);
        match self.known.names[usize::from(binder)] {
            Some((parent, argument, number)) => BinderName::Matched(parent, argument, number),
            None => BinderName::Own(Node::holding(own())),
        }
    }
}

/// Whether a pattern always stands for the same term, with no binder to name.
pub(super) fn is_constant(pat: &Pat) -> bool {
    match pat {
        Pat::Op(_, binders, args) => binders.is_empty() && args.iter().all(is_constant),
        Pat::Expr(expr) => expr.is_literal(),
        _ => false,
    }
}
