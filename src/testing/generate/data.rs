//! The supply of Rust data: the samples of a type, the literals of the rules, and more without end.
//!
//! A type only says how it is read and written. So a new value is the text of an old one with another
//! number or letter in it, if the type reads that.

use super::Random;
use redmon_runtime::untyped::spec::{Expr, Pat, Premise, Spec};
use redmon_runtime::untyped::{DataType, Node};
use rustc_hash::FxHashMap;
use std::{cell::RefCell, ops::Range, ptr, rc::Rc};

/// How the data and the sequences of one case are drawn. Some bugs need equal keys, and others many
/// that differ, or that are in order.
#[derive(Clone, Copy)]
pub(super) struct Mood {
    spread: Spread,
    /// The most elements or names, where nothing decides that.
    pub longest: usize,
}

#[derive(Clone, Copy)]
enum Spread {
    /// Samples, and now and then a literal.
    Usual,
    /// Three values of any origin, which this seed gives.
    Palette(u64),
    Wide,
    /// Each value is greater than the one before, which had this rank.
    Rising(u64),
}

impl Mood {
    pub const USUAL: Mood = Mood { spread: Spread::Usual, longest: 3 };

    pub fn draw(random: &mut Random, size: u64) -> Mood {
        let spread = match random.below(8) {
            0 => Spread::Palette(random.word() / 2),
            1 => Spread::Wide,
            2 => Spread::Rising(0),
            _ => return Mood::USUAL,
        };
        Mood { spread, longest: Mood::USUAL.longest + random.below(size.min(120) / 4) as usize }
    }

    pub fn wide(self) -> Mood {
        Mood { spread: Spread::Wide, ..self }
    }

    pub fn is_usual(self) -> bool {
        matches!(self.spread, Spread::Usual)
    }

    pub fn rises(self) -> bool {
        matches!(self.spread, Spread::Rising(_))
    }
}

pub(in crate::testing) struct Supply {
    /// All Rust code and literals of the signature.
    code: Vec<&'static Expr>,
    stocks: RefCell<FxHashMap<*const DataType, Rc<Stock>>>,
}

/// What is known of one type.
struct Stock {
    samples: Vec<Node>,
    literals: Vec<Node>,
    /// The text of a sample, and the part of it that new values differ in.
    template: Option<(String, Range<usize>)>,
}

impl Supply {
    /// How many new values are in use at once. Large numbers would mostly overflow the rules' code.
    const WIDTH: u64 = 64;

    pub fn new(spec: &'static Spec) -> Supply {
        let frames = spec.contexts.iter().flat_map(|it| it.frames).map(|it| &it.rule);
        let equations = spec.equations.iter().map(|it| &it.rule);
        let mut code = Vec::new();
        for rule in spec.rules.iter().chain(spec.clauses).chain(frames).chain(equations) {
            let mut pats = Vec::from_iter(rule.conclusion.args);
            for premise in rule.premises {
                match premise.once() {
                    Premise::Where(expr) => code.push(*expr),
                    Premise::Holds(part) | Premise::Not(part) => pats.extend(part.claim.args),
                    Premise::Equal(it) | Premise::Differ(it) => pats.extend(it.sides),
                    _ => {}
                }
            }
            for pat in pats {
                pat.walk(&mut |part| {
                    code.extend(if let Pat::Expr(it) = part { Some(*it) } else { None })
                });
            }
        }
        Supply { code, stocks: RefCell::default() }
    }

    fn stock(&self, data: &'static DataType) -> Rc<Stock> {
        let new = || {
            let samples = Vec::from_iter((data.samples)().into_iter().map(Node::data));
            let mut literals = Vec::new();
            for literal in self.code.iter().flat_map(|expr| self.literals_of(expr, data)) {
                literals.extend(Some(literal).filter(|it| !literals.contains(it)));
            }
            let texts = samples.iter().map(|sample| (data.write)(sample.datum()));
            let template =
                texts.into_iter().find_map(|text| Some((text.clone(), variable_part(&text)?)));
            Rc::new(Stock { samples, literals, template })
        };
        self.stocks.borrow_mut().entry(ptr::from_ref(data)).or_insert_with(new).clone()
    }

    /// Those of the literals in some code that a type reads.
    pub fn literals_of(&self, expr: &Expr, data: &DataType) -> Vec<Node> {
        let whole = expr.is_literal().then(|| expr.text.to_owned());
        whole.into_iter().chain(literals(expr.text)).filter_map(|text| read(data, &text)).collect()
    }

    /// The samples of a type and then its literals: what shrinking prefers.
    pub fn simplest(&self, data: &'static DataType) -> Vec<Node> {
        let stock = self.stock(data);
        let new = (0..8).filter_map(|rank| stock.ranked(data, rank));
        stock.samples.iter().chain(&stock.literals).cloned().chain(new).collect()
    }

    pub fn has_any(&self, data: &'static DataType) -> bool {
        !self.stock(data).samples.is_empty()
    }

