//! A signature as the generator and the reference see it. Everything is named by its position.

pub type Sort = usize;
pub type Binder = usize;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Sort(Sort),
    Number,
}

#[derive(Clone, Default)]
pub struct Calculus {
    pub sorts: usize,
    pub ops: Vec<Op>,
    /// The `~>` of each sort, and then the declared ones.
    pub judgments: Vec<Judgment>,
    pub rules: Vec<Rule>,
    /// The `=` equations. Each has its left side as input and its right side as output.
    pub equations: Vec<Rule>,
    /// The `=>` equations.
    pub rewrites: Vec<Rule>,
    pub notations: Vec<String>,
}

#[derive(Clone)]
pub struct Op {
    pub name: String,
    pub sort: Sort,
    pub args: Vec<(Vec<Sort>, Kind)>,
    /// The constant that the equations make a unit on its left, and on its right.
    pub units: [Option<usize>; 2],
}

#[derive(Clone)]
pub struct Judgment {
    pub inputs: Vec<Kind>,
    pub outputs: Vec<Kind>,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub name: String,
    /// The operation and the position, if `congruence` declares it.
    pub sugar: Option<(usize, usize)>,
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
}

#[derive(Clone, Default)]
pub struct Claim {
    pub judgment: usize,
    pub inputs: Vec<Pat>,
    pub outputs: Vec<Pat>,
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
        let mut reached = vec![kind];
        for _ in 0..self.sorts {
            for op in &self.ops {
                if reached.contains(&Kind::Sort(op.sort)) {
                    reached.extend(op.args.iter().map(|(_, kind)| *kind));
                }
            }
        }
        reached.contains(&Kind::Sort(variable))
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

    /// This pattern and all below it.
    pub fn parts(&self) -> Vec<&Pat> {
        let below: Vec<&Pat> = match self {
            Pat::Meta(_, pairs) => pairs.iter().map(|(_, pat)| pat).collect(),
            Pat::Op(_, args) => args.iter().map(|(_, pat)| pat).collect(),
            _ => Vec::new(),
        };
        std::iter::once(self).chain(below.into_iter().flat_map(Pat::parts)).collect()
    }

    pub fn mentions(&self, meta: usize) -> bool {
        self.parts().iter().any(|part| matches!(part, Pat::Meta(own, _) if *own == meta))
    }
}
