redmon::reduction_signature! {
    sort Term { app(Term, Term), abs(Term.Term) }
}

fn main() {}
