//! From text to a tree with names.
//!
//! A precedence parser without a lexer, since each signature has its own tokens. Where several
//! forms fit, the longest wins, and a table of what was read at each place keeps that linear.

use super::grammar::{
    ARROW, ATOM, CLOSE, COMMA, DOT, Form, Grammar, Item, Literal, OPEN, Stop, continues_name,
    needs_boundary, starts_name,
};
use super::resolve::{Ast, AstId, Forest};
use super::{ParseError, ParseErrorKind};
use crate::kernel::spec::{JudgmentId, Kind, Op, SortId};
use crate::kernel::{DataType, Node, Theory, deep};
use crate::typed::data::unquote;
use smallvec::{SmallVec, smallvec};
use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Reads one term.
pub fn parse(theory: &Theory, sort: SortId, text: &str) -> Result<Node, ParseError> {
    let text = compose(text);
    Ok(Parser::new(theory.grammar(), &text, 0, false)?.whole_term(sort, 0)?.0)
}

/// A judgment with terms at its inputs, and at each output a term or `_`.
pub struct Query {
    pub judgment: JudgmentId,
    pub args: Vec<Option<Node>>,
}

/// Reads a judgment such as `of(λx. x, _)`, in plain syntax or in its notation, or `T ~> _`.
pub fn parse_query(theory: &Theory, text: &str) -> Result<Query, ParseError> {
    let text = compose(text);
    Ok(Parser::new(theory.grammar(), &text, 0, false)?.query()?.0)
}

/// The terms of a file. `--` starts a comment, and a new term starts at an unindented line when
/// the one before is complete. It ends after the first error.
pub struct Reader<'a> {
    theory: &'a Theory,
    sort: SortId,
    text: Cow<'a, str>,
    /// Nothing, after an error.
    position: Option<usize>,
    /// A place at or before the last term, and its line.
    line: (usize, usize),
}

impl<'a> Reader<'a> {
    pub fn new(theory: &'a Theory, sort: SortId, text: &'a str) -> Self {
        Reader { theory, sort, text: compose(text), position: Some(0), line: (0, 1) }
    }

    /// The line on which the last term started, counted from 1.
    pub fn line(&self) -> usize {
        self.line.1
    }

    /// Reads a judgment in place of the next term.
    pub fn next_query(&mut self) -> Option<Result<Query, ParseError>> {
        self.read(|parser, _| parser.query()).transpose()
    }

    /// Reads the next item with `item`, which is told where it starts and says where it ends.
    fn read<T>(
        &mut self,
        item: impl FnOnce(&mut Parser<'_>, usize) -> Result<(T, usize), ParseError>,
    ) -> Result<Option<T>, ParseError> {
        let Some(from) = self.position.take() else { return Ok(None) };
        let mut parser = Parser::new(self.theory.grammar(), &self.text, from, true)?;
        let start = parser.skip(from);
        if start == self.text.len() {
            return Ok(None);
        }
        let passed = &self.text[self.line.0..start];
        let breaks = passed.matches(['\n', '\r']).count() - passed.matches("\r\n").count();
        self.line = (start, self.line.1 + breaks);
        let (found, end) = item(&mut parser, start)?;
        self.position = Some(end);
        Ok(Some(found))
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Node, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        let sort = self.sort;
        self.read(|parser, start| parser.whole_term(sort, start)).transpose()
    }
}

/// Both Unicode normal forms of a name or a symbol read the same.
fn compose(text: &str) -> Cow<'_, str> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    match text.is_ascii() || is_nfc(text) {
        true => Cow::Borrowed(text),
        false => Cow::Owned(text.nfc().collect()),
    }
}

/// What to read: a term of this sort and at least this level, which `stop` follows.
#[derive(Clone, Copy, PartialEq)]
struct Want {
    sort: SortId,
    min: u32,
    stop: Stop,
}

impl Want {
    fn whole(sort: SortId) -> Want {
        Want { sort, min: 0, stop: Stop::End }
    }

    fn before(sort: SortId, literal: Literal) -> Want {
        Want { sort, min: 0, stop: Stop::Literal(literal) }
    }
}

