//! The patterns of a rule as terms for the printer, with letters, indices and dots at their leaves.

use super::formula::leaf;
use super::lengths::{Lengths, Level};
use super::names::{Mark, Names};
use super::style::Style;
use crate::Name;
use redmon_runtime::untyped::spec::{BinderId, Frame, JudgmentId, Kind, MetaId, Pat, Repeat, Rule};
use redmon_runtime::untyped::structure::{CELL, EMPTY};
use redmon_runtime::untyped::text::{Printer, Symbol};
use redmon_runtime::untyped::{Args, Node};

/// The letters for the lengths of sequences.
const LENGTHS: [&str; 8] = ["n", "m", "k", "p", "q", "r", "j", "l"];

pub struct Schema<'a> {
    pub style: &'a Style,
    pub rule: &'a Rule,
    /// The binders around the current place.
    pub scope: Vec<BinderId>,
    names: Names,
    lengths: Lengths<'a>,
    /// The sequences whose lengths have a letter, in the order of those.
    measured: Vec<Level>,
    /// By metavariable or local: which element it is in the current rounds.
    indices: Vec<Vec<String>>,
    /// The metavariable in the hole of a frame, and the context that it is.
    hole: Option<(MetaId, String)>,
}

impl<'a> Schema<'a> {
    pub fn new(style: &'a Style, rule: &'a Rule) -> Self {
        Schema::named(style, rule, false)
    }

    pub fn production(style: &'a Style, rule: &'a Rule) -> Self {
        Schema::named(style, rule, true)
    }

    pub fn frame(style: &'a Style, frame: &'a Frame) -> Self {
        let mut schema = Schema::production(style, &frame.rule);
        schema.hole = Some((frame.hole, style.context(frame.inner)));
        schema
    }

    fn named(style: &'a Style, rule: &'a Rule, is_grammar: bool) -> Self {
        let lengths = Lengths::new(style.spec, rule);
        let names = Names::new(style, rule, &lengths, is_grammar);
        let indices = vec![Vec::new(); rule.metas.len() + rule.locals.len()];
        Schema {
            style,
            rule,
            scope: Vec::new(),
            names,
            lengths,
            measured: Vec::new(),
            indices,
            hole: None,
        }
    }

