redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        judgment value(Term);
        rule value { value(T) }
    }
}

fn main() {}
