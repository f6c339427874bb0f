redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        notation T = "({T})";
    }
}

fn main() {}
