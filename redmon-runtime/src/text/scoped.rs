//! Terms under named binders, for messages and derivation trees.

use super::names::{Outside, numbered, stem};
use super::{Grammar, Printer, Sink, Symbol, Token, elide};
use crate::checker::Proof;
use crate::terms::spec::{BinderId, Hypothesis, JudgmentId, Kind, Premise};
use crate::terms::{Args, Bindings, Name, Names, Node, Shape};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a binder is called.
#[derive(Clone)]
pub enum Binding {
    One(Option<Name>),
    Group(Names),
}

impl Binding {
    pub fn of(bindings: &Bindings, binder: BinderId) -> Binding {
        Binding::new(
            bindings.name_of(binder),
            bindings.rule.binder(binder).group.and_then(|it| bindings.get(it)),
        )
    }

    /// Under `...`, a group has a sequence of names. Those of the widest will do for all.
    fn new(hint: Option<&Name>, group: Option<&Node>) -> Binding {
        fn widest(node: &Node) -> Option<&Names> {
            node.names().or_else(|| node.items().filter_map(widest).max_by_key(|names| names.len()))
        }
        group.and_then(widest).cloned().map_or_else(|| Binding::One(hint.cloned()), Binding::Group)
    }
}

/// Writes terms that stand under named binders.
pub struct Scoped<'a> {
    pub(super) grammar: &'a Grammar,
    names: Vec<Outside>,
    taken: FxHashSet<Name>,
    /// For each stem, the last number put after it by each binder that has it, innermost last.
    numbers: FxHashMap<Name, Vec<u64>>,
    pub plain: bool,
    /// The most nodes shown of each term.
    pub nodes: u64,
}

impl<'a> Scoped<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let (names, taken, numbers) = Default::default();
        Scoped { grammar, names, taken, numbers, plain: false, nodes: 300 }
    }

    /// Keeps the names of a term's free variables from being given to binders.
    pub fn reserve(&mut self, term: &Node) {
        for variable in term.free_variables() {
            if let Shape::Free(variable, _) = variable.shape() {
                self.taken.insert(Name::from(&*variable.name()));
            }
        }
    }

    /// Enters a binder, under names that no other has.
    pub fn enter(&mut self, binding: &Binding) {
        let names = match binding {
            Binding::One(hint) => [self.choose(hint.as_ref())].into(),
            Binding::Group(names) => {
                names.as_slice().iter().map(|it| self.choose(Some(it))).collect()
            }
        };
        self.names.push(names);
    }

    /// Enters the binders that a premise of a derivation stands under.
    pub fn enter_premise(&mut self, proof: &Proof, part: &Hypothesis) {
        for binder in part.context {
            let group = proof
                .rule()
                .and_then(|rule| proof.metas().get(usize::from(rule.binder(*binder).group?)));
            self.enter(&Binding::new(proof.all_hints().get(usize::from(*binder)), group));
        }
    }

    /// Writes something that stands where a premise does.
    pub fn within<T>(
        &mut self,
        bindings: &Bindings,
        premise: Option<&Premise>,
        write: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let context = premise.map_or(&[][..], Premise::context);
        context.iter().for_each(|binder| self.enter(&Binding::of(bindings, *binder)));
        let written = write(self);
        context.iter().for_each(|_| self.pop());
        written
    }

    fn choose(&mut self, hint: Option<&Name>) -> Name {
        let usable = |name: &&Name| self.grammar.is_usable(name.as_str());
        let wanted = hint.filter(usable).cloned().unwrap_or_else(|| Name::from("x"));
        let numbers = self.numbers.entry(stem(wanted.as_str()).into()).or_default();
        let (mut name, mut number) = (wanted.clone(), numbers.last().copied().unwrap_or(0));
        while !self.taken.insert(name.clone()) {
            number += 1;
            name = numbered(wanted.as_str(), number).into();
        }
        numbers.push(number);
        name
    }

    pub fn pop(&mut self) {
        for name in self.names.pop().into_iter().flatten().rev() {
            self.taken.remove(&name);
            self.numbers.get_mut(stem(name.as_str())).and_then(Vec::pop);
        }
    }

    /// The names of the binders, outermost first.
    pub fn names(&self) -> &[Outside] {
        &self.names
    }

    /// A printer for what stands under the binders.
    pub fn printer<'p>(&'p self, sink: &'p mut dyn Sink) -> Printer<'p> {
        Printer::new(self.grammar, sink).plain(self.plain).under(&self.names)
    }

    fn write(&self, print: impl FnOnce(&mut Printer<'_>)) -> String {
        let mut text = String::new();
        print(&mut self.printer(&mut text));
        text
    }

    pub fn term(&self, term: &Node) -> String {
        self.write(|printer| printer.term(&elide(term, self.nodes)))
    }

    pub fn argument(&self, node: &Node, kind: Kind) -> String {
        self.write(|printer| printer.argument(&elide(node, self.nodes), kind))
    }

    pub fn claim(&self, judgment: JudgmentId, args: &[Node]) -> String {
        let mut text = String::new();
        self.print_claim(&mut text, judgment, args);
        text
    }

    pub fn print_claim(&self, sink: &mut dyn Sink, judgment: JudgmentId, args: &[Node]) {
        let args: Args = args.iter().map(|arg| elide(arg, self.nodes)).collect();
        self.printer(sink).claim(judgment, &args);
    }

    /// A claim with `_` for each output.
    pub fn question(&self, judgment: JudgmentId, inputs: &[Node]) -> String {
        let mut inputs = inputs.iter().cloned();
        let positions = self.grammar.spec.judgment(judgment).positions.iter();
        let args = positions.map(|position| position.input.then(|| inputs.next()).flatten());
        let args: Args =
            args.map(|arg| arg.unwrap_or_else(|| Symbol::node(Token::Meta, "_"))).collect();
        self.claim(judgment, &args)
    }
}
