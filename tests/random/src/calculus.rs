//! A signature as the generator and the reference see it. Everything is named by its position.

pub type Sort = usize;
pub type Binder = usize;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Sort(Sort),
    Number,
    List(&'static Kind),
    /// From numbers.
    Map(&'static Kind),
}

#[derive(Clone, Default)]
pub struct Calculus {
    pub sorts: usize,
    pub ops: Vec<Op>,
    /// The `~>` of each sort, and then the declared ones.
    pub judgments: Vec<Judgment>,
    /// Each has its result as its one output, and comes with its clauses.
    pub functions: Vec<(Judgment, Vec<Rule>)>,
    pub contexts: Vec<Context>,
    pub rules: Vec<Rule>,
    /// The `=` equations. Each has its left side as input and its right side as output.
    pub equations: Vec<Rule>,
    /// The `=>` equations.
    pub rewrites: Vec<Rule>,
    pub notations: Vec<String>,
}

#[derive(Clone, Default)]
pub struct Op {
    pub name: String,
    pub sort: Sort,
    pub args: Vec<(Vec<Sort>, Kind)>,
    /// The binders of several names: an argument, and a place among its binders. An argument has
    /// one at most.
    pub groups: Vec<(usize, usize)>,
    /// The constant that the equations make a unit on its left, and on its right.
    pub units: [Option<usize>; 2],
}

#[derive(Clone)]
pub struct Judgment {
    pub name: String,
    pub inputs: Vec<Kind>,
    pub outputs: Vec<Kind>,
}

#[derive(Clone)]
pub struct Context {
    pub sort: Sort,
    pub hole: Sort,
    pub parent: Option<usize>,
    /// Each has its pattern as its one input.
    pub frames: Vec<Rule>,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub name: String,
    /// What follows `congruence`, if that declares it.
    pub sugar: Option<String>,
    pub binders: Vec<Sort>,
    pub metas: Vec<Meta>,
    pub premises: Vec<Premise>,
    pub conclusion: Claim,
}

#[derive(Clone)]
pub struct Meta {
    pub kind: Kind,
    /// The binders that it may mention.
    pub sees: Vec<Binder>,
    /// How many `...` it is first matched under.
    pub depth: usize,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Named,
    Wildcard,
    /// The sequence of the variables of a binder of several names.
    Group(Binder),
    Context(usize),
    /// The place in a frame where this context goes on.
    Hole(usize),
}

#[derive(Clone, Default)]
pub struct Claim {
    pub judgment: usize,
    pub inputs: Vec<Pat>,
    pub outputs: Vec<Pat>,
    /// Whether it is an assumption with `...`.
    pub is_repeated: bool,
}

#[derive(Clone)]
pub enum Premise {
    Holds {
        assumptions: Vec<Claim>,
        claim: Claim,
    },
    In(Binder, usize),
    NotIn(Binder, usize),
    /// `N < M`.
    Less(usize, usize),
    /// The first is one more than the second, which this determines.
    Precedes(usize, usize),
    Not(Claim),
    /// A pattern, and the term that is matched against it.
    Equal(Pat, Pat),
    Differ(Pat, Pat),
    Key {
        key: usize,
        map: usize,
        is_in: bool,
    },
    Each(Box<Premise>),
}

#[derive(Clone, PartialEq)]
pub enum Pat {
    Var(Binder),
    /// A metavariable, and what is substituted in it.
    Meta(usize, Vec<(Binder, Pat)>),
    Op(usize, Vec<(Vec<Binder>, Pat)>),
    Number(u32),
    /// One more than a metavariable, modulo 3.
    Next(usize),
    /// The length of the innermost sequence of a metavariable.
    Length(usize),
    Form(Form, Vec<Pat>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    List,
    Map,
    /// `P...`, among the items of a sequence or a map.
    Each,
    /// `K => V`, likewise.
    Entry,
    /// `..P`, as the last of them.
    Rest,
    Call(usize),
    /// A context's metavariable, and what is in its hole.
    Plug,
}

impl Kind {
    pub fn list(self) -> Kind {
        Kind::List(Box::leak(Box::new(self)))
    }

    pub fn map(self) -> Kind {
        Kind::Map(Box::leak(Box::new(self)))
    }

    /// What stands inside all its sequences and maps.
    pub fn leaf(self) -> Kind {
        if let Kind::List(inner) | Kind::Map(inner) = self { inner.leaf() } else { self }
    }
}

impl Calculus {
    pub fn has_equations(&self) -> bool {
        !self.equations.is_empty() || !self.rewrites.is_empty()
    }

    pub fn has_units(&self) -> bool {
        self.ops.iter().any(|op| op.units != [None; 2])
    }

    pub fn ops_of(&self, sort: Sort) -> Vec<usize> {
        (0..self.ops.len()).filter(|op| self.ops[*op].sort == sort).collect()
    }

    /// Whether a term of this kind can hold a variable of that sort.
    pub fn can_hold(&self, kind: Kind, variable: Sort) -> bool {
        let mut reached = vec![kind.leaf()];
        for _ in 0..self.sorts {
            for op in &self.ops {
                if reached.contains(&Kind::Sort(op.sort)) {
                    reached.extend(op.args.iter().map(|(_, kind)| kind.leaf()));
                }
            }
        }
        reached.contains(&Kind::Sort(variable))
    }

    /// The frames of a context, each with its hole and the context that goes on there.
    pub fn frames(&self, context: usize) -> Vec<(&Rule, usize, usize)> {
        let Context { parent, frames, .. } = &self.contexts[context];
        let inherited = parent.iter().flat_map(|parent| self.frames(*parent));
        let around_this = |(frame, hole, inner)| {
            (frame, hole, if Some(inner) == *parent { context } else { inner })
        };
        let own = frames.iter().flat_map(|frame| {
            frame.metas.iter().enumerate().find_map(|(hole, meta)| match meta.role {
                Role::Hole(inner) => Some((frame, hole, inner)),
                _ => None,
            })
        });
        inherited.map(around_this).chain(own).collect()
    }

    /// The rules, the clauses and the frames.
    pub fn figures(&self) -> impl Iterator<Item = &Rule> {
        let clauses = self.functions.iter().flat_map(|(_, clauses)| clauses);
        self.rules.iter().chain(clauses).chain(self.contexts.iter().flat_map(|it| &it.frames))
    }
}

impl Op {
    /// Whether it has no sequence, no map and no binder of several names.
    pub fn is_plain(&self) -> bool {
        self.groups.is_empty() && self.args.iter().all(|(_, kind)| *kind == kind.leaf())
    }
}

impl Rule {
    /// The metavariable for a binder's variables, if it has several.
    pub fn group(&self, binder: Binder) -> Option<usize> {
        self.metas.iter().position(|meta| meta.role == Role::Group(binder))
    }

    /// The sequences that the `...`s around a pattern go through, each with how many of those do.
    pub fn repeated(&self, pat: &Pat) -> Vec<(usize, usize)> {
        let depth = |meta: usize| self.metas[meta].depth;
        let whole = |meta: usize| (meta, depth(meta) - 1);
        let mut found: Vec<_> = match pat {
            Pat::Var(binder) => Vec::from_iter(self.group(*binder).map(|it| (it, depth(it)))),
            Pat::Meta(meta, pairs) => {
                let groups = pairs.iter().flat_map(|(binder, _)| self.group(*binder));
                groups.map(whole).chain([(*meta, depth(*meta))]).collect()
            }
            Pat::Op(_, args) => {
                args.iter().flat_map(|(xs, _)| xs).flat_map(|x| self.group(*x)).map(whole).collect()
            }
            Pat::Next(meta) => vec![(*meta, depth(*meta))],
            Pat::Length(meta) => vec![whole(*meta)],
            Pat::Number(_) | Pat::Form(..) => Vec::new(),
        };
        found.extend(pat.children().into_iter().flat_map(|child| self.repeated(child)));
        let own = usize::from(matches!(pat, Pat::Form(Form::Each, _)));
        found.into_iter().filter(|(_, count)| *count > own).map(|(it, n)| (it, n - own)).collect()
    }

    /// All that it mentions, as one pattern.
    pub fn pattern(&self) -> Pat {
        Pat::list(self.premises.iter().map(Premise::pattern).chain([self.conclusion.pattern()]))
    }
}

impl Claim {
    pub fn new(judgment: usize, inputs: Vec<Pat>, outputs: Vec<Pat>) -> Claim {
        Claim { judgment, inputs, outputs, is_repeated: false }
    }

    /// All that it mentions, as one pattern.
    pub fn pattern(&self) -> Pat {
        Pat::list(self.inputs.iter().chain(&self.outputs).cloned())
    }
}

impl Premise {
    pub fn holds(claim: Claim) -> Premise {
        Premise::Holds { assumptions: Vec::new(), claim }
    }

    /// Itself under so many `...`.
    pub fn under(self, depth: usize) -> Premise {
        (0..depth).fold(self, |inner, _| Premise::Each(Box::new(inner)))
    }

    /// What stands under all its `...`s.
    pub fn once(&self) -> &Premise {
        if let Premise::Each(inner) = self { inner.once() } else { self }
    }

    /// All that it mentions, as one pattern.
    pub fn pattern(&self) -> Pat {
        match self {
            Premise::Holds { assumptions, claim } => {
                let own =
                    |it: &Claim| if it.is_repeated { it.pattern().each() } else { it.pattern() };
                Pat::list(assumptions.iter().chain([claim]).map(own))
            }
            Premise::Not(claim) => claim.pattern(),
            Premise::In(_, meta) | Premise::NotIn(_, meta) => Pat::meta(*meta),
            Premise::Less(a, b) | Premise::Precedes(a, b) | Premise::Key { key: a, map: b, .. } => {
                Pat::list([*a, *b].map(Pat::meta))
            }
            Premise::Equal(a, b) | Premise::Differ(a, b) => Pat::list([a.clone(), b.clone()]),
            Premise::Each(inner) => inner.pattern().each(),
        }
    }
}

impl Pat {
    pub fn meta(meta: usize) -> Pat {
        Pat::Meta(meta, Vec::new())
    }

    /// An operation that binds nothing.
    pub fn op(op: usize, args: impl IntoIterator<Item = Pat>) -> Pat {
        Pat::Op(op, args.into_iter().map(|arg| (Vec::new(), arg)).collect())
    }

    pub fn list(items: impl IntoIterator<Item = Pat>) -> Pat {
        Pat::Form(Form::List, items.into_iter().collect())
    }

    pub fn each(self) -> Pat {
        Pat::Form(Form::Each, vec![self])
    }

    pub fn children(&self) -> Vec<&Pat> {
        match self {
            Pat::Meta(_, pairs) => pairs.iter().map(|(_, pat)| pat).collect(),
            Pat::Op(_, args) => args.iter().map(|(_, pat)| pat).collect(),
            Pat::Form(_, parts) => parts.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// This pattern and all below it.
    pub fn parts(&self) -> Vec<&Pat> {
        std::iter::once(self).chain(self.children().into_iter().flat_map(Pat::parts)).collect()
    }

    /// How often it names a metavariable.
    pub fn count(&self, meta: usize) -> usize {
        let is_it = |part: &&Pat| matches!(part, Pat::Meta(own, _) | Pat::Next(own) | Pat::Length(own) if *own == meta);
        self.parts().into_iter().filter(is_it).count()
    }

    pub fn mentions(&self, meta: usize) -> bool {
        self.count(meta) > 0
    }

    /// Itself with a pattern for each plain mention of a metavariable.
    pub fn replace(&self, meta: usize, by: &Pat) -> Pat {
        match self {
            Pat::Op(op, args) => Pat::Op(
                *op,
                args.iter().map(|(xs, it)| (xs.clone(), it.replace(meta, by))).collect(),
            ),
            Pat::Form(form, parts) => {
                Pat::Form(*form, parts.iter().map(|it| it.replace(meta, by)).collect())
            }
            _ if *self == Pat::meta(meta) => by.clone(),
            _ => self.clone(),
        }
    }
}
