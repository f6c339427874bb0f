redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Trem) }
        rule first { app(T, U) ~> T }
        congruence app;
    }
}

fn main() {}