#[derive(Clone, Copy)]
struct Parsed {
    ast: AstId,
    end: usize,
    /// The loosest level along its right edge.
    level: u32,
}

/// What was read at one place, linked to the next such entry for that place.
struct Entry {
    want: Want,
    result: Option<Parsed>,
    next: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Expected {
    Literal(Literal),
    Sort(SortId),
    Data(&'static str),
    Judgment,
    Name,
    End,
}

struct Parser<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    in_file: bool,
    forest: Forest<'a>,
    start: usize,
    /// For each byte from `start` on, one more than the position of its latest entry.
    heads: Vec<u32>,
    entries: Vec<Entry>,
    /// The farthest place at which reading failed, and what would have done there.
    farthest: usize,
    expected: Vec<Expected>,
    /// The latest name that has a bracket right after it and is no operation.
    stranger: Option<(usize, usize)>,
}

impl<'a> Parser<'a> {
    fn new(
        grammar: &'a Grammar,
        text: &'a str,
        start: usize,
        in_file: bool,
    ) -> Result<Self, ParseError> {
        if u32::try_from(text.len()).is_err() {
            return Err(ParseError::new(ParseErrorKind::TooLong, text, 0..0));
        }
        let (heads, entries, expected, stranger) = Default::default();
        let forest = Forest::new(grammar, text);
        Ok(Parser {
            grammar,
            text,
            in_file,
            forest,
            start,
            heads,
            entries,
            farthest: 0,
            expected,
            stranger,
        })
    }

    /// The next place that is neither space nor comment.
    fn skip(&self, at: usize) -> usize {
        let is_space =
            |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}');
        let mut rest = self.text[at..].trim_start_matches(is_space);
        while self.in_file && rest.starts_with("--") && !self.starts_dashed_literal(rest) {
            rest = rest.trim_start_matches(|letter| letter != '\n' && letter != '\r');
            rest = rest.trim_start_matches(is_space);
        }
        self.text.len() - rest.len()
    }

    fn starts_dashed_literal(&self, rest: &str) -> bool {
        self.grammar
            .literals
            .iter()
            .any(|text| text.len() > 2 && text.starts_with("--") && rest.starts_with(text))
    }

    fn starts_line(&self, at: usize) -> bool {
        self.in_file && self.text[..at].trim_end_matches('\u{feff}').ends_with(['\n', '\r'])
    }

    fn ends_at(&mut self, at: usize) -> bool {
        let at = self.skip(at);
        at == self.text.len()
            || self.starts_line(at)
            || self.fail::<()>(at, Expected::End).is_some()
    }

    fn fail<T>(&mut self, at: usize, expected: Expected) -> Option<T> {
        if at > self.farthest {
            self.farthest = at;
            self.expected.clear();
        }
        if at == self.farthest && !self.expected.contains(&expected) {
            self.expected.push(expected);
        }
        None
    }

    /// Where a literal ends, if it stands right at `at`.
    fn peek(&self, literal: Literal, at: usize) -> Option<usize> {
        let literal = self.grammar.literal(literal);
        let rest = self.text[at..].strip_prefix(literal)?;
        let runs_on = needs_boundary(literal) && rest.starts_with(continues_name);
        (!runs_on).then_some(at + literal.len())
    }

    fn literal(&mut self, literal: Literal, at: usize) -> Option<usize> {
        let at = self.skip(at);
        self.peek(literal, at).or_else(|| self.fail(at, Expected::Literal(literal)))
    }

