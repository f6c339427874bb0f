redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num({}) }
    }
}

fn main() {}
