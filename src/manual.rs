//! The manual's Rust, compiled and run as doc tests.

macro_rules! pages {
    ($($name:ident $file:literal)*) => {$(
        #[doc = include_str!(concat!("../", $file))]
        mod $name {}
    )*};
}

pages! {
    readme "README.md"
    command_line "docs/command-line.md"
    inference "docs/inference.md"
    language "docs/language.md"
    latex "docs/latex.md"
    models "docs/models.md"
    pictures "docs/pictures.md"
    real_languages "docs/real-languages.md"
    redex "docs/redex.md"
    saving "docs/saving.md"
    terms "docs/terms.md"
    testing "docs/testing.md"
    translations "docs/translations.md"
    tutorial "docs/tutorial.md"
}
