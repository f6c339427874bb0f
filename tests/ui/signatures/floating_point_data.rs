redmon::reduction_signature! {
    pub signature calculus {
        sort Term { real({f32}) }
    }
}

fn main() {}
