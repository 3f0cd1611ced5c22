mod costs;
mod model;

use std::sync::Arc;

use chunk_list::Ranking;
use chunk_list::prelude::*;

use crate::common::ops::Numbered;
use crate::common::probe::{Probe, Tracker};

/// A row that is unequal to itself if its number ends in 7.
#[derive(Clone)]
struct Row(Probe);

impl PartialEq for Row {
    fn eq(&self, other: &Self) -> bool {
        let float = |row: &Row| match row.0.number() {
            number if number % 10 == 7 => f64::NAN,
            number => f64::from(number),
        };
        self.0 == other.0 && float(self) == float(other)
    }
}

fn key(number: u32, keys: u32) -> Option<u32> {
    (number % 5 != 1).then_some(number % keys)
}

/// A ranking of all the keys, or of the least `count`, beside what it must show.
struct Checked<T> {
    ranking: Ranking<T, Probe>,
    probe: fn(&T) -> &Probe,
    keys: u32,
    count: usize,
}

impl<T: PartialEq + Send + Sync + 'static> Checked<T> {
    fn new(
        source: &Snapshot<T>,
        probe: fn(&T) -> &Probe,
        (keys, count): (u32, Option<usize>),
        tracker: &Arc<Tracker>,
    ) -> Self {
        let tracker = Arc::clone(tracker);
        let key = move |row: &T| Some(tracker.probe(key(probe(row).number_in_closure(), keys)?));
        let checked = Self {
            ranking: match count {
                Some(count) => Ranking::smallest(source, count, key),
                None => Ranking::new(source, key),
            },
            probe,
            keys,
            count: count.unwrap_or(usize::MAX),
        };
        assert_eq!(checked.shown(), checked.expected(source));
        checked
    }

    fn shown(&self) -> Vec<u32> {
        self.ranking.snapshot().iter().map(Probe::number).collect()
    }

    fn expected(&self, source: &Snapshot<T>) -> Vec<u32> {
        let key = |row| key((self.probe)(row).number(), self.keys);
        let mut keys = Vec::from_iter(source.iter().filter_map(key));
        keys.sort_unstable();
        keys.truncate(self.count);
        keys
    }

    /// Updates while a snapshot is held, or in place.
    #[track_caller]
    fn follow(&mut self, source: &Snapshot<T>, is_held: bool) {
        let (before, held) = (
            self.shown(),
            is_held.then(|| self.ranking.snapshot().clone()),
        );
        self.ranking.update(source);
        assert_eq!(self.shown(), self.expected(source));
        if let Some(held) = held {
            assert!(held.iter().map(Probe::number).eq(before.iter().copied()));
            assert_eq!(held.ptr_eq(self.ranking.snapshot()), self.shown() == before);
        }
    }
}

const _: () = {
    const fn is_shareable<V: std::fmt::Debug + Send + Sync>() {}
    is_shareable::<Ranking<Row, String>>();
};
