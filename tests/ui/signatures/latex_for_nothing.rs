redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), num({i64}), tuple([Term]) }
        function size(Term) -> {i64} { size(num(N)) = {N.abs()}; }
        context E: Term { app(E, _); }
        latex T = "t";
        latex ap(T, U) = "#T #U";
        latex size(num(N)) = "|#N|";
        latex num(N) ~> U = r"#N \to #U";
        latex E = "C", left 1;
        latex app(T, U);
    }
}

fn main() {}
