//! The earlier cases that are worth changing: for each thing that has been seen, the smallest that shows it.

use super::Random;
use crate::testing::case::total;
use crate::testing::sights::Feature;
use redmon_runtime::untyped::spec::Kind;
use redmon_runtime::untyped::{Args, Node};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) struct Entry {
    pub inputs: Args,
    /// What its test has computed from it.
    pub results: Vec<(Kind, Node)>,
}

#[derive(Default)]
pub(super) struct Corpus {
    topics: Vec<Topic>,
    topic_places: FxHashMap<u64, usize>,
    /// Each among the records of its topic.
    record_places: FxHashMap<Feature, usize>,
}

/// A rule or an operation.
#[derive(Default)]
struct Topic {
    /// How many cases have used it.
    count: u64,
    records: Vec<Record>,
}

struct Record {
    /// How many cases have shown the feature.
    count: u64,
    smallest: Arc<Entry>,
}

impl Corpus {
    /// Takes a case in, and says how much of a surprise it was: 1 if it shows something new, and less
    /// the more often its rarest feature has been seen.
    pub fn add(&mut self, entry: Entry, mut features: Vec<Feature>) -> f64 {
        features.sort_unstable();
        features.dedup();
        let (size, entry, mut rarest) = (total(&entry.inputs), Arc::new(entry), u64::MAX);
        for alike in features.chunk_by(|a, b| a.0 == b.0) {
            let place = *self.topic_places.entry(alike[0].0).or_insert_with(|| {
                self.topics.push(Topic::default());
                self.topics.len() - 1
            });
            let Topic { count, records } = &mut self.topics[place];
            *count += 1;
            for feature in alike {
                let place = *self.record_places.entry(*feature).or_insert_with(|| {
                    records.push(Record { count: 0, smallest: entry.clone() });
                    records.len() - 1
                });
                let record = &mut records[place];
                record.count += 1;
                rarest = rarest.min(record.count);
                if size <= total(&record.smallest.inputs) {
                    record.smallest = entry.clone();
                }
            }
        }
        1.0 / rarest as f64
    }

    /// A case that shows something rare about a rule, which is more often a rare one.
    pub fn pick(&self, random: &mut Random) -> Option<&Entry> {
        let topic = (0..2).filter_map(|_| random.pick(&self.topics)).min_by_key(|it| it.count)?;
        let record =
            (0..2).filter_map(|_| random.pick(&topic.records)).min_by_key(|it| it.count)?;
        Some(&record.smallest)
    }
}
