//! A checked signature. Its numbering is that of the tables in the runtime.

use super::{Pat, Rule};
use crate::diagnostics::{Diagnostics, Reported, Result, counted, suggest};
use crate::family::Layer;
use crate::syntax::{self, Binder, Code, Name, listed};
use proc_macro2::TokenStream;

#[derive(Clone, Default)]
pub struct Signature {
    pub sorts: Vec<Sort>,
    /// The Rust types, each where it was first written.
    pub data: Vec<Code>,
    /// Types that the user's own layer spells like inherited ones, with the position of those.
    pub respelled: Vec<(Code, usize)>,
    /// The positions among those of the types that are keys of maps.
    pub keys: Vec<usize>,
    pub aliases: Vec<(Name, Kind)>,
    pub ops: Vec<Op>,
    /// The `~>` of each sort, and then the declared judgments.
    pub judgments: Vec<Judgment>,
    /// They are numbered after the judgments. Each has its result as its last position.
    pub functions: Vec<Judgment>,
    pub contexts: Vec<Context>,
    pub rules: Vec<Rule>,
    /// In the order in which they are tried.
    pub clauses: Vec<Rule>,
    pub equations: Vec<Rule>,
    pub notations: Vec<Notation>,
    pub latex: Latex,
    pub comments: Vec<(String, Option<String>)>,
    /// What the `file` items say.
    pub file: Vec<String>,
    /// The layers that lost a rule, each with the layer that replaced or removed it.
    pub replaced: Vec<(u64, u64)>,
    /// By parent, whether its witnesses are witnesses here too.
    pub includes: Vec<bool>,
    /// The names of declarations with mistakes.
    pub broken: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Sort(usize),
    Data(usize),
    List(&'static Kind),
    /// The type of its keys, and the kind of its values.
    Map(usize, &'static Kind),
    /// The names of a group of binders.
    Names,
}

impl Kind {
    /// Kinds are few and small. Leaking them lets them be copied.
    pub fn list(self) -> Kind {
        Kind::List(Box::leak(Box::new(self)))
    }

    pub fn map(self, keys: usize) -> Kind {
        Kind::Map(keys, Box::leak(Box::new(self)))
    }

    /// The sort of the terms in it, within all sequences and maps.
    pub fn leaf_sort(self) -> Option<usize> {
        match self {
            Kind::Sort(sort) => Some(sort),
            Kind::List(inner) | Kind::Map(_, inner) => inner.leaf_sort(),
            Kind::Data(_) | Kind::Names => None,
        }
    }

    pub fn is_structure(self) -> bool {
        !matches!(self, Kind::Sort(_) | Kind::Data(_))
    }
}

/// What a binder binds: one variable of a sort, or a group of any number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Binds {
    pub sort: usize,
    pub is_group: bool,
}

#[derive(Clone)]
pub struct Sort {
    pub docs: TokenStream,
    pub name: Name,
    /// The layers that declare it or add to it.
    pub layers: Vec<u64>,
}

#[derive(Clone)]
pub struct Op {
    pub docs: TokenStream,
    pub name: Name,
    pub layer: u64,
    pub sort: usize,
    /// Each has one for the names of each of its groups right before it.
    pub args: Vec<Arg>,
}

impl Op {
    /// The arguments as they are declared.
    pub fn written(&self) -> impl Iterator<Item = &Arg> + Clone {
        self.args.iter().filter(|arg| arg.kind != Kind::Names)
    }
}

#[derive(Clone)]
pub struct Arg {
    pub binders: Vec<Binds>,
    pub kind: Kind,
}

impl Arg {
    /// The positions of those of its binders that are groups.
    pub fn groups(&self) -> Vec<usize> {
        (0..self.binders.len()).filter(|at| self.binders[*at].is_group).collect()
    }
}

#[derive(Clone)]
pub struct Judgment {
    pub docs: TokenStream,
    /// For a `~>`, the name of its sort.
    pub name: Name,
    pub layer: u64,
    /// Whether each is an input, and what it holds.
    pub positions: Vec<(bool, Kind)>,
}

#[derive(Clone)]
pub struct Context {
    pub docs: TokenStream,
    pub name: Name,
    /// The layers that declare it or add to it.
    pub layers: Vec<u64>,
    pub sort: usize,
    pub hole: usize,
    pub parents: Vec<usize>,
    pub frames: Vec<Frame>,
}

#[derive(Clone)]
pub struct Frame {
    pub rule: Rule,
    /// The metavariable that stands for the context within, and the kind of that.
    pub hole: usize,
    pub inner: usize,
}

#[derive(Clone)]
pub struct Notation {
    pub docs: TokenStream,
    /// The declaration, for the docs.
    pub text: String,
    pub judgment: Option<usize>,
    pub args: Vec<Pat>,
    pub holes: Vec<Kind>,
    /// Those of the holes, and then of the binders.
    pub names: Vec<Name>,
    pub spellings: Vec<Vec<Piece>>,
    pub level: Option<(Name, u16)>,
}

/// What the `letters` and `latex` items say.
#[derive(Clone, Default)]
pub struct Latex {
    pub letters: Vec<Letter>,
    pub notations: Vec<Notation>,
    pub contexts: Vec<(usize, String)>,
    pub code: Vec<(String, Vec<String>)>,
}

#[derive(Clone)]
pub struct Letter {
    pub name: Name,
    pub kind: Kind,
    pub layer: u64,
    pub latex: Option<String>,
}

impl Letter {
    /// What a reader sees.
    pub fn looks(&self) -> &str {
        self.latex.as_deref().unwrap_or(&self.name.text)
    }
}

#[derive(Clone)]
pub enum Piece {
    Text(String),
    Binder(usize),
    /// A binder that is not written, and has the name that the pattern gives it.
    Fixed(usize, String),
    Hole(usize),
    Repeat {
        pieces: Vec<Piece>,
        separator: String,
        at_least_once: bool,
    },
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

