redmon::reduction_signature! {
    signature types {
        sort Term { error, wrap(Term) }
        sort Type { unit, arrow(Type, Type) }
        judgment of(in Term, out Type);
        context E: Term { wrap(E); }

        rule forgotten  { of(error, A) }
        rule determined { of(T, A), guess A --- of(wrap(T), A) }
        rule context    { guess E --- error ~> E[error] }
    }
}

redmon::reduction_signature! {
    signature several {
        sort Term { error }
        sort Type { unit, arrow(Type, Type) }
        judgment of(in Term, out Type);

        rule both { guess A B --- of(error, arrow(A, B)) }
        rule list { guess A, B --- of(error, arrow(A, B)) }
    }
}

redmon::reduction_signature! {
    signature brackets {
        sort Term { error }
        sort Type { unit, product([Type]) }
        judgment of(in Term, out Type);

        rule brackets { guess(A) --- of(error, A) }
        rule one      { guess A --- of(error, product([A...])) }
    }
}

fn main() {}
