redmon::reduction_signature! {
    pub signature calculus {
        sort Term { unit, num({i64}), check(Term) }
        judgment of(in Term, out Term);
        rule output { not of(T, A) --- check(T) ~> A }
        rule comparison { not T = unit --- check(T) ~> T }
        rule condition { not where {N > 0} --- num(N) ~> unit }
        rule conclusion { not of(unit, unit) }
    }
}

fn main() {}
