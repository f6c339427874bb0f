//! A checked rule and its patterns. The runtime's tables describe each part.

use super::{Binds, Kind, Mention, Role};
use crate::syntax::{self, Code, Name};
use proc_macro2::TokenStream;

// The runtime's operations for sequences and maps.
pub const EMPTY: usize = 0xFFFC;
pub const CELL: usize = EMPTY + 1;
pub const PAIR: usize = EMPTY + 2;

/// A rule, an equation, a clause or a frame.
#[derive(Clone)]
pub struct Rule {
    pub written: syntax::Rule,
    pub layer: u64,
    pub role: Role,
    pub metas: Vec<Meta>,
    /// They are numbered after the metavariables.
    pub locals: Vec<Meta>,
    pub binders: Vec<Binder>,
    pub premises: Vec<Premise>,
    pub conclusion: Claim,
}

#[derive(Clone)]
pub struct Meta {
    pub name: Name,
    /// That of its whole value.
    pub kind: Kind,
    pub repeats: usize,
    pub deps: Vec<usize>,
    pub context: Option<usize>,
    /// The kinds of context in whose holes it is first matched.
    pub within: Vec<usize>,
    /// Whether a side condition gives it its value.
    pub computed: bool,
    /// The metavariable of which it is an element, or itself.
    pub root: usize,
}

#[derive(Clone)]
pub struct Binder {
    pub name: Name,
    pub sort: usize,
    /// The metavariable for its names, if it is a group.
    pub group: Option<usize>,
}

#[derive(Clone)]
pub struct Claim {
    pub judgment: usize,
    pub args: Vec<Pat>,
    pub repeats: Vec<Repeat>,
}

#[derive(Clone)]
pub enum Premise {
    Holds(Hypothesis),
    Not(Hypothesis),
    Occurs {
        binder: usize,
        meta: usize,
        occurs: bool,
    },
    Where(Expr),
    Compare {
        is_equal: bool,
        context: Vec<usize>,
        kind: Kind,
        sides: Vec<Pat>,
        built: usize,
    },
    /// With `picks`, it determines its key.
    Key {
        key: usize,
        map: usize,
        keys: usize,
        is_in: bool,
        picks: bool,
    },
    Each(Repeat, Box<Premise>),
    Guess(usize),
}

#[derive(Clone)]
pub struct Hypothesis {
    pub context: Vec<usize>,
    pub assumptions: Vec<Claim>,
    pub claim: Claim,
    pub repeats: usize,
}

#[derive(Clone, Default)]
pub struct Repeat {
    pub over: Vec<(usize, usize)>,
    pub guards: Vec<usize>,
}

#[derive(Clone)]
pub enum Pat {
    /// A de Bruijn index and a sort.
    Var(usize, usize),
    Meta(usize, Vec<Pat>),
    /// An operation, its binders and its arguments.
    Op(usize, Vec<usize>, Vec<Pat>),
    Expr(Expr),
    /// What is not plain, with the patterns right below it.
    Form(Form, Vec<Pat>),
}

#[derive(Clone)]
pub enum Form {
    Member { index: usize, sort: usize, number: usize },
    Spread(usize),
    Each(Repeat),
    Entry { keys: usize, is_matched: bool },
    Entries { keys: usize, is_matched: bool },
    Call(usize),
    Plug(usize),
}

/// Rust code in a rule.
#[derive(Clone)]
pub struct Expr {
    pub text: String,
    pub source: Source,
    pub reads: Vec<Read>,
    /// The metavariables that it binds, each with its type.
    pub binds: Vec<(usize, usize, Mention)>,
    /// Earlier `where` premises that it runs again, for values whose type only Rust knows.
    pub prelude: Vec<(TokenStream, Code)>,
}

/// A metavariable in Rust code.
#[derive(Clone)]
pub struct Read {
    pub meta: usize,
    pub kind: Kind,
    pub name: Mention,
    /// Whether it is a sequence of which the code sees only the length.
    pub is_measured: bool,
}

#[derive(Clone)]
pub enum Source {
    /// `true`, `false` or a label, of a type.
    Word(Name, usize),
    Literal(Code, usize),
    Value(Code, usize),
    Condition(Code),
    Binding(TokenStream, Code),
}

impl Rule {
    pub fn name(&self) -> &Name {
        &self.written.name
    }

    pub fn meta(&self, id: usize) -> &Meta {
        self.metas.get(id).unwrap_or_else(|| &self.locals[id - self.metas.len()])
    }

    pub fn binds(&self, binders: &[usize]) -> Vec<Binds> {
        binders
            .iter()
            .map(|it| &self.binders[*it])
            .map(|it| Binds { sort: it.sort, is_group: it.group.is_some() })
            .collect()
    }

    /// The premises that derivations prove, each with its `...`s.
    pub fn proved(&self) -> impl Iterator<Item = (&Premise, &Hypothesis)> {
        self.premises.iter().filter_map(|premise| {
            if let Premise::Holds(part) = premise.once() { Some((premise, part)) } else { None }
        })
    }

    pub fn hypotheses(&self) -> impl Iterator<Item = &Hypothesis> {
        self.proved().map(|(_, part)| part)
    }

    /// The metavariables that it guesses.
    pub fn guessed(&self) -> impl Iterator<Item = usize> {
        let guess = |it: &Premise| if let Premise::Guess(meta) = *it { Some(meta) } else { None };
        self.premises.iter().filter_map(guess)
    }

    /// Every pattern in it, and all below those.
    pub fn parts(&self) -> impl Iterator<Item = &Pat> {
        self.premises
            .iter()
            .flat_map(Premise::patterns)
            .chain(&self.conclusion.args)
            .flat_map(Pat::parts)
    }

