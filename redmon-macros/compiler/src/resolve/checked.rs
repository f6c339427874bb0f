//! A checked signature. Its numbering is that of the tables in the runtime.

use super::{Mention, Role};
use crate::diagnostics::{Diagnostics, Reported, Result, counted, suggest};
use crate::syntax::{self, Code, Name, listed};
use proc_macro2::TokenStream;

#[derive(Default)]
pub struct Signature {
    pub sorts: Vec<Sort>,
    /// The Rust types, each where it was first written.
    pub data: Vec<Code>,
    /// Types that the user's own layer spells like inherited ones, with the position of those.
    pub respelled: Vec<(Code, usize)>,
    pub ops: Vec<Op>,
    /// The `~>` of each sort, and then the declared judgments.
    pub judgments: Vec<Judgment>,
    pub rules: Vec<Rule>,
    pub equations: Vec<Rule>,
    pub notations: Vec<Notation>,
    /// The layers that lost a rule to `#[replace]`, each with the layer that replaced it.
    pub replaced: Vec<(u64, u64)>,
    /// The names of declarations with mistakes.
    pub broken: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Sort(usize),
    Data(usize),
}

pub struct Sort {
    pub docs: TokenStream,
    pub name: Name,
    /// The layers that declare it or add to it.
    pub layers: Vec<u64>,
}

pub struct Op {
    pub docs: TokenStream,
    pub name: Name,
    pub layer: u64,
    pub sort: usize,
    pub args: Vec<Arg>,
}

pub struct Arg {
    pub binders: Vec<usize>,
    pub kind: Kind,
}

pub struct Judgment {
    pub docs: TokenStream,
    /// For a `~>`, the name of its sort.
    pub name: Name,
    pub layer: u64,
    /// Whether each is an input, and what it holds.
    pub positions: Vec<(bool, Kind)>,
}

pub struct Rule {
    pub written: syntax::Rule,
    pub layer: u64,
    pub role: Role,
    pub metas: Vec<Meta>,
    pub binders: Vec<(Name, usize)>,
    pub premises: Vec<Premise>,
    pub conclusion: Claim,
}

#[derive(Clone)]
pub struct Meta {
    pub name: Name,
    pub kind: Kind,
    pub deps: Vec<usize>,
    /// Whether a `where` gives it its value.
    pub computed: bool,
}

pub struct Claim {
    pub judgment: usize,
    pub args: Vec<Pat>,
}

pub enum Premise {
    Holds(Hypothesis),
    Occurs { binder: usize, meta: usize, occurs: bool },
    Where(Expr),
}

pub struct Hypothesis {
    pub context: Vec<usize>,
    pub assumptions: Vec<Claim>,
    pub claim: Claim,
}

#[derive(Clone)]
pub enum Pat {
    /// A de Bruijn index and a sort.
    Var(usize, usize),
    Meta(usize, Vec<Pat>),
    /// An operation, its binders and its arguments.
    Op(usize, Vec<usize>, Vec<Pat>),
    Expr(Expr),
}

/// Rust code in a rule.
#[derive(Clone)]
pub struct Expr {
    pub text: String,
    pub source: Source,
    /// The metavariables that it reads, each with its type.
    pub reads: Vec<(usize, usize, Mention)>,
    pub binds: Vec<(usize, usize, Mention)>,
    /// Earlier `where` premises that it runs again, for values whose type only Rust knows.
    pub prelude: Vec<(TokenStream, Code)>,
}

#[derive(Clone)]
pub enum Source {
    /// `true` or `false`, of a type.
    Boolean(Name, usize),
    Literal(Code, usize),
    Value(Code, usize),
    Condition(Code),
    Binding(TokenStream, Code),
}

pub struct Notation {
    pub docs: TokenStream,
    /// The declaration, for the docs.
    pub text: String,
    pub judgment: Option<usize>,
    pub args: Vec<Pat>,
    pub holes: Vec<Kind>,
    pub spellings: Vec<Vec<Piece>>,
    pub level: Option<(Name, u16)>,
}

