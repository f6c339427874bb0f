redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term) }
        context E: Term { app(_, _); }
    }
}

fn main() {}
