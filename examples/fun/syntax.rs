//! FUN as it is written.

use super::semantics::{Constructor, expressions};
use redmon::{BigInt, Data, Label, prelude::*};

reduction_signature! {
    /// Programs, with all their sugar.
    pub signature program extends expressions {
        comment "//", "/*" "*/";
        file notation_only, one_term;

        /// Terms and patterns share their variables, which so have a sort of their own.
        sort Var {}

        sort Term {
            var(Var), null_test({NullTest}), list([Term]), prepend([Term], Term), fun([Case]),
            let([Definition], [Var].Term), letrec([Var].[Definition], [Var].Term),
            try(Var.Term, Var.Term), datatype(Type, [Variant], Term),
        }
        notation var(X)                            = "{X}";
        notation null_test(N)                      = "{N}";
        notation list([T...])                      = "[$({T}), *]";
        notation prepend([T...], U)                = "[$({T}), + | {U}]";
        notation fun([C...])                       = "fun $({C}) | +";
        notation datatype(A, [V...], T)            = "datatype {A} = $({V}) | + {T}";
        notation let([D...], [f...]. T)            = "let $({f} {D}) and + in {T}", right 3;
        notation letrec([f...]. [D...], [f...]. T) = "letrec $({f} {D}) and + in {T}", right 3;
        notation try(throw. T, x. U)               = "try {=throw}{T} catch({x}) {U}", right 3;

        // No format writes `x...`, so these are the names in the pattern.
        sort Case { case([Var].Pattern, [Var].Body) }
        sort Body { returns(Term), curried(Case) }
        notation case([x...]. P, [x...]. B) = "{P} {B}";
        notation returns(T)                 = "-> {T}";
        notation curried(C)                 = "{C}";

        sort Definition { is(Term), takes([Var].Pattern, [Var].Definition) }
        notation is(T)                       = "= {T}";
        notation takes([x...]. P, [x...]. D) = "{P} {D}";

        sort Pattern {
            a_var(Var), an_int({BigInt}), a_bool({bool}), a_text({String}),
            a_data({Constructor}, [Pattern]), a_list([Pattern]), a_prepend([Pattern], Pattern),
        }
        notation a_var(X)             = "{X}";
        notation an_int(N)            = "{N}";
        notation a_bool(B)            = "{B}";
        notation a_text(S)            = "{S}";
        notation a_data(C, [])        = "{C}";
        notation a_data(C, [P...])    = "{C}($({P}), *)";
        notation a_list([P...])       = "[$({P}), *]";
        notation a_prepend([P...], Q) = "[$({P}), + | {Q}]";

        sort Variant { variant({Constructor}, [Type]) }
        notation variant(C, [])     = "{C}";
        notation variant(C, [A...]) = "{C}($({A}), +)";

        sort Type { named(Var), parameter({Label}), instance([Type], {Label}) }
        notation named(X)            = "{X}";
        notation parameter(L)        = "'{L}";
        notation instance([A], L)    = "{A} {L}";
        notation instance([A...], L) = "($({A}), +) {L}";
    }
}

/// `null?` as one token. As the text of a notation it would be two, and reserve the name `null`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NullTest;

impl Data for NullTest {
    fn read(text: &str) -> Option<(Self, &str)> {
        Some((NullTest, text.strip_prefix("null?")?))
    }

    fn write(&self) -> String {
        "null?".to_owned()
    }

    fn samples() -> Vec<Self> {
        vec![NullTest]
    }
}
