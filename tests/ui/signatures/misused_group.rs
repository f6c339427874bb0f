redmon::reduction_signature! {
    pub signature calculus {
        sort Term { unit, fun([Term].Term), wrap(Term) }
        rule listed { fun([x, y]. T) ~> unit }
        rule invented { wrap(T) ~> fun([x...]. T) }
        rule single { fun(x. T) ~> unit }
        rule escapes { fun([x...]. T) ~> T }
    }
}

fn main() {}
