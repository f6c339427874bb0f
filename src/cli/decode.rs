//! From the bytes of a file, however it was saved, to text.

use std::fmt;

/// Bytes that are no character. The text has U+FFFD in their place.
#[derive(Clone, Debug)]
pub struct Fault {
    pub line: usize,
    pub column: usize,
    bytes: Vec<u8>,
    encoding: Encoding,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes: Vec<_> = self.bytes.iter().map(|byte| format!("0x{byte:02X}")).collect();
        let (bytes, encoding) = (bytes.join(" "), 8 * self.encoding.unit);
        write!(f, "{bytes} is not valid UTF-{encoding}; save the file as UTF-8")
    }
}

#[derive(Clone, Copy, Debug)]
struct Encoding {
    /// The bytes in a code unit.
    unit: usize,
    big_endian: bool,
}

impl Encoding {
    const UTF_8: Encoding = Encoding { unit: 1, big_endian: false };

    /// By the byte-order mark, or else by the high bytes, which in most characters are near zero.
    fn of(bytes: &[u8]) -> Encoding {
        let wide = [(4, false), (4, true), (2, false), (2, true)];
        let wide = wide.map(|(unit, big_endian)| Encoding { unit, big_endian });
        let sample = &bytes[..bytes.len().min(4096)];
        let marked = wide.iter().find(|encoding| encoding.units(sample).next() == Some(0xFEFF));
        let likeness = |encoding: &&Encoding| {
            let is_common = |unit: &u32| (0x09..0x0900).contains(unit);
            let common = encoding.units(sample).filter(is_common).count();
            // No text has a NUL, so only a unit that is all zeros speaks against the encoding.
            let possible = encoding.units(sample).all(|unit| (1..=0x10_FFFF).contains(&unit));
            if possible { common * encoding.unit } else { 0 }
        };
        let guessed = wide.iter().max_by_key(likeness);
        let guessed =
            guessed.filter(|best| sample.contains(&0) && 3 * likeness(best) >= sample.len());
        marked.or(guessed).copied().unwrap_or(Encoding::UTF_8)
    }

    fn units(self, bytes: &[u8]) -> impl Iterator<Item = u32> {
        let join = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
        bytes.chunks_exact(self.unit).map(move |bytes| match self.big_endian {
            true => bytes.iter().fold(0, join),
            false => bytes.iter().rev().fold(0, join),
        })
    }

    /// The first character of UTF-16 or UTF-32, if it is one, and its length in bytes.
    fn first(self, bytes: &[u8]) -> (Option<char>, usize) {
        let mut units = self.units(bytes);
        let letter = match self.unit {
            2 => char::decode_utf16(units.map(|unit| unit as u16)).next().and_then(Result::ok),
            _ => units.next().and_then(char::from_u32),
        };
        let length = letter.filter(|_| self.unit == 2).map_or(self.unit, |c| 2 * c.len_utf16());
        (letter, length.min(bytes.len()))
    }
}

/// Decoded text, and the first fault on each of its lines.
#[derive(Default)]
pub struct Decoded {
    pub text: String,
    pub faults: Vec<Fault>,
    /// Where the last fault ends, and the line breaks before that.
    counted: (usize, usize),
}

impl Decoded {
    pub fn new(mut bytes: &[u8]) -> Decoded {
        let (encoding, mut decoded) = (Encoding::of(bytes), Decoded::default());
        if encoding.unit == 1 {
            for chunk in bytes.utf8_chunks() {
                decoded.text.push_str(chunk.valid());
                decoded.push_fault(chunk.invalid(), encoding);
            }
        }
        while encoding.unit > 1 && !bytes.is_empty() {
            let (letter, length) = encoding.first(bytes);
            match letter {
                Some(letter) => decoded.text.push(letter),
                None => decoded.push_fault(&bytes[..length], encoding),
            }
            bytes = &bytes[length..];
        }
        if decoded.text.starts_with('\u{feff}') {
            decoded.text.remove(0);
        }
        // Some old editors end a file with Ctrl-Z.
        decoded.text.truncate(decoded.text.trim_end_matches('\u{1a}').len());
        decoded
    }

    fn push_fault(&mut self, bytes: &[u8], encoding: Encoding) {
        if bytes.is_empty() {
            return;
        }
        let passed = &self.text[self.counted.0..];
        let breaks = passed.matches(['\n', '\r']).count() - passed.matches("\r\n").count();
        if breaks > 0 || self.faults.is_empty() {
            let before = passed.rsplit(['\n', '\r']).next().unwrap_or_default();
            let column = before.trim_start_matches('\u{feff}').chars().count() + 1;
            let line = self.counted.1 + breaks + 1;
            self.faults.push(Fault { line, column, bytes: bytes.to_vec(), encoding });
        }
        self.text.push(char::REPLACEMENT_CHARACTER);
        self.counted = (self.text.len(), self.counted.1 + breaks);
    }
}
