redmon::reduction_signature! {
    pub signature calculus {
        sort Term { Zero }
        rule stay { zero ~> zero }
    }
}

fn main() {}
