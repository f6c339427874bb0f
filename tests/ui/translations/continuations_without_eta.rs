redmon::reduction_signature! {
    signature lambda {
        sort Term { app(Term, Term), abs(Term.Term) }
        notation app(T, U) = "{T} {U}", left 10;
        notation abs(x. T) = "λ{x}. {T}";
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs, app;
    }

    signature by_value {
        sort Term { val(Value), app(Term, Term) }
        sort Value { abs(Value.Term) }
        rule beta { app(val(abs(x. T)), val(V)) ~> T{x := V} }
        congruence val, app, abs;
    }

    translation Cps: by_value -> lambda {
        sort Value => Term;
        val(V) => abs(k. app(k, V));
        app(T, U) => abs(k. app(T, abs(f. app(U, abs(a. app(app(f, a), k))))));
    }
}

fn main() {}
