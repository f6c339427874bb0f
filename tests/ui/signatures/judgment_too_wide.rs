redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        judgment wide(in Term, in Term, in Term, in Term, in Term, in Term, in Term, in Term, in Term);
    }
}

fn main() {}
