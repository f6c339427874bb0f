redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Type, Term.Term) }
        sort Type { int, arrow(Type, Type) }
        judgment of(in Term, out Type);
        judgment check(in Term, in Type);
        rule infer { check(T, A) --- of(T, A) }
    }
}

fn main() {}
