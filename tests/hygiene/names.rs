//! Sorts, operations and rules named like keywords, or like what is generated.

use redmon::prelude::*;

reduction_signature! {
    pub signature keywords {
        sort Model { type, new(Model), view(Path), var({String}), fold(X.Model), self, super, crate, gen, r#fn }
        sort Path { if(Model), ref, rules, model, sorts, paths, judgments, size(Option), clone, default }
        sort X { x1 }
        sort S { s1(S.S.Algebra) }
        sort Option { some(Name), none }
        sort Name {}
        sort Algebra { node(M), proof }
        sort M { folder, where(M), in, sort, rule }

        judgment match(in Model, out Path);
        judgment loop;

        rule type  { new(type) ~> self }
        rule new   { new(Type) ~> Type }
        rule self  { match(Self, Premise) --- new(new(Self)) ~> view(Premise) }
        rule view  { match(type, ref) }
        rule var   { var(X) ~> var(X) }
        rule fold  { fold(s. Fn) ~> Fn }
        rule Model { loop }
        rule where { where(sort) ~> rule, }
        rule apply { s1(a. b. Proof) ~> s1(b. a. Proof) }
        congruence if, view;
    }
}

struct Same;

impl keywords::model::Algebra for Same {
    type Model = keywords::Model;
    type Path = keywords::Path;
    type X = keywords::X;
    type S = keywords::S;
    type Option = keywords::Option;
    type Name = keywords::Name;
    type Algebra = keywords::Algebra;
    type M = keywords::M;
    reuse!(keywords: operations);
}

impl keywords::model::Model for Same {
    type ModelStep = keywords::ModelStep;
    type PathStep = keywords::PathStep;
    type SStep = keywords::SStep;
    type MStep = keywords::MStep;
    type LoopProof = keywords::LoopProof;
    type MatchProof = keywords::MatchProof;
    reuse!(keywords: rules);
}

#[test]
fn such_names_work() {
    let term: keywords::Model = "view(if(new(type)))".parse().unwrap();
    let step = keywords::Sig::steps(&term).first().unwrap().unwrap();
    assert_eq!(step.target(), keywords::view(keywords::r#if(keywords::self_())));
    assert_eq!(keywords::Sig::fold(&Same, &step), Ok(step));
    assert!(matches!(
        keywords::var::<Name, redmon::Top>("a".into()).view(),
        keywords::ModelView::Var(_)
    ));
    assert!(matches!(<keywords::Model>::var("a").view(), keywords::ModelView::Var_(_)));
}
