redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule inner { abs(x. abs(x. T)) ~> abs(x. T) }
    }
}

fn main() {}
