//! The macros that users call. Each passes on `$crate`, so that `redmon` may be renamed.

/// Declares a calculus by its inference rules, and generates a module for it.
///
/// ```
/// use redmon::prelude::*;
///
/// reduction_signature! {
///     pub signature lambda {
///         sort Term { app(Term, Term), abs(Term.Term) }
///
///         notation app(T, U) = "{T} {U}", left 10;
///         notation abs(x. T) = "λ{x}. {T}" | "\\{x}. {T}";
///
///         rule beta { app(abs(x. T), U) ~> T{x := U} }
///         congruence abs, app;
///     }
/// }
///
/// let term: lambda::Term = "(λx. x x) y".parse()?;
/// assert_eq!(lambda::Sig::normalize(&term)?.term.to_string(), "y y");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// The module holds:
///
/// | Name | What it is |
/// |---|---|
/// | `Sig` | The [`Signature`](crate::Signature), whose methods run and translate terms. |
/// | `Term`, `TermView` | For each sort: its [`Term`](crate::Term) type, and the enum to match on. |
/// | `app`, `abs` | A constructor for each operation. |
/// | `TermStep`, `TermStepView`, `TermPath` | For each sort: the [`Witness`](crate::Witness) type of its `~>`, the enum to match on, and its [`Path`](crate::Path) type. |
/// | `OfProof`, `OfProofView`, `judgments::of` | For a judgment `of`: its witness type, the enum to match on, and the search for its [`Derivations`](crate::Derivations). |
/// | `functions::join` | For a function `join`: its result, if a clause applies. |
/// | `rules::beta`, `paths::beta` | For each rule: its constructor, and its action on paths. |
/// | `Algebra`, `Model` | The traits of a translation. They are in `model` too, in case a sort takes the name. |
///
/// It also declares translations. Each is a unit struct that implements its source's `Algebra` and
/// `Model`, and has its [`Actions`](crate::Actions) as the constant `ACTIONS`. The macro finds what
/// each rule becomes, and a translation for which it finds nothing does not compile.
///
/// ```
/// # use redmon::prelude::*;
/// # reduction_signature! { signature lambda { sort Term { app(Term, Term), abs(Term.Term) } rule beta { app(abs(x. T), U) ~> T{x := U} } } }
/// reduction_signature! {
///     signature sugar extends lambda {
///         sort Term { let(Term, Term.Term) }
///         rule unfold { let(U, x. T) ~> T{x := U} }
///     }
///
///     translation Desugar: sugar -> lambda {
///         let(U, x. T) => app(abs(x. T), U);
///     }
/// }
///
/// let run = sugar::Sig::path(&"let(a, y. y)".parse::<sugar::Term>()?)?;
/// assert_eq!(sugar::Sig::fold(&Desugar, &run)?.source().to_string(), "app(abs(y. y), a)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[macro_export]
macro_rules! reduction_signature {
    ($($signature:tt)*) => {
        $crate::__private::compile! { [$crate] $($signature)* }
    };
}

/// Writes a term in plain syntax, with named binders. Names, sorts and scopes are checked at
/// compile time.
///
/// | Form | Meaning |
/// |---|---|
/// | `abs(x. x)` | Operations and bound variables, as in rules. |
/// | `"y"` | The free variable `y`. |
/// | `{term}` | A Rust expression that is a term of the outer scope. It is borrowed, and weakened as needed. |
/// | `{body}(x)` | A term under binders of its own, with a term for each of them. |
/// | `num(3)`, `num({n + 1})` | Rust data. A bare word is a [`Label`](crate::Label) where one is needed. |
/// | `[a, b]`, `{items}`, `[a, {items}...]` | A sequence: by its elements, from an iterator, or both. |
/// | `[0 => a, ..{entries}]` | A map, with more entries from an iterator of pairs. |
/// | `[x, y]. body` | A binder of several names. |
///
/// ```
/// # use redmon::prelude::*;
/// # reduction_signature! { signature lambda { sort Term { app(Term, Term), abs(Term.Term) } } }
/// use lambda::Term;
///
/// fn eta_expand<S: Scope>(f: &Term<Name, S>) -> Term<Name, S> {
///     term!(lambda: abs(x. app({f}, x)))
/// }
///
/// let f: Term = term!(lambda: "x");
/// assert_eq!(eta_expand(&f).to_string(), "abs(x1. app(x, x1))");
/// ```
#[macro_export]
macro_rules! term {
    ($($module:ident)::+ : $($term:tt)*) => {
        $($module)::+::__signature! { [$crate::__private::quote_term] [$crate] [$($module)::+] $($term)* }
    };
}

/// Writes the methods of a model that keep an operation or a rule of another signature as it is.
///
/// It stands inside an `impl` of `Algebra` or `Model`, whose sorts have the same names.
///
/// | Form | Each method calls |
/// |---|---|
/// | `reuse!(lambda: operations)` | the constructor `lambda::app` |
/// | `reuse!(lambda: rules)` | the constructor `lambda::rules::beta` |
/// | `reuse!(lambda: paths)` | the action on paths, `lambda::paths::beta` |
/// | `reuse!(lambda: operations from MODEL)`, `reuse!(lambda: rules from MODEL)` | the same method of another model of `lambda` |
///
/// `only a, b` or `except a, b` may follow the word `operations`, `rules` or `paths`.
///
/// ```
/// # use redmon::prelude::*;
/// # reduction_signature! { signature lambda { sort Term { app(Term, Term), abs(Term.Term) } } }
/// reduction_signature! { signature sugar extends lambda { sort Term { let(Term, Term.Term) } } }
/// use lambda::Term;
///
/// struct Desugar;
///
/// impl sugar::Algebra for Desugar {
///     type Term = Term;
///     reuse!(lambda: operations);
///
///     fn r#let<X: Variable, S: Scope>(&self, value: Term<X, S>, body: Term<X, S::Under<Term>>) -> Term<X, S> {
///         lambda::app(lambda::abs(body), value)
///     }
/// }
///
/// let term: sugar::Term = "let(a, y. y)".parse()?;
/// assert_eq!(sugar::Sig::fold(&Desugar, &term).to_string(), "app(abs(y. y), a)");
/// # Ok::<(), redmon::ParseError>(())
/// ```
#[macro_export]
macro_rules! reuse {
    ($($module:ident)::+ : $($what:tt)*) => {
        $($module)::+::__signature! { [$crate::__private::reuse_methods] [$crate] [$($module)::+] $($what)* }
    };
}

/// Writes the part of a model that forgets a sort or a judgment: its associated type is
/// [`Erased`](crate::Erased), and so is the result of each of its methods.
///
/// `erase!(system_f: Type)` stands inside an `impl` of `system_f::Algebra`, and
/// `erase!(system_f: of, value)` inside one of `system_f::Model`. The steps of a sort are named by
/// their type, as `TypeStep`.
#[macro_export]
macro_rules! erase {
    ($($module:ident)::+ : $($names:tt)*) => {
        $($module)::+::__signature! { [$crate::__private::erase_methods] [$crate] [$($module)::+] $($names)* }
    };
}
