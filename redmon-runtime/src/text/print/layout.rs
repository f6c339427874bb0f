//! Breaking printed text into lines, in time and space that are linear in its length.
//!
//! The printer's hints become marks in the text on one line. One pass finds how far the text
//! after each mark reaches, and a second decides the gaps from left to right. Neither recurses,
//! and indentation is bounded, so a deep term gives no quadratic output.

use super::sink::{Anchor, Gap, Hint, Sink, Token, When, is_closer, is_opener};
use unicode_width::UnicodeWidthStr;

/// The columns of one level of indentation.
const LEVEL: usize = 2;
/// The most columns of indentation, however wide a line may be.
const DEEPEST: usize = 80;
/// A break that would move the text only so far to the left is not worth its line.
const SLACK: usize = 3;
/// Items up to this width share lines.
const SMALL: usize = 12;

/// Text that is gathered on one line, to be broken by its structure.
#[derive(Default)]
pub struct Layout {
    /// Without one, the text stays on one line.
    width: Option<usize>,
    text: String,
    column: usize,
    marks: Vec<Mark>,
    /// What has come since the last token.
    hints: Vec<Hint>,
    spaces: usize,
    /// Whether the last token is a bracket, and if so whether it opens.
    bracket: Option<bool>,
}

struct Mark {
    hint: Hint,
    /// Its byte in the text, and its column on one line.
    at: usize,
    column: usize,
    /// The spaces that a break takes the place of.
    spaces: u16,
    /// Where the next gap after all that it governs is: a group, or the part that follows a gap.
    end: usize,
}

impl Layout {
    pub fn new(width: Option<usize>) -> Layout {
        Layout { width, ..Layout::default() }
    }

    /// Adds text that takes no room and goes with the next token, as the code of a colour does.
    pub fn hidden(&mut self, text: &str) {
        self.settle();
        self.text.push_str(text);
    }

    /// Turns the hints into marks. The spaces go to the first gap among them.
    fn settle(&mut self) {
        let mut hints = std::mem::take(&mut self.hints);
        let is_spare = |hint: &Hint| *hint == Hint::Gap(Gap::SPARE);
        let is_wanted = self.width.is_some() && (self.spaces > 0 || hints.iter().any(is_spare));
        hints.retain(|hint| !is_spare(hint));
        let mut gap = hints.iter().position(|hint| matches!(hint, Hint::Gap(_)));
        if gap.is_none() && is_wanted {
            let closes = hints.iter().take_while(|hint| **hint == Hint::Close).count();
            hints.insert(*gap.insert(closes), Hint::Gap(Gap::SPARE));
        }
        for (number, hint) in hints.drain(..).enumerate() {
            let (at, column, is_gap) = (self.text.len(), self.column, gap == Some(number));
            if is_gap || !matches!(hint, Hint::Gap(_)) {
                let spaces = if is_gap { self.spaces.try_into().unwrap_or(u16::MAX) } else { 0 };
                self.marks.push(Mark { hint, at, column, spaces, end: usize::MAX });
            }
            if is_gap {
                self.write_spaces();
            }
        }
        self.write_spaces();
        self.hints = hints;
    }

    fn write_spaces(&mut self) {
        self.text.extend(std::iter::repeat_n(' ', self.spaces));
        self.column += std::mem::take(&mut self.spaces);
    }

    /// The text, with `margin` at the start of each line but the first.
    pub fn finish(mut self, margin: &str) -> String {
        // A break at the very end would start an empty line.
        self.hints.retain(|hint| !matches!(hint, Hint::Gap(_)));
        self.write_spaces();
        self.settle();
        let Some(width) = self.width.filter(|width| self.column > *width) else { return self.text };
        self.measure();
        let (mut text, mut from) = (String::new(), 0);
        let mut pen = Pen::new(width, margin.width());
        for (number, mark) in self.marks.iter().enumerate() {
            let mut later = self.marks[number + 1..].iter();
            let word_end = || later.find(|it| matches!(it.hint, Hint::Gap(_))).map(|it| it.column);
            if let Some(indent) = pen.pass(mark, word_end, self.column) {
                text.extend([&self.text[from..mark.at], "\n", margin]);
                text.extend(std::iter::repeat_n(' ', indent - pen.margin));
                from = mark.at + usize::from(mark.spaces);
            }
        }
        text + &self.text[from..]
    }

    /// Sets the `end` of each mark.
    fn measure(&mut self) {
        // The marks of the groups that are open, and those that end at the next gap.
        let (mut open, mut ended) = (Vec::<usize>::new(), Vec::new());
        for number in 0..self.marks.len() {
            let marks = &mut self.marks;
            let rank =
                |at: usize| if let Hint::Gap(it) = marks[at].hint { Some(it.rank) } else { None };
            match marks[number].hint {
                Hint::Open(_) => open.push(number),
                Hint::Close => {
                    let start = open.iter().rposition(|at| rank(*at).is_none()).unwrap_or(0);
                    ended.extend(open.drain(start..));
                }
                Hint::Gap(Gap::SPARE) => {}
                Hint::Gap(gap) => {
                    while let Some(at) = open.pop_if(|at| rank(*at) >= Some(gap.rank)) {
                        ended.push(at);
                    }
                    let column = marks[number].column;
                    ended.drain(..).for_each(|at| marks[at].end = column);
                    open.push(number);
                }
            }
        }
        self.marks.iter_mut().for_each(|mark| mark.end = mark.end.min(self.column));
    }
}