    pub fn find_function(&self, name: &Name) -> Option<usize> {
        Some(
            self.judgments.len()
                + self.functions.iter().position(|function| function.name == *name)?,
        )
    }

    /// A judgment, or a function.
    pub fn judgment(&self, id: usize) -> &Judgment {
        self.judgments.get(id).unwrap_or_else(|| &self.functions[id - self.judgments.len()])
    }

    /// The kind of context that a name such as `E` or `E2` stands for, as a layer sees it.
    pub fn find_context(&self, name: &Name, layer: &Layer) -> Option<usize> {
        let is_suffix =
            |rest: &str| rest.chars().all(|letter| letter.is_ascii_digit() || letter == '_');
        let fits = |(_, context): &(usize, &Context)| {
            layer.sees(context.layers[0])
                && name.text.strip_prefix(&context.name.text).is_some_and(is_suffix)
        };
        Some(
            self.contexts
                .iter()
                .enumerate()
                .filter(fits)
                .max_by_key(|(_, it)| it.name.text.len())?
                .0,
        )
    }

    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        self.contexts.iter().flat_map(|context| &context.frames)
    }

    /// The rules, the clauses and the frames.
    pub fn figures(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().chain(&self.clauses).chain(self.frames().map(|frame| &frame.rule))
    }

    /// Whether a position holds `redmon::Label`, whose values are bare words.
    pub fn is_label(&self, kind: Kind) -> bool {
        matches!(kind, Kind::Data(data) if self.data[data].is_type("Label"))
    }

    /// Reports an unknown name, unless its declaration was reported already.
    pub fn unknown(&self, name: &Name, message: String, errors: &mut Diagnostics) -> Reported {
        if self.broken.contains(&name.text) { Reported } else { errors.report(name.span, message) }
    }

