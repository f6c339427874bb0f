redmon::reduction_signature! {
    pub signature calculus {
        sort Term { num(i64) }
    }
}

fn main() {}