pub enum Piece {
    Text(String),
    Binder(usize),
    Hole(usize),
}

impl Signature {
    pub fn is_step(&self, judgment: usize) -> bool {
        judgment < self.sorts.len()
    }

    pub fn find_op(&self, name: &Name) -> Option<usize> {
        self.ops.iter().position(|op| op.name == *name)
    }

    pub fn find_judgment(&self, name: &Name) -> Option<usize> {
        (self.sorts.len()..self.judgments.len())
            .find(|judgment| self.judgments[*judgment].name == *name)
    }

    /// Reports an unknown name, unless its declaration was reported already.
    pub fn unknown(&self, name: &Name, message: String, errors: &mut Diagnostics) -> Reported {
        if self.broken.contains(&name.text) { Reported } else { errors.report(name.span, message) }
    }

    pub fn sort(&self, name: &Name, errors: &mut Diagnostics) -> Result<usize> {
        self.sorts.iter().position(|sort| sort.name == *name).ok_or_else(|| {
            let is_rust = ["bool", "char", "String", "isize", "usize"]
                .contains(&name.text.as_str())
                || name
                    .text
                    .strip_prefix(['i', 'u'])
                    .is_some_and(|width| width.parse::<u8>().is_ok());
            let mend = if is_rust {
                format!("Rust data stands in braces: `{{{name}}}`")
            } else {
                format!("declare it: `sort {name} {{ ... }}`")
            };
            let mend = suggest(&name.text, self.sorts.iter().map(|sort| &sort.name.text), &mend);
            self.unknown(name, format!("there is no sort `{name}`{mend}"), errors)
        })
    }

    pub fn op(&self, name: &Name, errors: &mut Diagnostics) -> Result<usize> {
        self.find_op(name).ok_or_else(|| {
            let mend = match self.find_judgment(name) {
                Some(_) => {
                    "; it is a judgment, which stands as a whole premise or conclusion".to_owned()
                }
                None if name.is_capital() => suggest(
                    &name.text,
                    self.ops.iter().map(|op| &op.name.text),
                    "a metavariable takes no arguments, but `T{x := U}` substitutes in one",
                ),
                None => suggest(
                    &name.text,
                    self.ops.iter().map(|op| &op.name.text),
                    "declare it in a sort",
                ),
            };
            self.unknown(name, format!("there is no operation `{name}`{mend}"), errors)
        })
    }

    /// Checks that an operation is given its arguments, each with its binders.
    pub fn check_arguments(
        &self,
        op: usize,
        name: &Name,
        args: &[(Vec<Name>, syntax::Term)],
        errors: &mut Diagnostics,
    ) -> Result<()> {
        let (declared, usage) = (&self.ops[op].args, self.declaration(op));
        if args.len() != declared.len() {
            let message = format!(
                "`{name}` takes {} but has {} here; it is declared as `{usage}`",
                counted(declared.len(), "argument"),
                args.len()
            );
            return errors.fail(name.span, message);
        }
        let mut result = Ok(());
        for ((binders, term), arg) in args
            .iter()
            .zip(declared)
            .filter(|((binders, _), arg)| binders.len() != arg.binders.len())
        {
            let form: String =
                ["x. ", "y. ", "z. "].iter().cycle().take(arg.binders.len()).copied().collect();
            let message = format!(
                "this argument of `{usage}` binds {}; write it as `{form}{term}`",
                counted(arg.binders.len(), "variable")
            );
            result =
                errors.fail(binders.first().map_or(term.span(), |binder| binder.span), message);
        }
        result
    }

    /// An operation as it is declared.
    pub fn declaration(&self, op: usize) -> String {
        let Op { name, args, .. } = &self.ops[op];
        let binders = |arg: &Arg| {
            arg.binders
                .iter()
                .map(|sort| format!("{}.", self.sorts[*sort].name))
                .collect::<String>()
        };
        match args.is_empty() {
            true => name.to_string(),
            false => format!(
                "{name}({})",
                listed(args.iter().map(|arg| binders(arg) + &self.spell(arg.kind)))
            ),
        }
    }

