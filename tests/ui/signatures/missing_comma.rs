redmon::reduction_signature! {
    pub signature calculus {
        sort Term { zero s(Term) }
        rule down { s(zero) ~> zero }
    }
}

fn main() {}
