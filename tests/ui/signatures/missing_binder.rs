redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule body { abs(T) ~> T }
    }
}

fn main() {}
