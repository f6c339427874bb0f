redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule app_0 { app(T, U) ~> T }
        congruence app;
    }
}

fn main() {}
