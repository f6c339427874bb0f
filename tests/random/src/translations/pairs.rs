//! Random translations. Both signatures come from one calculus, so that many are right or nearly so.

use crate::calculus::{Calculus, Kind, Op};
use crate::generate::{self, Dice, Style};
use crate::source::{applied, listed};
use fastrand::Rng;

pub struct Pair {
    pub source: String,
    /// The source with no rules and no equations, of which any clauses are a translation.
    pub bare: String,
    pub target: String,
    pub translation: String,
}

pub fn pair(rng: &mut Rng, style: Style) -> Pair {
    let mut base = generate::calculus(rng, style);
    base.notations.clear();
    let (mut source, mut target, op) = (base.clone(), base.clone(), rng.usize(..base.ops.len()));
    // The target has an operation that goes away in a step, and may lack a rule.
    let sort = base.ops[op].sort;
    target.ops.push(Op {
        name: "wrap".into(),
        sort,
        args: vec![(Vec::new(), Kind::Sort(sort))],
        ..Op::default()
    });
    if rng.chance(15) && !target.rules.is_empty() {
        target.rules.remove(rng.usize(..target.rules.len()));
    }
    let mut clauses = Clauses { target: &target, rng, metas: Vec::new(), binders: 0 };
    let (name, has_twin) = (&base.ops[op].name, clauses.rng.chance(60));
    let mut lines = vec![clauses.clause(if has_twin { "twin" } else { name }, op)];
    let other = clauses.rng.usize(..base.ops.len());
    lines.extend(
        (other != op && clauses.rng.chance(20))
            .then(|| clauses.clause(&base.ops[other].name, other)),
    );
    source.ops.extend(has_twin.then(|| Op { name: "twin".into(), ..base.ops[op].clone() }));
    let bare = Calculus {
        rules: Vec::new(),
        equations: Vec::new(),
        rewrites: Vec::new(),
        ..source.clone()
    };
    let more = if rng.chance(70) { "congruence wrap;" } else { "" };
    Pair {
        source: if has_twin {
            with_twin(rng, &source.to_string(), name)
        } else {
            source.to_string()
        },
        bare: bare.to_string(),
        target: target.to_string().replacen(
            '{',
            &format!("{{\n    rule unwrap {{ wrap(T) ~> T }} {more}"),
            1,
        ),
        translation: format!(
            "translation Random: source -> target {{\n    {}\n}}",
            lines.join("\n    ")
        ),
    }
}

/// Says again of `twin` most of what the lines of a signature say of an operation.
fn with_twin(rng: &mut Rng, text: &str, op: &str) -> String {
    let mut lines = Vec::new();
    for line in text.lines() {
        let is_break = |letter: char| !letter.is_alphanumeric() && letter != '_';
        let first = line.split_whitespace().next().unwrap_or_default();
        let is_copied = !["signature", "sort", "judgment", "function", "context"].contains(&first);
        let mut words: Vec<_> = line.split_inclusive(is_break).map(str::to_owned).collect();
        let named = words
            .iter()
            .position(|it| ["rule ", "equation "].contains(&it.as_str()))
            .map(|at| at + 1);
        let mut changes = 0;
        for (at, word) in words.iter_mut().enumerate() {
            if Some(at) == named {
                word.insert_str(0, "twin_of_");
            } else if word.trim_end_matches(is_break) == op && (changes == 0 || rng.bool()) {
                (*word, changes) = (word.replacen(op, "twin", 1), changes + 1);
            }
        }
        lines.push(line.to_owned());
        lines.extend((is_copied && changes > 0 && rng.chance(85)).then(|| words.concat()));
    }
    lines.join("\n")
}

/// A name, and its sort.
type Variable = (String, usize);

struct Clauses<'a> {
    target: &'a Calculus,
    rng: &'a mut Rng,
    /// Those of the current clause that are terms, each with its sort and its binders.
    metas: Vec<(String, usize, Vec<Variable>)>,
    binders: usize,
}

