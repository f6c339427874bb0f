//! One program for each compile error. `TRYBUILD=overwrite` rewrites the expected messages.

#[test]
fn mistakes_are_reported_well() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/signatures/*.rs");
    cases.compile_fail("tests/ui/translations/*.rs");
    cases.compile_fail("tests/ui/types/*.rs");
}
