redmon::reduction_signature! {
    pub signature calculus {
        sort Term { app(Term, Term), num({i64}), tuple([Term]) }
        latex app(T, U) = "#T \to #U";
        latex app(T, U) = "$#T #U$";
        latex app(T, U) = "#T % #U";
        latex app(T, U) = "{#T #U";
        latex app(T, U) = "#T} #U";
        latex app(T, U) = r"#T #U \";
        latex app(T, U) = "";
        latex app(T, U) = "#T #V";
        latex app(T, U) = "#T #T";
        latex app(T, U) = "$(#T), * #U";
        latex tuple([T...]) = "#T";
        latex tuple([T...]) = "{$(#T}), *";
    }
}

fn main() {}