impl Clauses<'_> {
    /// The operation of the target with the same arguments, but for a few.
    fn clause(&mut self, name: &str, op: usize) -> String {
        let (op, mut left, mut scopes) = (&self.target.ops[op], Vec::new(), Vec::new());
        self.metas.clear();
        for (at, (_, kind)) in op.args.iter().enumerate() {
            let (binders, scope) = self.binders(op, at, true);
            left.push(
                binders.clone()
                    + &match kind {
                        Kind::List(_) => format!("[A{at}...]"),
                        Kind::Map(_) => format!("[(K{at} => A{at})...]"),
                        _ => format!("A{at}"),
                    },
            );
            if let (Kind::Sort(sort), false) = (kind, binders.contains('[')) {
                let seen = scope.iter().filter(|it| self.target.can_hold(*kind, it.1)).cloned();
                self.metas.push((format!("A{at}"), *sort, seen.collect()));
            }
            scopes.push((binders, scope));
        }
        let wraps = |kind: Kind| kind == Kind::Sort(self.target.ops.last().map_or(0, |it| it.sort));
        let argument = |(at, (binders, scope)): (usize, (String, Vec<_>))| match (
            op.args[at].1,
            self.rng.u8(..100),
        ) {
            (kind, 0..10) => binders + &self.term(kind, &scope, 2),
            (kind, 10..20) if wraps(kind) => format!("{binders}wrap(A{at})"),
            (Kind::List(inner), 10..20) if wraps(*inner) => format!("{binders}[wrap(A{at})...]"),
            (Kind::List(inner), 20..30) => {
                format!("{binders}[{}, A{at}...]", self.term(*inner, &scope, 1))
            }
            (Kind::Map(inner), 10..25) if wraps(*inner) => {
                format!("{binders}[(K{at} => wrap(A{at}))...]")
            }
            _ => left[at].clone(),
        };
        let like = applied(&op.name, Vec::from_iter(scopes.into_iter().enumerate().map(argument)));
        let right = match self.rng.u8(..100) {
            0..30 if wraps(Kind::Sort(op.sort)) => format!("wrap({like})"),
            30..50 => self.term(Kind::Sort(op.sort), &[], 3),
            _ => like,
        };
        format!("{} => {right};", applied(name, left))
    }

    /// The binders of an argument as they are written, and its single variables.
    fn binders(&mut self, op: &Op, at: usize, is_left: bool) -> (String, Vec<Variable>) {
        let (mut text, mut scope) = (String::new(), Vec::new());
        for (place, sort) in op.args[at].0.iter().enumerate() {
            self.binders += 1;
            let (name, is_group) = (format!("v{}", self.binders), op.groups.contains(&(at, place)));
            text += &match (is_group, is_left) {
                (true, true) => format!("[{name}...]. "),
                (true, false) => format!("[{name}]. "),
                (false, _) => format!("{name}. "),
            };
            scope.extend((!(is_group && is_left)).then_some((name, *sort)));
        }
        (text, scope)
    }

    fn term(&mut self, kind: Kind, scope: &[Variable], depth: usize) -> String {
        let sort = match kind {
            Kind::Number => return self.rng.u8(..3).to_string(),
            Kind::List(inner) | Kind::Map(inner) => {
                let key =
                    |at| if let Kind::Map(_) = kind { format!("{at} => ") } else { String::new() };
                let count = self.rng.usize(..=depth.min(2));
                return format!(
                    "[{}]",
                    listed(
                        (0..count)
                            .rev()
                            .map(|at| key(at) + &self.term(*inner, scope, depth.saturating_sub(1)))
                    )
                );
            }
            Kind::Sort(sort) => sort,
        };
        let metas = Vec::from_iter(
            self.metas.iter().filter(|it| it.1 == sort && (depth > 0 || it.2.is_empty())).cloned(),
        );
        if let Some((name, _, binders)) =
            self.rng.choice(metas).filter(|_| self.rng.chance(45) || depth == 0)
        {
            let open = binders.into_iter().filter(|it| !scope.contains(it));
            let pairs = listed(Vec::from_iter(open).into_iter().map(|(x, sort)| {
                format!("{x} := {}", self.term(Kind::Sort(sort), scope, depth - 1))
            }));
            return if pairs.is_empty() { name } else { format!("{name}{{{pairs}}}") };
        }
        if let Some((name, _)) = self
            .rng
            .choice(Vec::from_iter(scope.iter().filter(|it| it.1 == sort)))
            .filter(|_| self.rng.bool())
        {
            return name.clone();
        }
        let ops = self.target.ops.iter().filter(|op| {
            op.sort == sort
                && (depth > 0 || op.args.iter().all(|it| !matches!(it.1, Kind::Sort(_))))
        });
        let Some(op) = self.rng.choice(Vec::from_iter(ops)) else { return "none".to_owned() };
        let argument = |at: usize| {
            let (binders, own) = self.binders(op, at, false);
            binders + &self.term(op.args[at].1, &[scope, &own].concat(), depth.saturating_sub(1))
        };
        applied(&op.name, Vec::from_iter((0..op.args.len()).map(argument)))
    }
}
