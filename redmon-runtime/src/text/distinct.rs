//! Grammars in which levels alone decide how a term reads, so that printing need not read it back.
//!
//! Call the first literal of a form its *key*. If tokens cannot be cut in two ways and a key stands
//! nowhere else, then the next token always tells the parser which form begins or goes on. If the
//! holes at a form's edges have its own sort, then its level says how far they reach. Any other
//! hole ends at a literal, which as no key can neither start a term nor continue one.

use super::form::{Form, Item, Part};
use super::grammar::{CLOSE, COMMA, Grammar, OPEN, continues_name, needs_boundary, starts_name};

impl Grammar {
    pub(super) fn has_distinct_forms(&self) -> bool {
        let forms = self.forms.iter().filter(|form| form.notation.judgment.is_none());
        let literals = forms.clone().flat_map(|form| &form.parts).filter_map(Part::literal);
        let literals: Vec<_> = literals.chain([OPEN, CLOSE, COMMA]).collect();
        let is_unique = |wanted| literals.iter().filter(|literal| **literal == wanted).count() == 1;
        let mut keys = forms.clone().filter_map(|form| form.parts.iter().find_map(Part::literal));
        let juxtapositions = |ids: &Vec<usize>| {
            ids.iter().filter(|id| self.forms[**id].operator().is_none()).count()
        };
        keys.all(is_unique)
            && self.spec.files.comments == [("--", None)]
            && forms.clone().all(|form| form.fixed.is_empty())
            && is_unique(OPEN)
            && forms.clone().all(|form| self.is_delimited(form))
            && self.continuations.iter().all(|ids| juxtapositions(ids) <= 1)
            && self.literals.iter().all(|literal| self.is_whole_token(literal))
    }

    /// Whether literals part its holes, or it is a juxtaposition. Data may read anything.
    fn is_delimited(&self, form: &Form) -> bool {
        let own = form.notation.args[0].head().map(|op| self.spec.op(op).sort);
        let is_own =
            |part: &Part| matches!(part.item, Item::Hole { sort, .. } if Some(sort) == own);
        let is_literal = |part: &Part| part.literal().is_some();
        match form.parts.as_slice() {
            [left, right] if is_own(left) && is_own(right) => true,
            parts => {
                parts
                    .first()
                    .into_iter()
                    .chain(parts.last())
                    .all(|edge| is_own(edge) || is_literal(edge))
                    && parts.windows(2).all(|pair| pair.iter().any(is_literal))
                    && parts.iter().all(|part| !matches!(part.item, Item::Data(..)))
            }
        }
    }

    /// Whether it is a word or a sign that starts no other token, and no comment.
    fn is_whole_token(&self, literal: &str) -> bool {
        // In some later scripts, a letter composes with the next.
        let is_word = literal.chars().all(|letter| starts_name(letter) && letter < '\u{530}');
        let is_sign = !literal.contains(|letter| {
            continues_name(letter) || matches!(letter, '`' | '\u{feff}' | '\u{200b}')
        });
        let tokens = self.literals.iter().map(String::as_str).chain(self.ops.keys().copied());
        let is_started = |token: &&str| {
            token.starts_with(literal) && (*token == literal || !needs_boundary(literal))
        };
        (is_word || is_sign) && !literal.contains("--") && tokens.filter(is_started).count() == 1
    }
}
