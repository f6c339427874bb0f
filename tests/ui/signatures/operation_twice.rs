redmon::reduction_signature! {
    pub signature calculus {
        sort Term { zero }
        sort Type { zero }
    }
}

fn main() {}
