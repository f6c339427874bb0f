redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), unit }
        sort Statement { print(Term), seq(Statement, Statement) }
        judgment value(in Term);
        function same(Term) -> Term { same(T) = T; }
        context E: Term { app(E, _); }
        context Tested: Term { value(Tested) --- app(Tested, _); }
        context Bare: Term { E; }
        context Calling: Term { app(Calling, same(unit)); }
        context Whole: Statement { print(E); }
        context S: Statement[Term] extends E { seq(S, _); }
        context small: Term {}
        context Orphan: Term extends F {}
    }
}

fn main() {}
