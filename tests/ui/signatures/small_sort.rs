redmon::reduction_signature! {
    pub signature calculus {
        sort term { zero }
    }
}

fn main() {}
