//! A calculus as the text that a user would write.

use crate::calculus::{Binder, Calculus, Claim, Form, Kind, Pat, Premise, Role, Rule};
use std::fmt;

pub const CONTEXTS: [&str; 4] = ["E", "F", "G", "D"];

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

pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

fn kind(own: Kind) -> String {
    match own {
        Kind::Sort(sort) => format!("S{sort}"),
        Kind::Number => "{u32}".to_owned(),
        Kind::List(inner) => format!("[{}]", kind(*inner)),
        Kind::Map(inner) => format!("[{{u32}} => {}]", kind(*inner)),
    }
}

/// A rule, a clause or a frame, with the calculus that gives its names.
#[derive(Clone, Copy)]
pub struct Figure<'a>(pub &'a Calculus, pub &'a Rule);

impl Figure<'_> {
    pub fn pattern(self, pat: &Pat) -> String {
        let Figure(calculus, rule) = self;
        match pat {
            Pat::Var(binder) => binder_name(*binder),
            Pat::Meta(meta, pairs) => {
                let name = match rule.metas[*meta].role {
                    Role::Wildcard => "_".to_owned(),
                    Role::Context(context) => format!("{}{}", CONTEXTS[context], meta + 2),
                    Role::Hole(context) => CONTEXTS[context].to_owned(),
                    _ => format!("M{meta}"),
                };
                match listed(pairs.iter().map(|(binder, pat)| self.pair(*binder, pat))) {
                    pairs if pairs.is_empty() => name,
                    pairs => format!("{name}{{{pairs}}}"),
                }
            }
            Pat::Op(op, args) => {
                let binder = |x: &Binder| match rule.group(*x) {
                    Some(_) => format!("[{}...]. ", binder_name(*x)),
                    None => format!("{}. ", binder_name(*x)),
                };
                let argument = |(binders, pat): &(Vec<_>, _)| {
                    binders.iter().map(binder).collect::<String>() + &self.pattern(pat)
                };
                applied(&calculus.ops[*op].name, args.iter().map(argument))
            }
            Pat::Number(number) => number.to_string(),
            Pat::Next(meta) => format!("{{(M{meta} + 1) % 3}}"),
            Pat::Length(meta) => format!("{{M{meta}.len() as u32}}"),
            Pat::Form(form, pats) => {
                let parts: Vec<_> = pats.iter().map(|pat| self.pattern(pat)).collect();
                match (form, pats.first()) {
                    (Form::List | Form::Map, _) => format!("[{}]", listed(parts)),
                    (Form::Each, Some(Pat::Form(Form::Entry, _))) => format!("({})...", parts[0]),
                    (Form::Each, _) => format!("{}...", parts[0]),
                    (Form::Entry, _) => parts.join(" => "),
                    (Form::Rest, _) => format!("..{}", parts[0]),
                    (Form::Call(id), _) => {
                        format!("{}({})", calculus.functions[*id].0.name, listed(parts))
                    }
                    (Form::Plug, _) => format!("{}[{}]", parts[0], parts[1]),
                }
            }
        }
    }

    fn pair(self, binder: Binder, pat: &Pat) -> String {
        let (dots, pat) = match (self.1.group(binder), pat.children().as_slice()) {
            (Some(_), [each @ Pat::Form(Form::Each, _)]) => ("...", *each),
            (Some(_), _) => ("...", pat),
            (None, _) => ("", pat),
        };
        format!("{}{dots} := {}", binder_name(binder), self.pattern(pat))
    }

    fn claim(self, claim: &Claim, arrow: &str) -> String {
        let args = claim.inputs.iter().chain(&claim.outputs).map(|pat| self.pattern(pat));
        let text = match claim.judgment < self.0.sorts {
            true => args.collect::<Vec<_>>().join(&format!(" {arrow} ")),
            false => applied(&self.0.judgments[claim.judgment].name, args),
        };
        if claim.is_repeated { format!("({text})...") } else { text }
    }

    fn premise(self, premise: &Premise) -> String {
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
            Premise::Not(claim) => format!("not {}", self.claim(claim, "~>")),
            Premise::Equal(a, b) => format!("{} = {}", self.pattern(a), self.pattern(b)),
            Premise::Differ(a, b) => format!("{} != {}", self.pattern(a), self.pattern(b)),
            Premise::Key { key, map, is_in } => {
                format!("M{key} {} M{map}", if *is_in { "in" } else { "notin" })
            }
            Premise::Each(inner) => format!("({})...", self.premise(inner)),
        }
    }

    /// The premises and the line, if there are any.
    fn above(self) -> String {
        let rule = self.1;
        let mut premises: Vec<_> = rule.premises.iter().map(|it| self.premise(it)).collect();
        // Nothing else may tell these sorts.
        if let Some(Pat::Meta(meta, _)) = rule.conclusion.inputs.first()
            && rule.metas[*meta].role == Role::Named
        {
            premises.push(format!("M{meta}: {}", kind(rule.metas[*meta].kind)));
        }
        for premise in &rule.premises {
            if let Premise::Precedes(_, meta) = premise.once() {
                premises.push(format!("M{meta}: {}", kind(Kind::Number)));
            }
        }
        if premises.is_empty() { String::new() } else { listed(premises) + " --- " }
    }

    fn rule(self, word: &str, arrow: &str) -> String {
        let Rule { name, sugar, conclusion, .. } = self.1;
        match sugar {
            Some(sugar) => format!("congruence {sugar};"),
            None => {
                format!("{word} {name} {{ {}{} }}", self.above(), self.claim(conclusion, arrow))
            }
        }
    }
}

