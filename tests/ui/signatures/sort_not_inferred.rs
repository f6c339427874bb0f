redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Type, Term.Term) }
        sort Type { int, arrow(Type, Type) }
        judgment of(in Term, out Type);
        rule refl { T ~> T }
    }
}

fn main() {}