    pub fn print(&self, print: impl FnOnce(Printer<'_>)) -> String {
        let binders =
            Vec::from_iter((0..self.rule.binders.len()).map(|id| self.variable(id as BinderId)));
        self.style.formula(&binders, print).source
    }

    pub fn latex(&mut self, pat: &Pat, kind: Kind) -> String {
        let node = self.node(pat, kind);
        self.show(&node, kind)
    }

    fn show(&self, node: &Node, kind: Kind) -> String {
        self.print(|mut out| out.argument(node, kind))
    }

    /// The pattern of a production or a frame.
    pub fn form(&mut self) -> String {
        self.latex(&self.rule.conclusion.args[0], Kind::Part)
    }

    /// A metavariable of the rule as a reader sees it, or the first of its elements.
    pub fn sample(&self, root: MetaId) -> Option<String> {
        let mark = self.mark(root)?;
        let first = Vec::from_iter(mark.is_indexed.then(|| "1".to_owned()));
        Some(self.names.latex(Some(mark), &first))
    }

    fn mark(&self, root: MetaId) -> Option<&Mark> {
        let group = self.rule.binders.iter().position(|binder| binder.group == Some(root));
        group.map_or_else(
            || self.names.of_meta(root),
            |binder| self.names.of_binder(binder as BinderId),
        )
    }

    fn variable(&self, binder: BinderId) -> String {
        self.names.latex(self.names.of_binder(binder), &[])
    }

    /// A bound variable, or the names of a group with dots between them.
    pub fn binder(&mut self, binder: BinderId) -> String {
        match self.rule.binder(binder).group {
            Some(names) => self.elements(names),
            None => self.variable(binder),
        }
    }

    /// A metavariable with nothing substituted in it.
    pub fn meta(&mut self, id: MetaId) -> String {
        let node = self.whole(id, &|letter| letter);
        self.show(&node, Kind::Part)
    }

    /// Likewise, but a sequence has no brackets.
    pub fn elements(&mut self, id: MetaId) -> String {
        let node = self.whole(id, &|letter| letter);
        self.listed(&node)
    }

    fn listed(&self, node: &Node) -> String {
        let item = |item: &Node| {
            if is_gap(item) { r"\ldots".to_owned() } else { self.show(item, Kind::Part) }
        };
        match node.split() {
            Some(_) => Vec::from_iter(node.items().map(item)).join(r"{,}\;"),
            None => item(node),
        }
    }

    /// The letter for the length of a sequence.
    pub fn length(&mut self, id: MetaId) -> String {
        self.last_index(self.lengths.root(id), &self.indices[usize::from(id)].clone())
    }

    fn last_index(&mut self, root: MetaId, outer: &[String]) -> String {
        let leader = self.lengths.leader((root, outer.len()));
        let number = self.measured.iter().position(|it| *it == leader).unwrap_or_else(|| {
            self.measured.push(leader);
            self.measured.len() - 1
        });
        let primed = (0..).flat_map(|primes| LENGTHS.map(|it| it.to_owned() + &"'".repeat(primes)));
        let letter =
            primed.filter(|it| !self.style.alphabet.has(it)).nth(number).unwrap_or_default();
        if outer.is_empty() { letter } else { format!("{letter}_{{{}}}", outer.join(",")) }
    }

    /// What `each` gives in the first round of a `...` and in the last.
    pub fn rounds<T>(&mut self, repeat: &Repeat, mut each: impl FnMut(&mut Self) -> T) -> [T; 2] {
        let lists = repeat.over.iter().map(|(list, _)| *list);
        let outermost = lists.min_by_key(|list| self.indices[usize::from(*list)].len());
        let last = outermost.map(|list| self.length(list)).unwrap_or_default();
        ["1".to_owned(), last].map(|index| {
            let outer = self.indices.clone();
            for (list, local) in repeat.over {
                self.indices[usize::from(*local)] =
                    [&outer[usize::from(*list)][..], std::slice::from_ref(&index)].concat();
            }
            let round = each(self);
            self.indices = outer;
            round
        })
    }

    pub fn node(&mut self, pat: &Pat, kind: Kind) -> Node {
        match *pat {
            Pat::Var(index, _) => leaf(&self.binder(self.bound(index))),
            Pat::Member(.., number) => {
                leaf(&self.letter(self.lengths.root(number), &self.indices[usize::from(number)]))
            }
            Pat::Expr(expr) if expr.is_literal() => Node::data(expr.constant()),
            Pat::Expr(expr) => leaf(&self.value(expr)),
            Pat::Meta(id, _)
                if let Some((_, context)) = self.hole.as_ref().filter(|it| it.0 == id) =>
            {
                leaf(context)
            }
            Pat::Meta(id, args) | Pat::Plug(id, args) => self.instance(id, args),
            Pat::Spread(_, terms) => self.node(terms, kind),
            Pat::Call(function, args) => self.call(function, args),
            Pat::Op(CELL, _, [first, rest]) => {
                let first = self.node(first, inside(kind));
                self.before(vec![first], rest, kind)
            }
            Pat::Each(repeat, [each, rest]) => {
                let ends = self.rounds(repeat, |this| this.node(each, inside(kind)));
                self.before(dotted(ends).into(), rest, kind)
            }
            Pat::Entry { is_matched, .. } | Pat::Entries { is_matched, .. } => {
                self.map(pat, kind, is_matched)
            }
            Pat::Op(id, binders, pats) => {
                let (op, mut args, mut rest) =
                    (self.style.spec.op(id), Args::new(), binders.iter());
                for (at, (pat, arg)) in pats.iter().zip(op.args).enumerate() {
                    let outer = self.scope.len();
                    self.scope.extend(rest.by_ref().take(arg.binders.len()));
                    args.push(self.node(pat, kind.inside(op, at)));
                    self.scope.truncate(outer);
                }
                Node::op(
                    op,
                    args,
                    binders.iter().map(|id| Some(Name::from(format!("_{id}")))).collect(),
                )
            }
        }
    }

    pub fn call(&mut self, function: JudgmentId, pats: &[Pat]) -> Node {
        let op = self.style.call(function);
        let args = pats.iter().zip(op.args).map(|(pat, arg)| self.node(pat, arg.kind)).collect();
        Node::op(op, args, Default::default())
    }

    fn bound(&self, index: u32) -> BinderId {
        self.scope[self.scope.len() - 1 - index as usize]
    }

    /// Elements before the rest of their sequence, which is appended if it has none to show.
    fn before(&mut self, first: Vec<Node>, rest: &Pat, kind: Kind) -> Node {
        let rest = self.node(rest, kind);
        if rest.is_op(CELL) || rest.is_op(EMPTY) {
            return first.into_iter().rfold(rest, |rest, item| Node::cell(item, rest));
        }
        let [first, rest] = [Node::list(first), rest].map(|it| self.show(&it, kind));
        leaf(&format!(r"{first}\mathbin{{{{+}}\!\!{{+}}}}{rest}"))
    }

    /// The entries of a map. A rest that is matched lacks their keys, and one that is built is updated.
    fn map(&mut self, mut pat: &Pat, kind: Kind, is_matched: bool) -> Node {
        let mut pairs = Vec::new();
        while let Pat::Entry { parts: [.., rest], .. } | Pat::Entries { parts: [.., rest], .. } =
            pat
        {
            match pat.children() {
                [key, value, _] => pairs
                    .push(Node::pair(self.node(key, Kind::Part), self.node(value, kind.element()))),
                parts => pairs.extend(self.node(&parts[0], kind).items().cloned()),
            }
            pat = rest;
        }
        if let Pat::Op(EMPTY, ..) = pat {
            return Node::list(pairs);
        }
        let (rest, pairs) = (self.latex(pat, kind), self.show(&Node::list(pairs), kind));
        leaf(&format!("{rest}{}{pairs}", if is_matched { r"\uplus" } else { "" }))
    }

    /// `T`, `T{x := U}` or `E[T]`.
    fn instance(&mut self, id: MetaId, args: &[Pat]) -> Node {
        let (meta, mut pairs, mut hole) = (self.rule.meta(id), Vec::new(), String::new());
        for (number, (dep, arg)) in meta.deps.iter().zip(args).enumerate() {
            if meta.context.is_some() && number + 1 == args.len() {
                hole = format!("{{[}}{}]", self.latex(arg, Kind::Part));
            } else if !matches!(arg, Pat::Var(index, _) if self.bound(*index) == *dep) {
                pairs.push(self.replacement(*dep, arg));
            }
        }
        self.whole(id, &|letter| match &pairs[..] {
            [] => letter + &hole,
            _ => format!(r"\redmonsubst{{{letter}}}{{{}}}{hole}", pairs.join(r"{,}\;")),
        })
    }

    fn replacement(&mut self, binder: BinderId, arg: &Pat) -> String {
        let pair = |name: String, term: String| format!(r"\redmonreplace{{{name}}}{{{term}}}");
        let terms = self.node(arg, Kind::Part);
        let Pat::Spread(names, _) = *arg else {
            return pair(self.binder(binder), self.show(&terms, Kind::Part));
        };
        let names = self.whole(names, &|letter| letter);
        match [&names, &terms]
            .map(|list| Vec::from_iter(list.items()))
            .each_ref()
            .map(Vec::as_slice)
        {
            [[first, _, last], [start, gap, end]] if is_gap(gap) => {
                let pair =
                    |name, term| pair(self.show(name, Kind::Part), self.show(term, Kind::Part));
                format!(r"{}{{,}}\;\ldots{{,}}\;{}", pair(first, start), pair(last, end))
            }
            _ => pair(self.listed(&names), self.listed(&terms)),
        }
    }

    fn letter(&self, root: MetaId, indices: &[String]) -> String {
        self.names.latex(self.mark(root), indices)
    }

    /// A metavariable, with dots for each sequence that it is and `finish` at each letter.
    fn whole(&mut self, id: MetaId, finish: &dyn Fn(String) -> String) -> Node {
        let (meta, indices) = (self.rule.meta(id), self.indices[usize::from(id)].clone());
        let mut kinds =
            std::iter::successors(Some(meta.kind), |kind| Some(kind.element())).zip(0..);
        let is_leaf = |(kind, depth): &(Kind, usize)| {
            *depth >= usize::from(meta.repeats) && !self.style.alphabet.is_dotted(*kind)
        };
        let depth = kinds
            .find(is_leaf)
            .map_or(0, |(kind, depth)| depth + usize::from(matches!(kind, Kind::Names)));
        self.sequence(self.lengths.root(id), &indices, depth, finish)
    }

    fn sequence(
        &mut self,
        root: MetaId,
        indices: &[String],
        depth: usize,
        finish: &dyn Fn(String) -> String,
    ) -> Node {
        if depth == 0 {
            return leaf(&finish(self.letter(root, indices)));
        }
        let ends = ["1".to_owned(), self.last_index(root, indices)];
        Node::list(dotted(
            ends.map(|index| self.sequence(root, &[indices, &[index]].concat(), depth - 1, finish)),
        ))
    }
}

/// The kind of an element. That of a pair is its map's.
fn inside(kind: Kind) -> Kind {
    if let Kind::List(element) = kind { *element } else { kind }
}

/// The first element, dots and the last. The dots hold a pattern, so that a notation fits them too.
fn dotted([first, last]: [Node; 2]) -> [Node; 3] {
    [first.clone(), Symbol::dots(first), last]
}

fn is_gap(node: &Node) -> bool {
    Symbol::of(node).is_some_and(|symbol| symbol.repeated.is_some())
}
