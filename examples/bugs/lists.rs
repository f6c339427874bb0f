//! A typed calculus with lists, and seven copies of it that each have one fault.

redmon::reduction_signature! {
    /// The simply typed λ-calculus, call by value, with integers and lists of them.
    pub signature lists {
        sort Term { abs(Type, Term.Term), app(Term, Term), num({i64}), nil, cons, hd, tl, plus }
        sort Type { int, list, arrow(Type, Type) }

        notation abs(A, x. T) = "λ{x}: {A}. {T}";
        notation app(T, U)    = "{T} {U}", left 10;
        notation num(N)       = "{N}";
        notation plus         = "+";
        notation arrow(A, B)  = "{A} → {B}", right 1;

        judgment value(in Term);

        rule value_abs    { value(abs(A, x. T)) }
        rule value_num    { value(num(N)) }
        rule value_nil    { value(nil) }
        rule value_hd     { value(hd) }
        rule value_tl     { value(tl) }
        rule value_plus   { value(plus) }
        rule value_plus_1 { value(V) --- value(app(plus, V)) }
        rule value_cons   { value(cons) }
        rule value_cons_1 { value(V) --- value(app(cons, V)) }
        rule value_cons_2 { value(V), value(W) --- value(app(app(cons, V), W)) }

        /// Evaluation has come to the head or the tail of `nil`.
        judgment error(in Term);

        rule error_hd    { error(app(hd, nil)) }
        rule error_tl    { error(app(tl, nil)) }
        rule error_left  { error(T) --- error(app(T, U)) }
        rule error_right { value(V), error(T) --- error(app(V, T)) }

        rule beta      { value(V) --- app(abs(A, x. T), V) ~> T{x := V} }
        rule head      { value(V), value(W) --- app(hd, app(app(cons, V), W)) ~> V }
        rule tail      { value(V), value(W) --- app(tl, app(app(cons, V), W)) ~> W }
        rule add       { app(app(plus, num(N)), num(M)) ~> num({N.wrapping_add(M)}) }
        rule app_left  { T ~> T2 --- app(T, U) ~> app(T2, U) }
        rule app_right { value(V), T ~> T2 --- app(V, T) ~> app(V, T2) }

        judgment of(in Term, out Type);
        notation of(T, A) = "{T} : {A}";

        rule of_abs  { (of(x, A) |- of(T, B)) --- of(abs(A, x. T), arrow(A, B)) }
        rule of_app  { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }
        rule of_num  { of(num(N), int) }
        rule of_nil  { of(nil, list) }
        rule of_cons { of(cons, arrow(int, arrow(list, list))) }
        rule of_hd   { of(hd, arrow(list, int)) }
        rule of_tl   { of(tl, arrow(list, list)) }
        rule of_plus { of(plus, arrow(int, arrow(int, int))) }
    }

    /// The argument is checked against the function's result type.
    pub signature fault_1 extends lists {
        #[replace] rule of_app { of(T, arrow(A, B)), of(U, B) --- of(app(T, U), B) }
    }

    /// A fully applied `cons` is not a value.
    pub signature fault_2 extends lists {
        #[replace] rule value_cons_2 { where {false} --- value(app(app(cons, V), W)) }
    }

    /// Application reads the arrow backwards.
    pub signature fault_3 extends lists {
        #[replace] rule of_app { of(T, arrow(B, A)), of(U, A) --- of(app(T, U), B) }
    }

    /// `cons` is typed as returning an integer.
    pub signature fault_4 extends lists {
        #[replace] rule of_cons { of(cons, arrow(int, arrow(list, int))) }
    }

    /// `tl` returns the head.
    pub signature fault_5 extends lists {
        #[replace] rule tail { value(V), value(W) --- app(tl, app(app(cons, V), W)) ~> V }
    }

    /// `hd` matches a half-applied `cons`.
    pub signature fault_6 extends lists {
        #[replace] rule head { value(V) --- app(hd, app(cons, V)) ~> V }
    }

    /// Arguments are never evaluated.
    pub signature fault_7 extends lists {
        #[replace] rule app_right { where {false}, T ~> T2 --- app(V, T) ~> app(V, T2) }
    }
}
