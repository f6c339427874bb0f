redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule same { abs(X. T) ~> abs(X. T) }
    }
}

fn main() {}