    /// A judgment as it is declared.
    pub fn judgment_declaration(&self, judgment: usize) -> String {
        let Judgment { name, positions, .. } = &self.judgments[judgment];
        let position = |(input, kind): &(bool, Kind)| {
            format!("{} {}", if *input { "in" } else { "out" }, self.spell(*kind))
        };
        match positions.is_empty() {
            _ if self.is_step(judgment) => format!("{name} ~> {name}"),
            true => name.to_string(),
            false => format!("{name}({})", listed(positions.iter().map(position))),
        }
    }

    /// A sort's name, or a Rust type in braces.
    pub fn spell(&self, kind: Kind) -> String {
        match kind {
            Kind::Sort(sort) => self.sorts[sort].name.to_string(),
            Kind::Data(data) => format!("{{{}}}", self.data[data]),
        }
    }

    /// A kind, as a message names it.
    pub fn describe(&self, kind: Kind) -> String {
        match kind {
            Kind::Sort(_) => format!("a term of sort `{}`", self.spell(kind)),
            Kind::Data(data) => format!("Rust data of type `{}`", self.data[data]),
        }
    }

    /// Whether some rule makes an assumption of this judgment.
    pub fn is_assumed(&self, judgment: usize) -> bool {
        self.rules
            .iter()
            .flat_map(Rule::hypotheses)
            .flat_map(|premise| &premise.assumptions)
            .any(|claim| claim.judgment == judgment)
    }

    pub fn rules_of(&self, judgment: usize) -> impl Iterator<Item = (usize, &Rule)> {
        self.rules.iter().enumerate().filter(move |(_, rule)| rule.conclusion.judgment == judgment)
    }
}

impl Rule {
    pub fn name(&self) -> &Name {
        &self.written.name
    }

    pub fn hypotheses(&self) -> impl Iterator<Item = &Hypothesis> {
        self.premises.iter().filter_map(|premise| {
            if let Premise::Holds(hypothesis) = premise { Some(hypothesis) } else { None }
        })
    }
}

impl Pat {
    /// The metavariable at the root, if matching a term here determines it.
    pub fn as_meta(&self) -> Option<usize> {
        let Pat::Meta(meta, args) = self else { return None };
        let is_new = |(position, arg): (usize, &Pat)| {
            matches!(arg, Pat::Var(..))
                && !args[..position].iter().any(|other| other.equals(arg, &|m| m))
        };
        args.iter().enumerate().all(is_new).then_some(*meta)
    }

    /// This pattern and all below it, parents first.
    pub fn parts(&self) -> Vec<&Pat> {
        match self {
            Pat::Meta(_, args) | Pat::Op(_, _, args) => {
                std::iter::once(self).chain(args.iter().flat_map(Pat::parts)).collect()
            }
            Pat::Var(..) | Pat::Expr(_) => vec![self],
        }
    }

    pub fn mentions(&self, meta: usize) -> bool {
        self.parts().into_iter().any(|part| matches!(part, Pat::Meta(own, _) if *own == meta))
    }

    /// Whether matching a term against this pattern determines the metavariable.
    pub fn determines(&self, meta: usize) -> bool {
        match self {
            Pat::Op(_, _, args) => args.iter().any(|arg| arg.determines(meta)),
            _ => self.as_meta() == Some(meta),
        }
    }

    /// Whether it is `other` once its metavariables are renamed, whatever its binders are called.
    pub fn equals(&self, other: &Pat, rename: &dyn Fn(usize) -> usize) -> bool {
        let all = |xs: &[Pat], ys: &[Pat]| {
            xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| x.equals(y, rename))
        };
        match (self, other) {
            (Pat::Var(a, _), Pat::Var(b, _)) => a == b,
            (Pat::Meta(a, xs), Pat::Meta(b, ys)) => rename(*a) == *b && all(xs, ys),
            (Pat::Op(a, _, xs), Pat::Op(b, _, ys)) => a == b && all(xs, ys),
            (Pat::Expr(a), Pat::Expr(b)) => a.text == b.text,
            _ => false,
        }
    }
}
