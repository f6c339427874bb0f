redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({i64}), add(Term, Term), zero }
        rule add { add(num(N), num(M)) ~> num({N < M}) }
        rule zero { where {N.is_nought()} --- num(N) ~> zero }
    }
}

fn main() {}
