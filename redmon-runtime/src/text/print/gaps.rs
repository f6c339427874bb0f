//! Where the text of a notation may break. No signature says so: it follows from the format.
//!
//! | Format | Broken |
//! |---|---|
//! | `{T} + {U}`, `{T}.{F}` | Before the operator, with a whole chain as one group. |
//! | `{T} {U}` | Before each argument, indented. |
//! | `λ{x}. {T}` | Before the body, with a run of binders kept together. |
//! | `if {C} then {T} else {U}` | Before a keyword that follows a term. |
//! | `let {x} = {T} in {U}` | After the keyword, since the last term is in the binder's scope. |
//! | `({T}, {U})` | After a comma, lined up inside the bracket. |
//! | `{{ {T} }}` | As a block, since its brackets have spaces inside. |

use super::Printer;
use super::sink::{Anchor, Gap, Hint, When, is_closer, is_opener};
use crate::terms::spec::SortId;
use crate::text::form::{Form, Item, Part, Repetition};

/// How the group of a term relates to the one around it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Joint {
    /// It has a group of its own.
    Apart,
    /// It is a piece of the outer term, as the body of a class is, and is indented like that.
    Hanging,
    /// It shares the outer group, if it is of this family.
    Chained(Family),
}

/// The forms that make one chain when each stands at the edge of the next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Family {
    Operator(SortId, u32),
    Binder,
    /// The address of a notation.
    Alone(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Opener,
    Closer,
    Comma,
    Word,
    /// A binder, or data.
    Name,
    Term,
    Rounds,
}

/// The parts of a form, or of one round of a repetition, while they are written.
pub(super) struct Row<'f> {
    form: &'f Form,
    pub parts: &'f [Part],
    is_round: bool,
    /// Whether a word stands before it, with no gap between.
    follows_word: bool,
    /// Whether its last part is a term under a binder of the form.
    has_body: bool,
    previous: Option<Class>,
    /// For each bracket that is open, whether it is that of a block.
    brackets: smallvec::SmallVec<[bool; 8]>,
}

impl<'f> Row<'f> {
    pub fn new(form: &'f Form, has_body: bool) -> Self {
        let (is_round, follows_word, previous, brackets) = Default::default();
        Row { form, parts: &form.parts, is_round, follows_word, has_body, previous, brackets }
    }

    /// A round or a separator of the repetition that this row has come to.
    pub fn inner(&self, parts: &'f [Part]) -> Self {
        let follows_word = self.brackets.is_empty();
        Row { parts, is_round: true, follows_word, ..Row::new(self.form, false) }
    }

    fn is_in_block(&self) -> bool {
        self.brackets.last() == Some(&true)
    }

    /// A gap that is `levels` deeper than the items of the row.
    fn gap(&self, when: When, rank: u8, levels: u8) -> Gap {
        Gap { when, rank, levels: levels + u8::from(self.is_in_block()) }
    }

    fn between_items(&self, levels: u8) -> Gap {
        match self.is_in_block() {
            true => self.gap(When::Always, 0, 0),
            false => self.gap(When::Listed, 0, levels),
        }
    }
}

