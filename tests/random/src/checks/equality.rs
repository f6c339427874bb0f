//! Equality modulo the equations.

use super::{Case, Outcome};
use crate::calculus::Kind;
use crate::generate::Dice;
use crate::reference::Term;

pub fn equal(case: &mut Case<'_>, term: &Term) -> Outcome {
    let sort = case.reference.sort(term).unwrap();
    let (subject, normal) = (case.subject, case.reference.normal(term)?);
    let stranger = case.any(Kind::Sort(sort), term.size());
    let others = [relative(case, term)?, relative(case, term)?, altered(case, term), stranger];
    let canonical =
        |term: &Term| case.answered(subject.theory.canonical(&subject.node(term), &case.limits()));
    let (key, form) = (case.reference.key(term)?, canonical(term)?);
    let is_normal = case.reference.class(&subject.term(&form))? == normal;
    assert!(
        is_normal,
        "its canonical form is {}, not {}",
        subject.plain(&form),
        subject.show(&key)
    );
    let mut verdicts = Vec::new();
    for other in &others {
        let expected = case.reference.key(other)? == key;
        for [left, right] in [[term, other], [other, term]] {
            let (nodes, limits) = ([left, right].map(|term| subject.node(term)), case.limits());
            let found = case.answered(subject.theory.equal(&nodes[0], &nodes[1], &limits))?;
            assert_eq!(found, expected, "equal of {:?}", case.show_all([left, right]));
        }
        assert_eq!(canonical(other)? == form, expected, "the class of {}", subject.show(other));
        verdicts.extend((other.alpha() != term.alpha()).then_some(expected));
    }
    verdicts
        .into_iter()
        .for_each(|equal| case.tally.add(if equal { "equal pairs" } else { "unequal pairs" }, 1));
    Ok(())
}

/// A term that some uses of the equations lead to.
fn relative(case: &mut Case<'_>, term: &Term) -> Outcome<Term> {
    let class = case.reference.class(term)?;
    match case.rng.choice(case.reference.reducts(&class)) {
        Some(reduct) if case.rng.bool() => relative(case, &reduct),
        _ => Ok(class[case.rng.usize(..class.len())].substitute(&[])),
    }
}

/// The term with one part replaced.
fn altered(case: &mut Case<'_>, term: &Term) -> Term {
    match (term, case.rng.choice(0..term.args().len())) {
        (Term::Op(op, args), Some(position)) if case.rng.chance(80) => {
            if *op == Term::ENTRY && position == 0 {
                return term.clone();
            }
            let mut args = args.to_vec();
            args[position].1 = altered(case, &args[position].1);
            Term::Op(*op, args.into())
        }
        (Term::Op(Term::LIST | Term::ENTRY, _), _) => term.clone(),
        _ => case.any(case.reference.sort(term).map_or(Kind::Number, Kind::Sort), 1),
    }
}
