redmon::reduction_signature! {
    pub signature calculus {
        sort Term { par(Term, Term), top(Term), a, b }
        equation commutative { par(T, U) = par(U, T) }
        context E: Term { par(E, _); }
        rule step { top(E[a]) ~> top(E[b]) }
    }
}

fn main() {}
