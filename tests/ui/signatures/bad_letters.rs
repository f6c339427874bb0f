redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), num({i64}), tuple([Term]) }
        sort Type { int }
        context E: Term { app(E, _); }
        letters Term = T, T2, E;
        letters Type = A as "T";
        letters {i64} = n;
        letters {i32} = N;
        letters [{i64} => Term] = H;
        letters Trem = U;
        letters Type = ;
        letters Type = B as tau;
    }
}

fn main() {}
