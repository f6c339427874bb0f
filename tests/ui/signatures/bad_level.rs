redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        notation app(T, U) = "{T} {U}", lfet 10;
        notation abs(x. T) = "λ{x}. {T}", right high;
    }
}

fn main() {}
