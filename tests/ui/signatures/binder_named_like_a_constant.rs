redmon::reduction_signature! {
    pub signature calculus {
        sort Term { z, abs(Term.Term) }
        rule same { abs(z. T) ~> z }
    }
}

fn main() {}
