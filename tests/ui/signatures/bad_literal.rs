redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({i64}), add(Term, Term), zero }
        rule one { num("1") ~> zero }
    }
}

fn main() {}
