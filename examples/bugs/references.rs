//! ML with references in its textbook rules, and two copies of it with faults that only a run shows.

redmon::reduction_signature! {
    /// Call by value. Only programs have types, and the store has none.
    pub signature references {
        sort Term {
            abs(Term.Term), app(Term, Term), let(Term, Term.Term), num({i64}), add(Term, Term),
            unit, loc({u32}), new(Term), get(Term), set(Term, Term), seq(Term, Term),
        }
        sort Type { int, one, ref(Type), arrow(Type, Type) }
        sort Conf { conf([{u32} => Term], Term) }

        notation abs(x. T)    = "λ{x}. {T}";
        notation app(T, U)    = "{T} {U}", left 10;
        notation let(U, x. T) = "let {x} = {U} in {T}";
        notation seq(T, U)    = "{T}; {U}", right 1;
        notation num(N)       = "{N}";
        notation arrow(A, B)  = "{A} → {B}", right 1;

        judgment value(in Term);

        rule value_abs  { value(abs(x. T)) }
        rule value_num  { value(num(N)) }
        rule value_unit { value(unit) }
        rule value_loc  { value(loc(L)) }

        context E: Term {
            app(E, _); add(E, _); set(E, _); let(E, x. _); new(E); get(E); seq(E, _);
            value(V) --- app(V, E);
            value(V) --- add(V, E);
            value(V) --- set(V, E);
        }

        rule beta { value(V) --- conf(H, E[app(abs(x. T), V)]) ~> conf(H, E[T{x := V}]) }
        rule bind { value(V) --- conf(H, E[let(V, x. T)]) ~> conf(H, E[T{x := V}]) }
        rule add  { conf(H, E[add(num(N), num(M))]) ~> conf(H, E[num({N.wrapping_add(M)})]) }
        rule seq  { conf(H, E[seq(unit, T)]) ~> conf(H, E[T]) }
        rule new  { value(V), L notin H --- conf(H, E[new(V)]) ~> conf([L => V, ..H], E[loc(L)]) }
        rule get  { conf([L => V, ..H], E[get(loc(L))]) ~> conf([L => V, ..H], E[V]) }
        rule set  { value(V) --- conf([L => _, ..H], E[set(loc(L), V)]) ~> conf([L => V, ..H], E[unit]) }

        /// A run has ended in this value.
        judgment ended(in Conf, out Term);

        rule ended { value(V) --- ended(conf(H, V), V) }

        judgment has(in Term, out Type);
        notation has(T, A) = "{T} : {A}";

        rule has_abs  { guess A, (has(x, A) |- has(T, B)) --- has(abs(x. T), arrow(A, B)) }
        rule has_app  { has(T, arrow(A, B)), has(U, A) --- has(app(T, U), B) }
        rule has_poly { value(U), has(U, A), has(T{x := U}, B) --- has(let(U, x. T), B) }
        rule has_mono { not value(U), has(U, A), (has(x, A) |- has(T, B)) --- has(let(U, x. T), B) }
        rule has_num  { has(num(N), int) }
        rule has_add  { has(T, int), has(U, int) --- has(add(T, U), int) }
        rule has_unit { has(unit, one) }
        rule has_new  { has(T, A) --- has(new(T), ref(A)) }
        rule has_get  { has(T, ref(A)) --- has(get(T), A) }
        rule has_set  { has(T, ref(A)), has(U, A) --- has(set(T, U), one) }
        rule has_seq  { has(T, one), has(U, A) --- has(seq(T, U), A) }
    }

    /// A cell takes a value of any type.
    pub signature fault_1 extends references {
        #[replace] rule has_set { has(T, ref(A)), has(U, B) --- has(set(T, U), one) }
    }

    /// There is no value restriction.
    pub signature fault_2 extends references {
        #[replace] rule has_poly { has(U, A), has(T{x := U}, B) --- has(let(U, x. T), B) }
        #[remove] rule has_mono;
    }
}
