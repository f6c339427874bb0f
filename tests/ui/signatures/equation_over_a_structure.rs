redmon::reduction_signature! {
    pub signature calculus {
        sort Term { unit, tuple([Term]), heap([{u32} => Term]), fun([Term].Term), box(Term) }
        function same(Term) -> Term { same(T) = T; }
        context E: Term { box(E); }
        equation sequence { tuple([T, U, V...]) = tuple([U, T, V...]) }
        equation map { heap([L => unit, ..H]) => heap(H) }
        equation group { fun([x...]. unit) => unit }
        equation call { box(T) => same(T) }
        equation context { box(E[unit]) => unit }
    }
}

fn main() {}
