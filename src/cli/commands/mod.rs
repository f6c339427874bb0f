//! The commands, one to a module.

pub mod derive;
pub mod enumerate;
pub mod equal;
pub mod evidence;
mod figures;
pub mod graph;
pub mod normalize;
mod notations;
pub mod own;
mod picks;
pub mod rules;
mod save;
pub mod steps;
pub mod trace;
mod tree;
pub mod verify;
pub mod why_not;
