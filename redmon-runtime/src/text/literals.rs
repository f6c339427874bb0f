//! How Rust's own types are read and written in terms.

use crate::terms::{Data, Datum, Held};
use num_bigint::BigInt;
use std::ops::Range;
use unicode_ident::is_xid_continue;
use unicode_normalization::is_nfc;

/// The digits at the start of a text with their sign, or nothing if there are none, and the rest.
pub(super) fn split_integer(text: &str) -> (&str, &str) {
    let sign = usize::from(text.starts_with('-'));
    let digits = text[sign..].bytes().take_while(u8::is_ascii_digit).count();
    text.split_at(if digits == 0 { 0 } else { sign + digits })
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Data for $integer {
            fn read(text: &str) -> Option<(Self, &str)> {
                let (number, rest) = split_integer(text);
                Some((number.parse().ok()?, rest))
            }

            fn write(&self) -> String {
                self.to_string()
            }

            fn samples() -> Vec<Self> {
                [0i8, 1, 2, -1, 7].into_iter().filter_map(|n| Self::try_from(n).ok()).collect()
            }

            #[inline]
            fn to_word(&self) -> Option<u64> {
                (size_of::<Self>() <= 8).then_some(*self as u64)
            }

            #[inline]
            fn from_word(word: u64) -> Option<Self> {
                Some(word as Self)
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

impl Data for BigInt {
    fn read(text: &str) -> Option<(Self, &str)> {
        let (number, rest) = split_integer(text);
        Some((number.parse().ok()?, rest))
    }

    fn write(&self) -> String {
        self.to_string()
    }

    fn samples() -> Vec<Self> {
        i64::samples().into_iter().map(BigInt::from).collect()
    }

    fn to_word(&self) -> Option<u64> {
        i64::try_from(self).ok().map(i64::cast_unsigned)
    }

    fn from_word(word: u64) -> Option<Self> {
        Some(word.cast_signed().into())
    }
}

/// Floats are equal when their bits are, so a `NaN` other than the usual one is written with them.
impl Held for f64 {
    fn hold(self) -> Datum {
        Datum::Word(self.to_bits())
    }

    fn from_datum(datum: &Datum) -> Option<f64> {
        u64::from_datum(datum).map(f64::from_bits)
    }

    fn read_held(text: &str) -> Option<(f64, &str)> {
        if let Some((bits, rest)) = text.strip_prefix("NaN#").and_then(|it| it.split_at_checked(16))
        {
            return Some((f64::from_bits(u64::from_str_radix(bits, 16).ok()?), rest));
        }
        let (whole, mut rest) = split_integer(text);
        if whole.is_empty() {
            let words = ["inf", "-inf", "NaN"].into_iter();
            rest = words
                .filter_map(|it| text.strip_prefix(it))
                .find(|it| !it.starts_with(is_xid_continue))?;
        }
        for marks in [&["."][..], &["e-", "e+", "e", "E-", "E+", "E"]]
            .into_iter()
            .filter(|_| !whole.is_empty())
        {
            let digits = marks.iter().filter_map(|mark| rest.strip_prefix(mark));
            let mut digits =
                digits.filter(|it| it.starts_with(|first: char| first.is_ascii_digit()));
            rest = digits.next().map_or(rest, |digits| split_integer(digits).1);
        }
        Some((text[..text.len() - rest.len()].parse().ok()?, rest))
    }

    fn write_held(&self) -> String {
        match self.is_nan() && self.to_bits() != f64::NAN.to_bits() {
            true => format!("NaN#{:016x}", self.to_bits()),
            false => format!("{self:?}"),
        }
    }

    fn held_samples() -> Vec<f64> {
        vec![0.0, 1.0, 0.5, -1.0]
    }
}

impl Data for bool {
    fn read(text: &str) -> Option<(Self, &str)> {
        let (word, rest) = text.split_at(text.find(|c| !is_xid_continue(c)).unwrap_or(text.len()));
        Some((word.parse().ok()?, rest))
    }

    fn write(&self) -> String {
        self.to_string()
    }

    fn samples() -> Vec<Self> {
        vec![false, true]
    }

    #[inline]
    fn to_word(&self) -> Option<u64> {
        Some(u64::from(*self))
    }

    #[inline]
    fn from_word(word: u64) -> Option<Self> {
        Some(word != 0)
    }
}

impl Data for char {
    fn read(text: &str) -> Option<(Self, &str)> {
        unquote_char(text).ok()
    }

    fn write(&self) -> String {
        quote(self.encode_utf8(&mut [0; 4]), '\'')
    }

    fn samples() -> Vec<Self> {
        vec!['a', 'b']
    }

    #[inline]
    fn to_word(&self) -> Option<u64> {
        Some(u64::from(*self))
    }

    #[inline]
    fn from_word(word: u64) -> Option<Self> {
        char::from_u32(word as u32)
    }
}

impl Data for String {
    fn read(text: &str) -> Option<(Self, &str)> {
        unquote(text, '"').ok()
    }

    fn write(&self) -> String {
        quote(self, '"')
    }

    fn samples() -> Vec<Self> {
        ["", "a", "b"].map(String::from).into()
    }
}

/// Text between two `mark`s, with Rust's escapes.
pub(super) fn quote(text: &str, mark: char) -> String {
    // Input is composed before it is read, so text that would change is spelled in ASCII.
    let stable = is_nfc(text);
    let mut quoted = String::from(mark);
    for letter in text.chars() {
        match letter {
            _ if letter == mark => quoted.extend(['\\', mark]),
            '"' | '\'' => quoted.push(letter),
            _ if stable => quoted.extend(letter.escape_debug()),
            _ => quoted.extend(letter.escape_default()),
        }
    }
    quoted.push(mark);
    quoted
}

/// Why a text starts with nothing quoted. Places are bytes from its start.
pub(super) enum BadQuote {
    Escape(Range<usize>),
    /// No closing mark comes before this place, or no opening one at all.
    Unclosed(usize),
    /// The quotes that end here hold more or less than one character.
    NotOne(usize),
}

pub(super) fn unquote(text: &str, mark: char) -> Result<(String, &str), BadQuote> {
    let mut rest = text.strip_prefix(mark).ok_or(BadQuote::Unclosed(0))?;
    let mut value = String::new();
    loop {
        let at = text.len() - rest.len();
        let (letter, length) = match rest.chars().next() {
            None | Some('\n' | '\r') => return Err(BadQuote::Unclosed(at)),
            Some('\\') => {
                let escape = escape_at(rest);
                (unescape(escape).ok_or(BadQuote::Escape(at..at + escape.len()))?, escape.len())
            }
            Some(letter) if letter == mark => return Ok((value, &rest[mark.len_utf8()..])),
            Some(letter) => (letter, letter.len_utf8()),
        };
        value.push(letter);
        rest = &rest[length..];
    }
}

pub(super) fn unquote_char(text: &str) -> Result<(char, &str), BadQuote> {
    if let Some(rest) = text.strip_prefix("'''") {
        return Ok(('\'', rest));
    }
    let (value, rest) = unquote(text, '\'')?;
    Ok((value.parse().map_err(|_| BadQuote::NotOne(text.len() - rest.len()))?, rest))
}

/// The backslash that starts a text, with as much as is meant to be its escape.
fn escape_at(text: &str) -> &str {
    let digits = |from: usize, most: usize| {
        let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'+';
        from + text[from..].bytes().take(most).take_while(is_digit).count()
    };
    let end = match text[1..].chars().next() {
        Some('x') => digits(2, 2),
        Some('u') if text[2..].starts_with('{') => {
            let end = digits(3, usize::MAX);
            end + usize::from(text[end..].starts_with('}'))
        }
        Some('u') => digits(2, 4),
        letter => 1 + letter.filter(|letter| !letter.is_control()).map_or(0, char::len_utf8),
    };
    &text[..end]
}

fn unescape(escape: &str) -> Option<char> {
    let code = |digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
    match escape[1..].split_at_checked(1)? {
        ("n", _) => Some('\n'),
        ("r", _) => Some('\r'),
        ("t", _) => Some('\t'),
        ("0", _) => Some('\0'),
        ("x", digits) if digits.len() == 2 && !digits.starts_with('+') => {
            code(digits).filter(char::is_ascii)
        }
        ("u", digits) => code(digits.strip_prefix('{')?.strip_suffix('}')?),
        (mark @ ("\\" | "\"" | "'" | "`"), _) => mark.parse().ok(),
        _ => None,
    }
}
