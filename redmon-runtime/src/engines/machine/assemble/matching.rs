//! Patterns that are matched.

use super::{Assembler, Atom, Fit, Place};
use crate::engines::machine::Slowness;
use crate::engines::machine::code::{Body, Instruction, MapAction, Operand, Register};
use crate::engines::machine::compile::parts::metas;
use crate::terms::spec::{Kind, MetaId, Pat, are_distinct_variables, are_whole_scope};
use crate::terms::structure::head;

impl Assembler<'_, '_> {
    pub(super) fn match_pattern(
        &mut self,
        pat: &'static Pat,
        value: Operand,
        scope: &mut Vec<Atom>,
    ) -> Fit {
        if self.skipped.is_some_and(|it| std::ptr::eq(it, pat)) {
            return Ok(());
        }
        let value = if let Pat::Op(op, ..) = pat { self.match_head(*op, value) } else { value };
        if scope.is_empty() && self.repeats == 0 && !matches!(pat, Pat::Meta(..) | Pat::Expr(_)) {
            self.known.matched.push((pat, value));
        }
        match pat {
            Pat::Op(..) => return self.match_arguments(pat, value.register, scope),
            Pat::Var(index, _) => {
                self.instructions.push(Instruction::IsAtom { value, atom: atom(scope, *index) })
            }
            Pat::Meta(meta, args) if self.is_new(*meta, args) => {
                let atoms = self.atoms(*meta, args, value, scope);
                self.known.places[usize::from(*meta)] = Some(Place::Value(value, atoms));
            }
            Pat::Meta(..) | Pat::Expr(_) | Pat::Call(..) => {
                self.later.tests.push((pat, value, scope.clone()))
            }
            Pat::Each(..) => return self.match_each(pat, value, scope),
            Pat::Entry { parts, .. } if self.knows(&parts[0]) => {
                return self.match_entry(pat, value, scope);
            }
            Pat::Entry { .. } => self.later.entries.push((pat, value, scope.clone())),
            Pat::Plug(meta, [inside]) if scope.is_empty() && self.place(*meta).is_err() => {
                let context = self.rule.meta(*meta).context.expect("only a context has a hole");
                self.linker.context(context);
                let (barren, to) = (self.linker.excluding(self.rule, pat), self.allocate(3));
                self.instructions.push(Instruction::Decompose { term: value, context, barren, to });
                (self.known.places[usize::from(*meta)], self.may_give_up) =
                    (Some(Place::Context(to)), true);
                return self.match_pattern(inside, Operand::whole(to), scope);
            }
            Pat::Plug(..) => return Err(Slowness::Context),
            Pat::Entries { .. } => return Err(Slowness::Entries),
            Pat::Member(..) | Pat::Spread(..) => return Err(Slowness::Groups),
        }
        Ok(())
    }

    fn match_head(&mut self, op: u16, value: Operand) -> Operand {
        match value.argument == Operand::WHOLE && self.tested.contains(&value.register) {
            true => value,
            false => self.emit(|to| Instruction::Match { value, head: head(op), to }),
        }
    }

    /// Tests the operations of a pattern that stand under no binder, and nothing else.
    pub(super) fn outline(&mut self, pat: &Pat, value: Operand) {
        let Pat::Op(op, _, pats) = pat else { return };
        let parent = self.match_head(*op, value).register;
        for ((pat, _), at) in pats
            .iter()
            .zip(self.spec.op(*op).args)
            .zip(0..)
            .filter(|(it, _)| it.1.binders.is_empty())
        {
            self.outline(pat, self.argument(parent, at));
        }
    }

    fn match_arguments(
        &mut self,
        pat: &'static Pat,
        parent: Register,
        scope: &mut Vec<Atom>,
    ) -> Fit {
        let Pat::Op(op, binders, pats) = pat else { unreachable!("it is an operation") };
        // As in search, a name that the rule gives to several binders is that of the outermost.
        let (op, mut binders) = (self.spec.op(*op), binders.iter());
        for (arg, argument) in op.args.iter().zip(0..) {
            for (binder, number) in binders.by_ref().take(arg.binders.len()).zip(0..) {
                self.known.names[usize::from(*binder)].get_or_insert((parent, argument, number));
            }
        }
        for ((pat, arg), argument) in pats.iter().zip(op.args).zip(0..) {
            if arg.binders.is_empty() {
                self.match_pattern(pat, self.argument(parent, argument), scope)?;
                continue;
            }
            let (binders, before) = (arg.depth() as u16, op.binders_before(argument.into()) as u16);
            let body = Body { parent, argument, binders, before };
            self.known
                .bodies
                .extend((scope.is_empty() && self.repeats == 0).then_some((pat, body)));
            match pat {
                Pat::Meta(meta, args)
                    if scope.is_empty()
                        && self.is_new(*meta, args)
                        && are_whole_scope(args, arg.depth()) =>
                {
                    self.known.places[usize::from(*meta)] = Some(Place::Body(body));
                }
                _ => {
                    let ((value, atoms), outer) = (self.open(body), scope.len());
                    scope.extend(atoms.into_iter().zip(arg.binders.iter().copied()));
                    self.match_pattern(pat, value, scope)?;
                    scope.truncate(outer);
                }
            }
        }
        Ok(())
    }

