//! The calculi of the paper. All that add no operation share the term type `lambda::Term`.

redmon::reduction_signature! {
    /// λ-terms, with no reduction.
    pub signature terms {
        sort Term { app(Term, Term), abs(Term.Term) }

        notation app(T, U) = "{T} {U}", left 10;
        notation abs(x. T) = "λ{x}. {T}" | "\\{x}. {T}";
    }

    /// β at the root only.
    pub signature top_beta extends terms {
        rule beta { app(abs(x. T), U) ~> T{x := U} }
    }

    /// β at the head of a chain of applications.
    pub signature weak_head extends top_beta {
        congruence app[0];
    }

    /// β anywhere.
    pub signature lambda extends top_beta {
        congruence abs, app;
    }

    /// β at several disjoint places at once. As in the paper, there is no reflexivity, so both
    /// sides of an application have to step.
    pub signature parallel extends top_beta {
        congruence abs;

        rule app_both {
            T ~> T2, U ~> U2
            -------------------------
            app(T, U) ~> app(T2, U2)
        }
    }

    /// β anywhere, and a fixpoint operator.
    pub signature fixpoint extends lambda {
        sort Term { fix(Term.Term) }

        notation fix(x. T) = "μ{x}. {T}";

        rule fix_exp { fix(x. T) ~> T{x := fix(x. T)} }
        congruence fix;
    }

    /// β anywhere, and a step in a substituted term is one step, however often it was copied.
    pub signature unary extends lambda {
        #[manual]
        rule subst_cong {
            T ~> T2
            --------------------------
            U{x := T} ~> U{x := T2}
        }
    }

    /// Kesner's λex: the λ-calculus with explicit substitutions.
    pub signature explicit extends lambda {
        sort Term { esubst(Term.Term, Term) }

        notation esubst(x. T, U) = "{T}[{x}/{U}]";

        equation exchange {
            y notin U, x notin V
            ---------------------------------------------------------------
            esubst(y. esubst(x. T, U), V) = esubst(x. esubst(y. T, V), U)
        }

        #[replace]
        rule beta     { app(abs(x. T), U) ~> esubst(x. T, U) }
        rule gc       { x notin T --- esubst(x. T, U) ~> T }
        rule var      { esubst(x. x, U) ~> U }
        rule push_app { esubst(x. app(T, U), V) ~> app(esubst(x. T, V), esubst(x. U, V)) }
        rule push_abs { esubst(x. abs(y. T), V) ~> abs(y. esubst(x. T, V)) }

        rule compose {
            y in U
            ----------------------------------------------------------------------------
            esubst(y. esubst(x. T, U), V) ~> esubst(x. esubst(y. T, V), esubst(y. U, V))
        }

        congruence esubst;
    }

    /// λ-terms modulo β and η.
    pub signature beta_eta extends terms {
        equation beta { app(abs(x. T), U) => T{x := U} }
        equation eta  { x notin T --- abs(x. app(T, x)) => T }
    }

    /// Every rule of the paper's figure "Examples of reduction rules".
    pub signature figure extends terms {
        sort Term { fix(Term.Term) }

        rule refl       { T ~> T }
        #[manual]
        rule trans      { T ~> U, U ~> W --- T ~> W }
        rule abs_cong   { T ~> U --- abs(x. T) ~> abs(x. U) }
        rule app_both   { T ~> T2, U ~> U2 --- app(T, U) ~> app(T2, U2) }
        rule app_left   { T ~> T2 --- app(T, U) ~> app(T2, U) }
        rule app_right  { U ~> U2 --- app(T, U) ~> app(T, U2) }
        rule beta       { app(abs(x. T), U) ~> T{x := U} }
        rule fix_exp    { fix(x. T) ~> T{x := fix(x. T)} }
        rule eta_exp    { T ~> abs(x. app(T, x)) }
        rule eta        { x notin T --- abs(x. app(T, x)) ~> T }
    }
}
