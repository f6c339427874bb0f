//! A signature's notations, arranged for the parser and the printer.

use super::Label;
use super::form::{ATOM, Form, Item, Part, Repetition, Slot};
use crate::terms::DataType;
use crate::terms::spec::{Kind, Notation, Op, Pat, Piece, SortId, Spec};
use crate::text::literals::{quote, unquote};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

/// A position in [`Grammar::literals`].
pub(super) type Literal = u16;

pub(super) const OPEN: Literal = 0;
pub(super) const CLOSE: Literal = 1;
pub(super) const COMMA: Literal = 2;
pub(super) const DOT: Literal = 3;
pub(super) const ARROW: Literal = 4;
// These are there only if the signature needs them, since they would change what others run into.
pub(super) const OPEN_LIST: Literal = 5;
pub(super) const CLOSE_LIST: Literal = 6;
pub(super) const MAPS_TO: Literal = 7;
pub(super) const EQUALS: Literal = 8;

/// What is printed with a grammar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Text that reads back.
    Terms,
    /// Rules, in which a notation that is just its hole would hide an operation on a metavariable.
    Rules,
    /// Print, where fonts tell names from words, and nothing is read back. An element with `...`
    /// stands between the first and the last, and is written `…`.
    Print,
}

/// The concrete syntax of one signature.
pub struct Grammar {
    pub spec: &'static Spec,
    pub(super) purpose: Purpose,
    pub(super) forms: Vec<Form>,
    /// By sort: the forms that do not start with a term of that same sort.
    pub(super) starts: Vec<Vec<usize>>,
    /// By sort: the forms that do.
    pub(super) continuations: Vec<Vec<usize>>,
    /// By operation: its first spellings, most specific pattern first.
    pub(super) printed: Vec<Vec<usize>>,
    /// By judgment: all its spellings.
    pub(super) judgments: Vec<Vec<usize>>,
    pub(super) literals: Vec<String>,
    pub(super) ops: FxHashMap<&'static str, &'static Op>,
    /// The characters in the longest name of an operation.
    pub(super) longest_op: usize,
    /// Whether every term is known to read back as it usually prints.
    pub(super) is_distinct: bool,
    keywords: FxHashSet<String>,
    /// Words like `λ`, which need no space after them. No name starts with one.
    sigils: Vec<String>,
    /// The types of data whose words are no names of variables.
    leading_data: Vec<&'static DataType>,
    /// By sort: more such types, for the free variables of that sort alone.
    labels: Vec<Vec<&'static DataType>>,
    /// By sort: whether a file in notation alone has variables of it.
    pub(super) is_named: Vec<bool>,
}

pub(super) fn starts_name(letter: char) -> bool {
    is_xid_start(letter) || letter == '_'
}

pub(super) fn continues_name(letter: char) -> bool {
    is_xid_continue(letter) || matches!(letter, '\'' | '′' | '₀'..='₉')
}

/// Whether a literal must not run on into a name. `if` must not; `λ` may.
pub(super) fn needs_boundary(literal: &str) -> bool {
    literal.ends_with(|last: char| last.is_ascii_alphanumeric() || last == '_')
}

impl Grammar {
    /// For print, a text of a format that starts with this is one literal, whatever it holds.
    pub const VERBATIM: char = '\0';

