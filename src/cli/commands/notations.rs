//! The notations of a signature, as a table.

use redmon_runtime::untyped::spec::{Assoc, Notation, Pat, Piece, Spec};
use unicode_width::UnicodeWidthStr;

/// A name with its arguments, in plain syntax.
pub fn applied(name: &str, args: Vec<String>) -> String {
    if args.is_empty() { name.to_owned() } else { format!("{name}({})", args.join(", ")) }
}

/// A table of each pattern, its spellings and its level.
pub fn notations(spec: &'static Spec) -> Vec<String> {
    let rows: Vec<_> =
        spec.notations.iter().map(|it| Spelled { spec, notation: it }.row()).collect();
    let widest = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths = [widest(0), widest(1), 0];
    let line = |row: &[String; 3]| {
        let padding = |cell: &str, width: usize| " ".repeat(width.saturating_sub(cell.width()) + 3);
        let cells =
            row.iter().zip(widths).map(|(cell, width)| cell.clone() + &padding(cell, width));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// A notation, with letters for its holes and its binders.
struct Spelled {
    spec: &'static Spec,
    notation: &'static Notation,
}

impl Spelled {
    fn row(&self) -> [String; 3] {
        let Notation { judgment, args, spellings, level, .. } = *self.notation;
        let mut args: Vec<_> = args.iter().map(|pat| self.pattern(pat, &mut Vec::new())).collect();
        let pattern = match judgment {
            Some(judgment) => applied(self.spec.judgment(judgment).name, args),
            None => args.remove(0),
        };
        let piece = |piece: &Piece| match *piece {
            Piece::Text(text) => text.to_owned(),
            Piece::Binder(binder) => Spelled::binder(binder),
            Piece::Hole(meta) => self.hole(meta),
            _ => todo!(),
        };
        let spelling = |pieces: &&[Piece]| pieces.iter().map(piece).collect::<String>();
        let level = level.map(|(assoc, level)| match assoc {
            Assoc::Left => format!("left {level}"),
            Assoc::Right => format!("right {level}"),
            Assoc::None => format!("none {level}"),
        });
        let spellings: Vec<_> = spellings.iter().map(spelling).collect();
        [pattern, spellings.join("  or  "), level.unwrap_or_default()]
    }

    fn pattern(&self, pat: &Pat, scope: &mut Vec<u16>) -> String {
        match *pat {
            Pat::Var(index, _) => Spelled::binder(scope[scope.len() - 1 - index as usize]),
            Pat::Meta(meta, _) => self.hole(meta),
            Pat::Expr(literal) => literal.text.to_owned(),
            Pat::Op(op, binders, pats) => {
                let (op, outer, mut binders) = (self.spec.op(op), scope.len(), binders.iter());
                let args = op.args.iter().zip(pats).map(|(arg, pat)| {
                    scope.extend(binders.by_ref().take(arg.binders.len()));
                    let body = self.pattern(pat, scope);
                    let bound = scope.drain(outer..).map(|binder| Spelled::binder(binder) + ". ");
                    bound.chain([body]).collect()
                });
                applied(op.name, args.collect())
            }
            _ => todo!(),
        }
    }

    fn binder(binder: u16) -> String {
        let letter = ["x", "y", "z"].get(usize::from(binder));
        letter.map_or_else(|| format!("x{binder}"), |letter| (*letter).to_owned())
    }

    fn hole(&self, meta: u16) -> String {
        match u8::try_from(meta) {
            Ok(number @ 0..26) => char::from(b'A' + number).to_string(),
            _ => format!("A{meta}"),
        }
    }
}
