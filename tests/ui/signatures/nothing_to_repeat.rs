redmon::reduction_signature! {
    pub signature calculus {
        sort Term { unit, tuple([Term]), abs(Term.Term), call(Term, [Term]) }
        judgment value(in Term);
        rule built { call(T, []) ~> tuple([T...]) }
        rule constant { unit ~> tuple([unit...]) }
        rule premise { value(T)... --- value(call(T, [])) }
        rule one_variable { call(abs(x. T), [V...]) ~> T{x... := V...} }
        rule conclusion { value(T)... }
        notation call(F, [T...]) = "{F}$(;)*($({T}), *)";
    }
}

fn main() {}
