redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule trans { T ~> U, U ~> W --- T ~> W }
    }
}

fn main() {}