impl Printer<'_> {
    #[inline(never)]
    pub(super) fn hint(&mut self, hint: Hint) {
        if self.gives_hints {
            self.sink.hint(hint);
        }
    }

    pub(super) fn gap(&mut self, when: When, rank: u8, levels: u8) {
        self.hint(Hint::Gap(Gap { when, rank, levels }));
    }

    /// Begins what stands in brackets. It lines up after the opener, unless that is far to the right.
    pub(super) fn begin_brackets(&mut self) {
        self.hint(Hint::Open(Anchor::Line));
        self.gap(When::Needed, 0, 1);
        self.hint(Hint::Open(Anchor::Here));
    }

    pub(super) fn end_brackets(&mut self) {
        self.hint(Hint::Close);
        self.hint(Hint::Close);
    }

    /// Where the group of a term without brackets is anchored, if it has one of its own.
    #[inline(never)]
    pub(super) fn anchor(&self, form: &Form, joint: Joint) -> Option<Anchor> {
        match (joint, self.family(form)) {
            _ if form.is_invisible() => None,
            (Joint::Chained(outer), own) if outer == own => None,
            (Joint::Hanging, Family::Binder | Family::Alone(_)) => Some(Anchor::Line),
            _ => Some(Anchor::Here),
        }
    }

    fn sort_of(&self, form: &Form) -> Option<SortId> {
        let op = form.notation.args.first()?.head().filter(|_| form.notation.judgment.is_none())?;
        Some(self.grammar.spec.op(op).sort)
    }

    fn is_own(&self, form: &Form, part: &Part) -> bool {
        matches!(part.item, Item::Hole { sort, .. } if self.sort_of(form) == Some(sort))
    }

    fn family(&self, form: &Form) -> Family {
        let binds = form.parts.iter().any(|part| matches!(part.item, Item::Binder(_)));
        match form.parts[0].item {
            Item::Hole { sort, .. } if self.is_own(form, &form.parts[0]) => {
                Family::Operator(sort, form.level)
            }
            _ if binds && self.keywords(&form.parts).next().is_none() => Family::Binder,
            _ => Family::Alone(std::ptr::from_ref(form.notation).addr()),
        }
    }

    fn class(&self, part: &Part) -> Class {
        match part.item {
            Item::Literal(literal) => match self.grammar.literal(literal) {
                "," | ";" => Class::Comma,
                text if is_opener(text) => Class::Opener,
                text if is_closer(text) => Class::Closer,
                _ => Class::Word,
            },
            Item::Binder(_) | Item::Data(..) => Class::Name,
            Item::Hole { .. } | Item::Structure(..) => Class::Term,
            Item::Repeat(_) => Class::Rounds,
        }
    }

    /// The positions of the words that follow a term and a space.
    fn keywords(&self, parts: &[Part]) -> impl Iterator<Item = usize> {
        (1..parts.len()).filter(move |at| {
            parts[*at].spaced
                && self.class(&parts[*at]) == Class::Word
                && matches!(self.class(&parts[at - 1]), Class::Term | Class::Rounds)
        })
    }

    /// Gives the hints that come before a part of a row, and says how a term there is joined.
    #[inline(never)]
    pub(super) fn begin_part(&mut self, row: &mut Row<'_>, at: usize) -> Joint {
        if !self.gives_hints {
            return Joint::Apart;
        }
        let (part, class) = (&row.parts[at], self.class(&row.parts[at]));
        let previous = row.previous.replace(class);
        let hangs = matches!(part.item, Item::Hole { .. })
            && !self.is_own(row.form, part)
            && previous.map_or(row.follows_word, |previous| previous == Class::Name);
        match (previous, class) {
            (None, _) | (Some(Class::Opener), Class::Closer) => {}
            (Some(Class::Opener), _) if part.spaced => {
                row.brackets.push(true);
                self.hint(Hint::Open(Anchor::Outer));
                self.gap(When::Always, 0, 1);
            }
            (Some(Class::Opener), _) => {
                row.brackets.push(false);
                self.begin_brackets();
            }
            (_, Class::Closer) => {
                if row.is_in_block() {
                    self.gap(When::Always, 0, 0);
                }
                self.end_bracket(row);
            }
            (Some(previous), _) if !hangs => {
                let gap = self.gap_before(row, at, previous);
                gap.into_iter().for_each(|gap| self.hint(Hint::Gap(gap)));
            }
            _ => {}
        }
        let is_at_edge = !row.is_round && (at == 0 || at + 1 == row.parts.len());
        match hangs {
            true => Joint::Hanging,
            false if is_at_edge => Joint::Chained(self.family(row.form)),
            false => Joint::Apart,
        }
    }

    fn end_bracket(&mut self, row: &mut Row<'_>) {
        match row.brackets.pop() {
            Some(true) => self.hint(Hint::Close),
            Some(false) => self.end_brackets(),
            None => {}
        }
    }

    /// A format need not close its brackets.
    #[inline(never)]
    pub(super) fn end_row(&mut self, row: &mut Row<'_>) {
        (0..row.brackets.len()).for_each(|_| self.end_bracket(row));
    }

    fn gap_before(&self, row: &Row<'_>, at: usize, previous: Class) -> Option<Gap> {
        use Class::{Comma, Name, Opener, Rounds, Term, Word};

        let (form, parts, part) = (row.form, row.parts, &row.parts[at]);
        let (class, is_last) = (self.class(part), at + 1 == parts.len());
        let is_infix = !row.is_round
            && form.left().is_some()
            && (self.is_own(form, &parts[0]) || form.notation.judgment.is_some());
        // The `in` of a `let`, which its body follows.
        let scope = self.keywords(parts).find(|it| row.has_body && it + 2 == parts.len());
        let gap = |when, rank, levels| Some(row.gap(when, rank, levels));
        match (previous, class) {
            (_, Comma) => None,
            (Comma, _) => Some(row.between_items(0)),
            (Rounds, Rounds) => gap(When::Always, 0, 0),
            (Term, Term | Rounds) | (Rounds, Term) => gap(When::Listed, 0, 1),
            (_, Rounds) if let Item::Repeat(id) = part.item => {
                let first = self.class(&form.repeats[id].parts[0]);
                gap(When::Always, 0, 0).filter(|_| part.spaced && first == Word)
            }
            (Term, Word | Opener) if is_infix && at == 1 => match (part.spaced, class) {
                (true, Word) => gap(When::Listed, 0, 0),
                (true, _) => gap(When::Listed, 0, 1),
                (false, Word) if form.right().is_none() && !is_last => gap(When::Needed, 0, 1),
                (false, _) => None,
            },
            // What leads up to an arrow, as a pattern does, keeps it.
            (Term, Word) if at == 1 => None,
            (Term | Rounds, Word) if part.spaced => {
                let leads = self.keywords(parts).next() == Some(at)
                    && self.keywords(parts).nth(1).is_some();
                gap(if leads || scope == Some(at) { When::Needed } else { When::Always }, 0, 0)
            }
            (Word, Term) if is_infix && at == 2 && parts[1].spaced => None,
            (Word, Term) if scope == Some(at - 1) && at > 2 => gap(When::Always, 0, 0),
            (_, Term) if is_last && (part.spaced || row.has_body) => gap(When::Needed, 1, 1),
            // The type in `λx: A. T` is a part of its binder.
            (Word, Term)
                if at > 1 && !parts[at - 1].spaced && self.class(&parts[at - 2]) == Name =>
            {
                None
            }
            (_, Term) if part.spaced => gap(When::Needed, 2, 1),
            _ => None,
        }
    }

    /// The gap between two rounds, and whether it follows their separator.
    #[inline(never)]
    pub(super) fn gap_between(&self, row: &Row<'_>, repetition: &Repetition) -> (Hint, bool) {
        let levels = u8::from(row.brackets.is_empty());
        let (gap, follows) = match repetition.separator.first().map(|part| self.class(part)) {
            Some(Class::Comma) => (row.between_items(levels), true),
            Some(_) => (row.between_items(0), false),
            None if repetition.parts.len() > 1 => (row.gap(When::Always, 0, 0), true),
            None => (row.between_items(levels), true),
        };
        (Hint::Gap(gap), follows)
    }
}
