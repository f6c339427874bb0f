redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({i64}), add(Term, Term), zero }
        rule count { 0 ~> 1 }
    }
}

fn main() {}
