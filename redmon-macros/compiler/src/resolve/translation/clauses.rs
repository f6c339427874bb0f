//! The lines of a translation that have terms, and the operations that need no line.

use super::terms::{Argument, Checker};
use super::{Help, Helper, Image, Translation};
use crate::diagnostics::{Diagnostics, Reported, Result, suggest};
use crate::family::Layer;
use crate::resolve::{Arg, Binds, Kind, Op, Rule};
use crate::syntax::{Binder, Line, Name, Term, listed};

/// `layer` is the target's own.
pub fn add(translation: &mut Translation, layer: &Layer, lines: &[Line], errors: &mut Diagnostics) {
    let mut images = Vec::from_iter(translation.source.ops.iter().map(|_| None));
    translation.help = translation.source.rules.iter().map(|_| Help::None).collect();
    let mut checker = Checker::new(translation, layer, errors);
    for line in lines {
        if let Line::Let(name, term) = line
            && checker.definition(name, term).is_err()
        {
            checker.translation.target.broken.push(name.text.clone());
        }
    }
    for line in lines {
        _ = match line {
            Line::Clause(left, right) => checker.clause(left, right, &mut images),
            Line::Via(name, terms) => checker.help(name, |this, rule| this.via(name, rule, terms)),
            Line::By(name, path) => checker.help(name, |_, _| Ok(Help::By(path.clone()))),
            _ => Ok(()),
        };
    }
    // A line that could not be read may have been the clause that is missing.
    if errors.count() == 0 {
        let image = |(op, image): (usize, Option<_>)| {
            image.or_else(|| implied(translation, op, errors).ok())
        };
        translation.images = images.into_iter().enumerate().filter_map(image).collect();
        check_ends(translation, errors);
    }
}

fn implied(translation: &Translation, id: usize, errors: &mut Diagnostics) -> Result<Image> {
    let Translation { source, target, target_name, mapping, .. } = translation;
    let Op { name, sort, args, .. } = &source.ops[id];
    let Some(sort) = mapping.sorts[*sort] else { return Ok(Image::Erased) };
    let own = mapping.arguments(args);
    let is_same = |op: &Op| {
        let fits = |((_, a), b): (&(usize, Arg), &Arg)| a.kind == b.kind && a.binders == b.binders;
        op.sort == sort && op.args.len() == own.len() && own.iter().zip(&op.args).all(fits)
    };
    let problem = match target.find_op(name).filter(|op| *op < translation.target_ops()) {
        Some(op) if is_same(&target.ops[op]) => return Ok(Image::Namesake(op)),
        Some(op) => format!(
            "`{}` of the source does not fit `{}` of sort `{}` in `{target_name}`",
            source.declaration(id),
            target.declaration(op),
            target.sorts[target.ops[op].sort].name
        ),
        None => format!("`{target_name}` has no operation `{name}`"),
    };
    errors.fail(
        translation.name.span,
        format!("{problem}; add a clause `{} => ...;`", left_side(&source.ops[id])),
    )
}

/// What a clause for an operation might start with.
fn left_side(op: &Op) -> String {
    let mut variables = "xyzwuv".chars().cycle();
    let argument = |(arg, meta): (&Arg, char)| {
        let binder = |(binds, x): (&Binds, char)| {
            if binds.is_group { format!("[{x}...]. ") } else { format!("{x}. ") }
        };
        arg.binders.iter().zip(&mut variables).map(binder).chain([meta.into()]).collect::<String>()
    };
    match listed(op.written().zip("TUVWPQRS".chars().cycle()).map(argument)) {
        args if args.is_empty() => op.name.to_string(),
        args => format!("{}({args})", op.name),
    }
}

/// A rule's action gets the ends of a premise's step only from the image of that step.
fn check_ends(translation: &Translation, errors: &mut Diagnostics) {
    let Translation { source, mapping, .. } = translation;
    let is_kept = |judgment: usize| mapping.judgments[judgment].is_some();
    for (rule, help) in source.rules.iter().zip(&translation.help) {
        let ends = (0..rule.metas.len()).filter_map(|meta| source.end_of(rule, meta));
        let mut steps = ends.filter_map(|(at, _)| Some(rule.hypotheses().nth(at)?.claim.judgment));
        if let Some(sort) = steps.find(|sort| !is_kept(*sort) && mapping.sorts[*sort].is_some())
            && is_kept(rule.conclusion.judgment)
            && !matches!(help, Help::By(_))
        {
            let (name, steps) = (rule.name(), source.witness_name(sort));
            errors.report(translation.name.span, format!("rule `{name}` has a step among its premises, and `{steps}` is erased; keep it, or erase what the rule concludes too"));
        }
    }
}