    /// A value, unless the type has no samples.
    pub fn draw(&self, random: &mut Random, data: &'static DataType) -> Option<Node> {
        let stock = self.stock(data);
        let literal = |random: &mut Random| {
            let literal = random.pick(&stock.literals)?;
            Some(if random.one_in(2) { literal.clone() } else { self.near(random, data, literal) })
        };
        let any = |random: &mut Random| match random.below(6) {
            0 => literal(random),
            _ => stock.ranked(data, random.below(Self::WIDTH)),
        };
        let unusual = match random.mood.spread {
            Spread::Usual => random.one_in(5).then(|| literal(random)).flatten(),
            Spread::Palette(seed) => {
                let random = &mut Random::new(seed + random.below(3));
                if random.one_in(2) { literal(random) } else { any(random) }
            }
            Spread::Wide => any(random),
            Spread::Rising(last) => {
                let rank = (last + 1 + random.below(3)) % (2 * Self::WIDTH - 1);
                random.mood.spread = Spread::Rising(rank);
                stock.ranked(data, rank)
            }
        };
        let sample = random.pick(&stock.samples)?;
        Some(unusual.unwrap_or_else(|| sample.clone()))
    }

    /// A value or one of its two neighbours.
    pub fn near(&self, random: &mut Random, data: &DataType, value: &Node) -> Node {
        let (mut text, step) = ((data.write)(value.datum()), random.below(3) as i8 - 1);
        let neighbour = variable_part(&text).and_then(|part| {
            let new = match text[part.clone()].parse::<i128>() {
                Ok(number) => number.checked_add(step.into())?.to_string(),
                Err(_) => char::from(text.as_bytes()[part.start].wrapping_add_signed(step)).into(),
            };
            text.replace_range(part, &new);
            read(data, &text)
        });
        neighbour.unwrap_or_else(|| value.clone())
    }
}

impl Stock {
    /// A value that is the greater for a greater rank, in the usual order of numbers and words.
    fn ranked(&self, data: &DataType, rank: u64) -> Option<Node> {
        let (mut text, part) = self.template.clone()?;
        let new = match text[part.clone()].parse::<i128>() {
            Ok(_) => rank.to_string(),
            Err(_) => {
                let first =
                    if text.as_bytes()[part.start].is_ascii_uppercase() { b'A' } else { b'a' };
                let last = String::from(char::from(first + 25)).repeat(rank as usize / 26);
                format!("{last}{}", char::from(first + (rank % 26) as u8))
            }
        };
        text.replace_range(part, &new);
        read(data, &text)
    }
}

fn read(data: &DataType, text: &str) -> Option<Node> {
    (data.read)(text)
        .filter(|(_, length)| *length == text.len())
        .map(|(datum, _)| Node::data(datum))
}

/// The first number in the text of a value, or else its last letter.
fn variable_part(text: &str) -> Option<Range<usize>> {
    let Some(start) = text.find(|it: char| it.is_ascii_digit()) else {
        return text.rfind(|it: char| it.is_ascii_alphabetic()).map(|at| at..at + 1);
    };
    let length = text[start..].bytes().take_while(u8::is_ascii_digit).count();
    Some(start - usize::from(text[..start] == *"-")..start + length)
}

/// The numbers, strings and characters in Rust code, each in the ways that a type may spell it.
fn literals(mut code: &str) -> Vec<String> {
    let is_word = |it: char| it.is_alphanumeric() || it == '_';
    let mut found = Vec::new();
    while let Some(first) = code.chars().next() {
        let mut length = code.find(|it| !is_word(it)).unwrap_or(code.len()).max(first.len_utf8());
        if first == '"' || first == '\'' {
            let mut is_escaped = false;
            let end = code[1..].find(|it| {
                let was_escaped = std::mem::take(&mut is_escaped);
                is_escaped = it == '\\' && !was_escaped;
                it == first && !was_escaped
            });
            length = end.map_or(1, |end| end + 2);
            found.extend(
                end.into_iter().flat_map(|end| [&code[..length], &code[1..=end]]).map(String::from),
            );
        } else if first.is_ascii_digit() {
            found.extend(number(code).into_iter().flat_map(|it| [format!("-{it}"), it]));
        }
        code = &code[length..];
    }
    found
}

/// The number at the start of some code, in decimal and without its type.
fn number(code: &str) -> Option<String> {
    let code = code.replace('_', "");
    let digits =
        |text: &str, radix| text.chars().take_while(|it| it.is_digit(radix)).collect::<String>();
    for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
        if let Some(rest) = code.strip_prefix(prefix) {
            return u128::from_str_radix(&digits(rest, radix), radix).ok().map(|it| it.to_string());
        }
    }
    let whole = digits(&code, 10);
    let fraction = code[whole.len()..].strip_prefix('.').map(|rest| digits(rest, 10));
    Some(fraction.filter(|it| !it.is_empty()).map_or(whole.clone(), |it| format!("{whole}.{it}")))
}