    pub fn is_plain(&self) -> bool {
        let is_plain = |premise: &Premise| match premise {
            Premise::Holds(part) => part.assumptions.iter().all(|claim| claim.repeats.is_empty()),
            other => matches!(other, Premise::Occurs { .. } | Premise::Where(_)),
        };
        self.premises.iter().all(is_plain)
            && self.binders.iter().all(|binder| binder.group.is_none())
            && !self.parts().any(|part| matches!(part, Pat::Form(..)))
    }

    /// The conclusion's patterns with each element in the name of its sequence, so that they compare.
    pub fn rooted(&self) -> Vec<Pat> {
        fn root(rule: &Rule, pat: &mut Pat) {
            if let Pat::Meta(meta, _) = pat {
                *meta = rule.meta(*meta).root;
            }
            pat.children_mut().iter_mut().for_each(|child| root(rule, child));
        }
        let mut pats = self.conclusion.args.clone();
        pats.iter_mut().for_each(|pat| root(self, pat));
        pats
    }
}

impl Premise {
    /// What stands under all its `...`s.
    pub fn once(&self) -> &Premise {
        if let Premise::Each(_, inner) = self { inner.once() } else { self }
    }

    pub fn patterns(&self) -> Vec<&Pat> {
        match self.once() {
            Premise::Holds(part) | Premise::Not(part) => {
                part.assumptions.iter().chain([&part.claim]).flat_map(|claim| &claim.args).collect()
            }
            Premise::Compare { sides, .. } => sides.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether the checker finds a metavariable from the premise's derivations, or from its built side.
    pub fn determines(&self, meta: usize) -> bool {
        match self {
            Premise::Holds(part) => part.claim.args.iter().any(|arg| arg.determines(meta)),
            Premise::Compare { is_equal: true, sides, built, .. } => {
                sides[1 - built].determines(meta)
            }
            Premise::Where(expr) => expr.binds.iter().any(|(bound, ..)| *bound == meta),
            Premise::Each(repeat, inner) => {
                repeat.element(meta).is_some_and(|it| inner.determines(it))
            }
            _ => false,
        }
    }
}

impl Repeat {
    /// The local for an element of a sequence that it goes through.
    pub fn element(&self, list: usize) -> Option<usize> {
        self.over.iter().find(|(own, _)| *own == list).map(|(_, local)| *local)
    }
}

impl Form {
    /// Whether both do the same with the patterns below them.
    pub fn is_like(&self, other: &Form) -> bool {
        match (self, other) {
            (Form::Call(a), Form::Call(b)) | (Form::Plug(a), Form::Plug(b)) => a == b,
            (Form::Member { index: a, .. }, Form::Member { index: b, .. }) => a == b,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Pat {
    pub fn structure(op: usize, parts: Vec<Pat>) -> Pat {
        Pat::Op(op, Vec::new(), parts)
    }

    /// The metavariable at the root, if matching a term here determines it.
    pub fn as_meta(&self) -> Option<usize> {
        let Pat::Meta(meta, args) = self else { return None };
        let is_new = |(position, arg): (usize, &Pat)| {
            matches!(arg, Pat::Var(..))
                && !args[..position].iter().any(|other| other.equals(arg, &|m| m))
        };
        args.iter().enumerate().all(is_new).then_some(*meta)
    }

    pub fn children(&self) -> &[Pat] {
        if let Pat::Meta(_, args) | Pat::Op(_, _, args) | Pat::Form(_, args) = self {
            args
        } else {
            &[]
        }
    }

    pub fn children_mut(&mut self) -> &mut [Pat] {
        if let Pat::Meta(_, args) | Pat::Op(_, _, args) | Pat::Form(_, args) = self {
            args
        } else {
            &mut []
        }
    }

    /// This pattern and all below it, parents first.
    pub fn parts(&self) -> Vec<&Pat> {
        std::iter::once(self).chain(self.children().iter().flat_map(Pat::parts)).collect()
    }

    pub fn mentions(&self, meta: usize) -> bool {
        self.parts().into_iter().any(|part| matches!(part, Pat::Meta(own, _) if *own == meta))
    }

    /// Whether a term that fits this pattern tells the metavariable, with no search.
    pub fn determines(&self, meta: usize) -> bool {
        match self {
            Pat::Op(_, _, args) => args.iter().any(|arg| arg.determines(meta)),
            Pat::Form(Form::Each(repeat), parts) if parts[1].is_of_one_length() => {
                repeat.element(meta).is_some_and(|it| parts[0].determines(it))
                    || parts[1].determines(meta)
            }
            Pat::Form(Form::Entries { .. }, parts) => {
                matches!(parts[1], Pat::Op(..)) && parts[0].determines(meta)
            }
            _ => self.as_meta() == Some(meta),
        }
    }

    fn is_of_one_length(&self) -> bool {
        matches!(self, Pat::Op(_, _, parts) if parts.last().is_none_or(Pat::is_of_one_length))
    }

    /// Whether it is `other` once its metavariables are renamed, whatever its binders are called.
    pub fn equals(&self, other: &Pat, rename: &dyn Fn(usize) -> usize) -> bool {
        let is_like = match (self, other) {
            (Pat::Var(a, _), Pat::Var(b, _)) | (Pat::Op(a, ..), Pat::Op(b, ..)) => a == b,
            (Pat::Meta(a, _), Pat::Meta(b, _)) => rename(*a) == *b,
            (Pat::Form(a, _), Pat::Form(b, _)) => a.is_like(b),
            (Pat::Expr(a), Pat::Expr(b)) => a.text == b.text,
            _ => false,
        };
        let (xs, ys) = (self.children(), other.children());
        is_like && xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| x.equals(y, rename))
    }
}
