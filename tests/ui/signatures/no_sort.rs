redmon::reduction_signature! {
    pub signature calculus {
    }
}

fn main() {}
