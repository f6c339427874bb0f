redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Type, Term.Term) }
        sort Type { int, arrow(Type, Type) }
        judgment of(in Term, out Type);
        rule of_abs { (of(y, A) |- of(T, B)) --- of(abs(A, x. T), arrow(A, B)) }
    }
}

fn main() {}
