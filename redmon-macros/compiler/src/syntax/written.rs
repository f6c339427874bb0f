//! The tree as text again, for messages and docs.

use super::{Binder, Claim, Code, Hypothesis, Kind, Premise, Relation, Rule, Term};
use std::fmt;

/// Writes items with `, ` between them.
pub fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// `x. y. `, as it stands before a term under those binders.
fn dotted(binders: &[Binder]) -> String {
    binders.iter().map(|binder| format!("{binder}. ")).collect()
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&super::terms::source_text(&self.tokens))
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Kind::Named(name) => name.fmt(f),
            Kind::List(element) => write!(f, "[{element}]"),
            Kind::Map(parts, _) => write!(f, "[{} => {}]", parts[0], parts[1]),
            Kind::Data(code) => write!(f, "{{{code}}}"),
        }
    }
}

impl fmt::Display for Binder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Binder::One(name) => name.fmt(f),
            Binder::Group(name) => write!(f, "[{name}...]"),
            Binder::Listed(names, _) => write!(f, "[{}]", listed(names)),
        }
    }
}

/// `{x := U, y... := V...}`, or nothing.
fn substitution(pairs: &[(Binder, Term)]) -> String {
    let pair = |(binder, term): &(Binder, Term)| match (binder, term) {
        (Binder::One(name), _) => format!("{name} := {term}"),
        (_, Term::List(items, _)) if let [each @ Term::Each(..)] = &items[..] => {
            format!("{}... := {each}", binder.name())
        }
        _ => format!("{}... := {term}", binder.name()),
    };
    if pairs.is_empty() { String::new() } else { format!("{{{}}}", listed(pairs.iter().map(pair))) }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Name(name) => f.write_str(name.shown()),
            Term::Apply(op, args) => write!(
                f,
                "{op}({})",
                listed(args.iter().map(|(binders, arg)| format!("{}{arg}", dotted(binders))))
            ),
            Term::Substitute(meta, pairs) => write!(f, "{meta}{}", substitution(pairs)),
            Term::Plug(meta, pairs, inside) => write!(f, "{meta}{}[{inside}]", substitution(pairs)),
            Term::List(items, _) => write!(f, "[{}]", listed(items)),
            Term::Each(term, _) if matches!(**term, Term::Entry(_)) => write!(f, "({term})..."),
            Term::Each(term, _) => write!(f, "{term}..."),
            Term::Entry(parts) => write!(f, "{} => {}", parts[0], parts[1]),
            Term::Rest(term) => write!(f, "..{term}"),
            Term::Literal(code) => code.fmt(f),
            Term::Code(code, _) => write!(f, "{{{code}}}"),
        }
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = match &self.relation {
            Relation::Named(name) if self.args.is_empty() => return name.fmt(f),
            Relation::Named(name) => return write!(f, "{name}({})", listed(&self.args)),
            Relation::Gives(name) => {
                let (result, args) = self.args.split_last().expect("a clause has a result");
                return write!(f, "{name}({}) = {result}", listed(args));
            }
            Relation::Frame(_) => return self.args[0].fmt(f),
            Relation::Steps => "~>",
            Relation::Equal => "=",
            Relation::Rewrites => "=>",
        };
        write!(f, "{} {sign} {}", self.args[0], self.args[1])
    }
}

impl fmt::Display for Hypothesis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let assumptions = self
            .assumptions
            .iter()
            .map(|(claim, dots)| format!("{claim}{}", "...".repeat(dots.len())));
        match self.assumptions.is_empty() {
            true => self.claim.fmt(f),
            false => write!(f, "({} |- {})", listed(assumptions), self.claim),
        }
    }
}

impl fmt::Display for Premise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Premise::Holds(part) => part.fmt(f),
            Premise::Not(part) => write!(f, "not {part}"),
            Premise::Compare { sides, is_equal, .. } => {
                write!(f, "{} {} {}", sides[0], if *is_equal { "=" } else { "!=" }, sides[1])
            }
            Premise::Each(inner, _) => match &**inner {
                Premise::Holds(part) if part.claim.relation != Relation::Steps => {
                    write!(f, "{part}...")
                }
                Premise::Guess(_) => write!(f, "{inner}..."),
                Premise::Each(..) => write!(f, "{inner} ..."),
                _ => write!(f, "({inner})..."),
            },
            Premise::Occurs { variable, meta, occurs } => {
                write!(f, "{variable} {} {meta}", if *occurs { "in" } else { "notin" })
            }
            Premise::Guess(name) => write!(f, "guess {name}"),
            Premise::Has(name, kind) => write!(f, "{name}: {kind}"),
            Premise::Where { pattern: None, code } => write!(f, "where {{{code}}}"),
            Premise::Where { pattern: Some(pattern), code } => {
                write!(f, "where {} = {{{code}}}", super::terms::source_text(pattern))
            }
        }
    }
}

impl fmt::Display for Rule {
    /// Writes the inference figure.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let premises: Vec<_> = self.premises.iter().map(Premise::to_string).collect();
        let row = premises.join("    ");
        let mut lines =
            if row.chars().count() <= 80 && !row.is_empty() { vec![row] } else { premises };
        lines.push(self.conclusion.to_string());
        let width = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        lines.insert(lines.len() - 1, format!("{} {}", "─".repeat(width), self.name));
        lines.iter().try_for_each(|line| writeln!(f, "{}", format!("{line:^width$}").trim_end()))
    }
}
