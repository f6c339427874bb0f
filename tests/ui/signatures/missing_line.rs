redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule left { T ~> T2, app(T, U) ~> app(T2, U) }
    }
}

fn main() {}
