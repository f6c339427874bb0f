//! A calculus with polymorphic constants, and nine copies of it that each have one fault.

use redmon::Label;

redmon::reduction_signature! {
    /// Call by value. Variables are labels that an environment types, so that a lookup can go wrong.
    pub signature constants {
        type Environment = [Binding];
        sort Term { var({Label}), abs({Label}, Type, Term), app(Term, Term), num({i64}), use(Constant) }
        sort Constant { plus, nil, cons, hd, tl, map, at(Constant, Type) }
        sort Type { int, list(Type), arrow(Type, Type) }
        sort Scheme { just(Type), all(Type.Scheme) }
        sort Binding { binding({Label}, Type) }

        notation var(X)       = "{X}";
        notation abs(X, A, T) = "λ{X}: {A}. {T}";
        notation app(T, U)    = "{T} {U}", left 10;
        notation num(N)       = "{N}";
        notation use(C)       = "#{C}";
        notation at(C, A)     = "{C}[{A}]", left 20;
        notation arrow(A, B)  = "{A} → {B}", right 1;

        judgment value(in Term);

        rule value_abs    { value(abs(X, A, T)) }
        rule value_num    { value(num(N)) }
        rule value_use    { value(use(C)) }
        rule value_plus_1 { value(V) --- value(app(use(plus), V)) }
        rule value_map_1  { value(V) --- value(app(use(at(at(map, A), B)), V)) }
        rule value_cons_1 { value(V) --- value(app(use(at(cons, A)), V)) }
        rule value_cons_2 { value(V), value(W) --- value(app(app(use(at(cons, A)), V), W)) }

        /// Evaluation has come to the head or the tail of `nil`.
        judgment error(in Term);

        rule error_hd    { error(app(use(at(hd, A)), use(at(nil, B)))) }
        rule error_tl    { error(app(use(at(tl, A)), use(at(nil, B)))) }
        rule error_left  { error(T) --- error(app(T, U)) }
        rule error_right { value(V), error(T) --- error(app(V, T)) }

        /// Only closed values are put in, so nothing is captured.
        function put(Term, {Label}, Term) -> Term {
            put(V, X, var(X)) = V;
            X != Y --- put(V, X, abs(Y, A, T)) = abs(Y, A, put(V, X, T));
            put(V, X, app(T, U)) = app(put(V, X, T), put(V, X, U));
            put(_, _, T) = T;
        }

        rule beta      { value(V) --- app(abs(X, A, T), V) ~> put(V, X, T) }
        rule head      { value(V), value(W) --- app(use(at(hd, A)), app(app(use(at(cons, B)), V), W)) ~> V }
        rule tail      { value(V), value(W) --- app(use(at(tl, A)), app(app(use(at(cons, B)), V), W)) ~> W }
        rule add       { app(app(use(plus), num(N)), num(M)) ~> num({N.wrapping_add(M)}) }
        rule map_nil   { value(F) --- app(app(use(at(at(map, A), B)), F), use(at(nil, C))) ~> use(at(nil, B)) }
        rule map_cons  {
            value(F), value(V), value(W)
            ---
            app(app(use(at(at(map, A), B)), F), app(app(use(at(cons, C)), V), W))
                ~> app(app(use(at(cons, B)), app(F, V)), app(app(use(at(at(map, A), B)), F), W))
        }
        rule app_left  { T ~> T2 --- app(T, U) ~> app(T2, U) }
        rule app_right { value(V), T ~> T2 --- app(V, T) ~> app(V, T2) }

        judgment scheme(in Constant, out Scheme);

        rule scheme_plus { scheme(plus, just(arrow(int, arrow(int, int)))) }
        rule scheme_nil  { scheme(nil, all(a. just(list(a)))) }
        rule scheme_cons { scheme(cons, all(a. just(arrow(a, arrow(list(a), list(a)))))) }
        rule scheme_hd   { scheme(hd, all(a. just(arrow(list(a), a)))) }
        rule scheme_tl   { scheme(tl, all(a. just(arrow(list(a), list(a))))) }
        rule scheme_map  { scheme(map, all(a. all(b. just(arrow(arrow(a, b), arrow(list(a), list(b))))))) }
        rule scheme_at   { scheme(C, all(a. S)) --- scheme(at(C, A), S{a := A}) }

        function lookup(Environment, {Label}) -> Type {
            lookup([binding(X, A), .._], X) = A;
            lookup([_, ..G], X) = lookup(G, X);
        }

        judgment types(in Environment, in Term, out Type);

        rule types_var { types(G, var(X), lookup(G, X)) }
        rule types_abs { types([binding(X, A), ..G], T, B) --- types(G, abs(X, A, T), arrow(A, B)) }
        rule types_app { types(G, T, arrow(A, B)), types(G, U, A) --- types(G, app(T, U), B) }
        rule types_num { types(G, num(N), int) }
        rule types_use { scheme(C, just(A)) --- types(G, use(C), A) }

        judgment of(in Term, out Type);
        notation of(T, A) = "{T} : {A}";

        rule of { types([], T, A) --- of(T, A) }
    }

    /// The argument is checked against the function's result type.
    pub signature fault_1 extends constants {
        #[replace] rule types_app { types(G, T, arrow(A, B)), types(G, U, B) --- types(G, app(T, U), B) }
    }

    /// A fully applied `cons` is not a value.
    pub signature fault_2 extends constants {
        #[remove] rule value_cons_2;
    }

    /// Application reads the arrow backwards.
    pub signature fault_3 extends constants {
        #[replace] rule types_app { types(G, T, arrow(B, A)), types(G, U, A) --- types(G, app(T, U), B) }
    }

    /// `cons` is typed as returning an element.
    pub signature fault_4 extends constants {
        #[replace] rule scheme_cons { scheme(cons, all(a. just(arrow(a, arrow(list(a), a))))) }
    }

    /// `tl` returns the head.
    pub signature fault_5 extends constants {
        #[replace] rule tail { value(V), value(W) --- app(use(at(tl, A)), app(app(use(at(cons, B)), V), W)) ~> V }
    }

    /// `hd` matches a half-applied `cons`.
    pub signature fault_6 extends constants {
        #[replace] rule head { value(V) --- app(use(at(hd, A)), app(use(at(cons, B)), V)) ~> V }
    }

    /// Arguments are never evaluated.
    pub signature fault_7 extends constants {
        #[remove] rule app_right;
    }

    /// Each variable in scope is an integer.
    pub signature fault_8 extends constants {
        function lookup(Environment, {Label}) -> Type { lookup([binding(X, _), .._], X) = int; }
    }

    /// A lookup takes the innermost binding, whatever its name.
    pub signature fault_9 extends constants {
        function lookup(Environment, {Label}) -> Type { lookup([binding(_, A), .._], _) = A; }
    }
}
