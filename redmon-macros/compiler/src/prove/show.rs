//! Schematic terms and their derivations as text, in the target's notation and the names of the source's rule.

use super::derivation::{Derived, How, Part};
use super::signs::View;
use super::state::World;
use crate::resolve::Rule;
use redmon_runtime::untyped::text::{Printer, Segment, Sink, Symbol, Token, elide};
use redmon_runtime::untyped::{Datum, Line, Node, deep, spec, structure};
use redmon_runtime::{Name, Names};

pub struct Show<'a> {
    world: &'a World<'a>,
    rule: &'a Rule,
    /// The names of each binder around, outermost first.
    scope: Vec<Vec<String>>,
}

impl<'a> Show<'a> {
    /// The most nodes of a term, and the most lines of an action.
    const NODES: u64 = 300;
    const LINES: usize = 100;

    pub fn new(world: &'a World<'a>, rule: &'a Rule) -> Self {
        Show { world, rule, scope: Vec::new() }
    }

    pub fn term(&mut self, term: &Node) -> String {
        let mut text = String::new();
        self.print(&mut text, None, std::slice::from_ref(term));
        text
    }

    pub fn claim(&mut self, judgment: usize, args: &[Node]) -> String {
        let mut text = String::new();
        self.print(&mut text, Some(judgment), args);
        text
    }

    fn print(&mut self, sink: &mut dyn Sink, judgment: Option<usize>, args: &[Node]) {
        let args = Vec::from_iter(args.iter().map(|it| elide(&self.node(it), Show::NODES)));
        let mut printer = Printer::new(self.world.exact.grammar(), sink);
        match judgment {
            Some(judgment) => printer.claim(judgment as u16, &args),
            None => printer
                .argument(&args[0], args[0].sort().map_or(spec::Kind::Part, spec::Kind::Sort)),
        }
    }

    /// A path with a term on each line, or a derivation with its premises below it.
    pub fn action(&mut self, derived: &Derived) -> Vec<Line> {
        let mut lines = Vec::new();
        if self.world.translation.target.is_step(derived.judgment) {
            let steps = if let How::Path(steps) = &derived.how {
                &steps[..]
            } else {
                std::slice::from_ref(derived)
            };
            lines.push(self.line(&[], &derived.args[0], ""));
            for step in steps.iter().take(Show::LINES) {
                let signs: &[_] = if step.is_path { &["~>", "*"] } else { &["~>"] };
                lines.push(self.line(signs, &step.args[1], &self.fired(step)));
            }
            let is_cut = steps.len() > Show::LINES;
            lines.extend(is_cut.then(|| self.line(&["~>", "*"], &derived.args[1], "and so on")));
        } else {
            self.tree(derived, 0, &mut lines);
        }
        lines
    }

    pub fn equation(&mut self, sides: &[Node]) -> Vec<Line> {
        vec![self.line(&[], &sides[0], ""), self.line(&["="], &sides[1], "")]
    }

    /// A term after some signs, or indented in their place.
    fn line(&mut self, signs: &[&str], term: &Node, reason: &str) -> Line {
        let mut line = Line::new(usize::from(signs.is_empty()), reason);
        signs.iter().for_each(|sign| line.token(Token::Punctuation, sign));
        signs.first().into_iter().flat_map(|it| it.len()..3).for_each(|_| line.space());
        self.print(&mut line, None, std::slice::from_ref(term));
        line
    }

    fn reason(&self, derived: &Derived) -> String {
        match &derived.how {
            How::Rule { rule, .. } => {
                self.world.translation.target.rules[*rule].name().text.clone()
            }
            How::Given { premise, .. } => format!("premise {}", premise + 1),
            How::Inside(_, path) => format!("{}, at each copy", self.fired(path)),
            How::Assumed | How::Path(_) => "assumption".to_owned(),
        }
    }

