redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({i64}), add(Term, Term), zero }
        equation absorb { add(zero, T) = zero }
    }
}

fn main() {}
