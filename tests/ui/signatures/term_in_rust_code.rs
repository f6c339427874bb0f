redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({i64}), add(Term, Term), zero }
        rule add { add(num(N), T) ~> num({N + T}) }
    }
}

fn main() {}
