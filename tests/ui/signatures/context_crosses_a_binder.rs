redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term), top(Term) }
        context E: Term { app(E, _); abs(x. E); }
        rule anywhere { T ~> U --- top(E[T]) ~> top(E[U]) }
    }
}

fn main() {}
