redmon::reduction_signature! {
    pub signature calculus {
        sort Sig { a }
        sort Term { app_0, app0 }
        sort TermView {}
    }
}

fn main() {}
