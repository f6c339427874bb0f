//! Rust values as arguments of operations.

use std::{fmt::Debug, hash::Hash};
use unicode_ident::is_xid_continue;
use unicode_normalization::is_nfc;

/// A Rust type that an operation can hold, as `num({i64})` does.
///
/// Integers of every width, `bool`, `char` and `String` have it. A type of your own must be `pub`,
/// since the generated constructors take it.
///
/// Law: `read` accepts what `write` wrote, whatever follows it in a term, and gives the same value.
#[diagnostic::on_unimplemented(
    message = "an operation cannot hold a `{Self}`",
    note = "implement `redmon::Data` for a type of your own, to say how it is read and written"
)]
pub trait Data: Clone + Eq + Hash + Debug + Send + Sync + 'static {
    /// Reads a value at the start of `text`, and returns it with the text that is left.
    fn read(text: &str) -> Option<(Self, &str)>;

    /// The value as it stands in a term.
    fn write(&self) -> String;

    /// Values for generators and enumeration to choose from, simplest first.
    /// With none, no generated term holds this type.
    fn samples() -> Vec<Self> {
        Vec::new()
    }

    /// The value in 64 bits, if every value of the type fits. This saves an allocation.
    #[doc(hidden)]
    #[inline]
    fn to_word(&self) -> Option<u64> {
        None
    }

    #[doc(hidden)]
    #[inline]
    fn from_word(_word: u64) -> Option<Self> {
        None
    }
}

/// The digits at the start of a text with their sign, or nothing if there are none, and the rest.
pub(crate) fn split_integer(text: &str) -> (&str, &str) {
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
        let (letter, rest) = unescape(text.strip_prefix('\'')?)?;
        Some((letter, rest.strip_prefix('\'')?))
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
        unquote(text, '"')
    }

    fn write(&self) -> String {
        quote(self, '"')
    }

    fn samples() -> Vec<Self> {
        ["", "a", "b"].map(String::from).into()
    }
}

/// Text between two `mark`s, with Rust's escapes.
pub(crate) fn quote(text: &str, mark: char) -> String {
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

pub(crate) fn unquote(text: &str, mark: char) -> Option<(String, &str)> {
    let (mut value, mut rest) = (String::new(), text.strip_prefix(mark)?);
    while !rest.starts_with(mark) {
        let (letter, after) = unescape(rest)?;
        value.push(letter);
        rest = after;
    }
    Some((value, &rest[mark.len_utf8()..]))
}

/// One character, which may be an escape. A line break is none: it means a quote was left open.
fn unescape(text: &str) -> Option<(char, &str)> {
    let mut letters = text.chars();
    let letter = match letters.next()? {
        '\n' | '\r' => return None,
        '\\' => match letters.next()? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            '0' => '\0',
            'u' => {
                let (digits, rest) = letters.as_str().strip_prefix('{')?.split_once('}')?;
                return Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest));
            }
            mark @ ('\\' | '"' | '\'' | '`') => mark,
            _ => return None,
        },
        letter => letter,
    };
    Some((letter, letters.as_str()))
}
