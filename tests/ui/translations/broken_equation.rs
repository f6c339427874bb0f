redmon::reduction_signature! {
    signature sums {
        sort Term { zero, add(Term, Term), minus(Term, Term) }
        equation commutative { add(X, Y) = add(Y, X) }
    }

    translation Minus: sums -> sums {
        add(T, U) => minus(T, U);
    }
}

fn main() {}
