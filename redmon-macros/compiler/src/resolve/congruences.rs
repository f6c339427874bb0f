//! The rules that `congruence` declares, for the arguments of operations and the frames of contexts.

use super::{Arg, Frame, Kind, Op, Signature};
use crate::diagnostics::{Diagnostics, counted};
use crate::family::Layer;
use crate::syntax::{Binder, Claim, Congruence, Hypothesis, Name, Premise, Relation, Rule, Term};
use proc_macro2::Span;

/// The contexts that have congruence rules, each with the layer that says so, and the frames that have
/// had theirs. A frame that an extension adds gets one too.
#[derive(Default)]
pub struct Lifted {
    contexts: Vec<(usize, u64)>,
    frames: Vec<(usize, usize)>,
}

impl Lifted {
    pub fn declare(
        &mut self,
        signature: &mut Signature,
        layer: &Layer,
        congruence: &Congruence,
        errors: &mut Diagnostics,
    ) -> Vec<Rule> {
        let mut rules = Vec::new();
        for (name, listed) in &congruence.ops {
            match (
                signature.contexts.iter().position(|context| context.name == *name),
                listed.iter().flatten().next(),
            ) {
                (Some(_), Some((_, span))) => {
                    _ = errors
                        .report(*span, "a context has a rule for each frame; remove this list")
                }
                (Some(context), None) => {
                    self.contexts.push((context, layer.id));
                    rules.extend(self.new_frames(signature, layer));
                }
                (None, _) => rules.extend(of_operation(signature, name, listed.as_deref(), errors)),
            }
        }
        rules
            .into_iter()
            .map(|rule| Rule { docs: congruence.docs.clone(), replace: congruence.replace, ..rule })
            .collect()
    }

    pub fn new_frames(&mut self, signature: &mut Signature, layer: &Layer) -> Vec<Rule> {
        let mut rules = Vec::new();
        for (id, _) in self.contexts.iter().filter(|(_, owner)| layer.sees(*owner)) {
            let context = &signature.contexts[*id];
            let visible =
                context.frames.iter().enumerate().filter(|(_, frame)| layer.sees(frame.rule.layer));
            for (own, (number, frame)) in visible.enumerate() {
                if !self.frames.contains(&(*id, number)) {
                    self.frames.push((*id, number));
                    rules.push(of_frame(
                        frame,
                        format!("{}_{number}", context.name.text.to_lowercase()),
                    ));
                    // Another parent's frames come before it, so the rule has another name here.
                    signature.replaced.extend((own != number).then_some((layer.id, 0)));
                }
            }
        }
        rules
    }
}

/// The rule that takes a step of `from` in `source`.
fn lifting(name: Name, mut premises: Vec<Premise>, source: Term, [from, to]: [Name; 2]) -> Rule {
    let step = |args| Claim { relation: Relation::Steps, args, span: name.span };
    let mut target = source.clone();
    target.rename(&mut |own| {
        if *own == from {
            *own = to.clone()
        }
    });
    premises.push(Premise::Holds(Hypothesis {
        assumptions: Vec::new(),
        claim: step(vec![Term::Name(from), Term::Name(to)]),
    }));
    let conclusion = step(vec![source, target]);
    Rule::new(name, premises, conclusion)
}

fn of_frame(frame: &Frame, name: String) -> Rule {
    let (written, hole) = (&frame.rule.written, &frame.rule.metas[frame.hole].name);
    let (text, mut source) = (written.to_string(), written.conclusion.args[0].clone());
    let is_new = |name: &String| {
        text.split(|it: char| !it.is_alphanumeric() && it != '_').all(|word| word != name)
    };
    let numbered = |letter: char| {
        [letter.to_string()]
            .into_iter()
            .chain((2..).map(move |number| format!("{letter}{number}")))
            .filter(is_new)
    };
    let (mut ends, mut others) = (numbered('T'), numbered('U'));
    let ends = [(); 2].map(|()| hole.with(ends.next().unwrap_or_default()));
    source.rename(&mut |name| match () {
        () if name == hole => *name = ends[0].clone(),
        () if name.shown() == "_" => name.text = others.next().unwrap_or_default(),
        () => {}
    });
    lifting(written.name.with(name), written.premises.clone(), source, ends)
}

fn of_operation(
    signature: &Signature,
    name: &Name,
    listed: Option<&[(usize, Span)]>,
    errors: &mut Diagnostics,
) -> Vec<Rule> {
    let Ok(op) = signature.op(name, errors) else { return Vec::new() };
    let (args, usage) = (Vec::from_iter(signature.ops[op].written()), signature.declaration(op));
    let terms: Vec<_> = (0..args.len())
        .filter(|at| args[*at].kind.leaf_sort().is_some())
        .map(|at| (at, name.span))
        .collect();
    if terms.is_empty() {
        errors.report(
            name.span,
            format!("`{usage}` has no term to step in; remove it from this list"),
        );
        return Vec::new();
    }
    let rule = |&(position, span): &(usize, Span)| {
        let problem = match args.get(position).map(|arg| arg.kind.leaf_sort()) {
            Some(Some(_)) => {
                return Some(of_argument(signature, &signature.ops[op], position, span));
            }
            Some(None) => format!(
                "this argument of `{usage}` is Rust data, which takes no step; remove it from the list"
            ),
            None => format!(
                "`{usage}` has {}, counted from 0; the last is {}",
                counted(args.len(), "argument"),
                args.len() - 1
            ),
        };
        errors.report(span, problem);
        None
    };
    listed.unwrap_or(&terms).iter().filter_map(rule).collect()
}

fn of_argument(signature: &Signature, op: &Op, hole: usize, span: Span) -> Rule {
    let name = |text: String| Name { text, span };
    let letter = |letters: &str, number: usize| match letters.chars().nth(number) {
        Some(letter) => letter.to_string(),
        None => format!("{}_{number}", &letters[..1]),
    };
    let mut variables = (0..)
        .map(|number| name(letter("xyzw", number)))
        .filter(|variable| signature.find_op(variable).is_none());
    let variant = |number: usize| {
        name(format!("{}{}{number}", letter("TUVW", hole), if hole < 4 { "" } else { "_" }))
    };
    let argument = |(position, arg): (usize, &Arg)| {
        let binders = arg.binders.iter().zip(&mut variables).map(|(binds, name)| {
            if binds.is_group { Binder::Group(name) } else { Binder::One(name) }
        });
        let term = Term::Name(name(letter("TUVW", position)));
        (
            binders.collect(),
            if position == hole {
                among(term, arg.kind, &mut [1].into_iter().chain(3..).map(variant))
            } else {
                term
            },
        )
    };
    let source =
        Term::Apply(name(op.name.text.clone()), op.written().enumerate().map(argument).collect());
    lifting(
        name(format!("{}_{hole}", op.name)),
        Vec::new(),
        source,
        [name(letter("TUVW", hole)), variant(2)],
    )
}

/// A pattern of this kind, with the term as any one of its elements.
fn among(term: Term, kind: Kind, names: &mut dyn Iterator<Item = Name>) -> Term {
    let (Kind::List(inner) | Kind::Map(_, inner)) = kind else { return term };
    let (span, element) = (term.span(), among(term, *inner, names));
    let [before, after] =
        [(); 2].map(|()| Box::new(Term::Name(names.next().expect("they do not end"))));
    Term::List(
        match kind {
            Kind::Map(..) => vec![Term::Entry(Box::new([*before, element])), Term::Rest(after)],
            _ => vec![Term::Each(before, span), element, Term::Each(after, span)],
        },
        span,
    )
}
