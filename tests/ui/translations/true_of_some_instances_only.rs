redmon::reduction_signature! {
    signature core {
        sort Term { a, b, num({u8}), tuple([Term]), record([{u8} => Term]), head(Term), test(Term), pos(Term), uses(Term.Term) }
        sort Conf { conf([{u8} => Term], Term) }
        judgment value(in Term);
        rule value { value(a) }
        context E: Term { head(E); }

        rule head { head(tuple([T, _...])) ~> T }
        rule test { not value(T) --- test(T) ~> b }
        rule pos  { where {N > 0} --- pos(num(N)) ~> a }
        rule uses { x in T --- uses(x. T) ~> a }
        rule get  { conf([L => V, ..H], E[num(L)]) ~> conf([L => V, ..H], E[V]) }
    }

    signature more extends core {
        sort Term { all([Term]), row([{u8} => Term]), check(Term), sure({u8}), any(Term.Term) }
        sort Conf { two({u8}, {u8}) }

        rule empty_sequence { all([T...]) ~> a }
        rule order_of_keys  { row([L => T, ..Rest]) ~> T }
        rule negation       { check(T) ~> b }
        rule condition      { sure(N) ~> a }
        rule occurrence     { any(x. T) ~> a }
        rule equal_keys     { two(K, L) ~> conf([K => a, L => b], b) }
    }

    translation Hopeful: more -> core {
        all([T...]) => head(tuple([T..., a]));
        row([(L => T)...]) => head(tuple([T...]));
        check(T) => test(T);
        sure(N) => pos(num(N));
        any(x. T) => uses(x. T);
        two(K, L) => conf([K => a, L => b], num(L));
    }
}

fn main() {}
