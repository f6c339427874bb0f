redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({i64}), add(Term, Term), zero }
        equation unit { add(zero, T) ~> T }
    }
}

fn main() {}
