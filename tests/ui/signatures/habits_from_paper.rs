redmon::reduction_signature! {
    pub signature rules {
        sort Term { num({i64}), add(Term, Term), let(Term, Term.Term) }
        judgment value(in Term);
        judgment of(in Term, out Term);
        rule infix { add(num(N), num(M)) ~> num(N + M) }
        rule compared { N > 0 --- num(N) ~> num(0) }
        rule negated { !value(T) --- add(T, U) ~> U }
        rule many { T ~>* U --- of(T, U) }
        rule square { let(U, x. T) ~> T[x := U] }
        rule typed { num(N) : num(N) }
        notation add(T, U) = "{T} -- {U}", left 1;
    }

    pub signature lists {
        sort Term { tuple(Vec<Term>) }
    }
}

fn main() {}
