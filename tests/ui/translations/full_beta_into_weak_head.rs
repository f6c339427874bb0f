redmon::reduction_signature! {
    signature lambda {
        sort Term { app(Term, Term), abs(Term.Term) }
        notation app(T, U) = "{T} {U}", left 10;
        notation abs(x. T) = "λ{x}. {T}";
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        congruence abs, app;
    }

    signature weak_head extends lambda {
        #[remove] rule abs_0;
        #[remove] rule app_1;
    }

    translation Weaken: lambda -> weak_head {}
}

fn main() {}
