//! The grammar, the rules and derivations as LaTeX.
