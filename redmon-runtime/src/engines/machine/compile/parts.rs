//! Questions about a rule's patterns that look through `...`.

use crate::terms::spec::{MetaId, Pat, Premise, Rule, Spec};

/// Whether both are one metavariable, or elements of it.
pub fn is_same(rule: &Rule, a: MetaId, b: MetaId) -> bool {
    a == b || (rule.meta(a).name == rule.meta(b).name && rule.meta(a).name != "_")
}

/// How often a metavariable or its elements stand in a pattern.
pub fn uses(rule: &Rule, pat: &Pat, meta: MetaId) -> usize {
    let own = match pat {
        Pat::Meta(own, _) | Pat::Plug(own, _) | Pat::Spread(own, _) => is_same(rule, *own, meta),
        Pat::Expr(expr) => expr.reads.iter().any(|own| is_same(rule, *own, meta)),
        _ => false,
    };
    usize::from(own) + pat.children().iter().map(|it| uses(rule, it, meta)).sum::<usize>()
}

/// Whether a premise looks at a metavariable or its elements, if only to count them.
pub fn needs(rule: &Rule, premise: &Premise, meta: MetaId) -> bool {
    let is_own = |other: &MetaId| is_same(rule, *other, meta);
    match premise.once() {
        Premise::Where(expr) => expr.reads.iter().chain(expr.binds).any(is_own),
        Premise::Occurs(_, own) | Premise::Absent(_, own) => is_own(own),
        Premise::Key(test) => is_own(&test.key) || is_own(&test.map),
        _ => patterns(premise).any(|pat| uses(rule, pat, meta) > 0),
    }
}

pub fn patterns(premise: &Premise) -> impl Iterator<Item = &'static Pat> + use<> {
    let (assumptions, own): (&[_], &[_]) = match premise.once() {
        Premise::Holds(part) | Premise::Not(part) => (part.assumptions, part.claim.args),
        Premise::Equal(sides) | Premise::Differ(sides) => (&[], sides.sides),
        _ => (&[], &[]),
    };
    assumptions.iter().flat_map(|claim| claim.args).chain(own)
}

pub fn any(pat: &Pat, test: &dyn Fn(&Pat) -> bool) -> bool {
    test(pat) || pat.children().iter().any(|child| any(child, test))
}

pub fn metas(pat: &'static Pat) -> Vec<MetaId> {
    let mut found = Vec::new();
    pat.walk(&mut |part| {
        found.extend(if let Pat::Meta(id, _) | Pat::Plug(id, _) = part { Some(*id) } else { None })
    });
    found
}

pub fn inputs(spec: &Spec, rule: &Rule) -> impl Iterator<Item = &'static Pat> + Clone + use<> {
    spec.judgment(rule.conclusion.judgment).inputs(rule.conclusion.args)
}

/// Whether building one pattern gives what the other has matched, outside any `...`.
pub fn rebuilds(rule: &Rule, built: &Pat, matched: &Pat) -> bool {
    let is_like = match (built, matched) {
        (Pat::Op(f, xs, _), Pat::Op(g, ys, _)) => (f, xs) == (g, ys),
        (Pat::Meta(a, _), Pat::Meta(b, _)) => is_same(rule, *a, *b),
        (Pat::Each(..), Pat::Each(..)) | (Pat::Entry { .. }, Pat::Entry { .. }) => true,
        (Pat::Var(..) | Pat::Expr(_), _) => built == matched,
        _ => false,
    };
    let (xs, ys) = (built.children(), matched.children());
    is_like && xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| rebuilds(rule, x, y))
}
