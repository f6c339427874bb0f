redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({i64}), add(Term, Term), zero }
        congruence zero, add[2];
    }
}

fn main() {}
