redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), top(Term), tuple([Term]), unit }
        context E: Term { app(E, _); }
        rule repeated { tuple([E[unit]...]) ~> unit }
        rule unfilled { top(E[unit]) ~> E }
        rule undeclared { top(K[unit]) ~> unit }
        rule endless { T ~> U --- E[T] ~> E[U] }
        congruence E[0];
    }
}

fn main() {}