    fn match_entry(&mut self, pat: &'static Pat, map: Operand, scope: &mut Vec<Atom>) -> Fit {
        let Pat::Entry { keys, parts: [key, value, rest], .. } = pat else {
            unreachable!("it is an entry")
        };
        let key = self.build(key, scope)?;
        let found = self.emit(|to| Instruction::Map { map, action: MapAction::Get(keys, key), to });
        self.match_pattern(value, found, scope)?;
        if let Pat::Meta(meta, args) = rest
            && self.is_new(*meta, args)
            && scope.is_empty()
        {
            self.known.places[usize::from(*meta)] = Some(Place::Rest { map, entry: pat, key });
            return Ok(());
        }
        let others =
            self.emit(|to| Instruction::Map { map, action: MapAction::Remove(keys, key), to });
        self.match_pattern(rest, others, scope)
    }

    /// The atoms that a new metavariable depends on. It is tested later for those that it must not.
    fn atoms(
        &mut self,
        meta: MetaId,
        args: &[Pat],
        value: Operand,
        scope: &[Atom],
    ) -> Vec<Register> {
        let variables = args
            .iter()
            .filter_map(|arg| if let Pat::Var(index, _) = arg { Some(*index) } else { None });
        let atoms: Vec<_> = variables.map(|index| atom(scope, index)).collect();
        if let Kind::Sort(sort) = self.rule.meta(meta).kind.leaf() {
            let barred = scope.iter().filter(|(atom, bound)| {
                !atoms.contains(atom) && self.linker.containment.has(sort, *bound)
            });
            self.later.absences.extend(barred.map(|(atom, _)| Instruction::Mentions {
                value,
                atom: *atom,
                expected: false,
            }));
        }
        atoms
    }

    /// Ends a match.
    pub(super) fn settle(&mut self) -> Fit {
        while !self.later.entries.is_empty() {
            let (pat, map, mut scope) = self.later.entries.remove(0);
            self.knows(&pat.children()[0]).then_some(()).ok_or(Slowness::Entries)?;
            self.match_entry(pat, map, &mut scope)?;
        }
        self.instructions.append(&mut self.later.absences);
        for (pat, value, mut scope) in std::mem::take(&mut self.later.tests) {
            let test = match pat {
                Pat::Expr(literal) if literal.is_literal() => {
                    Instruction::IsLiteral(value, literal.constant())
                }
                Pat::Expr(_) => Instruction::SameData(value, self.build(pat, &mut scope)?),
                _ => Instruction::Same(value, self.build(pat, &mut scope)?),
            };
            self.instructions.push(test);
        }
        Ok(())
    }

    fn is_new(&self, meta: MetaId, args: &[Pat]) -> bool {
        self.place(meta).is_err() && are_distinct_variables(args)
    }

    fn knows(&self, pat: &'static Pat) -> bool {
        let mut all = metas(pat);
        pat.walk(&mut |part| all.extend(if let Pat::Expr(expr) = part { expr.reads } else { &[] }));
        all.into_iter().all(|meta| self.place(meta).is_ok())
    }

    /// Only what waits for the entries of a map is ever needed before it is known.
    pub(super) fn place(&self, meta: MetaId) -> Fit<Place> {
        self.known.places[usize::from(meta)].clone().ok_or(Slowness::Entries)
    }

    fn open(&mut self, body: Body) -> (Operand, Vec<Register>) {
        let to = self.allocate(1 + usize::from(body.binders));
        self.instructions.push(Instruction::Open { body, is_in_test: self.is_test, to });
        (Operand::whole(to), (to + 1..).take(body.binders.into()).collect())
    }

    /// A metavariable's value and atoms, after entering its binders or putting it together if need be.
    pub(super) fn opened(&mut self, meta: MetaId) -> Fit<(Operand, Vec<Register>)> {
        match self.place(meta)? {
            Place::Value(value, atoms) => return Ok((value, atoms)),
            Place::Body(body) => return Ok(self.open(body)),
            Place::Context(_) => return Err(Slowness::Context),
            Place::Prefix(prefix) => self.gather_prefix(&prefix)?,
            Place::Rest { map, entry, key } => {
                let Pat::Entry { keys, .. } = entry else { unreachable!("it is an entry") };
                let rest = self.emit(|to| Instruction::Map {
                    map,
                    action: MapAction::Remove(keys, key),
                    to,
                });
                self.known.places[usize::from(meta)] = Some(Place::Value(rest, Vec::new()));
            }
        }
        self.opened(meta)
    }
}

pub(super) fn atom(scope: &[Atom], index: u32) -> Register {
    scope[scope.len() - 1 - index as usize].0
}
