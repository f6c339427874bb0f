//! The letters of one rule. A name that is no letter of its range gives way to one that is.

use super::alphabet::{is_lettered, numbered, tested};
use super::formula::variable;
use super::lengths::Lengths;
use super::style::Style;
use redmon_runtime::untyped::spec::{BinderId, Kind, MetaId, OpId, Pat, Premise, Rule};

/// A letter as one metavariable or binder has it.
#[derive(Clone, PartialEq)]
pub struct Mark {
    letter: String,
    number: Option<u32>,
    /// Whether it stands for the elements of a sequence.
    pub is_indexed: bool,
}

pub struct Names {
    /// By binder, and after those by metavariable.
    marks: Vec<Option<Mark>>,
    binders: usize,
}

/// What needs a letter of a range.
struct Wish {
    slot: usize,
    range: usize,
    name: &'static str,
    is_indexed: bool,
}

impl Names {
    /// In a line of grammar, each `_` is any term, and so needs no letter of its own.
    pub fn new(style: &Style, rule: &Rule, lengths: &Lengths<'_>, is_grammar: bool) -> Names {
        let (alphabet, binders) = (&style.alphabet, rule.binders.len());
        let mut names =
            Names { marks: vec![None; binders + rule.metas.len() + rule.locals.len()], binders };
        let mut wishes = Vec::new();
        for (slot, binder) in rule.binders.iter().enumerate() {
            let is_indexed = binder.group.is_some();
            match alphabet.find(Kind::Sort(binder.sort), true) {
                Some(range) if is_lettered(rule, slot as BinderId) => {
                    wishes.push(Wish { slot, range, name: binder.name, is_indexed })
                }
                _ => {
                    names.marks[slot] =
                        Some(Mark { letter: variable(binder.name), number: None, is_indexed })
                }
            }
        }
        for (meta, id) in
            rule.metas.iter().chain(rule.locals).zip(0..).filter(|(_, id)| lengths.root(*id) == *id)
        {
            let slot = binders + usize::from(id);
            if let Some(context) = meta.context {
                let number = meta
                    .name
                    .strip_prefix(style.spec.context(context).name)
                    .and_then(|it| numbered(it).1);
                names.marks[slot] =
                    Some(Mark { letter: style.context(context), number, is_indexed: false });
            } else if let Some(range) = alphabet.find(alphabet.subject(meta), false) {
                let is_indexed =
                    meta.repeats > 0 || lengths.is_repeated(id) || alphabet.is_dotted(meta.kind);
                wishes.push(Wish { slot, range, name: meta.name, is_indexed });
            }
        }
        // `congruence` calls a third argument `V`, and does not mean a value by that.
        let misleads = |wish: &Wish| {
            let mut letters = alphabet.ranges[wish.range].letters.iter();
            rule.role.is_congruence()
                && letters.any(|it| it.is_tested && it.name == numbered(wish.name).0)
                && tested(rule).all(|name| name != wish.name)
        };
        wishes.retain(|wish| misleads(wish) || !names.grant(style, wish, numbered(wish.name)));
        // `Ts` is for several `T`, and data is called as it is in its notation.
        wishes.retain(|wish| {
            let singular = wish.name.strip_suffix('s').filter(|_| wish.is_indexed);
            let usual =
                || usual_name(style, rule, lengths, wish.slot.checked_sub(binders)? as MetaId);
            !singular.or_else(usual).is_some_and(|name| names.grant(style, wish, (name, None)))
        });
        let named = names.marks.clone();
        for wish in &wishes {
            let first = &alphabet.ranges[wish.range].letters[0].latex;
            if is_grammar
                && wish.slot >= binders
                && wish.name == "_"
                && named.iter().flatten().all(|it| it.letter != *first)
            {
                names.marks[wish.slot] =
                    Some(Mark { letter: first.clone(), number: None, is_indexed: wish.is_indexed });
            } else if names.marks[wish.slot].is_none() {
                names.replace(style, wish, &wishes);
            }
        }
        names
    }

    /// Gives the letter of this name, if the range has one and it is not taken.
    fn grant(&mut self, style: &Style, wish: &Wish, (name, number): (&str, Option<u32>)) -> bool {
        let letter = style.alphabet.ranges[wish.range].letters.iter().find(|it| it.name == name);
        let mark =
            letter.map(|it| Mark { letter: it.latex.clone(), number, is_indexed: wish.is_indexed });
        let Some(mark) = mark.filter(|mark| !self.marks.contains(&Some(mark.clone()))) else {
            return false;
        };
        self.marks[wish.slot] = Some(mark);
        true
    }

