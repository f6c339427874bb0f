redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        notation app(T, U) = "{T} {U} {T}";
    }
}

fn main() {}
