redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Type, Term.Term) }
        sort Type { int, arrow(Type, Type) }
        judgment of(in Term, out Type);
        rule of_app { of(T, arrow(A, B)), of(A, U) --- of(app(T, U), B) }
        rule of_int { of(int, int) }
    }
}

fn main() {}
