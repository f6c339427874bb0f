redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Type, Term.Term) }
        sort Type { int, arrow(Type, Type) }
        judgment of(in Term, out Type);
        rule of_app { (of(U, int) |- of(T, B)) --- of(app(T, U), B) }
    }
}

fn main() {}
