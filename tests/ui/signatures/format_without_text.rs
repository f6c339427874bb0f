redmon::reduction_signature! {
    pub signature calculus {
        sort Term { zero, id(Term) }
        notation zero = " ";
        notation id(T) = "{T}";
    }
}

fn main() {}
