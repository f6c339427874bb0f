//! The terms of lambda-n-ways, which are not part of this repository.

use crate::lambda_example::{lambda, read};
use redmon::Signature;
use std::path::Path;

/// The counts in the `numSubsts` comments of a file, in order.
fn step_counts(text: &str) -> Vec<u64> {
    let comments = text.lines().filter_map(|line| {
        line.strip_prefix("-- numSubsts:").or(line.strip_prefix("-- num substs:"))
    });
    comments.map(|count| count.trim().parse().unwrap()).collect()
}

#[test]
#[ignore = "needs lambda-n-ways in ../shared/data"]
fn every_file_gives_its_normal_forms_and_step_counts() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/lambda-n-ways");
    let mut totals = std::collections::BTreeMap::new();
    for entry in folder.read_dir().unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        let Some(name) = file.strip_suffix(".nf.lam") else { continue };
        let [input, output] = [format!("{name}.lam"), file.clone()]
            .map(|file| std::fs::read_to_string(folder.join(file)).unwrap());
        let normals: Vec<_> = read(&input)
            .unwrap()
            .iter()
            .map(|term| lambda::Sig::normalize(term).unwrap())
            .collect();
        let (terms, steps): (Vec<_>, Vec<_>) =
            normals.into_iter().map(|normal| (normal.term, normal.steps)).unzip();
        assert_eq!(terms, read(&output).unwrap(), "{name}");
        // The counts stand in one file of the pair, or in neither.
        if let Some(counts) = [&input, &output]
            .map(|text| step_counts(text))
            .into_iter()
            .find(|counts| !counts.is_empty())
        {
            assert_eq!(steps, counts, "{name}");
        }
        totals.insert(name.to_owned(), steps.iter().sum::<u64>());
    }
    assert_eq!(
        ["lennart", "random15", "random20"].map(|name| totals[name]),
        [119_697, 3_439, 3_485]
    );
}
