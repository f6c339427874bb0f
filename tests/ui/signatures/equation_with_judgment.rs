redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({i64}), add(Term, Term), zero }
        equation unit { T ~> U --- add(zero, T) = U }
    }
}

fn main() {}