    /// The reason below all congruences.
    fn fired(&self, mut step: &Derived) -> String {
        while let How::Rule { rule, premises, .. } = &step.how
            && let Some(at) = self.world.exact.spec.rules[*rule].role.premise()
            && let Some(inner) = premises[at].all().first()
        {
            step = inner;
        }
        self.reason(step)
    }

    fn tree(&mut self, derived: &Derived, indent: usize, lines: &mut Vec<Line>) {
        if lines.len() == Show::LINES {
            return;
        }
        let mut line = Line::new(indent, &self.reason(derived));
        self.print(&mut line, Some(derived.judgment), &derived.args);
        lines.push(line);
        match &derived.how {
            How::Rule { rule, names, premises, .. } => {
                for (part, own) in
                    self.world.translation.target.rules[*rule].hypotheses().zip(premises)
                {
                    let outer = self.scope.len();
                    part.context
                        .iter()
                        .for_each(|binder| drop(self.enter([Some(&names[*binder])])));
                    own.all().into_iter().for_each(|it| self.tree(it, indent + 1, lines));
                    self.scope.truncate(outer);
                }
            }
            How::Given { assumed, .. } => {
                assumed.iter().flat_map(Part::all).for_each(|it| self.tree(it, indent + 1, lines))
            }
            _ => {}
        }
    }

