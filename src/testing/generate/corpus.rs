//! The earlier cases that are worth changing: for each thing that has been seen, the smallest that shows it.

use super::{Motif, Random};
use crate::testing::case::total;
use crate::testing::sights::{Feature, topic};
use redmon_runtime::untyped::spec::Kind;
use redmon_runtime::untyped::{Args, Node};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) struct Entry {
    pub inputs: Args,
    /// What its test has computed from it.
    pub results: Vec<(Kind, Node)>,
}

impl Entry {
    /// The results that are larger than each input.
    pub fn larger(&self) -> Vec<&(Kind, Node)> {
        let largest = self.inputs.iter().map(Node::size).max();
        self.results.iter().filter(|it| Some(it.1.size()) > largest).collect()
    }
}

#[derive(Default)]
pub(super) struct Corpus {
    /// How many cases there have been.
    count: u64,
    topics: Vec<Topic>,
    topic_places: FxHashMap<u64, usize>,
    /// Each among the records of its topic.
    record_places: FxHashMap<Feature, usize>,
    /// The last of a series of cases that each follow from the one before.
    pub walk: Option<Arc<Entry>>,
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
    /// The rarest of so many is picked.
    const RIVALS: usize = 4;

    /// Takes a case in, and says how much of a surprise it was. That is greatest if it shows something
    /// new about a rule that few cases use.
    pub fn add(&mut self, entry: Arc<Entry>, mut features: Vec<Feature>) -> f64 {
        features.sort_unstable();
        features.dedup();
        let (size, mut surprise) = (total(&entry.inputs), 0f64);
        self.count += 1;
        for alike in features.chunk_by(|a, b| a.0 == b.0) {
            let place = *self.topic_places.entry(alike[0].0).or_insert_with(|| {
                self.topics.push(Topic::default());
                self.topics.len() - 1
            });
            let Topic { count, records } = &mut self.topics[place];
            *count += 1;
            let rarity = self.count as f64 / *count as f64;
            for feature in alike {
                let place = *self.record_places.entry(*feature).or_insert_with(|| {
                    records.push(Record { count: 0, smallest: entry.clone() });
                    records.len() - 1
                });
                let record = &mut records[place];
                let least = total(&record.smallest.inputs);
                // A smaller case deserves new attention.
                if size < least {
                    record.count = record.count.min(3);
                }
                record.count += 1;
                surprise = surprise.max(rarity / record.count as f64);
                if size <= least {
                    record.smallest = entry.clone();
                }
            }
        }
        surprise
    }

    /// How many cases have used the rule of a motif.
    pub fn uses(&self, motif: &Motif) -> u64 {
        self.topic_places.get(&topic(motif.rule)).map_or(0, |at| self.topics[*at].count)
    }

    /// One of some motifs, which is more often that of a rare rule.
    pub fn rare(&self, random: &mut Random, motifs: &[Motif]) -> Option<Motif> {
        random.least_of(2, motifs, |it| self.uses(it)).copied()
    }

    /// A case that shows something rare about a rule, which is more often a rare one.
    pub fn pick(&self, random: &mut Random) -> Option<&Entry> {
        let topic = random.least_of(Self::RIVALS, &self.topics, |it| it.count)?;
        let record = random.least_of(Self::RIVALS, &topic.records, |it| it.count)?;
        Some(&record.smallest)
    }
}
