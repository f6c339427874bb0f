redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule eta { y notin U --- abs(x. app(T, x)) ~> T }
    }
}

fn main() {}
