redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), tuple([Term]) }
        context E: Term {
            app(E, E);
            tuple([E...]);
        }
    }
}

fn main() {}
