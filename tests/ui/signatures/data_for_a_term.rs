redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({i64}), add(Term, Term), zero }
        rule unit { add(0, T) ~> T }
    }
}

fn main() {}
