redmon::reduction_signature! {
    signature records {
        sort Term { unit, record([({u8}, Term)]) }
    }

    signature lists {
        sort Term { unit, list([Term]), box(Term) }
        rule pairs { list([(T, U)...]) ~> unit }
        rule named { list([T..._1, unit, U..._1]) ~> unit }
    }

    signature boxes {
        sort Term { unit, box(Term) }
        rule other { T != box(_) --- box(T) ~> unit }
    }
}

fn main() {}
