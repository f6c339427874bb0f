redmon::reduction_signature! {
    signature lambda {
        sort Term { app(Term, Term), abs(Term.Term) }
        notation app(T, U) = "{T} {U}", left 10;
        notation abs(x. T) = "λ{x}. {T}";
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs, app;
    }

    signature typed {
        sort Term { abs(Type, Term.Term), app(Term, Term), zip([Term], [Term]), one, two }
        sort Type { int }
        judgment of(in Term, out Type);
        rule of_one { of(one, int) }
        rule beta { app(abs(A, x. T), U) ~> T{x := U} }
    }

    translation Sorts: typed -> lambda {
        sort Trem => Term;
        erase off;
    }

    translation Clauses: typed -> lambda {
        erase Type, of;
        let Id = abs(x. x);
        abs(A, x. T) => app(A, abs(x. T));
        app(abs(A, x. T), U) => U;
        zip(T) => T;
        one => lam(x. x);
        two => U;
        int => one;
        rule bta via one;
        rule of_one by of_one;
        rule beta through one;
    }

    translation Missing: typed -> lambda {
        erase Type;
    }

    translation Incomplete: typed -> lambda {
        erase Type, of;
    }

    translation Partial: typed -> typed {
        zip([T...], [U...]) => zip([app(T, U)...], []);
    }

    translation Detour: typed -> typed {
        rule beta via app(U, U);
    }
}

fn main() {}