impl Sink for Layout {
    fn token(&mut self, kind: Token, text: &str) {
        if self.width.is_some() {
            // A long run of brackets has no space to break at.
            let is_bracket = kind != Token::Data && (is_opener(text) || is_closer(text));
            let bracket = is_bracket.then(|| is_opener(text));
            if std::mem::replace(&mut self.bracket, bracket) == bracket && is_bracket {
                self.hint(Hint::Gap(Gap::SPARE));
            }
            self.settle();
            self.column += text.width();
        }
        self.write_spaces();
        self.text.push_str(text);
    }

    fn space(&mut self) {
        self.spaces += 1;
    }

    fn takes_hints(&self) -> bool {
        self.width.is_some()
    }

    fn hint(&mut self, hint: Hint) {
        self.hints.extend(self.width.and(Some(hint)));
    }
}

/// How far the lines have been decided.
struct Pen {
    width: usize,
    margin: usize,
    deepest: usize,
    /// The number of the present line, its indentation, and where it starts on one line.
    line: usize,
    indent: usize,
    start: usize,
    group: Group,
    outer: Vec<Group>,
}

struct Group {
    /// The column that its gaps are indented from.
    base: usize,
    fits: bool,
    end: usize,
    /// By rank, the line on which the present part began.
    lines: [usize; Gap::RANKS],
    /// Where the present item began, on one line.
    item: usize,
}

impl Pen {
    fn new(width: usize, margin: usize) -> Pen {
        let deepest = margin + (width.saturating_sub(margin) * 3 / 5).min(DEEPEST);
        let group = Group { base: margin, fits: false, end: 0, lines: [0; Gap::RANKS], item: 0 };
        Pen { width, margin, deepest, line: 0, indent: 0, start: 0, group, outer: Vec::new() }
    }

    /// Where a column of the text on one line would be, with no further break.
    fn reach(&self, column: usize) -> usize {
        self.indent + column - self.start
    }

    /// Goes past a mark. If the line breaks there, it gives the indentation of the next.
    fn pass(
        &mut self,
        mark: &Mark,
        word_end: impl FnOnce() -> Option<usize>,
        length: usize,
    ) -> Option<usize> {
        match mark.hint {
            Hint::Open(anchor) => {
                let base = match anchor {
                    Anchor::Here => self.reach(mark.column).max(self.margin),
                    Anchor::Line => self.indent.max(self.group.base),
                    Anchor::Outer => self.group.base,
                };
                let (fits, lines) = (self.reach(mark.end) <= self.width, [self.line; Gap::RANKS]);
                let group = Group { base, fits, end: mark.end, lines, item: mark.column };
                self.outer.push(std::mem::replace(&mut self.group, group));
                None
            }
            Hint::Close => {
                self.group = self.outer.pop()?;
                None
            }
            Hint::Gap(_) if self.group.fits => None,
            Hint::Gap(gap) => {
                let start = mark.column + usize::from(mark.spaces);
                let indent = self.decide(gap, mark, word_end().unwrap_or(length));
                if let Some(indent) = indent {
                    (self.line, self.indent, self.start) = (self.line + 1, indent, start);
                }
                if gap != Gap::SPARE {
                    self.group.lines[usize::from(gap.rank)..].fill(self.line);
                    self.group.item = if gap.rank == 0 { start } else { self.group.item };
                }
                indent
            }
        }
    }

    fn decide(&self, gap: Gap, mark: &Mark, word_end: usize) -> Option<usize> {
        let (group, start) = (&self.group, mark.column + usize::from(mark.spaces));
        let (word, part) = (word_end - start, mark.end - start);
        let wanted = group.base + LEVEL * usize::from(gap.levels);
        // A long word gets the room that it needs.
        let room = self.width.checked_sub(word).filter(|room| *room >= self.margin);
        let indent = wanted.min(self.deepest).min(room.unwrap_or(usize::MAX));
        let fits = |length: usize| self.reach(start) + length <= self.width;
        let gain = self.reach(start).saturating_sub(indent);
        let follows_break = group.lines[usize::from(gap.rank)] != self.line;
        let breaks = match gap.when {
            When::Always => true,
            When::Spare => false,
            // Indentation can show no more, so lines are filled.
            _ if wanted > self.deepest => {
                let free = self.width.saturating_sub(indent);
                gain > SLACK && !fits(if part <= free { part } else { free / 2 })
            }
            When::Needed => follows_break || (!fits(part) && gain > SLACK),
            When::Listed => {
                let shares = fits(part) && part.max(mark.column - group.item) <= SMALL;
                follows_break || (!shares && gain > if mark.end == group.end { SLACK } else { 0 })
            }
        };
        (breaks || (!fits(word) && gain > 0)).then_some(indent)
    }
}
