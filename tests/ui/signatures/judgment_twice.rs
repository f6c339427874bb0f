redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        judgment value(in Term);
        judgment value(out Term);
    }
}

fn main() {}
