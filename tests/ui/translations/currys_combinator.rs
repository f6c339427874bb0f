redmon::reduction_signature! {
    signature lambda {
        sort Term { app(Term, Term), abs(Term.Term) }
        notation app(T, U) = "{T} {U}", left 10;
        notation abs(x. T) = "λ{x}. {T}";
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs, app;
    }

    signature fixpoint extends lambda {
        sort Term { fix(Term.Term) }
        rule fix_exp { fix(x. T) ~> T{x := fix(x. T)} }
        congruence fix;
    }

    translation Curry: fixpoint -> lambda {
        let y = abs(f. app(abs(a. app(f, app(a, a))), abs(a. app(f, app(a, a)))));

        fix(x. T) => app(y, abs(x. T));
    }
}

// No error follows from the first.
fn main() {
    let term: fixpoint::Term = "fix(x. x)".parse().unwrap();
    println!("{}", <fixpoint::Sig as redmon::Signature>::fold(&Curry, &term));
}
