redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({1 + 2}) }
    }
}

fn main() {}