impl Calculus {
    fn operation(&self, op: usize) -> String {
        let op = &self.ops[op];
        let argument = |(position, (binders, own)): (usize, &(Vec<_>, _))| {
            let binder = |(place, sort)| match op.groups.contains(&(position, place)) {
                true => format!("[S{sort}]."),
                false => format!("S{sort}."),
            };
            binders.iter().enumerate().map(binder).collect::<String>() + &kind(*own)
        };
        applied(&op.name, op.args.iter().enumerate().map(argument))
    }

    fn function(&self, id: usize) -> String {
        let (declared, clauses) = &self.functions[id];
        let clause = |clause: &Rule| {
            let (figure, Claim { inputs, outputs, .. }) =
                (Figure(self, clause), &clause.conclusion);
            let call = figure.pattern(&Pat::Form(Form::Call(id), inputs.clone()));
            format!("        {}{call} = {};\n", figure.above(), figure.pattern(&outputs[0]))
        };
        let (inputs, result) = (declared.inputs.iter().copied().map(kind), declared.outputs[0]);
        let clauses: String = clauses.iter().map(clause).collect();
        format!(
            "function {}({}) -> {} {{\n{clauses}    }}",
            declared.name,
            listed(inputs),
            kind(result)
        )
    }

    fn context(&self, id: usize) -> String {
        let context = &self.contexts[id];
        let frame = |frame: &Rule| {
            let figure = Figure(self, frame);
            format!("        {}{};\n", figure.above(), figure.pattern(&frame.conclusion.inputs[0]))
        };
        let hole = if context.hole == context.sort { "" } else { &format!("[S{}]", context.hole) };
        let parent =
            context.parent.map_or(String::new(), |it| format!(" extends {}", CONTEXTS[it]));
        let frames: String = context.frames.iter().map(frame).collect();
        format!("context {}: S{}{hole}{parent} {{\n{frames}    }}", CONTEXTS[id], context.sort)
    }
}

impl fmt::Display for Calculus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sorts = (0..self.sorts).map(|sort| {
            let ops = self.ops_of(sort).into_iter().map(|op| self.operation(op));
            format!("sort S{sort} {{ {} }}", listed(ops))
        });
        let judgments = self.judgments[self.sorts..].iter().map(|judgment| {
            let inputs = judgment.inputs.iter().map(|own| format!("in {}", kind(*own)));
            let outputs = judgment.outputs.iter().map(|own| format!("out {}", kind(*own)));
            format!("judgment {};", applied(&judgment.name, inputs.chain(outputs)))
        });
        // One `congruence` declares the rules of all frames.
        let rules = self.rules.chunk_by(|a, b| a.sugar.is_some() && a.sugar == b.sugar);
        let mut items = (sorts.chain(judgments).chain(self.notations.iter().cloned()))
            .chain((0..self.functions.len()).map(|id| self.function(id)))
            .chain((0..self.contexts.len()).map(|id| self.context(id)))
            .chain(self.equations.iter().map(|rule| Figure(self, rule).rule("equation", "=")))
            .chain(self.rewrites.iter().map(|rule| Figure(self, rule).rule("equation", "=>")))
            .chain(rules.map(|same| Figure(self, &same[0]).rule("rule", "~>")));
        writeln!(f, "signature random {{")?;
        items.try_for_each(|item| writeln!(f, "    {item}"))?;
        write!(f, "}}")
    }
}
