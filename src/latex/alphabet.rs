//! Which letters range over what. No letter has two ranges, so a reader can tell a sort at sight.

use super::characters::markup;
use super::forms::{self, Forms};
use super::formula::variable;
use redmon_runtime::untyped::spec::{BinderId, Kind, Meta, Premise, Rule, SortId, Spec};
use redmon_runtime::untyped::text::figures;

pub struct Alphabet {
    spec: &'static Spec,
    pub ranges: Vec<Range>,
}

/// All of a kind, or the bound variables of a sort.
pub struct Range {
    pub kind: Kind,
    pub is_variable: bool,
    pub letters: Vec<Letter>,
    /// That of a sequence or a map.
    pub production: Option<Rule>,
    is_declared: bool,
}

pub struct Letter {
    /// As rules write it.
    pub name: String,
    pub latex: String,
    /// Whether some rule has a premise such as `value(V)`. A reader then takes each `V` for a value.
    pub is_tested: bool,
}

/// The names of the metavariables that are all that a premise is about.
pub fn tested(rule: &Rule) -> impl Iterator<Item = &'static str> {
    rule.premises.iter().filter_map(|premise| match premise.once() {
        Premise::Holds(part) if let [only] = part.claim.args => {
            Some(rule.meta(only.as_meta()?).name)
        }
        _ => None,
    })
}

/// A name without the number at its end, and that number.
pub fn numbered(name: &str) -> (&str, Option<u32>) {
    let stem = name.trim_end_matches(|it: char| it.is_ascii_digit());
    (stem.trim_end_matches('_'), name[stem.len()..].parse().ok())
}

/// Whether a binder is set by a letter. A word such as `this` is set as it is, and a hole is no variable.
pub fn is_lettered(rule: &Rule, binder: BinderId) -> bool {
    let is_hole = |meta: &Meta| meta.context.is_some() && meta.deps.last() == Some(&binder);
    numbered(rule.binder(binder).name).0.chars().count() <= 1
        && !rule.metas.iter().chain(rule.locals).any(is_hole)
}

impl Alphabet {
    pub fn new(spec: &'static Spec, forms: &Forms) -> Alphabet {
        let mut alphabet = Alphabet { spec, ranges: Vec::new() };
        for letter in spec.latex.letters {
            let latex = letter.latex.map_or_else(|| variable(letter.name), markup);
            let range = alphabet.add(letter.kind, letter.is_variable);
            range.letters.push(Letter { name: letter.name.to_owned(), latex, is_tested: false });
            range.is_declared = true;
        }
        let frames = spec.contexts.iter().flat_map(|it| it.frames).map(|it| &it.rule);
        let written = (spec.rules.iter().chain(spec.clauses).chain(frames))
            .chain(spec.equations.iter().map(|it| &it.rule))
            .chain(&forms.notations);
        let all = forms.productions.iter().flatten().chain(&forms.judgments).chain(written.clone());
        for rule in all {
            rule.metas
                .iter()
                .chain(rule.locals)
                .for_each(|meta| alphabet.cover(alphabet.subject(meta)));
            rule.binders.iter().for_each(|binder| _ = alphabet.add(Kind::Sort(binder.sort), true));
        }
        for sort in 0..spec.sorts.len() as SortId {
            let has_ops = spec.ops.iter().any(|op| op.sort == sort);
            alphabet.add(Kind::Sort(sort), !has_ops);
        }
        // The letters of a congruence may be those that `congruence` made up.
        alphabet.adopt(written.clone().filter(|rule| !rule.role.is_congruence()));
        (0..alphabet.ranges.len()).for_each(|range| alphabet.invent(range));
        // The first letter of a range stands for anything in it, as the grammar says.
        for name in written.flat_map(tested) {
            let letters = alphabet.ranges.iter_mut().flat_map(|it| &mut it.letters[1..]);
            letters.for_each(|letter| letter.is_tested |= letter.name == numbered(name).0);
        }
        alphabet
    }

    /// The position of a range. Every metavariable and every binder has one.
    pub fn find(&self, kind: Kind, is_variable: bool) -> Option<usize> {
        let name = figures::kind(self.spec, kind);
        let is_same =
            |it: &Range| it.is_variable == is_variable && figures::kind(self.spec, it.kind) == name;
        self.ranges.iter().position(is_same)
    }

