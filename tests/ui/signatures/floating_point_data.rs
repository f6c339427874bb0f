redmon::reduction_signature! {
    pub signature calculus {
        sort Term { real({f64}) }
    }
}

fn main() {}
