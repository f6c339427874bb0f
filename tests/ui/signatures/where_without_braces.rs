redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({i64}), add(Term, Term), zero }
        rule zero { where N == 0 --- num(N) ~> zero }
    }
}

fn main() {}
