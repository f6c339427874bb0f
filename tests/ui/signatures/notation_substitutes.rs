redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        notation abs(x. T{x := U}) = "{x} {T} {U}";
    }
}

fn main() {}
