redmon::reduction_signature! {
    pub signature calculus {
        sort Term { tuple([Term]), table([[Term]]), fun([Term].Term), call(Term, [Term]) }
        judgment value(in Term);
        rule none { tuple([T...]) ~> T }
        rule too_few { table([[T...]...]) ~> tuple([T...]) }
        rule premise { value(V) --- value(tuple([V...])) }
        rule group { call(fun([x...]. T), [V]) ~> T{x := V} }
        notation tuple([T...]) = "<{T}>";
    }
}

fn main() {}
