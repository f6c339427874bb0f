//! `equal`: equality modulo α and the equations.

use crate::cli::{error::Result, session::Session};
use redmon_runtime::untyped::Node;
use serde::Serialize;

#[derive(Serialize)]
struct Json {
    equal: bool,
}

pub fn run(session: &mut Session<'_>, left: &Node, right: &Node) -> Result {
    let equal = session.theory.equal(left, right, &session.limits)?;
    if !equal {
        session.answer_no();
    }
    match session.options.json {
        true => session.print_json(Json { equal }),
        false => session.console.print(if equal { "equal" } else { "not equal" }),
    }
}
