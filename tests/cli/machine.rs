//! Signatures with every construct for real languages.

use redmon::Label;

redmon::reduction_signature! {
    pub signature machine {
        type Store = [{u32} => Term];
        sort Conf { conf(Store, Term) }
        sort Term {
            unit, tick, loc({u32}), ref(Term), get(Term), check(Term), both([[Term]]),
            tuple([Term]), object([{Label} => Term]), bytes([{u8}]), try(Term, Term.Term), raise(Term),
            fun([Type], [Term].Term), call(Term, [Term]), letrec([Term].[Term], [Term].Term),
            method(Term.Term),
        }
        sort Type { one, top, product([Type]), arrow([Type], Type) }

        notation tuple([T...]) = "<$({T}), *>";
        notation object([(L => T)...]) = "{{$({L}: {T}), *}}";
        notation letrec([x...]. [T...], [x...]. U) = "letrec $({x} = {T}) and + in {U}";
        notation method(this. T) = "{=this}method {T}";

        judgment value(in Term);
        rule value_unit  { value(unit) }
        rule value_loc   { value(loc(L)) }
        rule value_fun   { value(fun([A...], [x...]. T)) }
        rule value_tuple { value(V)... --- value(tuple([V...])) }

        context E: Term { ref(E); get(E); raise(E); value(V)... --- tuple([V..., E, _...]); }
        context M: Term extends E { try(M, x. _); }

        rule tick  { tick ~> unit }
        rule call  { value(V)... --- call(fun([A...], [x...]. T), [V...]) ~> T{x... := V...} }
        rule raise { value(V) --- try(E[raise(V)], x. T) ~> T{x := V} }
        rule check { not value(T), T != tick --- check(T) ~> unit }
        rule both  { ((T ~> U)...)... --- both([[T...]...]) ~> both([[U...]...]) }
        congruence object, letrec, call[1];

        rule pure { T ~> U --- conf(H, M[T]) ~> conf(H, M[U]) }
        rule new  { value(V), L notin H --- conf(H, M[ref(V)]) ~> conf([L => V, ..H], M[loc(L)]) }
        rule get  { conf([L => V, ..H], M[get(loc(L))]) ~> conf([L => V, ..H], M[V]) }

        function join(Type, Type) -> Type {
            join(product([A...]), product([B...])) = product([join(A, B)...]);
            A = B --- join(A, B) = A;
            join(_, _) = top;
        }
        function parts(Type) -> [Type] { parts(product([A...])) = [A...]; }
        function ten() -> {u8} { ten() = 10; }

        judgment of(in Term, out Type);
        rule of_unit  { of(unit, one) }
        rule of_tuple { of(T, A)... --- of(tuple([T...]), product([A...])) }
        rule of_fun   { (of(x, A)... |- of(T, B)) --- of(fun([A...], [x...]. T), arrow([A...], B)) }
        rule of_get   { of(T, B), [A, _...] = parts(B) --- of(get(T), A) }
    }

    /// Its files are programs.
    pub signature program {
        sort Term { num({i64}), app(Term, Term), minus(Term, Term), cons(Term, Term) }
        notation num(N)      = "{N}";
        notation app(T, U)   = "{T} {U}", left 10;
        notation minus(T, U) = "{T} -- {U}", left 5;
        notation cons(T, U)  = "{T} :: {U}", right 3;
        comment "/*" "*/", "//";
        file notation_only, one_term;

        rule minus { minus(num(N), num(M)) ~> num({N - M}) }
        congruence minus, cons;
    }
}
