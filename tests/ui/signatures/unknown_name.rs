redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({i64}), add(Term, Term), zero }
        rule unit { add(zreo, T) ~> T }
    }
}

fn main() {}
