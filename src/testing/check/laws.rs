//! The laws that make a fold a morphism of reduction monads.

use super::report::indent;
use super::run::{Fault, Plan, Trial};
use super::{Check, Image, Images};
use crate::testing::case::{Case, Domain, Source, Subject};
use crate::{Judgment, Limits, Name, Signature, Sort, Term, Translation, Witness};
use redmon_runtime::untyped::spec::{JudgmentId, SortId};
use redmon_runtime::untyped::{Node, Shape, Theory};
use std::rc::Rc;

/// A [`Translation`] of all that `Parts` lists, into values that are [`Image`]s.
///
/// `Parts` is a term type, a witness type, or a tuple of up to eight. Tuples may nest.
#[diagnostic::on_unimplemented(
    message = "the laws of `{Self}` cannot be checked on `{Parts}`",
    note = "pass `Sig::morphism(model)`, and list term and witness types of its source",
    note = "their images must implement `check::Image`"
)]
pub trait Translates<Parts> {
    #[doc(hidden)]
    fn list<'a>(translation: &Rc<Self>, laws: &mut Laws<'a>)
    where
        Self: 'a;
}

/// Checks that a translation commutes with substitution, respects the equations, and gives each rule
/// the right ends, as in `lawful::<(Term, TermStep)>(Sig::morphism(model))`.
///
/// `Parts` lists every sort of the source, and the judgments whose witnesses are to be checked.
pub fn lawful<'a, Parts>(translation: impl Translates<Parts> + 'a) -> Check<'a, ()> {
    let mut laws = Laws { sorts: Vec::new(), judgments: Vec::new() };
    Translates::list(&Rc::new(translation), &mut laws);
    Check { plan: laws.plan(), typed: |_| () }
}

/// A translation on the subjects of one type, which it hides.
trait Fold {
    /// Adds the image of a subject, as that of a variable.
    fn bind(&self, images: &mut Images, variable: Name, subject: &Subject) -> Result<(), Fault>;

    /// Compares the image of `one` with that of `other` under `images`. Shows both if they differ.
    fn compare(
        &self,
        one: &Subject,
        other: (&Subject, &Images),
        limits: &Limits,
    ) -> Result<Option<[String; 2]>, Fault>;
}

struct Typed<F, T> {
    translation: Rc<F>,
    typed: fn(&Subject) -> T,
}

impl<T, F: Translation<T, Image: Image>> Typed<F, T> {
    fn image(&self, subject: &Subject) -> Result<F::Image, Fault> {
        self.translation.apply(&(self.typed)(subject)).map_err(|error| Fault::from_error(&error))
    }
}

impl<T, F: Translation<T, Image: Image>> Fold for Typed<F, T> {
    fn bind(&self, images: &mut Images, variable: Name, subject: &Subject) -> Result<(), Fault> {
        self.image(subject).map(|image| images.insert(variable, image))
    }

    fn compare(
        &self,
        one: &Subject,
        (other, images): (&Subject, &Images),
        limits: &Limits,
    ) -> Result<Option<[String; 2]>, Fault> {
        let other = self.image(other)?.substitute_images(images);
        let one = self.image(one)?;
        let differ = !one.same(&other, limits)?;
        Ok(differ.then(|| [one, other].map(|image| indent(&format!("{image:?}")))))
    }
}

struct Part<'a> {
    theory: &'static Theory,
    id: u16,
    fold: Box<dyn Fold + 'a>,
}

/// The parts that were listed.
#[doc(hidden)]
pub struct Laws<'a> {
    sorts: Vec<Part<'a>>,
    judgments: Vec<Part<'a>>,
}

impl<K: Sort, F: Translation<Term<K>, Image: Image>> Translates<Term<K>> for F {
    fn list<'a>(translation: &Rc<F>, laws: &mut Laws<'a>)
    where
        F: 'a,
    {
        let typed = |subject: &Subject| Term::<K>::from_node(subject.term().clone());
        let fold = Box::new(Typed { translation: translation.clone(), typed });
        laws.sorts.push(Part { theory: K::Sig::theory(), id: K::ID, fold });
    }
}

impl<J: Judgment, F: Translation<Witness<J>, Image: Image>> Translates<Witness<J>> for F {
    fn list<'a>(translation: &Rc<F>, laws: &mut Laws<'a>)
    where
        F: 'a,
    {
        let typed = |subject: &Subject| Witness::<J>::from_proof(subject.proof().clone());
        let fold = Box::new(Typed { translation: translation.clone(), typed });
        laws.judgments.push(Part { theory: J::Sig::theory(), id: J::ID, fold });
    }
}