impl Checker<'_> {
    fn definition(&mut self, name: &Name, term: &Term) -> Result<()> {
        let target = &self.translation.target;
        let root =
            if let Term::Name(root) | Term::Apply(root, _) = term { Some(root) } else { None };
        if name.is_capital() || name.text == "_" {
            return self.errors.fail(
                name.span,
                "the name of a closed term starts with a small letter, unlike a metavariable",
            );
        }
        if target.find_op(name).or(target.find_function(name)).is_some() {
            return self.errors.fail(
                name.span,
                format!(
                    "`{name}` is taken, by the target or by another `let`; choose another name"
                ),
            );
        }
        let Some(root) = root.filter(|it| !it.is_capital()) else {
            return self.errors.fail(
                term.span(),
                "`let` names a closed term, which starts with an operation of the target",
            );
        };
        let sort = target.ops[target.op(root, self.errors)?].sort;
        let clause = self.check(name.span, (&[], sort), Vec::new(), term)?;
        self.helper(name.clone(), sort, Vec::new(), Helper::Let(clause));
        Ok(())
    }

    fn clause(&mut self, left: &Term, right: &Term, images: &mut [Option<Image>]) -> Result<()> {
        let Translation { source, mapping, .. } = &*self.translation;
        let (name, written) = match left {
            Term::Name(name) if !name.is_capital() && name.shown() != "_" => (name, &[][..]),
            Term::Apply(name, args) => (name, &args[..]),
            _ => return self.errors.fail(
                left.span(),
                "a clause has one operation of the source at its left, as in `op(T, x. U) => TERM`",
            ),
        };
        let Some(id) = source.find_op(name) else {
            let mend = suggest(
                &name.text,
                source.ops.iter().map(|it| &it.name.text),
                "a clause says what one of its operations becomes",
            );
            return self
                .errors
                .fail(name.span, format!("the source has no operation `{name}`{mend}"));
        };
        source.check_arguments(id, name, written, self.errors)?;
        let (op, sort) = (source.ops[id].clone(), &source.sorts[source.ops[id].sort].name);
        let Some(image) = mapping.sorts[op.sort] else {
            return self.errors.fail(
                name.span,
                format!("`{sort}` is erased, so `{name}` has no image; remove this clause"),
            );
        };
        if images[id].is_some() {
            return self.errors.fail(
                name.span,
                format!(
                    "`{name}` has a clause already, and an operation has only one; remove this"
                ),
            );
        }
        let mut seen: Vec<&Name> = Vec::new();
        for part in left.parts().into_iter().skip(1) {
            match part {
                Term::Name(meta) if meta.is_capital() && !seen.contains(&meta) => seen.push(meta),
                Term::Name(meta) if meta.shown() == "_" => {}
                Term::List(items, _) if matches!(items[..], [Term::Each(..)]) => {}
                Term::Each(..) | Term::Entry(_) => {}
                _ => return self.errors.fail(part.span(), format!("a clause is for every `{name}`, so it cannot look into an argument; write a new metavariable here")),
            }
        }
        let groups = Vec::from_iter(
            written.iter().flat_map(|it| &it.0).filter(|it| matches!(it, Binder::Group(_))),
        );
        if let Some(at) = (0..groups.len())
            .find(|at| groups[..*at].iter().any(|it| it.name() == groups[*at].name()))
        {
            return self.errors.fail(groups[at].span(), format!("a clause is for every `{name}`, and two of its groups may differ in width; give this one another name"));
        }
        images[id] = Some(Image::Clause(self.check(
            name.span,
            (&op.args, image),
            written.to_vec(),
            right,
        )?));
        Ok(())
    }

    fn help(
        &mut self,
        name: &Name,
        read: impl FnOnce(&mut Self, &Rule) -> Result<Help>,
    ) -> Result<()> {
        let Translation { source, mapping, help, .. } = &*self.translation;
        let Some(id) = source.rules.iter().position(|rule| rule.name() == name) else {
            let mend = match source.equations.iter().any(|it| it.name() == name) {
                true => "; it is an equation, which has to hold between the images as they are"
                    .to_owned(),
                false => suggest(
                    &name.text,
                    source.rules.iter().map(|it| &it.name().text),
                    "remove this line",
                ),
            };
            return self.errors.fail(name.span, format!("the source has no rule `{name}`{mend}"));
        };
        let rule = source.rules[id].clone();
        if mapping.judgments[rule.conclusion.judgment].is_none() {
            return self.errors.fail(
                name.span,
                format!("what `{name}` concludes is erased, so it has no action; remove this line"),
            );
        }
        if !matches!(help[id], Help::None) {
            return self
                .errors
                .fail(name.span, format!("`{name}` has a line already; remove one of the two"));
        }
        self.translation.help[id] = read(self, &rule)?;
        Ok(())
    }

    fn via(&mut self, name: &Name, rule: &Rule, terms: &[Term]) -> Result<Help> {
        let Translation { source, mapping, .. } = &*self.translation;
        let judgment = rule.conclusion.judgment;
        let Some(sort) = mapping.judgments[judgment].filter(|_| source.is_step(judgment)) else {
            return self.errors.fail(name.span, format!("`via` lists the terms of a path, and `{name}` concludes no step; use `by` and a function"));
        };
        let (mut args, mut written) = (Vec::new(), Vec::<Argument>::new());
        for (id, meta) in rule.metas.iter().enumerate().filter(|(_, it)| it.name.is_capital()) {
            let groups = meta.deps.iter().filter_map(|dep| rule.binders[*dep].group);
            if groups.clone().any(|names| rule.metas[names].repeats > 0) {
                continue;
            }
            args.extend(
                groups.map(|names| (names, Arg { binders: Vec::new(), kind: Kind::Names })),
            );
            args.push((id, Arg { binders: rule.binds(&meta.deps), kind: meta.kind }));
            let binder = |dep: &usize| match &rule.binders[*dep] {
                _ if meta.context.is_some() && meta.deps.last() == Some(dep) => {
                    Binder::One(Checker::hole(&meta.name))
                }
                own if own.group.is_some() => Binder::Group(name.with(&own.name.text)),
                own => Binder::One(name.with(&own.name.text)),
            };
            let repeat =
                |term, _| Term::List(vec![Term::Each(Box::new(term), name.span)], name.span);
            let term = (0..meta.repeats).fold(Term::Name(name.with(&meta.name.text)), repeat);
            written.push((meta.deps.iter().map(binder).collect(), term));
        }
        let declared = Vec::from_iter(args.iter().map(|(_, arg)| arg.clone()));
        let check = |term: &Term| self.check(term.span(), (&declared, sort), written.clone(), term);
        let stops = Vec::from_iter(terms.iter().map(check));
        Ok(Help::Via(args, stops.into_iter().collect::<std::result::Result<_, Reported>>()?))
    }
}
