redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), abs(Term.Term) }
        rule subst_cong { T ~> T2 --- U{x := T} ~> U{x := T2} }
    }
}

fn main() {}
