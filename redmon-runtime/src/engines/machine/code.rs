//! Compiling one rule's patterns and conditions to instructions.

use super::program::{BinderName, Code, Instruction, Operand, Register, Shortcut};
use super::reach::Containment;
use crate::terms::spec::{BinderId, JudgmentId, Kind, MetaId, Pat, Premise, Rule, Spec};
use crate::terms::{Bindings, Hints, Name, Node};

/// Where the value of a metavariable is.
#[derive(Clone)]
enum Place {
    /// A value, with the register of the atom for each binder that it depends on.
    Value(Operand, Vec<Register>),
    /// A whole argument with its binders, which have not been entered.
    Body(Register, u16),
}

pub(super) struct Assembler<'a> {
    spec: &'static Spec,
    rule: &'static Rule,
    containment: &'a Containment,
    /// The root's argument that is in register 1, whose head has been tested.
    key: Option<u16>,
    instructions: Vec<Instruction>,
    pub registers: Register,
    places: Vec<Option<Place>>,
    names: Vec<Option<(Register, u16, u16)>>,
    /// The parts of the source that stand under no binder, for the target to reuse.
    matched: Vec<(&'static Pat, Register)>,
    /// Tests on whole subterms, which wait until all cheap ones have passed.
    later: Vec<(&'static Pat, Operand, Vec<Atom>)>,
    absences: Vec<Instruction>,
    /// Whether the result needs the root as a whole.
    pub reuses_root: bool,
}

/// The register of a bound variable's atom, and its sort.
type Atom = (Register, u16);

impl<'a> Assembler<'a> {
    pub fn new(
        spec: &'static Spec,
        rule: &'static Rule,
        containment: &'a Containment,
        key: Option<u16>,
    ) -> Self {
        Assembler {
            spec,
            rule,
            containment,
            key,
            instructions: Vec::new(),
            registers: 2,
            places: vec![None; rule.metas.len()],
            names: vec![None; rule.binders.len()],
            matched: Vec::new(),
            later: Vec::new(),
            absences: Vec::new(),
            reuses_root: false,
        }
    }

    fn allocate(&mut self, count: usize) -> Register {
        self.registers += count as Register;
        self.registers - count as Register
    }

    /// Tests the first argument of the conclusion, whose head is known to be right, and then the
    /// premises. `predicate` numbers the judgments to test, and gives nothing for one to skip.
    pub fn test(&mut self, mut predicate: impl FnMut(JudgmentId) -> Option<u16>) {
        let source = &self.rule.conclusion.args[0];
        match source {
            Pat::Op(..) => self.match_arguments(source, 0, &mut Vec::new()),
            _ => self.match_pattern(source, Operand::whole(0), &mut Vec::new()),
        }
        self.instructions.append(&mut self.absences);
        for (pat, value, mut scope) in std::mem::take(&mut self.later) {
            if let Pat::Expr(literal) = pat
                && literal.is_literal()
            {
                self.instructions.push(Instruction::IsLiteral(value, literal.constant()));
                continue;
            }
            let expected = self.build(pat, &mut scope);
            self.instructions.push(match self.kind(pat) {
                Some(sort) => Instruction::SameTerm(value, expected, sort),
                None => Instruction::SameData(value, expected),
            });
        }
        for premise in self.rule.premises {
            self.premise(premise, &mut predicate);
        }
    }

    fn kind(&self, pat: &Pat) -> Option<u16> {
        match pat {
            Pat::Meta(meta, _) => self.rule.meta(*meta).kind.sort(),
            _ => None,
        }
    }

    fn premise(
        &mut self,
        premise: &Premise,
        predicate: &mut impl FnMut(JudgmentId) -> Option<u16>,
    ) {
        match premise {
            Premise::Absent(..) => {}
            Premise::Holds(hypothesis) => {
                if let Some(predicate) = predicate(hypothesis.claim.judgment) {
                    let meta = hypothesis.claim.args[0].as_meta().expect("checked by the compiler");
                    let (value, _) = self.opened(meta);
                    self.instructions.push(Instruction::Holds { value, predicate });
                }
            }
            Premise::Occurs(binder, meta) => {
                let ((value, atoms), declared) = (self.opened(*meta), self.rule.meta(*meta));
                let atom = atoms[declared
                    .deps
                    .iter()
                    .position(|dep| dep == binder)
                    .expect("checked by the macro")];
                let sort = declared.kind.sort().unwrap_or_default();
                self.instructions.push(Instruction::Mentions { value, sort, atom, expected: true });
            }
            Premise::Where(expr) => {
                let reads = expr.reads.iter().map(|meta| self.opened(*meta).0).collect();
                let to = self.allocate(expr.binds.len());
                self.instructions.push(Instruction::Evaluate { expr, reads, to });
                for (meta, value) in expr.binds.iter().zip((to..).map(Operand::whole)) {
                    match &mut self.places[usize::from(*meta)] {
                        Some(Place::Value(known, _)) => {
                            self.instructions.push(Instruction::SameData(*known, value))
                        }
                        place => *place = Some(Place::Value(value, Vec::new())),
                    }
                }
            }
            _ => unreachable!("only plain rules are compiled"),
        }
    }

    fn match_pattern(&mut self, pat: &'static Pat, value: Operand, scope: &mut Vec<Atom>) {
        let atom = |scope: &[Atom], index: u32| scope[scope.len() - 1 - index as usize].0;
        match pat {
            Pat::Op(..) if value == Operand::whole(1) => self.match_arguments(pat, 1, scope),
            Pat::Op(op, ..) => {
                let to = self.allocate(1);
                self.instructions.push(Instruction::Match { value, head: op + 1, to });
                self.match_arguments(pat, to, scope);
            }
            Pat::Var(index, _) => {
                self.instructions.push(Instruction::IsAtom { value, atom: atom(scope, *index) })
            }
            Pat::Meta(meta, args) if self.places[usize::from(*meta)].is_none() => {
                let index = |arg: &Pat| {
                    if let Pat::Var(index, _) = arg {
                        *index
                    } else {
                        unreachable!("it is a pattern")
                    }
                };
                let atoms: Vec<_> = args.iter().map(|arg| atom(scope, index(arg))).collect();
                if let Kind::Sort(sort) = self.rule.meta(*meta).kind {
                    let barred = scope.iter().filter(|(atom, bound)| {
                        !atoms.contains(atom) && self.containment.has(sort, *bound)
                    });
                    self.absences.extend(barred.map(|(atom, _)| Instruction::Mentions {
                        value,
                        sort,
                        atom: *atom,
                        expected: false,
                    }));
                }
                self.places[usize::from(*meta)] = Some(Place::Value(value, atoms));
            }
            Pat::Meta(..) | Pat::Expr(_) => self.later.push((pat, value, scope.clone())),
            _ => unreachable!("only plain rules are compiled"),
        }
    }

    fn match_arguments(&mut self, pat: &'static Pat, parent: Register, scope: &mut Vec<Atom>) {
        let Pat::Op(op, binders, pats) = pat else { return };
        self.matched.extend(scope.is_empty().then_some((pat, parent)));
        // As in search, a name that the rule gives to several binders is that of the outermost.
        let (args, mut binders) = (self.spec.op(*op).args, binders.iter());
        for (arg, argument) in args.iter().zip(0..) {
            for (binder, number) in binders.by_ref().take(arg.binders.len()).zip(0..) {
                self.names[usize::from(*binder)].get_or_insert((parent, argument, number));
            }
        }
        for ((pat, arg), argument) in pats.iter().zip(args).zip(0..) {
            match pat {
                _ if parent == 0 && self.key == Some(argument) => {
                    self.match_pattern(pat, Operand::whole(1), scope)
                }
                _ if arg.binders.is_empty() => {
                    self.match_pattern(pat, Operand { register: parent, argument }, scope)
                }
                Pat::Meta(meta, args)
                    if scope.is_empty()
                        && self.places[usize::from(*meta)].is_none()
                        && crate::terms::spec::are_whole_scope(args, arg.depth()) =>
                {
                    self.places[usize::from(*meta)] = Some(Place::Body(parent, argument));
                }
                _ => {
                    let (to, outer) = (self.allocate(1 + arg.binders.len()), scope.len());
                    self.instructions.push(Instruction::Open { parent, argument, to });
                    scope.extend((to + 1..).zip(arg.binders.iter().copied()));
                    self.match_pattern(pat, Operand::whole(to), scope);
                    scope.truncate(outer);
                }
            }
        }
    }

    /// A metavariable's value and atoms, after entering its binders if need be.
    fn opened(&mut self, meta: MetaId) -> (Operand, Vec<Register>) {
        match self.places[usize::from(meta)]
            .clone()
            .expect("the macro checked the flow of information")
        {
            Place::Value(value, atoms) => (value, atoms),
            Place::Body(parent, argument) => {
                let count = self.rule.meta(meta).deps.len();
                let to = self.allocate(1 + count);
                self.instructions.push(Instruction::Open { parent, argument, to });
                (Operand::whole(to), (to + 1..).take(count).collect())
            }
        }
    }

    fn build(&mut self, pat: &'static Pat, scope: &mut Vec<Atom>) -> Operand {
        let fits = |known| scope.is_empty() && known == pat && self.has_same_names(known, pat);
        let reusable = self.matched.iter().find(|(known, _)| !is_constant(pat) && fits(*known));
        if let Some((_, register)) = reusable {
            self.reuses_root |= *register == 0;
            return Operand::whole(*register);
        }
        let to = self.allocate(1);
        let instruction = match pat {
            Pat::Var(index, _) => {
                return Operand::whole(scope[scope.len() - 1 - *index as usize].0);
            }
            _ if is_constant(pat) => Instruction::Constant {
                term: Bindings::new(self.spec, self.rule).build(pat, 0),
                to,
            },
            Pat::Expr(expr) => Instruction::Evaluate {
                expr,
                reads: expr.reads.iter().map(|meta| self.opened(*meta).0).collect(),
                to,
            },
            Pat::Meta(meta, args) => {
                let values: Box<[_]> = args.iter().map(|arg| self.build(arg, scope)).collect();
                match self.places[usize::from(*meta)]
                    .clone()
                    .expect("the macro checked the flow of information")
                {
                    Place::Body(parent, argument) => {
                        Instruction::Instantiate { parent, argument, values, to }
                    }
                    Place::Value(value, atoms) if atoms.is_empty() => return value,
                    Place::Value(value, atoms) => Instruction::Replace {
                        value,
                        atoms: atoms.into_iter().zip(values).collect(),
                        to,
                    },
                }
            }
            Pat::Op(op, binders, pats) => {
                let (mut arguments, mut binders) = (Vec::new(), binders.iter());
                for (pat, arg) in pats.iter().zip(self.spec.op(*op).args) {
                    let (outer, first) = (scope.len(), self.allocate(arg.binders.len()));
                    if !arg.binders.is_empty() {
                        let names = binders
                            .by_ref()
                            .take(arg.binders.len())
                            .map(|binder| self.name(*binder))
                            .collect();
                        self.instructions.push(Instruction::Bind { names, to: first });
                    }
                    scope.extend((first..).zip(arg.binders.iter().copied()));
                    arguments.push((
                        self.build(pat, scope),
                        scope[outer..].last().map(|(atom, _)| *atom),
                    ));
                    scope.truncate(outer);
                }
                Instruction::Build { head: op + 1, arguments: arguments.into(), to }
            }
            _ => unreachable!("only plain rules are compiled"),
        };
        self.instructions.push(instruction);
        Operand::whole(to)
    }

    /// Whether building `pat` would name all binders as the term that matched `known` does.
    fn has_same_names(&self, known: &'static Pat, pat: &Pat) -> bool {
        let source = &self.rule.conclusion.args[0];
        match (known, pat) {
            (Pat::Op(_, xs, matched), Pat::Op(_, ys, built)) => {
                let mut uses = 0;
                source.walk(&mut |part| {
                    if let Pat::Op(_, binders, _) = part {
                        let shared = |binder| xs.iter().filter(|own| *own == binder).count();
                        uses += binders.iter().map(shared).sum::<usize>();
                    }
                });
                (xs, uses) == (ys, xs.len())
                    && matched.iter().zip(*built).all(|(a, b)| self.has_same_names(a, b))
            }
            (Pat::Meta(meta, _), _) => source.mentions(*meta) == 1,
            _ => true,
        }
    }

    fn name(&self, binder: BinderId) -> BinderName {
        match self.names[usize::from(binder)] {
            Some((parent, argument, number)) => BinderName::Matched(parent, argument, number),
            None => BinderName::Own(Node::holding(Hints::from_iter([Some(Name::from(
                self.rule.binder(binder).name,
            ))]))),
        }
    }

    /// Builds the target, if there is one to build.
    pub fn finish(&mut self, target: Option<&'static Pat>) -> Code {
        let result = target.map_or(Operand::whole(0), |target| self.build(target, &mut Vec::new()));
        Code {
            shortcut: shortcut(&self.instructions, result),
            instructions: std::mem::take(&mut self.instructions).into(),
            result,
            descents: Default::default(),
        }
    }
}

fn shortcut(instructions: &[Instruction], result: Operand) -> Option<Shortcut> {
    // With no instruction before them, these can only name the first two registers.
    let (test, rest) = match instructions {
        [Instruction::Holds { value, predicate }, rest @ ..] => (Some((*value, *predicate)), rest),
        rest => (None, rest),
    };
    let substitution = match rest {
        [] if result == Operand::whole(0) => None,
        [Instruction::Instantiate { parent, argument, values, to }]
            if values.len() == 1 && result == Operand::whole(*to) =>
        {
            Some((Operand { register: *parent, argument: *argument }, values[0]))
        }
        _ => return None,
    };
    Some(Shortcut { test, substitution })
}

/// Whether a pattern always stands for the same term, with no binder to name.
fn is_constant(pat: &Pat) -> bool {
    match pat {
        Pat::Op(_, binders, args) => binders.is_empty() && args.iter().all(is_constant),
        Pat::Expr(expr) => expr.is_literal(),
        _ => false,
    }
}
