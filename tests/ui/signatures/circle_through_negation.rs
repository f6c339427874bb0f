redmon::reduction_signature! {
    pub signature direct {
        sort Term { unit, check(Term) }
        judgment value(in Term);
        judgment stuck(in Term);
        rule no_value { not value(T) --- stuck(T) }
        rule checked { stuck(T) --- value(check(T)) }
    }

    pub signature through_a_function {
        sort Type { top, list(Type) }
        judgment sub(in Type, in Type);
        function join(Type, Type) -> Type {
            sub(A, B) --- join(A, B) = B;
            join(_, _) = top;
        }
        rule sub_list { B = join(A, B) --- sub(list(A), list(B)) }
    }
}

fn main() {}
