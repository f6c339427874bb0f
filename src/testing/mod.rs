//! Generators and checks that find the bugs in a semantics.
