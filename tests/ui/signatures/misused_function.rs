redmon::reduction_signature! {
    pub signature calculus {
        sort Term { unit, pair(Term, Term) }
        function first(Term) -> Term {
            first(pair(T, _)) = T;
            second(pair(_, U)) = U;
        }
        function size(Term) { size(_) = 1; }
        rule matched { pair(first(T), unit) ~> T }
        rule too_many { pair(T, U) ~> first(T, U) }
        rule as_judgment { first(T) --- pair(T, T) ~> T }
    }
}

fn main() {}
