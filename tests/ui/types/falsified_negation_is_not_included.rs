use redmon::prelude::*;

redmon::reduction_signature! {
    pub signature parent {
        sort Term { unit, other, check(Term) }
        judgment value(in Term);
        rule value_unit { value(unit) }
        rule stuck { not value(T) --- check(T) ~> unit }
    }

    pub signature child extends parent {
        rule value_other { value(other) }
    }
}

fn include(step: &parent::TermStep) {
    child::Sig::include(step);
}

fn main() {}
