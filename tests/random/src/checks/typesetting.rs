//! LaTeX.

use super::{Case, Outcome};
use crate::reference::Term;
use crate::translations::laws::{Part, Side, THEORIES};
use redmon::{Witness, latex};

/// Each rule and each inference has its bar, in source that TeX can read.
pub fn latex(case: &mut Case<'_>, term: &Term) -> Outcome {
    let spec = case.subject.theory.spec;
    THEORIES.set(Some([case.subject.theory; 2]));
    assert_eq!(bars(&latex::rules::<Side<0>>()), spec.rules.len() + spec.equations.len());
    assert!(bars(&latex::Excerpt::<Side<0>>::new().assumptions().to_string()) >= spec.rules.len());

    let goal = case.goal(term).unwrap_or_else(|_| case.reference.steps_of(term));
    for proof in case.derivations(&goal, case.expected(&goal)?.len().min(3))? {
        let size = proof.size() as usize;
        let shown = bars(&latex::derivation(&Witness::<Part<0, 0>>::from_proof(proof)));
        assert!(shown == size || size > 100, "{shown} of {size} inferences");
    }
    Ok(())
}

fn bars(source: &str) -> usize {
    let unescaped = source.replace(r"\{", "").replace(r"\}", "");
    assert_eq!(unescaped.matches('{').count(), unescaped.matches('}').count(), "{source}");
    assert!(source.chars().all(|it| it.is_ascii_graphic() || " \n".contains(it)), "{source}");
    source.matches(r"\redmoninfer{").count()
}
