//! What users can do with a signature, in one binary so that the suite builds quickly.

#![cfg(all(feature = "cli", feature = "testing"))]

#[allow(dead_code)]
#[path = "../../examples/lambda.rs"]
mod lambda_example;
#[allow(dead_code)]
#[path = "../../examples/process.rs"]
mod process;
#[allow(dead_code)]
#[path = "../../examples/stlc.rs"]
mod stlc;
#[allow(dead_code)]
#[path = "../../examples/system_f.rs"]
mod system_f;
#[allow(dead_code)]
#[path = "../../examples/translate/main.rs"]
mod translate;

mod data;
mod depth;
mod equations;
mod extension;
mod judgments;
mod layers;
mod limits;
mod loading;
mod machine;
mod models;
mod multisets;
mod overlaps;
mod paper;
mod reading_back;
mod running;
mod saving;
mod scopes;
mod shortcuts;
mod strict;
mod substitution;
mod support;
mod text;
mod witnesses;
