redmon::reduction_signature! {
    pub signature calculus {
        sort Term { list({Vec<u8>}) }
    }
}

fn main() {}
