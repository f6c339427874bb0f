redmon::reduction_signature! {
    pub signature calculus {
        sort Term { tag({u8}, Term) }
        congruence tag[0];
    }
}

fn main() {}