    pub fn new(spec: &'static Spec, purpose: Purpose) -> Grammar {
        let mut grammar = Grammar {
            spec,
            purpose,
            forms: Vec::new(),
            starts: vec![Vec::new(); spec.sorts.len()],
            continuations: vec![Vec::new(); spec.sorts.len()],
            printed: vec![Vec::new(); spec.ops.len()],
            judgments: vec![Vec::new(); spec.judgments.len()],
            literals: ["(", ")", ",", ".", "~>"].map(String::from).into(),
            ops: spec.ops.iter().map(|op| (op.name, op)).collect(),
            longest_op: spec.ops.iter().map(|op| op.name.chars().count()).max().unwrap_or(0),
            is_distinct: false,
            keywords: FxHashSet::default(),
            sigils: Vec::new(),
            leading_data: Vec::new(),
            labels: vec![Vec::new(); spec.sorts.len()],
            is_named: Vec::new(),
        };
        let positions = spec.judgments.iter().flat_map(|judgment| judgment.positions);
        let has_lists =
            spec.has_structures() || positions.into_iter().any(|it| it.kind.is_structure());
        if has_lists || !spec.functions.is_empty() {
            grammar.literals.extend(["[", "]", "=>", "="].map(String::from));
        }
        for notation in spec.notations {
            for (number, pieces) in notation.spellings.iter().enumerate() {
                let form = grammar.form(notation, pieces);
                grammar.register(form, number == 0);
            }
        }
        match purpose {
            Purpose::Print => (grammar.ops, grammar.keywords, grammar.sigils) = Default::default(),
            Purpose::Terms | Purpose::Rules => grammar.reserve_words(),
        }
        grammar.find_longer_forms();
        grammar.seal_forms();
        let Grammar { forms, starts, printed, .. } = &mut grammar;
        // Data first, then literals, so that on a tie the more definite reading wins.
        let rank = |form: &usize| match forms[*form].parts[0].item {
            Item::Data(..) => 0,
            Item::Literal(_) => 1,
            _ => 2,
        };
        starts.iter_mut().for_each(|forms| forms.sort_by_key(rank));
        let vagueness =
            |form: &usize| std::cmp::Reverse(specificity(&forms[*form].notation.args[0]));
        printed.iter_mut().for_each(|forms| forms.sort_by_key(vagueness));
        grammar.is_distinct = !has_lists && grammar.has_distinct_forms();
        grammar
    }

    fn form(&mut self, notation: &'static Notation, pieces: &[Piece]) -> Form {
        let (parts, repeats, is_chain, fixed, implicit, longer) = Default::default();
        let slots = notation.holes.len();
        let mut form = Form {
            notation,
            parts,
            repeats,
            level: ATOM,
            is_chain,
            slots,
            fixed,
            implicit,
            longer,
        };
        let mut written = Vec::new();
        form.parts = self.parts(&mut form, pieces, &mut written).0;
        let groups = notation.holes.iter().zip(0..).filter(|it| matches!(it.0, Kind::Names));
        for (_, names) in groups.filter(|(_, names)| !written.contains(names)) {
            let is_under = |hole: &&Slot| is_under(self.spec, &notation.args[0], names, **hole);
            form.implicit.extend(written.iter().find(is_under).map(|hole| (names, *hole)));
        }
        let own = notation.args.first().and_then(Pat::head).map(|op| self.spec.op(op).sort);
        if let (Item::Repeat(id), Item::Hole { sort, .. }) = (form.parts[0].item, form.first().item)
        {
            form.is_chain = notation.judgment.is_none() && Some(sort) == own;
            // One round and nothing else would read just like the term in it.
            if form.is_chain && form.parts.len() == 1 && form.repeats[id].parts.len() == 1 {
                form.repeats[id].least = 2;
            }
        }
        form.assign_levels();
        form
    }

    /// The parts of some pieces, and whether a space follows them. Notes each slot as it is `written`.
    fn parts(
        &mut self,
        form: &mut Form,
        pieces: &[Piece],
        written: &mut Vec<Slot>,
    ) -> (Vec<Part>, bool) {
        let (mut parts, mut spaced, holes) = (Vec::new(), false, form.notation.holes);
        for piece in pieces {
            let items = match *piece {
                Piece::Text(text) => self.tokens(text),
                Piece::Binder(binder) | Piece::Fixed(binder, _) => {
                    let slot = holes.len() + usize::from(binder);
                    form.slots = form.slots.max(slot + 1);
                    if let Piece::Fixed(_, name) = piece {
                        form.fixed.push((slot, name));
                        continue;
                    }
                    vec![Some(Item::Binder(slot))]
                }
                Piece::Hole(meta) => vec![Some(Item::of(meta, holes[usize::from(meta)]))],
                Piece::Repeat { pieces, separator, at_least_once } => {
                    let start = written.len();
                    let (parts, ends_in_space) = self.parts(form, pieces, written);
                    let (separator, spaced) = self.parts(form, &[Piece::Text(separator)], written);
                    let starts_with_hole = parts.first().is_some_and(|it| it.literal().is_none());
                    let spaced =
                        spaced || (separator.is_empty() && (ends_in_space || starts_with_hole));
                    let slots = written[start..].into();
                    form.repeats.push(Repetition {
                        parts,
                        separator,
                        spaced,
                        least: usize::from(at_least_once),
                        until: None,
                        slots,
                    });
                    vec![Some(Item::Repeat(form.repeats.len() - 1))]
                }
            };
            for item in items {
                written.extend(item.and_then(Item::slot));
                parts.extend(item.map(|item| Part { spaced, item }));
                spaced = item.is_none();
            }
        }
        (parts, spaced)
    }

