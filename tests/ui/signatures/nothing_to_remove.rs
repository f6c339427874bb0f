redmon::reduction_signature! {
    pub signature parent {
        sort Term { a, b }
        rule step { a ~> b }
    }

    pub signature child extends parent {
        #[remove] rule stpe;
        #[remove] rule step { b ~> a }
    }
}

fn main() {}