    /// Enters a binder, under names that no other has.
    fn enter<'n>(&mut self, hints: impl IntoIterator<Item = Option<&'n Name>>) -> Vec<String> {
        self.scope.push(Vec::new());
        for hint in hints {
            let stem = hint.and_then(|it| it.as_str().split('#').next()).unwrap_or("x");
            let mut names = std::iter::once(stem.to_owned())
                .chain((1..).map(|number| format!("{stem}{number}")));
            let name = names.find(|name| !self.scope.iter().flatten().any(|it| it == name));
            self.scope.last_mut().into_iter().for_each(|own| own.extend(name.clone()));
        }
        self.scope.last().cloned().unwrap_or_default()
    }

    fn variable(&self, node: &Node) -> &str {
        let names = node.index().and_then(|index| self.scope.iter().nth_back(index as usize));
        names
            .and_then(|it| it.get(node.member().unwrap_or(0) as usize).or(it.first()))
            .map_or("_", String::as_str)
    }

    /// A term whose leaves print as they stand.
    fn node(&mut self, node: &Node) -> Node {
        let (signs, target) = (self.world.signs, &self.world.translation.target);
        deep(|| match signs.view(node) {
            View::Plain if node.operation().is_some() => self.operation(node),
            View::Plain => Symbol::node(Token::Variable, self.variable(node)),
            View::Member(group, _) | View::Group(group) => self.node(group),
            View::Hole(meta, args) => self.hole(meta, args),
            View::At(whole, _) => self.node(whole),
            View::Map(_, pairs) => self.node(pairs),
            View::Each(_, item) => {
                self.scope.push(Vec::new());
                let shown = match item.args() {
                    [key, value]
                        if item.is_op(structure::PAIR)
                            && matches!(
                                [key, value].map(|it| signs.view(it)),
                                [View::Key(..), View::At(..)]
                            ) =>
                    {
                        Symbol::before(
                            Token::Punctuation,
                            "..",
                            vec![Segment::Term(self.node(value))],
                        )
                    }
                    _ => Symbol::dots(self.node(item)),
                };
                self.scope.pop();
                shown
            }
            View::Call(function, args) => {
                let args =
                    Vec::from_iter(args.items().map(|it| vec![Segment::Term(self.node(it))]));
                Symbol::before(
                    Token::Operation,
                    &target.judgment(function).name.text,
                    bracketed(["(", ")"], args),
                )
            }
            View::Literal(number) => {
                Symbol::node(Token::Data, &self.world.pieces.all[number].uses[0].1.text)
            }
            View::Code(number, reads) => self.code(number, reads),
            View::Length(whole)
                if let Some([item, _]) = whole.split()
                    && let Some(length) = signs.length_of(item) =>
            {
                self.node(length)
            }
            View::Length(whole) | View::Key(whole, _) => self.node(whole),
            View::Blank => Symbol::node(Token::Meta, "_"),
        })
    }

    fn operation(&mut self, node: &Node) -> Node {
        let op = node.operation().expect("it is one");
        let (mut args, mut hints) = (node.args().to_vec(), Vec::new());
        for at in (0..op.args.len()).filter(|at| !matches!(op.args[*at].kind, spec::Kind::Names)) {
            let outer = self.scope.len();
            for group in op.groups(at) {
                let names = match group.and_then(|it| node.args()[it].names()) {
                    Some(names) => self.enter(names.as_slice().iter().map(Some)),
                    None => self.enter([node.hints().get(hints.len())]),
                };
                hints.push(names.first().map(|it| Name::from(it.as_str())));
                group.into_iter().for_each(|it| {
                    args[it] = match args[it].names() {
                        Some(_) => Node::data(Datum::new(
                            names.iter().map(String::as_str).collect::<Names>(),
                        )),
                        None => Symbol::node(Token::Variable, &names[0]),
                    }
                });
            }
            args[at] = self.node(&node.args()[at]);
            self.scope.truncate(outer);
        }
        Node::op(op, args.into_iter().collect(), hints.into_iter().collect())
    }

    /// `T`, `T{x := U}` or `E[T]`.
    fn hole(&mut self, meta: usize, args: &Node) -> Node {
        let (signs, meta, mut pairs, mut inside) =
            (self.world.signs, &self.rule.metas[meta], Vec::new(), Vec::new());
        for (at, (dep, arg)) in meta.deps.iter().zip(args.items()).enumerate() {
            let (binder, term) = (&self.rule.binders[*dep], Segment::Term(self.node(arg)));
            let variable = if let View::Group(group) = signs.view(arg) { group } else { arg };
            if meta.context.is_some() && at + 1 == meta.deps.len() {
                inside = bracketed(["[", "]"], vec![vec![term]]);
            } else if self.variable(variable) != binder.name.shown()
                && !matches!(signs.view(arg), View::Blank)
            {
                let dots = binder.group.map(|_| Segment::Text(Token::Punctuation, "..."));
                let name = [Segment::Term(Symbol::node(Token::Variable, binder.name.shown()))]
                    .into_iter()
                    .chain(dots);
                pairs.push(
                    name.chain([
                        Segment::Space,
                        Segment::Text(Token::Punctuation, ":="),
                        Segment::Space,
                        term,
                    ])
                    .collect(),
                );
            }
        }
        let pairs = if pairs.is_empty() { Vec::new() } else { bracketed(["{", "}"], pairs) };
        Symbol::before(Token::Meta, meta.name.shown(), [pairs, inside].concat())
    }

    /// Rust code, with what it reads in the place of its own metavariables.
    fn code(&mut self, number: usize, reads: &Node) -> Node {
        let expr = self.world.pieces.all[number].uses[0].1;
        let values = Vec::from_iter(
            expr.reads.iter().zip(reads.items()).map(|(read, it)| (&read.name.text, self.term(it))),
        );
        let is_break = |letter: char| !letter.is_alphanumeric() && letter != '_';
        let words = expr.text.split_inclusive(is_break).map(|part| {
            let (word, rest) = part.split_at(part.trim_end_matches(is_break).len());
            format!("{}{rest}", values.iter().find(|it| it.0 == word).map_or(word, |it| &it.1))
        });
        Symbol::node(Token::Code, words.collect::<String>())
    }
}

fn bracketed([open, close]: [&'static str; 2], runs: Vec<Vec<Segment>>) -> Vec<Segment> {
    let sign = |text| Segment::Text(Token::Punctuation, text);
    [vec![sign(open)], runs.join(&[sign(","), Segment::Space][..]), vec![sign(close)]].concat()
}
