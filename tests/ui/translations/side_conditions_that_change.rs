redmon::reduction_signature! {
    signature core {
        sort Term { a, b, test(Term), same(Term, Term), id(Term) }
        sort Conf { top(Term) }
        judgment value(in Term);
        rule value { value(a) }
        context E: Term { id(E); }

        rule test { not value(T) --- test(T) ~> b }
        rule same { T != U --- same(T, U) ~> b }
        rule run  { T ~> U --- top(E[T]) ~> top(E[U]) }
    }

    signature more extends core {
        sort Term { c, twice(Term) }
        context E: Term { twice(E); }
    }

    translation Merged: more -> core {
        c => a;
        twice(T) => same(T, T);
    }
}

fn main() {}
