redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        #[manul]
        rule refl { T ~> T }
    }
}

fn main() {}