    /// Whether something ranges under this letter.
    pub fn has(&self, latex: &str) -> bool {
        self.ranges.iter().flat_map(|it| &it.letters).any(|it| it.latex == latex)
    }

    /// Whether a sequence is set with dots, since it has no letter of its own.
    pub fn is_dotted(&self, kind: Kind) -> bool {
        matches!(kind, Kind::List(_)) && self.find(kind, false).is_none()
    }

    /// What the letter of a metavariable stands for: all its value, or one element.
    pub fn subject(&self, meta: &Meta) -> Kind {
        self.undotted(element(meta))
    }

    fn undotted(&self, kind: Kind) -> Kind {
        if self.is_dotted(kind) { self.undotted(kind.element()) } else { kind }
    }

    fn add(&mut self, kind: Kind, is_variable: bool) -> &mut Range {
        let at = self.find(kind, is_variable).unwrap_or_else(|| {
            let production = forms::structure(kind);
            self.ranges.push(Range {
                kind,
                is_variable,
                letters: Vec::new(),
                production,
                is_declared: false,
            });
            self.ranges.len() - 1
        });
        &mut self.ranges[at]
    }

    /// Makes ranges for a kind and for its parts.
    fn cover(&mut self, kind: Kind) {
        if !matches!(kind, Kind::Names | Kind::Part) {
            let parts = self.add(kind, false).production.map_or(&[][..], |it| it.metas);
            parts.iter().for_each(|part| self.cover(self.subject(part)));
        }
    }

    /// Gives each letter of some rules to the range that uses it most, unless that has declared its own.
    fn adopt<'r>(&mut self, rules: impl Iterator<Item = &'r Rule>) {
        let mut uses: Vec<((usize, &str), usize)> = Vec::new();
        for rule in rules {
            let metas = rule.metas.iter().filter(|it| it.context.is_none());
            let metas = metas.map(|it| (self.find(element(it), false), it.name));
            let binders = rule.binders.iter().zip(0..).filter(|(_, id)| is_lettered(rule, *id));
            let binders = binders.map(|(it, _)| (self.find(Kind::Sort(it.sort), true), it.name));
            for used in
                metas.chain(binders).filter_map(|(range, name)| Some((range?, numbered(name).0)))
            {
                match uses.iter_mut().find(|(known, _)| *known == used) {
                    Some((_, count)) => *count += 1,
                    None => uses.push((used, 1)),
                }
            }
        }
        uses.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        for ((range, name), _) in uses {
            if !name.is_empty() && !self.ranges[range].is_declared {
                self.offer(range, name);
            }
        }
    }

    /// Finds a letter for a range that has none: its initial, or else any that is free.
    fn invent(&mut self, range: usize) {
        let Range { kind, is_variable, ref letters, .. } = self.ranges[range];
        let name = figures::kind(self.spec, kind);
        let initial =
            name.rsplit("::").next().and_then(|it| it.chars().find(|it| it.is_alphabetic()));
        let pool = match is_variable {
            true => "xaupiyzbcdefghqrsvw".to_owned(),
            false => {
                String::from_iter(initial.into_iter().flat_map(char::to_uppercase).chain('A'..='Z'))
            }
        };
        if letters.is_empty() {
            let mut names =
                (1..).flat_map(|length| pool.chars().map(move |it| it.to_string().repeat(length)));
            names.any(|name| self.offer(range, &name));
        }
    }

    /// Gives a letter to a range, if no other range and no context has it.
    fn offer(&mut self, range: usize, name: &str) -> bool {
        let latex = variable(name);
        let is_free =
            !self.has(&latex) && self.spec.contexts.iter().all(|it| numbered(it.name).0 != name);
        let letter = Letter { name: name.to_owned(), latex, is_tested: false };
        self.ranges[range].letters.extend(is_free.then_some(letter));
        is_free
    }
}

/// What a metavariable holds within all its `...`s.
fn element(meta: &Meta) -> Kind {
    (0..meta.repeats).fold(meta.kind, |kind, _| kind.element())
}
