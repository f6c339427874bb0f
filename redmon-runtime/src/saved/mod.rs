//! The saved form of terms, witnesses and paths.