    /// Splits a format's text into words, brackets and runs of symbols. A space gives `None`.
    fn tokens(&mut self, text: &str) -> Vec<Option<Item>> {
        if self.purpose == Purpose::Print && text.starts_with(Grammar::VERBATIM) {
            return vec![Some(Item::Literal(self.intern(text)))];
        }
        let text: String = text.nfc().collect();
        let alone = |letter: char| letter.is_whitespace() || "()[]{},;".contains(letter);
        let (mut items, mut rest) = (Vec::new(), text.as_str());
        while let Some(first) = rest.chars().next() {
            let differs = |c: char| alone(c) || is_xid_continue(c) != is_xid_continue(first);
            let length = if alone(first) {
                first.len_utf8()
            } else {
                rest.find(differs).unwrap_or(rest.len())
            };
            let (token, after) = rest.split_at(length);
            items.push((!first.is_whitespace()).then(|| Item::Literal(self.intern(token))));
            rest = after;
        }
        items
    }

    fn intern(&mut self, token: &str) -> Literal {
        if let Some(known) = self.literals.iter().position(|literal| literal == token) {
            return known as Literal;
        }
        if token.starts_with(starts_name) {
            self.keywords.insert(token.to_owned());
            self.sigils.extend((!needs_boundary(token)).then(|| token.to_owned()));
        }
        self.literals.push(token.to_owned());
        (self.literals.len() - 1) as Literal
    }

    fn register(&mut self, form: Form, printed: bool) {
        let id = self.forms.len();
        match (form.notation.judgment, form.notation.args.first().and_then(Pat::head)) {
            (Some(judgment), _) => self.judgments[usize::from(judgment)].push(id),
            (None, Some(op)) => {
                let own = self.spec.op(op).sort;
                match form.parts[0].item {
                    Item::Hole { sort, .. } if sort == own => {
                        self.continuations[usize::from(own)].push(id)
                    }
                    _ => self.starts[usize::from(own)].push(id),
                }
                self.printed[usize::from(op)].extend(printed.then_some(id));
            }
            (None, None) => unreachable!("the macro checked that a pattern has an operation"),
        }
        self.forms.push(form);
    }

    /// Decides which words are data rather than variables, and which sorts a program can name.
    ///
    /// A [`Label`] that is a whole term gives way to a binder of its name. Other data that reads every
    /// word takes them from all variables, if it stands where a bound variable can.
    fn reserve_words(&mut self) {
        let (spec, sorts) = (self.spec, 0..self.spec.sorts.len() as SortId);
        for (_, name) in self.forms.iter().flat_map(|form| &form.fixed) {
            self.keywords.remove(*name);
        }
        let binders = spec.ops.iter().flat_map(|op| op.args).flat_map(|arg| arg.binders);
        let is_bound = |sort: SortId| binders.clone().any(|it| *it == sort);
        for sort in sorts.clone() {
            let has_ops = spec.ops.iter().any(|op| op.sort == sort);
            self.is_named.push(is_bound(sort) || !has_ops || binders.clone().next().is_none());
            let within = self.injected(sort);
            let is_shared = within.iter().any(|it| is_bound(*it));
            for id in within.iter().flat_map(|it| &self.starts[usize::from(*it)]) {
                let parts = &self.forms[*id].parts;
                let Item::Data(_, data) = parts[0].item else { continue };
                match ((data.read)("x").is_some(), parts.len()) {
                    (true, 2..) => {}
                    (true, _) if !is_shared || label(data, "x").is_some() => {
                        self.labels[usize::from(sort)].push(data)
                    }
                    _ if self.leading_data.iter().any(|it| it.name == data.name) => {}
                    _ => self.leading_data.push(data),
                }
            }
        }
    }

