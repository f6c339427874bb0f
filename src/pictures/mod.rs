//! Reduction graphs as DOT, SVG and HTML.