    /// Gives a letter that is not in use to all the wishes with one stem, so that `U` and `U2` stay a
    /// pair. Later letters tend to have a meaning, so numbers come before those.
    fn replace(&mut self, style: &Style, wish: &Wish, wishes: &[Wish]) {
        let letters = &style.alphabet.ranges[wish.range].letters;
        let stem = numbered(wish.name).0;
        let mut neutral = letters.iter().filter(|it| !it.is_tested).take(2);
        if let Some(letter) = neutral.find(|it| !self.has(&it.latex)) {
            let is_kin = |it: &&Wish| {
                it.slot == wish.slot
                    || (it.range == wish.range && !stem.is_empty() && numbered(it.name).0 == stem)
            };
            wishes
                .iter()
                .filter(is_kin)
                .for_each(|it| _ = self.grant(style, it, (&letter.name, numbered(it.name).1)));
        } else {
            [None]
                .into_iter()
                .chain((2..).map(Some))
                .any(|number| self.grant(style, wish, (&letters[0].name, number)));
        }
    }

    fn has(&self, letter: &str) -> bool {
        self.marks.iter().flatten().any(|mark| mark.letter == letter)
    }

    pub fn of_binder(&self, binder: BinderId) -> Option<&Mark> {
        self.marks[usize::from(binder)].as_ref()
    }

    pub fn of_meta(&self, root: MetaId) -> Option<&Mark> {
        self.marks[self.binders + usize::from(root)].as_ref()
    }

    /// A mark with the indices of an element. Where a letter has such, its numbers become primes.
    pub fn latex(&self, mark: Option<&Mark>, indices: &[String]) -> String {
        let Some(Mark { letter, number, is_indexed }) = mark else { return String::new() };
        let namesakes = || self.marks.iter().flatten().filter(|it| it.letter == *letter);
        let (primes, subscript) = match namesakes().any(|it| it.is_indexed) {
            true => (
                namesakes()
                    .filter(|it| it.is_indexed == *is_indexed && it.number < *number)
                    .count(),
                indices.join(","),
            ),
            false => (0, number.map(|it| it.to_string()).unwrap_or_default()),
        };
        let has_script = letter.contains(['_', '^', '\'']) && (primes > 0 || !subscript.is_empty());
        let letter = if has_script { format!("{{{letter}}}") } else { letter.clone() };
        let subscript = if subscript.is_empty() { subscript } else { format!("_{{{subscript}}}") };
        format!("{letter}{}{subscript}", "'".repeat(primes))
    }
}

/// What a notation calls the data at the place where a rule has this metavariable.
fn usual_name(
    style: &Style,
    rule: &Rule,
    lengths: &Lengths<'_>,
    root: MetaId,
) -> Option<&'static str> {
    let (op, at, _) = places(rule).into_iter().find(|(.., meta)| lengths.root(*meta) == root)?;
    style.forms.notations.iter().find_map(|notation| {
        let (.., meta) = places(notation).into_iter().find(|it| (it.0, it.1) == (op, at))?;
        Some(notation.meta(meta)).filter(|it| matches!(it.kind, Kind::Data(_))).map(|it| it.name)
    })
}

/// Each metavariable that is an argument of an operation, or the elements of one.
fn places(rule: &Rule) -> Vec<(OpId, usize, MetaId)> {
    let mut found = Vec::new();
    let mut visit = |pat: &'static Pat| {
        for (at, arg) in pat.children().iter().enumerate() {
            let arg = if let Pat::Each(_, [each, _]) = arg { each } else { arg };
            found.extend(pat.head().zip(arg.as_meta()).map(|(op, meta)| (op, at, meta)));
        }
    };
    let premises = rule.premises.iter().flat_map(|premise| match premise.once() {
        Premise::Holds(part) | Premise::Not(part) => part.claim.args,
        Premise::Equal(it) | Premise::Differ(it) => it.sides,
        _ => &[][..],
    });
    rule.conclusion.args.iter().chain(premises).for_each(|pat| pat.walk(&mut visit));
    found
}
