//! What FUN programs mean: small steps on a store and a term.

use redmon::{BigInt, Data, Label, prelude::*};

reduction_signature! {
    /// What programs share with the terms that they become. A higher level binds tighter.
    pub signature expressions {
        sort Term {
            int({BigInt}), bool({bool}), text({String}), data({Constructor}, [Term]),
            app(Term, Term), seq(Term, Term), if(Term, Term, Term), get(Term), set(Term, Term),
            or(Term, Term), and(Term, Term), not(Term), neg(Term), binary(Operator, Term, Term),
        }
        sort Operator { lt, le, gt, ge, eq, ne, plus, minus, concat, times, div, mod }

        notation seq(T, U)            = "{T}; {U}", right 2;
        notation if(C, T, U)          = "if {C} then {T} else {U}", right 3;
        notation set(T, U)            = "{T} := {U}", right 4;
        notation or(T, U)             = "{T} || {U}", left 5;
        notation and(T, U)            = "{T} && {U}", left 6;
        notation not(T)               = "!{T}", right 7;
        notation binary(lt, T, U)     = "{T} < {U}", left 8;
        notation binary(le, T, U)     = "{T} <= {U}", left 8;
        notation binary(gt, T, U)     = "{T} > {U}", left 8;
        notation binary(ge, T, U)     = "{T} >= {U}", left 8;
        notation binary(eq, T, U)     = "{T} == {U}", left 8;
        notation binary(ne, T, U)     = "{T} != {U}", left 8;
        notation binary(plus, T, U)   = "{T} + {U}", left 10;
        notation binary(minus, T, U)  = "{T} - {U}", left 10;
        notation binary(concat, T, U) = "{T} ^ {U}", left 10;
        notation neg(T)               = "-{T}", left 10;
        notation binary(times, T, U)  = "{T} * {U}", left 11;
        notation binary(div, T, U)    = "{T} / {U}", left 11;
        notation binary(mod, T, U)    = "{T} % {U}", left 11;
        notation app(T, U)            = "{T} {U}", left 12;
        notation get(T)               = "@{T}", right 13;
        notation int(N)               = "{N}";
        notation bool(B)              = "{B}";
        notation text(S)              = "{S}";
        notation data(C, [])          = "{C}";
        notation data(C, [T...])      = "{C}($({T}), *)";

        letters Term          = T as "t", U as "u", V as "v", W as "w", P as "p", Q as "q", x, f;
        letters Operator      = O as r"\odot";
        letters {BigInt}      = M as "i", N as "j";
        letters {bool}        = B as "b";
        letters {String}      = S as "s", T as "r";
        letters {Constructor} = C;
        latex binary(O, T, U)      = r"#T \mathbin{#O} #U", left 8;
        latex binary(le, T, U)     = r"#T \leq #U";
        latex binary(ge, T, U)     = r"#T \geq #U";
        latex binary(ne, T, U)     = r"#T \neq #U";
        latex binary(times, T, U)  = r"#T \times #U";
    }

    /// FUN without its sugar: call by value, from left to right.
    pub signature fun extends expressions {
        type Store = [{u64} => Term];
        sort Conf { conf(Store, Term) }
        sort Term {
            nil, cons(Term, Term), fun([Case]), primitive(Primitive), hole,
            let([Term], [Term].Term), letrec([Term].[Term], [Term].Term), try(Term.Term, Term.Term),
            // Only a run makes these.
            loc({u64}), continuation(Term.Term),
            // These mark a fault in the program, and have no step.
            unbound({String}), wrong({String}),
        }
        /// A pattern is a value with holes. The body has a variable for each, from left to right.
        sort Case { case(Term, [Term].Term) }
        sort Primitive { head, tail, null, ref, callcc }

        notation nil                               = "[]";
        notation cons(T, U)                        = "{T} :: {U}", right 9;
        notation fun([C...])                       = "fun $({C}) | +";
        notation case(P, [x...]. T)                = "{P} {{$({x}), *}} -> {T}";
        notation hole                              = "?";
        notation primitive(P)                      = "{P}";
        notation let([T...], [x...]. U)            = "let $({x} = {T}) and + in {U}", right 3;
        notation letrec([f...]. [T...], [f...]. U) = "letrec $({f} = {T}) and + in {U}", right 3;

        letters Store     = H as "σ";
        letters Conf      = K;
        letters Case      = C as "c";
        letters Primitive = P as "π";
        letters {u64}     = L as r"\ell";
        latex conf(H, T)     = r"\langle #H, #T \rangle";
        latex loc(L)         = "#L";
        latex delta(O, V, W) = r"\delta(#O, #V, #W)";
        latex {S + &T}       = r"#S \cdot #T";

        judgment value(in Term);
        rule value_int          { value(int(N)) }
        rule value_bool         { value(bool(B)) }
        rule value_text         { value(text(S)) }
        rule value_data         { value(V)... --- value(data(C, [V...])) }
        rule value_nil          { value(nil) }
        rule value_cons         { value(V), list(W), value(W) --- value(cons(V, W)) }
        rule value_fun          { value(fun(Cases)) }
        rule value_primitive    { value(primitive(P)) }
        rule value_loc          { value(loc(L)) }
        rule value_continuation { value(continuation(x. T)) }

        judgment list(in Term);
        rule list_nil  { list(nil) }
        rule list_cons { list(cons(_, _)) }

        context E: Term {
            app(E, _);       value(V) --- app(V, E);
            cons(E, _);      value(V) --- cons(V, E);
            set(E, _);       value(V) --- set(V, E);
            binary(_, E, _); value(V) --- binary(_, V, E);
            value(V)... --- data(_, [V..., E, _...]);
            value(V)... --- let([V..., E, _...], [x...]. _);
            seq(E, _); if(E, _, _); or(E, _); and(E, _); not(E); neg(E); get(E);
        }

        // Steps that need neither the store nor the rest of the program.
        rule pure { T ~> U --- conf(H, E[T]) ~> conf(H, E[U]) }

        rule call   { value(V) --- app(fun(Cases), V) ~> select(Cases, V) }
        rule let    { value(V)... --- let([V...], [x...]. T) ~> T{x... := V...} }
        rule letrec {
            letrec([f...]. [fun(C)...], [f...]. T)
                ~> T{f... := letrec([f...]. [fun(C)...], [f...]. fun(C))...}
        }
        rule seq       { value(V) --- seq(V, T) ~> T }
        rule if_true   { if(bool(true), T, _) ~> T }
        rule if_false  { if(bool(false), _, T) ~> T }
        rule or_true   { or(bool(true), _) ~> bool(true) }
        rule or_false  { or(bool(false), T) ~> T }
        rule and_true  { and(bool(true), T) ~> T }
        rule and_false { and(bool(false), _) ~> bool(false) }
        rule not       { not(bool(B)) ~> bool({!B}) }
        rule neg       { neg(int(N)) ~> int({-N}) }
        rule binary    { value(V), value(W) --- binary(O, V, W) ~> delta(O, V, W) }
        rule head      { value(cons(V, W)) --- app(primitive(head), cons(V, W)) ~> V }
        rule tail      { value(cons(V, W)) --- app(primitive(tail), cons(V, W)) ~> W }
        rule null_nil  { app(primitive(null), nil) ~> bool(true) }
        rule null_cons { value(cons(V, W)) --- app(primitive(null), cons(V, W)) ~> bool(false) }

        // References.
        rule ref {
            value(V), L notin H
            ---------------------------------------------------------------------
            conf(H, E[app(primitive(ref), V)]) ~> conf([L => V, ..H], E[loc(L)])
        }
        rule get { conf([L => V, ..H], E[get(loc(L))]) ~> conf([L => V, ..H], E[V]) }
        rule set { value(V), L in H --- conf(H, E[set(loc(L), V)]) ~> conf([L => V, ..H], E[V]) }

        // Control. A continuation is the whole rest of the program, and `throw` is one too.
        rule callcc {
            value(V)
            ---------------------------------------------------------------------------------
            conf(H, E[app(primitive(callcc), V)]) ~> conf(H, E[app(V, continuation(x. E[x]))])
        }
        rule try    { conf(H, E[try(throw. T, x. U)]) ~> conf(H, E[T{throw := continuation(x. E[U])}]) }
        rule resume { value(V) --- conf(H, E[app(continuation(x. T), V)]) ~> conf(H, T{x := V}) }

        /// The body of the first case that matches.
        function select([Case], Term) -> Term {
            [W...] = match(P, V) --- select([case(P, [x...]. T), .._], V) = T{x... := W...};
            select([_, ..Cases], V) = select(Cases, V);
        }

        /// What fills the holes of a pattern in a value.
        function match(Term, Term) -> [Term] {
            match(hole, V)                  = [V];
            match(data(C, Ps), data(C, Vs)) = match_all(Ps, Vs);
            match(cons(P, Q), cons(V, W))   = match_all([P, Q], [V, W]);
            match(V, V)                     = [];
        }

        function match_all([Term], [Term]) -> [Term] {
            match_all([], []) = [];
            [W...] = match(P, V) --- match_all([P, ..Ps], [V, ..Vs]) = [W..., ..match_all(Ps, Vs)];
        }

        /// What an operator makes of two values.
        function delta(Operator, Term, Term) -> Term {
            delta(plus, int(M), int(N))     = int({M + N});
            delta(minus, int(M), int(N))    = int({M - N});
            delta(times, int(M), int(N))    = int({M * N});
            delta(concat, text(S), text(T)) = text({S + &T});
            delta(lt, int(M), int(N))       = bool({M < N});
            delta(le, int(M), int(N))       = bool({M <= N});
            delta(gt, int(M), int(N))       = bool({M > N});
            delta(ge, int(M), int(N))       = bool({M >= N});
            delta(eq, V, V)                 = bool(true);
            delta(eq, _, _)                 = bool(false);
            delta(ne, V, V)                 = bool(false);
            delta(ne, _, _)                 = bool(true);
            N != 0 --- delta(div, int(M), int(N)) = int({M / N});
            N != 0 --- delta(mod, int(M), int(N)) = int({M % N});
        }
    }
}

/// The name of a constructor: a word that starts with a capital, which no variable then can.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constructor(Label);

impl Data for Constructor {
    fn read(text: &str) -> Option<(Self, &str)> {
        let (name, rest) = text.starts_with(char::is_uppercase).then(|| Label::read(text))??;
        Some((Constructor(name), rest))
    }

    fn write(&self) -> String {
        self.0.write()
    }

    fn samples() -> Vec<Self> {
        ["A", "B"].map(|name| Constructor(name.into())).into()
    }
}