    /// A sort, and those whose terms can stand in it with no text of their own.
    fn injected(&self, outer: SortId) -> Vec<SortId> {
        let (mut found, mut next) = (vec![outer], 0);
        while let Some(&outer) = found.get(next) {
            for inner in 0..self.spec.sorts.len() as SortId {
                if !found.contains(&inner) && self.injection(inner, outer).is_some() {
                    found.push(inner);
                }
            }
            next += 1;
        }
        found
    }

    /// A form that ends in a term of another sort is as good as closed, unless that term could go
    /// on with one of its own sort's operators: nothing in `a!b | c!d` needs brackets.
    fn seal_forms(&mut self) {
        let last_sort = |form: &Form| match form.last()?.item {
            Item::Hole { sort, .. } => Some(usize::from(sort)),
            _ => None,
        };
        let operators =
            |sort: usize| self.continuations[sort].iter().map(|id| self.forms[*id].operator());
        let is_sealed = |own: usize, form: &Form| {
            let (mut seen, mut todo) = (Vec::new(), Vec::from_iter(last_sort(form)));
            while let Some(sort) = todo.pop() {
                if !seen.contains(&sort) {
                    seen.push(sort);
                    let forms = self.starts[sort].iter().chain(&self.continuations[sort]);
                    todo.extend(forms.filter_map(|id| last_sort(&self.forms[*id])));
                }
            }
            let competes = |sort: &usize| {
                *sort == own
                    || operators(*sort).any(|a| a.is_none() || operators(own).any(|b| a == b))
            };
            form.notation.level.is_none() && !form.is_chain && !seen.iter().any(competes)
        };
        let starts = self
            .starts
            .iter()
            .enumerate()
            .flat_map(|(own, ids)| ids.iter().map(move |id| (own, *id)));
        let sealed: Vec<_> = starts.filter(|(own, id)| is_sealed(*own, &self.forms[*id])).collect();
        sealed.into_iter().for_each(|(_, id)| self.forms[id].level = ATOM);
    }

    fn find_longer_forms(&mut self) {
        for id in 0..self.forms.len() {
            let parts = &self.forms[id].parts;
            let goes_on = |other: &Form| {
                let next = other.parts.get(parts.len())?.literal()?;
                parts.iter().zip(&other.parts).all(|(a, b)| a.is_like(b)).then_some(next)
            };
            self.forms[id].longer = self.forms.iter().filter_map(goes_on).collect();
        }
    }

    pub(super) fn literal(&self, literal: Literal) -> &str {
        &self.literals[literal as usize]
    }

    /// The comment that starts a text, unless a longer literal does.
    pub(super) fn comment(&self, text: &str) -> Option<(&'static str, Option<&'static str>)> {
        let comments = self.spec.files.comments.iter().filter(|(start, _)| text.starts_with(start));
        let (start, end) = *comments.max_by_key(|(start, _)| start.len())?;
        let is_longer = |literal: &String| literal.len() > start.len() && text.starts_with(literal);
        (!self.literals.iter().any(is_longer)).then_some((start, end))
    }

    pub(super) fn starts_with_sigil(&self, text: &str) -> bool {
        self.sigils.iter().any(|sigil| text.starts_with(sigil.as_str()))
    }

    /// Whether notation would read a word as something other than a variable.
    pub(super) fn is_reserved(&self, word: &str) -> bool {
        self.keywords.contains(word)
            || self.starts_with_sigil(word)
            || self
                .leading_data
                .iter()
                .any(|data| (data.read)(word).is_some_and(|(_, n)| n == word.len()))
    }

