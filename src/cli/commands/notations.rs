//! The notations of a signature, as a table.

use crate::Name;
use crate::binders::{NotationBinder, notation_binders};
use redmon_runtime::untyped::spec::{Assoc, BinderId, Kind, MetaId, Notation, Pat, Piece, Spec};
use redmon_runtime::untyped::text::{Printer, Symbol, Token};
use redmon_runtime::untyped::{Args, Node, Theory};
use unicode_width::UnicodeWidthStr;

/// A name with its arguments, in plain syntax.
pub fn applied(name: &str, args: Vec<String>) -> String {
    if args.is_empty() { name.to_owned() } else { format!("{name}({})", args.join(", ")) }
}

/// A table of each pattern, its spellings and its level.
pub fn notations(theory: &Theory) -> Vec<String> {
    let spelled = |notation| Spelled { notation, binders: notation_binders(theory.spec, notation) };
    let rows: Vec<_> = theory.spec.notations.iter().map(|it| spelled(it).row(theory)).collect();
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
    notation: &'static Notation,
    binders: Vec<NotationBinder>,
}

impl Spelled {
    fn row(&self, theory: &Theory) -> [String; 3] {
        let Notation { judgment, args, spellings, level, .. } = *self.notation;
        let plain = |pat| {
            let (term, mut text) = (self.instance(theory.spec, pat, &[]), String::new());
            Printer::new(theory.grammar(), &mut text).plain(true).argument(&term, Kind::Part);
            text
        };
        let mut args: Vec<_> = args.iter().map(plain).collect();
        let pattern = match judgment {
            Some(judgment) => applied(theory.spec.judgment(judgment).name, args),
            None => args.remove(0),
        };
        let level = level.map(|(assoc, level)| match assoc {
            Assoc::Left => format!("left {level}"),
            Assoc::Right => format!("right {level}"),
            Assoc::None => format!("none {level}"),
        });
        let spellings: Vec<_> = spellings.iter().map(|pieces| self.spelling(pieces)).collect();
        [pattern, spellings.join("  or  "), level.unwrap_or_default()]
    }

    fn spelling(&self, pieces: &[Piece]) -> String {
        let piece = |piece: &Piece| match *piece {
            Piece::Text(text) => text.to_owned(),
            Piece::Binder(binder) => self.binder(binder),
            Piece::Fixed(..) => String::new(),
            Piece::Hole(hole) => self.letter(hole),
            Piece::Repeat { pieces, separator, at_least_once } => {
                let sign = if at_least_once { '+' } else { '*' };
                format!("$({}){separator}{sign}", self.spelling(pieces))
            }
        };
        pieces.iter().map(piece).collect()
    }

    fn letter(&self, hole: MetaId) -> String {
        if let Some(binder) = self.binders.iter().find(|binder| binder.group == Some(hole)) {
            return self.binder(binder.id);
        }
        let before = &self.notation.holes[..usize::from(hole)];
        let number = before.iter().filter(|kind| !matches!(kind, Kind::Names)).count();
        ('A'..='Z').nth(number).map_or_else(|| format!("A{number}"), String::from)
    }

    fn binder(&self, binder: BinderId) -> String {
        let mut pieces = self.notation.spellings.iter().copied().flatten();
        let fixed = pieces.find_map(|piece| match *piece {
            Piece::Fixed(own, name) if own == binder => Some(name),
            _ => None,
        });
        let letter = fixed.or(["x", "y", "z"].get(usize::from(binder)).copied());
        letter.map_or_else(|| format!("x{binder}"), str::to_owned)
    }

    /// A notation's pattern as a term. `scope` holds the binders around it.
    fn instance(&self, spec: &Spec, pat: &Pat, scope: &[BinderId]) -> Node {
        let part = |pat| self.instance(spec, pat, scope);
        match *pat {
            Pat::Var(index, sort) => Node::bound(index, sort),
            Pat::Member(index, ..) => {
                Symbol::node(Token::Variable, self.binder(scope[scope.len() - 1 - index as usize]))
            }
            Pat::Meta(hole, _) => Symbol::node(Token::Meta, self.letter(hole)),
            Pat::Expr(literal) => Symbol::node(Token::Data, literal.text),
            Pat::Each(_, [each, rest]) => Node::cell(Symbol::dots(part(each)), part(rest)),
            Pat::Entries { parts: [pairs, _], .. } => part(pairs),
            Pat::Op(op, binders, pats) => {
                let (op, mut args) = (spec.op(op), Args::new());
                for (at, pat) in pats.iter().enumerate() {
                    let own = &binders[op.binders_before(at)..op.binders_before(at + 1)];
                    args.push(self.instance(spec, pat, &[scope, own].concat()));
                }
                let names = binders.iter().map(|binder| Some(Name::from(self.binder(*binder))));
                Node::op(op, args, names.collect())
            }
            Pat::Spread(..) | Pat::Entry { .. } | Pat::Call(..) | Pat::Plug(..) => {
                unreachable!("the macro refuses these in a notation")
            }
        }
    }
}
