redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule r { x in U --- app(abs(x. T), U) ~> U }
    }
}

fn main() {}