    /// Whether a variable can be written under this name without quotes.
    pub fn is_usable(&self, name: &str) -> bool {
        name.starts_with(starts_name)
            && name.chars().all(continues_name)
            && !self.ops.contains_key(name)
            && !self.is_reserved(name)
    }

    /// Whether data is written so in this sort, though it may be a variable in others.
    pub(super) fn is_label(&self, sort: SortId, text: &str) -> bool {
        let writes =
            |data: &&DataType| (data.read)(text).is_some_and(|it| (data.write)(&it.0) == text);
        self.labels[usize::from(sort)].iter().any(writes)
    }

    /// Whether a word is a term of this sort by itself, and no variable unless it is bound.
    pub(super) fn has_labels(&self, sort: SortId) -> bool {
        !self.labels[usize::from(sort)].is_empty()
    }

    /// Whether a format has taken the word that a [`Label`] would read at the start of a text.
    pub(super) fn is_keyword_label(&self, data: &DataType, text: &str) -> bool {
        label(data, text)
            .is_some_and(|word| self.keywords.contains(word) || self.starts_with_sigil(word))
    }

    /// Whether a text starts with a name that has backticks only to keep it from being a label.
    pub(super) fn starts_with_quoted_variable(&self, sort: SortId, text: &str) -> bool {
        self.has_labels(sort)
            && unquote(text, '`')
                .is_ok_and(|(_, rest)| !self.is_label(sort, &text[..text.len() - rest.len()]))
    }

    /// The name of a free variable as it is written.
    pub(super) fn spell_free<'n>(&self, name: &'n str, sort: SortId) -> Cow<'n, str> {
        let mut spelled = self.spell(name);
        for respell in [|name| quote(name, '`'), escaped] {
            if self.is_label(sort, &spelled) {
                spelled = respell(name).into();
            }
        }
        spelled
    }

    /// A variable's name as it is written.
    pub(super) fn spell<'n>(&self, name: &'n str) -> Cow<'n, str> {
        if self.is_usable(name) {
            return name.into();
        }
        // Plain syntax is read first, so it keeps clear of a notation that has backticks too.
        let quoted = quote(name, '`');
        let claims = |form: &Form| {
            form.parts[0].literal().is_some_and(|it| self.literal(it).starts_with('`'))
        };
        let is_data = self.leading_data.iter().any(|data| (data.read)(&quoted).is_some());
        match is_data || self.forms.iter().any(claims) {
            true => escaped(name).into(),
            false => quoted.into(),
        }
    }

    /// The form that puts a term of sort `inner` in sort `outer` with no text of its own.
    pub(super) fn injection(&self, inner: SortId, outer: SortId) -> Option<&Form> {
        let forms = self.starts[usize::from(outer)].iter().map(|id| &self.forms[*id]);
        let mut invisible = forms.filter(|form| form.is_invisible());
        invisible
            .find(|form| matches!(form.parts[0].item, Item::Hole { sort, .. } if sort == inner))
    }
}

/// The text of the [`Label`] at the start of a text, if that is what the type reads.
fn label<'t>(data: &DataType, text: &'t str) -> Option<&'t str> {
    let (datum, length) = (data.read)(text)?;
    datum.downcast::<Label>().map(|_| &text[..length])
}

/// A name between backticks, spelled as no data is.
fn escaped(name: &str) -> String {
    format!("`{}`", name.escape_unicode())
}

/// Whether a hole stands under the group with these names.
fn is_under(spec: &Spec, pat: &Pat, names: Slot, hole: Slot) -> bool {
    let is_own = |pats: &[Pat], op: &Op, at: usize| {
        pats[at].mentions(hole as u16) > 0
            && op.groups(at).flatten().any(|it| pats[it].mentions(names as u16) > 0)
    };
    matches!(pat, Pat::Op(op, _, pats) if (0..pats.len()).any(|at| is_own(pats, spec.op(*op), at)))
        || pat.children().iter().any(|child| is_under(spec, child, names, hole))
}

fn specificity(pat: &'static Pat) -> usize {
    let mut fixed = 0;
    pat.walk(&mut |pat| fixed += usize::from(matches!(pat, Pat::Op(..) | Pat::Expr(_))));
    fixed
}
