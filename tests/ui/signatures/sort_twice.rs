redmon::reduction_signature! {
    pub signature calculus {
        sort Term { a }
        sort Term { b }
    }
}

fn main() {}