macro_rules! tuples {
    ($last:ident) => {};
    ($first:ident $($rest:ident)+) => {
        impl<F, $first, $($rest),+> Translates<($first, $($rest),+)> for F
        where
            F: Translates<$first> $(+ Translates<$rest>)+,
        {
            fn list<'a>(translation: &Rc<F>, laws: &mut Laws<'a>)
            where
                F: 'a,
            {
                <F as Translates<$first>>::list(translation, laws);
                $(<F as Translates<$rest>>::list(translation, laws);)+
            }
        }
        tuples!($($rest)+);
    };
}

tuples!(P1 P2 P3 P4 P5 P6 P7 P8);

impl<'a> Laws<'a> {
    fn plan(self) -> Plan<'a> {
        let name = "lawfulness";
        // The terms may be those of a parent, which lacks some rules.
        let theory = self.judgments.first().unwrap_or_else(|| &self.sorts[0]).theory;
        let spec = theory.spec;
        let is_missing = |sort: &SortId| self.sorts.iter().all(|part| part.id != *sort);
        if let Some(sort) = (0..spec.sorts.len() as SortId).find(is_missing) {
            let sort = spec.sort_name(sort);
            return Plan::unsuitable(name, format!("list every sort; `{sort}` is missing"));
        }
        let domains = (self.sorts.iter().map(|part| Domain::Terms(part.id)))
            .chain(spec.equations.iter().map(Domain::Instances))
            .chain(self.judgments.iter().map(|part| Domain::Witnesses(part.id)));
        let sources = domains.map(|domain| {
            let substitutes = !matches!(domain, Domain::Instances(_));
            Source { open: true, substitutes, ..Source::new(theory, domain).sized(20) }
        });
        let sources = sources.collect();
        let rules = if self.judgments.is_empty() { &[] } else { spec.rules };
        let mut plan = Plan::new(name, sources, move |trial, case| self.test(trial, case));
        plan.watched.rules.extend(rules.iter().chain(spec.equations.iter().map(|law| &law.rule)));
        plan
    }

    fn sort(&self, term: &Node) -> &dyn Fold {
        let part = self.sorts.iter().find(|part| Some(part.id) == term.sort());
        &*part.expect("every sort is listed").fold
    }

    fn judgment(&self, id: JudgmentId) -> &dyn Fold {
        &*self.judgments.iter().find(|part| part.id == id).expect("only these are generated").fold
    }

    fn test(&self, trial: &Trial<'_>, case: &Case) -> Result<(), Fault> {
        match trial.source.domain {
            Domain::Instances(equation) => {
                self.test_equation(equation.rule.name, case.proof().args(), &trial.source.limits)
            }
            _ => self.test_substitution(case, &trial.source.limits),
        }
    }

    fn test_equation(&self, name: &str, sides: &[Node], limits: &Limits) -> Result<(), Fault> {
        let [left, right] = [0, 1].map(|side| Subject::Term(sides[side].clone()));
        match self.sort(&sides[0]).compare(&left, (&right, &Images::default()), limits)? {
            None => Ok(()),
            Some([left, right]) => Err(Fault::Wrong(format!(
                "the model breaks equation `{name}`: one side becomes\n{left}\nand the other\n{right}"
            ))),
        }
    }

    /// Translating a witness checks the ends of its rules on the way.
    fn test_substitution(&self, case: &Case, limits: &Limits) -> Result<(), Fault> {
        let mut images = Images::default();
        for (variable, term) in &case.substitution {
            if let Shape::Free(name, _) = variable.shape() {
                let (name, subject) = (name.get::<Name>().clone(), Subject::Term(term.clone()));
                self.sort(term).bind(&mut images, name, &subject)?;
            }
        }
        let (fold, substituted) = match &case.subject {
            Subject::Proof(proof) => {
                (self.judgment(proof.judgment()), Subject::Proof(case.substituted(proof)))
            }
            _ => (self.sort(case.term()), Subject::Term(case.substituted(case.term()))),
        };
        match fold.compare(&substituted, (&case.subject, &images), limits)? {
            None => Ok(()),
            Some([before, after]) => Err(Fault::Wrong(format!(
                "the model does not commute with substitution: substituting first gives\n{before}\nand translating first gives\n{after}"
            ))),
        }
    }
}
