//! Faults that the tests on random signatures have found.

use crate::support::*;
use redmon::{Strategy, prelude::*};

reduction_signature! {
    signature together {
        sort Term { a, b, gone, all([Term]) }
        rule drop { all([T...]) ~> gone }
        rule ab   { a ~> b }
        rule all  { (T ~> U)... --- all([T...]) ~> all([U...]) }
    }

    signature apart {
        sort Term { pair(Term, Term), pairs([Term]), rows([[Term]]) }
        notation pairs([pair(T, U)...]) = "<$({T}), * / $({U}), *>";
        notation rows([[T, U...]...]) = "heads $({T}); + tails $($({U}), *); * end";
    }
}

#[test]
fn a_rule_whose_step_repeats_is_a_congruence() {
    let runner = together::Sig::runner().strategy(Strategy::Innermost);
    let rules = |text| {
        let steps = runner.steps(&parse::<together::sorts::Term>(text));
        Vec::from_iter(steps.map(|step| step.unwrap().rule().to_string()))
    };
    assert_eq!(rules("all([a, a])"), ["all", "drop"]);
    assert_eq!(rules("all([])"), ["all", "drop"]);
}

#[test]
fn repetitions_that_are_written_apart_have_to_be_equally_long() {
    let plain = |text| format!("{:#}", parse::<apart::sorts::Term>(text));
    assert_eq!(plain("<a, b / c, d>"), "pairs([pair(a, c), pair(b, d)])");
    for (text, lengths) in [("<a, b / c>", "2 and 1"), ("<a / c, d>", "1 and 2")] {
        assert_has(&text.parse::<apart::Term>().unwrap_err().to_string(), lengths);
    }
    // In the notation, its one empty tail would read as none.
    assert_eq!(plain("rows([[a]])"), "rows([[a]])");
}
