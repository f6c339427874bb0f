redmon::reduction_signature! {
    signature typed {
        sort Term { abs(Type, Term.Term), app(Term, Term) }
        sort Type { unit, arrow(Type, Type) }
        rule beta { app(abs(A, x. T), U) ~> T{x := U} }

        judgment of(in Term, out Type);
        rule of_abs { (of(x, A) |- of(T, B)) --- of(abs(A, x. T), arrow(A, B)) }
        rule of_app { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }
    }

    signature sugar extends typed {
        sort Term { let(Type, Term, Term.Term), id(Type) }
        rule let    { let(A, T, x. U) ~> U{x := T} }
        rule id     { app(id(A), T) ~> T }
        rule of_let { of(T, A), (of(x, A) |- of(U, B)) --- of(let(A, T, x. U), B) }
        rule of_id  { of(id(A), arrow(A, A)) }
    }

    translation Untyped: sugar -> typed {
        let(A, T, x. U) => app(abs(unit, x. U), T);
        id(A) => abs(unit, x. x);
    }
}

fn main() {}