    fn word(&self, at: usize) -> &'a str {
        let rest = &self.text[at..];
        match rest.starts_with(starts_name) {
            true => &rest[..rest.find(|letter| !continues_name(letter)).unwrap_or(rest.len())],
            false => "",
        }
    }

    /// A name right at `at`: a word that is not reserved, or any text between backticks.
    fn name(&mut self, at: usize) -> Option<(AstId, usize)> {
        if let Some((name, rest)) = unquote(&self.text[at..], '`') {
            let end = self.text.len() - rest.len();
            return Some((self.forest.name(&name, at..end, true), end));
        }
        // The word after a sigil may be all the rest of a long text, so sigils are tested first.
        if self.grammar.starts_with_sigil(&self.text[at..]) {
            return None;
        }
        let word = self.word(at);
        let end = at + word.len();
        (end > at && !self.grammar.is_reserved(word))
            .then(|| (self.forest.name(word, at..end, false), end))
    }

    fn binder(&mut self, at: usize) -> Option<(AstId, usize)> {
        let at = self.skip(at);
        self.name(at).or_else(|| self.fail(at, Expected::Name))
    }

    fn data(&mut self, data: &'static DataType, at: usize) -> Option<(AstId, usize)> {
        let at = self.skip(at);
        match (data.read)(&self.text[at..]) {
            Some((datum, length)) => Some((self.forest.add(Ast::Data(datum)), at + length)),
            None => self.fail(at, Expected::Data(data.name)),
        }
    }

    fn term(&mut self, want: Want, at: usize) -> Option<Parsed> {
        let at = self.skip(at);
        let place = at - self.start;
        if self.heads.len() <= place {
            self.heads.resize(place + 256, 0);
        }
        let mut link = self.heads[place];
        while let Some(entry) = link.checked_sub(1).map(|position| &self.entries[position as usize])
        {
            if entry.want == want {
                return entry.result;
            }
            link = entry.next;
        }
        // Entered as a failure first, which cuts left recursion through other sorts.
        self.entries.push(Entry { want, result: None, next: self.heads[place] });
        let position = self.entries.len();
        self.heads[place] = position as u32;
        let result = deep(|| self.operand(want, at).map(|first| self.extend(want, first)));
        self.entries[position - 1].result = result;
        result
    }

    /// The longest term at `at` that does not start with a term of the same sort.
    fn operand(&mut self, want: Want, at: usize) -> Option<Parsed> {
        let grammar = self.grammar;
        let op = self.operation_at(at).filter(|op| op.sort == want.sort);
        let plain = op.and_then(|op| self.plain(op, at));
        // `fst(x) y` is plain syntax, even where `fst {T}` is a notation.
        if plain.is_some() && op.is_some_and(|op| self.text[at + op.name.len()..].starts_with('('))
        {
            return plain;
        }
        let mut best = plain.or_else(|| self.group(want.sort, at));
        let (mut data_end, mut variable) = (at, true);
        let starts = grammar.starts[usize::from(want.sort)].iter().map(|id| &grammar.forms[*id]);
        for form in starts {
            let fits = match form.parts[0].item {
                // `-3` is a number, even where `-{T}` is a notation.
                Item::Literal(literal) => self.peek(literal, at).is_some_and(|end| end >= data_end),
                Item::Data(_, data) => (data.read)(&self.text[at..]).is_some(),
                Item::Binder(_) | Item::Hole { .. } => {
                    if std::mem::take(&mut variable) {
                        best = longer(best, self.variable(want.sort, at));
                    }
                    form.left().is_none() || form.level >= want.min
                }
            };
            let found = fits.then(|| self.form(form, want, None, at)).flatten();
            if let (Item::Data(..), 1, Some(found)) = (form.parts[0].item, form.parts.len(), found)
            {
                data_end = data_end.max(found.end);
            }
            best = longer(best, found);
        }
        if variable {
            best = longer(best, self.variable(want.sort, at));
        }
        if best.is_none() && self.farthest == at {
            // Forms that start with another sort or with a name say nothing more than this does.
            self.expected
                .retain(|expected| matches!(expected, Expected::Literal(_) | Expected::End));
        }
        best.or_else(|| self.fail(at, Expected::Sort(want.sort)))
    }

    fn operation_at(&self, at: usize) -> Option<&'static Op> {
        let longest = self.text[at..].char_indices().take(self.grammar.longest_op + 1);
        let length = longest
            .take_while(|(_, c)| continues_name(*c))
            .last()
            .map(|(i, c)| i + c.len_utf8())?;
        self.grammar.ops.get(&self.text[at..at + length]).copied()
    }

    fn variable(&mut self, sort: SortId, at: usize) -> Option<Parsed> {
        let op = self.operation_at(at);
        if op.is_some_and(|op| op.sort != sort && op.args.is_empty()) {
            return None;
        }
        let (ast, end) = self.name(at)?;
        if self.text[end..].starts_with('(') {
            match op {
                Some(_) => return None,
                None => self.stranger = Some((at, end)),
            }
        }
        Some(Parsed { ast, end, level: ATOM })
    }

    fn group(&mut self, sort: SortId, at: usize) -> Option<Parsed> {
        let inner = self.term(Want::before(sort, CLOSE), self.peek(OPEN, at)?)?;
        Some(Parsed { ast: inner.ast, end: self.literal(CLOSE, inner.end)?, level: ATOM })
    }

    /// An operation in plain syntax.
    fn plain(&mut self, op: &'static Op, at: usize) -> Option<Parsed> {
        let mut end = at + op.name.len();
        if op.args.is_empty() && !self.grammar.is_reserved(op.name) {
            return self.variable(op.sort, at).or_else(|| self.constant(op, at));
        }
        let mut parts = SmallVec::new();
        for (position, arg) in op.args.iter().enumerate() {
            end = self.literal(if position == 0 { OPEN } else { COMMA }, end)?;
            for _ in arg.binders {
                let (name, after) = self.binder(end)?;
                parts.push(name);
                end = self.literal(DOT, after)?;
            }
            let stop = if position + 1 == op.args.len() { CLOSE } else { COMMA };
            let (ast, after) = self.argument(arg.kind, Stop::Literal(stop), end)?;
            parts.push(ast);
            end = after;
        }
        if !op.args.is_empty() {
            end = self.literal(CLOSE, end)?;
        }
        Some(Parsed { ast: self.forest.add(Ast::Plain(op, at, parts)), end, level: ATOM })
    }

    fn constant(&mut self, op: &'static Op, at: usize) -> Option<Parsed> {
        let ast = self.forest.add(Ast::Plain(op, at, SmallVec::new()));
        Some(Parsed { ast, end: at + op.name.len(), level: ATOM })
    }

    fn argument(&mut self, kind: Kind, stop: Stop, at: usize) -> Option<(AstId, usize)> {
        match kind {
            Kind::Sort(sort) => {
                self.term(Want { sort, min: 0, stop }, at).map(|term| (term.ast, term.end))
            }
            Kind::Data(data) => self.data(data, at),
        }
    }

    /// Reads a form, or all but its first part if that is `first`.
    fn form(
        &mut self,
        form: &'a Form,
        want: Want,
        first: Option<AstId>,
        at: usize,
    ) -> Option<Parsed> {
        let holes = form.notation.holes.len();
        let mut slots: SmallVec<[AstId; 4]> = smallvec![0; holes + form.binders];
        let (mut end, mut level) = (at, form.level);
        for (position, part) in form.parts.iter().enumerate() {
            match (part.item, first) {
                (Item::Hole { meta, .. }, Some(first)) if position == 0 => {
                    slots[usize::from(meta)] = first
                }
                (Item::Literal(literal), _) => end = self.literal(literal, end)?,
                (Item::Binder(binder), _) => {
                    (slots[holes + usize::from(binder)], end) = self.binder(end)?
                }
                (Item::Data(meta, data), _) => {
                    (slots[usize::from(meta)], end) = self.data(data, end)?
                }
                (Item::Hole { meta, sort, min, stop }, _) => {
                    let min = if form.is_invisible() { want.min } else { min };
                    let hole =
                        self.term(Want { sort, min, stop: stop.unwrap_or(want.stop) }, end)?;
                    (slots[usize::from(meta)], end) = (hole.ast, hole.end);
                    let is_edge = stop.is_none() && (form.level != ATOM || form.is_invisible());
                    level = if is_edge { level.min(hole.level) } else { level };
                }
            }
        }
        Some(Parsed { ast: self.forest.add(Ast::Form(form, slots)), end, level })
    }

    /// Takes operators and their operands for as long as they bind tightly enough.
    fn extend(&mut self, want: Want, mut term: Parsed) -> Parsed {
        let grammar = self.grammar;
        let forms =
            grammar.continuations[usize::from(want.sort)].iter().map(|id| &grammar.forms[*id]);
        loop {
            let at = self.skip(term.end);
            if at == self.text.len() || (want.stop == Stop::End && self.starts_line(at)) {
                return term;
            }
            let mut operator_here =
                matches!(want.stop, Stop::Literal(stop) if self.peek(stop, at).is_some());
            let mut best = None;
            let allowed = |form: &Form| {
                form.level >= want.min && form.left().is_some_and(|min| term.level >= min)
            };
            // The longest operator counts: `a || b` is never `a | |b`.
            let reach = |form: &Form| self.peek(form.operator()?, at);
            let longest = forms.clone().filter_map(reach).max();
            for form in forms.clone() {
                let is_here = |op: &Literal| longest.is_some() && self.peek(*op, at) == longest;
                let Some(operator) = form.operator().filter(is_here) else { continue };
                // `f (x)` may be juxtaposition even where `{F}({X}, {Y})` is a notation.
                operator_here |= operator != OPEN;
                if allowed(form) && want.stop != Stop::Literal(operator) {
                    best = longer(best, self.form(form, want, Some(term.ast), at));
                }
            }
            // `f -1` is a subtraction where there is one.
            let juxtapositions = forms.clone().filter(|form| form.operator().is_none());
            for form in juxtapositions.filter(|form| !operator_here && allowed(form)) {
                best = longer(best, self.form(form, want, Some(term.ast), at));
                // That another argument could follow is no news to anyone.
                if self.farthest == at {
                    self.expected.retain(|expected| !matches!(expected, Expected::Sort(_)));
                }
            }
            match best {
                Some(longer) if longer.end > term.end => term = longer,
                _ => return term,
            }
        }
    }

    /// A term that nothing follows, and where it ends.
    fn whole_term(&mut self, sort: SortId, at: usize) -> Result<(Node, usize), ParseError> {
        let term = self.term(Want::whole(sort), at).filter(|term| self.ends_at(term.end));
        let term = term.ok_or_else(|| self.error())?;
        Ok((self.forest.resolve(term.ast, sort)?, term.end))
    }

    /// A judgment that nothing follows, and where it ends.
    fn query(&mut self) -> Result<(Query, usize), ParseError> {
        let spec = self.grammar.spec;
        // Declared judgments come first, and the steps of a sort that has rules before the others.
        let mut judgments: Vec<_> = (0..spec.judgments.len() as JudgmentId).collect();
        let has_rules = |id| spec.rules.iter().any(|rule| rule.conclusion.judgment == id);
        judgments.sort_by_key(|id| (spec.is_step(*id), spec.is_step(*id) && !has_rules(*id)));
        let found = judgments.into_iter().find_map(|id| Some((id, self.judgment(id)?)));
        let (judgment, (asts, end)) = found.ok_or_else(|| self.error())?;
        let places = asts.into_iter().zip(spec.judgment(judgment).positions);
        let args = places.map(|(ast, position)| match &self.forest.asts[ast] {
            Ast::Unknown => Ok(None),
            _ => self.forest.resolve(ast, position.kind.sort().unwrap_or_default()).map(Some),
        });
        Ok((Query { judgment, args: args.collect::<Result<_, _>>()? }, end))
    }

    /// Reads this judgment, and gives what stands at its positions and where it ends.
    fn judgment(&mut self, id: JudgmentId) -> Option<(SmallVec<[AstId; 4]>, usize)> {
        let (grammar, judgment) = (self.grammar, self.grammar.spec.judgment(id));
        let count = judgment.positions.len();
        let mut spellings: Vec<Vec<Item>> = Vec::new();
        let hole = |meta: usize| match judgment.positions[meta].kind {
            Kind::Sort(sort) => Item::Hole { meta: meta as u16, sort, min: 0, stop: None },
            Kind::Data(data) => Item::Data(meta as u16, data),
        };
        let from = self.skip(self.start);
        if grammar.spec.is_step(id) {
            spellings.push(vec![hole(0), Item::Literal(ARROW), hole(1)]);
        } else if self.word(from) == judgment.name {
            let args = (0..count)
                .flat_map(|i| [Item::Literal(if i == 0 { OPEN } else { COMMA }), hole(i)]);
            let plain: Vec<_> = args.chain((count > 0).then_some(Item::Literal(CLOSE))).collect();
            if let Some(found) = self.positions(id, &plain, from + judgment.name.len()) {
                return Some(found);
            }
        } else {
            self.fail::<()>(from, Expected::Judgment);
        }
        let forms = grammar.judgments[usize::from(id)].iter().map(|id| &grammar.forms[*id]);
        spellings.extend(forms.map(|form| form.parts.iter().map(|part| part.item).collect()));
        spellings.iter().find_map(|items| self.positions(id, items, from))
    }

    fn positions(
        &mut self,
        id: JudgmentId,
        items: &[Item],
        mut end: usize,
    ) -> Option<(SmallVec<[AstId; 4]>, usize)> {
        let positions = self.grammar.spec.judgment(id).positions;
        let mut slots: SmallVec<[AstId; 4]> = smallvec![0; positions.len()];
        for (number, item) in items.iter().enumerate() {
            let (Item::Hole { meta, .. } | Item::Data(meta, _)) = *item else {
                let Item::Literal(literal) = *item else { return None };
                end = self.literal(literal, end)?;
                continue;
            };
            let (position, at) = (&positions[usize::from(meta)], self.skip(end));
            let stop = match items.get(number + 1) {
                Some(Item::Literal(literal)) => Stop::Literal(*literal),
                _ => Stop::End,
            };
            (slots[usize::from(meta)], end) = match self.word(at) {
                "_" if !position.input => (self.forest.add(Ast::Unknown), at + 1),
                "_" => {
                    return self
                        .fail(at, position.kind.sort().map_or(Expected::Name, Expected::Sort));
                }
                _ => self.argument(position.kind, stop, at)?,
            };
        }
        self.ends_at(end).then_some((slots, end))
    }

    fn error(&self) -> ParseError {
        let (spec, at) = (self.grammar.spec, self.farthest.max(self.start));
        let next = self.text[at..].chars().next();
        if let Some((start, end)) = self.stranger
            && (at == end || (at > end && next == Some(',')))
        {
            let name = self.text[start..end].to_owned();
            return ParseError::new(
                ParseErrorKind::UnknownOperation { name },
                self.text,
                start..end,
            );
        }
        let describe = |expected: &Expected| match *expected {
            Expected::Literal(literal) => format!("`{}`", self.grammar.literal(literal)),
            Expected::Sort(_) if spec.sorts.len() == 1 => "a term".to_owned(),
            Expected::Sort(sort) => format!("a term of sort {}", spec.sort_name(sort)),
            Expected::Data(name) => format!("a value of type {name}"),
            Expected::Judgment => "a judgment".to_owned(),
            Expected::Name => "a name".to_owned(),
            Expected::End => "the end of the term".to_owned(),
        };
        let word: String = self.word(at).chars().take(40).collect();
        let token = if word.is_empty() { next.map(String::from).unwrap_or_default() } else { word };
        let (found, at) = match (next, self.grammar.ops.get(token.as_str())) {
            // The end of the text is shown right after the last token.
            (None, _) => ("the end of the text".to_owned(), self.text.trim_end().len()),
            (_, Some(op)) if spec.sorts.len() > 1 => {
                (format!("`{token}`, an operation of sort {}", spec.sort_name(op.sort)), at)
            }
            (Some(letter), _) if letter.is_control() || letter == '\u{fffd}' => {
                (format!("the character U+{:04X}", u32::from(letter)), at)
            }
            _ => (format!("`{token}`"), at),
        };
        let kind = ParseErrorKind::Unexpected {
            expected: self.expected.iter().map(describe).collect(),
            found,
        };
        ParseError::new(kind, self.text, at..at + token.len())
    }
}

/// The second reading only if it is strictly longer.
fn longer(first: Option<Parsed>, second: Option<Parsed>) -> Option<Parsed> {
    match (first, second) {
        (Some(first), Some(second)) if second.end > first.end => Some(second),
        _ => first.or(second),
    }
}