    pub fn sort(&self, name: &Name, errors: &mut Diagnostics) -> Result<usize> {
        match self.aliases.iter().find(|(alias, _)| alias == name) {
            Some((_, Kind::Sort(sort))) => return Ok(*sort),
            Some((_, kind)) => {
                return errors.fail(
                    name.span,
                    format!("`{name}` is `{}`, but a sort is needed here", self.spell(*kind)),
                );
            }
            None => {}
        }
        self.sorts.iter().position(|sort| sort.name == *name).ok_or_else(|| {
            let is_rust = ["bool", "char", "String", "isize", "usize", "f64", "BigInt", "Label"]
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
                None if self.find_function(name).is_some() => {
                    format!("; it is a function, which a rule calls as `{name}(...)`, and Rust as `functions::{name}`")
                }
                None if name.is_capital() => suggest(
                    &name.text,
                    self.ops.iter().map(|op| &op.name.text),
                    "a metavariable takes no arguments, but `T{x := U}` substitutes in one",
                ),
                None => suggest(
                    &name.text,
                    self.ops.iter().map(|op| &op.name.text).chain(self.functions.iter().map(|it| &it.name.text)),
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
        args: &[(Vec<Binder>, syntax::Term)],
        errors: &mut Diagnostics,
    ) -> Result<()> {
        let (declared, usage) = (Vec::from_iter(self.ops[op].written()), self.declaration(op));
        if args.len() != declared.len() {
            let message = format!(
                "`{name}` takes {} but has {} here; it is declared as `{usage}`",
                counted(declared.len(), "argument"),
                args.len()
            );
            return errors.fail(name.span, message);
        }
        let mut result = Ok(());
        for ((binders, term), arg) in args.iter().zip(declared) {
            if binders.iter().map(Binder::is_group).eq(arg.binders.iter().map(|it| it.is_group)) {
                continue;
            }
            let binder = |(binds, name): (&Binds, &str)| {
                if binds.is_group { format!("[{name}...]. ") } else { format!("{name}. ") }
            };
            let form: String =
                arg.binders.iter().zip(["x", "y", "z"].into_iter().cycle()).map(binder).collect();
            let count = match arg.binders.iter().any(|it| it.is_group) {
                true => "any number of variables".to_owned(),
                false => counted(arg.binders.len(), "variable"),
            };
            let message =
                format!("this argument of `{usage}` binds {count}; write it as `{form}{term}`");
            result = errors.fail(binders.first().map_or(term.span(), Binder::span), message);
        }
        result
    }

    /// An operation as it is declared.
    pub fn declaration(&self, op: usize) -> String {
        let Op { name, args, .. } = &self.ops[op];
        let binder = |binds: &Binds| match &self.sorts[binds.sort].name {
            sort if binds.is_group => format!("[{sort}]."),
            sort => format!("{sort}."),
        };
        let binders = |arg: &Arg| arg.binders.iter().map(binder).collect::<String>();
        match args.is_empty() {
            true => name.to_string(),
            false => format!(
                "{name}({})",
                listed(self.ops[op].written().map(|arg| binders(arg) + &self.spell(arg.kind)))
            ),
        }
    }

    /// A judgment or a function as it is declared.
    pub fn judgment_declaration(&self, judgment: usize) -> String {
        let Judgment { name, positions, .. } = self.judgment(judgment);
        let position = |(input, kind): &(bool, Kind)| {
            format!("{} {}", if *input { "in" } else { "out" }, self.spell(*kind))
        };
        match positions.is_empty() {
            _ if self.is_step(judgment) => format!("{name} ~> {name}"),
            _ if judgment >= self.judgments.len() => {
                let mut kinds = positions.iter().map(|(_, kind)| self.spell(*kind));
                let result = kinds.next_back().unwrap_or_default();
                format!("{name}({}) -> {result}", listed(kinds))
            }
            true => name.to_string(),
            false => format!("{name}({})", listed(positions.iter().map(position))),
        }
    }

    /// A kind as a signature spells it.
    pub fn spell(&self, kind: Kind) -> String {
        match kind {
            Kind::Sort(sort) => self.sorts[sort].name.to_string(),
            Kind::Data(data) => format!("{{{}}}", self.data[data]),
            Kind::List(element) => format!("[{}]", self.spell(*element)),
            Kind::Map(keys, value) => {
                format!("[{{{}}} => {}]", self.data[keys], self.spell(*value))
            }
            Kind::Names => "names".to_owned(),
        }
    }

    /// A kind, as a message names it.
    pub fn describe(&self, kind: Kind) -> String {
        match kind {
            Kind::Sort(_) => format!("a term of sort `{}`", self.spell(kind)),
            Kind::Data(data) => format!("Rust data of type `{}`", self.data[data]),
            Kind::List(_) => format!("a sequence `{}`", self.spell(kind)),
            Kind::Map(..) => format!("a map `{}`", self.spell(kind)),
            Kind::Names => "the names of a binder".to_owned(),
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

    /// The premise that has a metavariable as a whole end of its step, and which end that is.
    pub fn end_of(&self, rule: &Rule, meta: usize) -> Option<(usize, usize)> {
        rule.proved().enumerate().find_map(|(at, (_, part))| {
            let is_whole =
                |arg: &Pat| arg.as_meta() == Some(meta) && rule.metas[meta].deps == part.context;
            let is_one_step = self.is_step(part.claim.judgment) && part.repeats == 0;
            Some((at, part.claim.args.iter().position(is_whole).filter(|_| is_one_step)?))
        })
    }

    /// The judgments that a model gives images to: those that some rule speaks of.
    pub fn modelled(&self) -> impl Iterator<Item = usize> {
        let claims = || {
            self.rules.iter().flat_map(|rule| {
                rule.hypotheses().map(|premise| &premise.claim).chain([&rule.conclusion])
            })
        };
        (0..self.judgments.len())
            .filter(move |id| claims().any(|claim| claim.judgment == *id) || self.is_assumed(*id))
    }

    pub fn rules_of(&self, judgment: usize) -> impl Iterator<Item = (usize, &Rule)> {
        self.rules.iter().enumerate().filter(move |(_, rule)| rule.conclusion.judgment == judgment)
    }
}
