//! `equal`: equality modulo α and the equations.

use crate::__private::{Budget, Equations, Node};
use crate::cli::{error::Result, session::Session};
use serde::Serialize;

#[derive(Serialize)]
struct Json {
    equal: bool,
}

pub fn run(session: &mut Session<'_>, left: &Node, right: &Node) -> Result {
    let budget = &mut Budget::new(&session.limits);
    let equal = Equations::new(session.theory).equal(left, right, budget)?;
    if !equal {
        session.answer_no();
    }
    match session.options.json {
        true => session.print_json(Json { equal }),
        false => session.console.print(if equal { "equal" } else { "not equal" }),
    }
}
