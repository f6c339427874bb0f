redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({i64}), size(Term) }
        rule size { size(num(N)) ~> num({N.abs()}) }
        latex {N.abz()} = "|#N|";
    }
}

fn main() {}
