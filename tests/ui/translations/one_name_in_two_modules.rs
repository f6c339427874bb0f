mod small {
    const LIMIT: u8 = 9;

    redmon::reduction_signature! {
        pub signature bounded {
            sort Term { ok, num({u8}) }
            rule ok { where {N < LIMIT} --- num(N) ~> ok }
        }
    }
}

mod large {
    const LIMIT: u8 = 99;

    redmon::reduction_signature! {
        pub signature bounded {
            sort Term { ok, num({u8}) }
            rule ok { where {N < LIMIT} --- num(N) ~> ok }
        }
    }
}

redmon::reduction_signature! {
    translation Same: large::bounded -> small::bounded {}
}

fn main() {}
