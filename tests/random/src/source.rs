//! A calculus as the text that a user would write.

use crate::calculus::{Calculus, Claim, Kind, Pat, Premise, Rule};
use std::fmt;

/// Binders have the names that terms use too, so that names clash.
pub fn binder_name(binder: usize) -> String {
    ["x", "y", "z"].get(binder).map_or(format!("x{}", binder - 2.min(binder)), |x| x.to_string())
}

/// `name(a, b)`, or the name alone.
pub fn applied(name: &str, args: impl IntoIterator<Item = String>) -> String {
    match listed(args) {
        args if args.is_empty() => name.to_owned(),
        args => format!("{name}({args})"),
    }
}

fn listed(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

fn kind(kind: Kind) -> String {
    match kind {
        Kind::Sort(sort) => format!("S{sort}"),
        Kind::Number => "{u32}".to_owned(),
    }
}

impl Calculus {
    pub fn pattern(&self, pat: &Pat) -> String {
        match pat {
            Pat::Var(binder) => binder_name(*binder),
            Pat::Meta(meta, pairs) if pairs.is_empty() => format!("M{meta}"),
            Pat::Meta(meta, pairs) => {
                let pair =
                    |(x, pat): &(_, _)| format!("{} := {}", binder_name(*x), self.pattern(pat));
                format!("M{meta}{{{}}}", listed(pairs.iter().map(pair)))
            }
            Pat::Op(op, args) => {
                let argument = |(binders, pat): &(Vec<_>, _)| {
                    let binders: String = binders.iter().map(|x| binder_name(*x) + ". ").collect();
                    binders + &self.pattern(pat)
                };
                applied(&self.ops[*op].name, args.iter().map(argument))
            }
            Pat::Number(number) => number.to_string(),
            Pat::Next(meta) => format!("{{(M{meta} + 1) % 3}}"),
        }
    }

    fn claim(&self, claim: &Claim, arrow: &str) -> String {
        let args = claim.inputs.iter().chain(&claim.outputs).map(|pat| self.pattern(pat));
        match claim.judgment < self.sorts {
            true => args.collect::<Vec<_>>().join(&format!(" {arrow} ")),
            false => applied(&format!("j{}", claim.judgment), args),
        }
    }

    fn premise(&self, premise: &Premise) -> String {
        match premise {
            Premise::Holds { assumptions, claim } if assumptions.is_empty() => {
                self.claim(claim, "~>")
            }
            Premise::Holds { assumptions, claim } => {
                let assumptions = listed(assumptions.iter().map(|claim| self.claim(claim, "~>")));
                format!("({assumptions} |- {})", self.claim(claim, "~>"))
            }
            Premise::In(binder, meta) => format!("{} in M{meta}", binder_name(*binder)),
            Premise::NotIn(binder, meta) => format!("{} notin M{meta}", binder_name(*binder)),
            Premise::Less(a, b) => format!("where {{M{a} < M{b}}}"),
            Premise::Precedes(a, b) => format!("where Some(M{b}) = {{M{a}.checked_sub(1)}}"),
        }
    }

    fn rule(&self, word: &str, rule: &Rule, arrow: &str) -> String {
        if let Some((op, position)) = rule.sugar {
            return format!("congruence {}[{position}];", self.ops[op].name);
        }
        let mut premises: Vec<_> = rule.premises.iter().map(|it| self.premise(it)).collect();
        // Nothing else may tell these sorts.
        if let Some(Pat::Meta(meta, _)) = rule.conclusion.inputs.first() {
            premises.push(format!("M{meta}: {}", kind(rule.metas[*meta].kind)));
        }
        for premise in &rule.premises {
            if let Premise::Precedes(_, meta) = premise {
                premises.push(format!("M{meta}: {}", kind(Kind::Number)));
            }
        }
        let line = if premises.is_empty() { "" } else { " --- " };
        let conclusion = self.claim(&rule.conclusion, arrow);
        format!("{word} {} {{ {}{line}{conclusion} }}", rule.name, listed(premises))
    }
}

impl fmt::Display for Calculus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let argument = |(binders, own): &(Vec<_>, _)| {
            binders.iter().map(|sort| format!("S{sort}.")).collect::<String>() + &kind(*own)
        };
        let op = |op: usize| applied(&self.ops[op].name, self.ops[op].args.iter().map(argument));
        let sorts = (0..self.sorts).map(|sort| {
            format!("sort S{sort} {{ {} }}", listed(self.ops_of(sort).into_iter().map(op)))
        });
        let judgments = self.judgments.iter().enumerate().skip(self.sorts).map(|(id, judgment)| {
            let inputs = judgment.inputs.iter().map(|own| format!("in {}", kind(*own)));
            let outputs = judgment.outputs.iter().map(|own| format!("out {}", kind(*own)));
            format!("judgment {};", applied(&format!("j{id}"), inputs.chain(outputs)))
        });
        let mut items = (sorts.chain(judgments).chain(self.notations.iter().cloned()))
            .chain(self.equations.iter().map(|rule| self.rule("equation", rule, "=")))
            .chain(self.rewrites.iter().map(|rule| self.rule("equation", rule, "=>")))
            .chain(self.rules.iter().map(|rule| self.rule("rule", rule, "~>")));
        writeln!(f, "signature random {{")?;
        items.try_for_each(|item| writeln!(f, "    {item}"))?;
        write!(f, "}}")
    }
}
