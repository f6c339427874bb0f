//! ML with references and Algorithm W, and seven copies of it that each have one fault.

redmon::reduction_signature! {
    /// Call by value. `of` runs the algorithm, and `has` says by the textbook rules what it should find.
    pub signature inference {
        type Store = [{u32} => Term];
        type Solution = [{u32} => Type];
        sort Term {
            abs(Term.Term), app(Term, Term), let(Term, Term.Term), num({i64}), loc({u32}),
            plus, nil, cons, hd, tl, new, get, set,
        }
        sort Type { int, list(Type), ref(Type), arrow(Type, Type), unknown({u32}) }
        sort Conf { conf(Store, Term) }

        notation abs(x. T)    = "λ{x}. {T}";
        notation app(T, U)    = "{T} {U}", left 10;
        notation let(U, x. T) = "let {x} = {U} in {T}";
        notation num(N)       = "{N}";
        notation arrow(A, B)  = "{A} → {B}", right 1;
        notation unknown(N)   = "?{N}";

        /// The type of a constant, for a type of elements.
        function constant(Term, Type) -> Type {
            constant(num(_), _) = int;
            constant(plus, _) = arrow(int, arrow(int, int));
            constant(nil, A) = list(A);
            constant(cons, A) = arrow(A, arrow(list(A), list(A)));
            constant(hd, A) = arrow(list(A), A);
            constant(tl, A) = arrow(list(A), list(A));
            constant(new, A) = arrow(A, ref(A));
            constant(get, A) = arrow(ref(A), A);
            constant(set, A) = arrow(ref(A), arrow(A, A));
        }

        judgment value(in Term);

        rule value_abs      { value(abs(x. T)) }
        rule value_loc      { value(loc(L)) }
        rule value_constant { A = constant(C, int) --- value(C) }
        rule value_plus_1   { value(V) --- value(app(plus, V)) }
        rule value_set_1    { value(V) --- value(app(set, V)) }
        rule value_cons_1   { value(V) --- value(app(cons, V)) }
        rule value_cons_2   { value(V), value(W) --- value(app(app(cons, V), W)) }

        context E: Term { app(E, _); value(V) --- app(V, E); let(E, x. _); }

        rule beta { value(V) --- app(abs(x. T), V) ~> T{x := V} }
        rule bind { value(V) --- let(V, x. T) ~> T{x := V} }
        rule add  { app(app(plus, num(N)), num(M)) ~> num({N.wrapping_add(M)}) }
        rule head { value(V), value(W) --- app(hd, app(app(cons, V), W)) ~> V }
        rule tail { value(V), value(W) --- app(tl, app(app(cons, V), W)) ~> W }

        rule pure { T ~> U --- conf(H, E[T]) ~> conf(H, E[U]) }
        rule new  { value(V), L notin H --- conf(H, E[app(new, V)]) ~> conf([L => V, ..H], E[loc(L)]) }
        rule get  { conf([L => V, ..H], E[app(get, loc(L))]) ~> conf([L => V, ..H], E[V]) }
        rule set  { value(V) --- conf([L => _, ..H], E[app(app(set, loc(L)), V)]) ~> conf([L => V, ..H], E[V]) }

        /// A run has ended in this value, or in an error, which has each type.
        judgment ended(in Conf, out Term);

        rule ended_value { value(V) --- ended(conf(H, V), V) }
        rule ended_hd    { ended(conf(H, E[app(hd, nil)]), app(hd, nil)) }
        rule ended_tl    { ended(conf(H, E[app(tl, nil)]), app(hd, nil)) }

        /// Each use of the term may have a type of its own: the value restriction.
        judgment general(in Term);

        rule general { value(V) --- general(V) }

        judgment has(in Term, out Type);

        rule has_constant { guess A --- has(C, constant(C, A)) }
        rule has_abs      { guess A, (has(x, A) |- has(T, B)) --- has(abs(x. T), arrow(A, B)) }
        rule has_app      { has(T, arrow(A, B)), has(U, A) --- has(app(T, U), B) }
        rule has_let_poly { general(U), has(U, A), has(T{x := U}, B) --- has(let(U, x. T), B) }
        rule has_let_mono { not general(U), has(app(abs(x. T), U), B) --- has(let(U, x. T), B) }

        function solved(Solution, Type) -> Type {
            solved([N => A, ..S], unknown(N)) = solved(S, A);
            solved(S, list(A)) = list(solved(S, A));
            solved(S, ref(A)) = ref(solved(S, A));
            solved(S, arrow(A, B)) = arrow(solved(S, A), solved(S, B));
            solved(_, A) = A;
        }

        judgment occurs(in {u32}, in Type);

        rule occurs_here     { occurs(N, unknown(N)) }
        rule occurs_list     { occurs(N, A) --- occurs(N, list(A)) }
        rule occurs_ref      { occurs(N, A) --- occurs(N, ref(A)) }
        rule occurs_argument { occurs(N, A) --- occurs(N, arrow(A, B)) }
        rule occurs_result   { occurs(N, B) --- occurs(N, arrow(A, B)) }

        /// Extends a solution, which has been applied to both types, so that they are the same.
        judgment unify(in Solution, in Type, in Type, out Solution);

        rule unify_same  { unify(S, A, A, S) }
        rule unify_left  { not occurs(N, A) --- unify(S, unknown(N), A, [N => A, ..S]) }
        rule unify_right { not flexible(A), not occurs(N, A) --- unify(S, A, unknown(N), [N => A, ..S]) }
        rule unify_list  { A != B, unify(S, A, B, S2) --- unify(S, list(A), list(B), S2) }
        rule unify_ref   { A != B, unify(S, A, B, S2) --- unify(S, ref(A), ref(B), S2) }
        rule unify_arrow {
            arrow(A, B) != arrow(C, D), unify(S, A, C, S2), unify(S2, solved(S2, B), solved(S2, D), S3)
            ---
            unify(S, arrow(A, B), arrow(C, D), S3)
        }

        judgment flexible(in Type);

        rule flexible { flexible(unknown(N)) }

        /// It has no rules: a binder assumes it of its variable.
        judgment bound(in Term, out Type);

        /// Threads the next unused number and the solution so far through a term.
        judgment infer(in {u32}, in Solution, in Term, out Type, out {u32}, out Solution);

        rule infer_variable { bound(X, A) --- infer(N, S, X, A, N, S) }
        rule infer_constant { infer(N, S, C, constant(C, unknown(N)), {N + 1}, S) }
        rule infer_abs {
            (bound(x, unknown(N)) |- infer({N + 1}, S, T, B, N2, S2))
            ---
            infer(N, S, abs(x. T), arrow(unknown(N), B), N2, S2)
        }
        rule infer_app {
            infer(N, S, T, F, N2, S2), infer(N2, S2, U, A, N3, S3),
            unify(S3, solved(S3, F), arrow(solved(S3, A), unknown(N3)), S4)
            ---
            infer(N, S, app(T, U), unknown(N3), {N3 + 1}, S4)
        }
        rule infer_let_poly {
            general(U), infer(N, S, U, A, N2, S2), infer(N2, S2, T{x := U}, B, N3, S3)
            ---
            infer(N, S, let(U, x. T), B, N3, S3)
        }
        rule infer_let_mono {
            not general(U), infer(N, S, app(abs(x. T), U), B, N2, S2)
            ---
            infer(N, S, let(U, x. T), B, N2, S2)
        }

        judgment of(in Term, out Type);
        notation of(T, A) = "{T} : {A}";

        rule of { infer(0, [], T, A, N, S) --- of(T, solved(S, A)) }
    }

    /// The result of an application is an unknown that nothing constrains.
    pub signature fault_1 extends inference {
        #[replace] rule infer_app {
            infer(N, S, T, F, N2, S2), infer(N2, S2, U, A, N3, S3),
            unify(S3, solved(S3, F), arrow(solved(S3, A), unknown(N3)), S4)
            ---
            infer(N, S, app(T, U), unknown({N3 + 1}), {N3 + 2}, S4)
        }
    }

    /// There is no value restriction, in the algorithm or in the textbook rules. Only a run can tell.
    pub signature fault_2 extends inference {
        #[replace] rule general { general(T) }
    }

    /// Application reads the arrow backwards.
    pub signature fault_3 extends inference {
        #[replace] rule infer_app {
            infer(N, S, T, F, N2, S2), infer(N2, S2, U, A, N3, S3),
            unify(S3, solved(S3, F), arrow(unknown(N3), solved(S3, A)), S4)
            ---
            infer(N, S, app(T, U), unknown(N3), {N3 + 1}, S4)
        }
    }

    /// There is no occurs check.
    pub signature fault_4 extends inference {
        #[replace] rule unify_left { A != unknown(N) --- unify(S, unknown(N), A, [N => A, ..S]) }
    }

    /// What the arguments of two arrows have solved does not reach their results.
    pub signature fault_5 extends inference {
        #[replace] rule unify_arrow {
            arrow(A, B) != arrow(C, D), unify(S, A, C, S2), unify(S2, B, D, S3)
            ---
            unify(S, arrow(A, B), arrow(C, D), S3)
        }
    }

    /// Unification has no case for two references.
    pub signature fault_6 extends inference {
        #[remove] rule unify_ref;
    }

    /// A `let` steps to an application, which is less polymorphic.
    pub signature fault_7 extends inference {
        #[replace] rule bind { value(V) --- let(V, x. T) ~> app(abs(x. T), V) }
    }
}
