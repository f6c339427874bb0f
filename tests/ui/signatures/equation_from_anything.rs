redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({i64}), add(Term, Term), zero }
        equation grow { T => add(zero, T) }
    }
}

fn main() {}
