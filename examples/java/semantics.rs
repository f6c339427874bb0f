//! Featherweight Java, by value. Each class has the one constructor that takes all its fields.

use redmon::{Label, reduction_signature};

reduction_signature! {
    /// Classes with fields, methods, inheritance and casts.
    pub signature java {
        type Table = [{Label} => Class];

        /// The classes, the type of the main expression, and that expression.
        sort Program { program(Table, {Label}, Term) }
        /// The superclass, and the fields and methods that are declared here.
        sort Class { class({Label}, [Field], [{Label} => Method]) }
        /// A type and a name.
        sort Field { field({Label}, {Label}) }
        /// The types of the result and the parameters, and a body under `this` and the parameters.
        sort Method { method({Label}, [{Label}], Term.[Term].Term) }
        sort Term { new({Label}, [Term]), get(Term, {Label}), call(Term, {Label}, [Term]), cast({Label}, Term) }
        sort MethodType { arrow([{Label}], {Label}) }

        comment "//", "/*" "*/";
        notation program([(C => K)...], R, T) = "$(class {C} {K}) * static {R} main() {{ return {T}; }}";
        notation class(D, [field(A, F)...], [(M => method(R, [B...], this. [x...]. T))...]) =
            "extends {D} {{ $({A} {F};) * $({R} {M}({=this}$({B} {x}), *) {{ return {T}; }}) * }}";
        notation new(C, [T...])     = "new {C}($({T}), *)";
        notation call(T, M, [U...]) = "{T}.{M}($({U}), *)", left 10;
        notation get(T, F)          = "{T}.{F}", left 10;
        notation cast(C, T)         = "({C}) {T}", right 5;

        letters Table   = CT;
        letters Term    = T as "t", U as "u", V as "v", W as "w", x;
        letters {Label} = C, D, A, B, R, F as "f", G as "g", M as "m";
        letters Field   = F, G;
        letters Method  = K as "M";
        letters Class   = K as "L";
        latex field(A, F)       = "#A #F";
        latex program(CT, R, T) = "(#CT, #T)";
        latex arrow([B...], R)  = r"$(#B), * \to #R";
        latex method(R, [B...], this. [x...]. T) = r"#R\;($(#B #x), *)\;\{ #T \}";
        latex sub(CT, C, D) = r"#CT \vdash #C <: #D";
        // As in the paper, the class table goes without saying.
        latex of(CT, T, C) = "#T : #C";

        // A superclass is looked up among the other classes, so a circle of `extends` leads nowhere.

        /// The class descends from `Object`.
        judgment defined(in Table, in {Label});
        rule defined_object { defined(CT, "Object") }
        rule defined_class  { defined(CT, D) --- defined([C => class(D, _, _), ..CT], C) }

        /// The first class is the second, or descends from it.
        judgment sub(in Table, in {Label}, in {Label});
        rule sub_same    { sub(CT, C, C) }
        rule sub_extends { sub(CT, D, B) --- sub([C => class(D, _, _), ..CT], C, B) }

        /// All fields of a class, the inherited ones first.
        function fields(Table, {Label}) -> [Field] {
            fields(_, "Object") = [];
            [G...] = fields(CT, D) --- fields([C => class(D, [F...], _), ..CT], C) = [G..., F...];
        }

        /// The nearest declaration of a method.
        function lookup(Table, {Label}, {Label}) -> Method {
            lookup([C => class(_, _, [M => K, ..Ms]), ..CT], C, M) = K;
            M notin Ms --- lookup([C => class(D, _, Ms), ..CT], C, M) = lookup(CT, D, M);
        }

        judgment value(in Term);
        rule value_new { value(V)... --- value(new(C, [V...])) }

        context E: Term {
            get(E, _);
            call(E, _, _);
            value(V), value(W)... --- call(V, _, [W..., E, _...]);
            value(V)... --- new(_, [V..., E, _...]);
            cast(_, E);
        }

        /// The argument of the constructor that goes to the field of this name.
        function argument([Field], [Term], {Label}) -> Term {
            argument([field(_, F), _...], [V, _...], F) = V;
            argument([_, G...], [_, W...], F) = argument([G...], [W...], F);
        }

        rule project {
            value(V)..., W = argument(fields(CT, C), [V...], F)
            -----------------------------------------------------------------
            program(CT, R, E[get(new(C, [V...]), F)]) ~> program(CT, R, E[W])
        }
        rule invoke {
            value(V)..., value(W)..., method(_, _, this. [x...]. T) = lookup(CT, C, M)
            ---------------------------------------------------------------------------
            program(CT, R, E[call(new(C, [V...]), M, [W...])])
                ~> program(CT, R, E[T{this := new(C, [V...]), x... := W...}])
        }
        rule cast {
            value(V)..., sub(CT, C, D)
            --------------------------------------------------------------------------------
            program(CT, R, E[cast(D, new(C, [V...]))]) ~> program(CT, R, E[new(C, [V...])])
        }

        /// The program has come to an end: with a value, or at a cast that fails.
        judgment ended(in Program);
        rule ended_value { value(V) --- ended(program(CT, R, V)) }
        rule ended_cast  { value(V)..., not sub(CT, C, D) --- ended(program(CT, R, E[cast(D, new(C, [V...]))])) }

        /// The expression has the class.
        judgment of(in Table, in Term, out {Label});
        rule of_field {
            of(CT, T, C), [_..., field(A, F), _...] = fields(CT, C)
            -------------------------------------------------------
            of(CT, get(T, F), A)
        }
        rule of_call {
            of(CT, T, C), method(R, [B...], this. [x...]. _) = lookup(CT, C, M), of(CT, U, A)..., sub(CT, A, B)...
            ------------------------------------------------------------------------------------------------------
            of(CT, call(T, M, [U...]), R)
        }
        rule of_new {
            [field(B, _)...] = fields(CT, C), of(CT, U, A)..., sub(CT, A, B)...
            -------------------------------------------------------------------
            of(CT, new(C, [U...]), C)
        }
        rule of_upcast   { of(CT, T, D), sub(CT, D, C) --- of(CT, cast(C, T), C) }
        rule of_downcast { of(CT, T, D), sub(CT, C, D), C != D --- of(CT, cast(C, T), C) }
        /// No programmer needs this, but a downcast can step to it.
        rule of_stupid_cast {
            of(CT, T, D), defined(CT, C), defined(CT, D), not sub(CT, C, D), not sub(CT, D, C)
            ----------------------------------------------------------------------------------
            of(CT, cast(C, T), C)
        }

        /// Below this class, a method may have this name and type.
        judgment may_declare(in Table, in {Label}, in {Label}, in MethodType);
        rule declare_new { may_declare(CT, "Object", M, S) }
        rule declare_override {
            may_declare([C => class(_, _, [M => method(R, [B...], this. [x...]. _), ..Ms]), ..CT], C, M, arrow([B...], R))
        }
        rule declare_above {
            M notin Ms, may_declare(CT, D, M, S) --- may_declare([C => class(D, _, Ms), ..CT], C, M, S)
        }

        judgment distinct(in [{Label}]);
        rule distinct_none { distinct([]) }
        rule distinct_more { (F != G)..., distinct([G...]) --- distinct([F, G...]) }

        /// The method is well typed in the class.
        judgment method_ok(in Table, in {Label}, in Method);
        rule method_ok {
            defined(CT, R), defined(CT, B)..., (of(CT, this, C), of(CT, x, B)... |- of(CT, T, A)), sub(CT, A, R)
            ----------------------------------------------------------------------------------------------------
            method_ok(CT, C, method(R, [B...], this. [x...]. T))
        }

        judgment class_ok(in Table, in {Label}, in Class);
        rule class_ok {
            C != "Object", [field(A, F)...] = fields(CT, C), distinct([F...]), defined(CT, A)...,
            may_declare(CT, D, M, arrow([B...], R))..., method_ok(CT, C, method(R, [B...], this. [x...]. T))...
            ---------------------------------------------------------------------------------------------------
            class_ok(CT, C, class(D, _, [(M => method(R, [B...], this. [x...]. T))...]))
        }

        /// The program is well typed.
        judgment ok(in Program);
        rule ok {
            [(C => K)...] = CT, defined(CT, C)..., class_ok(CT, C, K)..., of(CT, T, A), sub(CT, A, R)
            -----------------------------------------------------------------------------------------
            ok(program(CT, R, T))
        }
    }

    /// A call finds no method that is inherited.
    pub signature no_inheritance extends java {
        #[replace]
        rule invoke {
            value(V)..., value(W)..., [C => class(_, _, [M => method(_, _, this. [x...]. T), ..Ms]), ..Others] = CT
            -------------------------------------------------------------------------------------------------------
            program(CT, R, E[call(new(C, [V...]), M, [W...])])
                ~> program(CT, R, E[T{this := new(C, [V...]), x... := W...}])
        }
    }

    /// The rule that was easiest to overlook is missing.
    pub signature no_stupid_casts extends java {
        #[remove] rule of_stupid_cast;
    }

    /// The body of a method may have a wider type than the method promises.
    pub signature wide_results extends java {
        #[replace]
        rule method_ok {
            defined(CT, R), defined(CT, B)..., (of(CT, this, C), of(CT, x, B)... |- of(CT, T, A)), sub(CT, R, A)
            ----------------------------------------------------------------------------------------------------
            method_ok(CT, C, method(R, [B...], this. [x...]. T))
        }
    }
}
