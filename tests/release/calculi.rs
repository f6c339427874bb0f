//! Signatures that have every kind of item, premise and attribute between them.

use redmon::{Data, prelude::*};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub u8);

impl Data for Label {
    fn read(text: &str) -> Option<(Self, &str)> {
        let (number, rest) = u8::read(text.strip_prefix('@')?)?;
        Some((Label(number), rest))
    }

    fn write(&self) -> String {
        format!("@{}", self.0)
    }

    fn samples() -> Vec<Self> {
        vec![Label(0)]
    }
}

reduction_signature! {
    /// Beta anywhere.
    pub signature lambda {
        /// Terms.
        sort Term {
            /// A call.
            app(Term, Term),
            abs(Term.Term),
        }

        /// Calls group to the left.
        notation app(T, U) = "{T} {U}", left 10;
        notation abs(x. T) = "λ{x}. {T}" | "\\{x}. {T}";

        /// The one contraction.
        rule beta { app(abs(x. T), U) ~> T{x := U} }
        /// Everywhere.
        congruence abs, app;
    }

    pub signature sugar extends lambda {
        sort Term { let(Term, Term.Term) }
        notation let(U, x. T) = "let {x} = {U} in {T}";
        rule unfold { let(U, x. T) ~> T{x := U} }
    }

    #[allow(missing_docs)]
    pub(crate) signature eta extends lambda {
        rule eta { x notin T --- abs(x. app(T, x)) ~> T }
        #[manual]
        rule trans { T ~> U, U ~> W --- T ~> W }
    }

    pub signature by_value extends lambda {
        #[replace]
        rule beta { app(abs(x. T), abs(y. U)) ~> T{x := abs(y. U)} }
        #[replace]
        congruence app[1];
    }

    pub(crate) signature both extends sugar, eta {}

    pub signature typed {
        sort Term {
            abs(Type, Term.Term), app(Term, Term), tabs(Type.Term), tapp(Term, Type),
            num({i64}), add(Term, Term),
        }
        sort Type { int, arrow(Type, Type), all(Type.Type) }

        notation abs(A, x. T) = "λ{x}: {A}. {T}";
        notation tabs(a. T) = "Λ{a}. {T}";
        notation app(T, U) = "{T} {U}", left 10;
        notation tapp(T, A) = "{T} [{A}]", left 10;
        notation add(T, U) = "{T} + {U}", left 6;
        notation num(N) = "{N}";
        notation arrow(A, B) = "{A} -> {B}", right 1;

        rule beta { value(V) --- app(abs(A, x. T), V) ~> T{x := V} }
        rule type_beta { tapp(tabs(a. T), A) ~> T{a := A} }
        rule add { add(num(N), num(M)) ~> num({N.wrapping_add(M)}) }
        congruence app, add, tapp[0];

        judgment value(in Term);
        rule value_abs { value(abs(_, x. _)) }
        rule value_tabs { value(tabs(a. T)) }
        rule value_num { value(num(N)) }

        /// Typing.
        judgment of(in Term, out Type);
        notation of(T, A) = "{T} : {A}";
        rule of_abs {
            (of(x, A) |- of(T, B))
            ------------------------------
            of(abs(A, x. T), arrow(A, B))
        }
        rule of_app { of(T, arrow(A, B)), of(U, A) --- of(app(T, U), B) }
        rule of_tabs { of(T, A) --- of(tabs(a. T), all(a. A)) }
        rule of_tapp { of(T, all(a. B)) --- of(tapp(T, A), B{a := A}) }
        rule of_num { of(num(N), int) }
        rule of_add { of(T, int), of(U, int) --- of(add(T, U), int) }
    }

    pub signature algebra {
        sort Term { zero, a, b, neg(Term), add(Term, Term), new(Term.Term), lift(Term), drop(Term) }

        /// Decided directly.
        equation associative { add(add(X, Y), Z) = add(X, add(Y, Z)) }
        equation commutative { add(X, Y) = add(Y, X) }
        equation unit { add(X, zero) = X }
        equation exchange { new(x. new(y. T)) = new(y. new(x. T)) }
        equation involution { neg(neg(X)) => X }
        equation garbage { x notin T --- new(x. T) => T }
        equation past { lift(drop(X)) = drop(lift(X)) }

        rule cancel { add(a, add(b, X)) ~> X }
    }

    pub signature sundry {
        sort Term {
            nil, cons(Term, Term), eq(Term, Term), set(Term), twice(Term), ret(Value),
            two(Term.Term.Term), split(Term, Term.Term.Term), hide(Name.Term), send(Name),
            count({u8}), wide({i128}, {u128}, {usize}), flag({bool}), letter({char}),
            text({String}), label({Label}), opaque(Term.Term),
        }
        sort Value { unit, thunk(Term) }
        sort Name {}
        sort Spare;

        notation cons(T, U) = "{T} :: {U}", right 5;
        notation cons(T, nil) = "[{T}]";
        notation eq(T, U) = "{T} == {U}", none 4;
        notation set(T) = "{{{T}}}";
        notation twice(T) = "$({T}), *" | "{T}..." | "$({T})+";
        notation ret(V) = "{V}";
        notation count(0) = "none";

        rule same { eq(T, T) ~> flag(true) }
        rule split { split(cons(T, U), x. y. B) ~> B{x := T, y := U} }
        rule turn { x in T, y notin T --- two(x. y. T) ~> two(y. x. T) }
        rule halve { where {N > 0 && N % 2 == 0} --- count(N) ~> count({N / 2}) }
        rule next { L: {Label}, where Some(K) = {L.0.checked_add(1)} --- label(L) ~> count(K) }
        rule spell { letter(C) ~> text({format!("{C}{C}")}) }
        rule literals { cons(text("a"), wide(-1, 2, _)) ~> letter('z') }
        rule close { n: Name, T: Term, n notin T --- hide(n. T) ~> T }
        rule assume { (x ~> nil |- T ~> U), x notin U --- opaque(x. T) ~> U }

        judgment length(in Term, out {u32});
        rule length_nil { length(nil, 0) }
        rule length_cons { length(U, N) --- length(cons(T, U), {N + 1}) }

        judgment truth;
        rule truth { length(cons(nil, nil), 1) --- truth }
    }
}
