redmon::reduction_signature! {
    signature lambda {
        sort Term { app(Term, Term), abs(Term.Term) }
        notation app(T, U) = "{T} {U}", left 10;
        notation abs(x. T) = "λ{x}. {T}";
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs, app;
    }

    signature pairs extends lambda {
        sort Term { pair(Term, Term), fst(Term), snd(Term) }
        rule fst { fst(pair(T, U)) ~> T }
        rule snd { snd(pair(T, U)) ~> U }
        congruence pair, fst, snd;
    }

    translation Swapped: pairs -> lambda {
        pair(T, U) => abs(f. app(app(f, T), U));
        fst(P) => app(P, abs(a. abs(b. b)));
        snd(P) => app(P, abs(a. abs(b. a)));
    }
}

fn main() {}
