//! The peer's sorted keys: short vectors, and the first key of each in one more.

use super::market::Key;

/// A vector starts with this many keys, and is split when it has twice as many.
const RUN: usize = 256;

/// Keys are kept as `u128`, which compares without a branch.
pub struct SortedKeys {
    runs: Vec<Vec<u128>>,
    /// Where each run but the first begins.
    bounds: Vec<u128>,
}

fn pack((column, id): Key) -> u128 {
    u128::from(column) << 64 | u128::from(id)
}

impl SortedKeys {
    pub fn new(sorted: &[Key]) -> Self {
        assert!(!sorted.is_empty());
        let run = |keys: &[Key]| Vec::from_iter(keys.iter().copied().map(pack));
        let runs = Vec::from_iter(sorted.chunks(RUN).map(run));
        let bounds = runs[1..].iter().map(|run| run[0]).collect();
        Self { runs, bounds }
    }

    fn run_of(&self, key: u128) -> usize {
        self.bounds.partition_point(|&bound| bound <= key)
    }

    pub fn insert(&mut self, key: Key) {
        let key = pack(key);
        let number = self.run_of(key);
        let run = &mut self.runs[number];
        if run.len() == run.capacity() {
            run.reserve_exact(RUN / 4);
        }
        run.insert(run.partition_point(|&other| other < key), key);
        if run.len() == 2 * RUN {
            let upper = run.split_off(RUN);
            self.bounds.insert(number, upper[0]);
            self.runs.insert(number + 1, upper);
        }
    }

    pub fn remove(&mut self, key: Key) {
        let key = pack(key);
        let number = self.run_of(key);
        let run = &mut self.runs[number];
        run.remove(run.binary_search(&key).expect("the key is there"));
        if run.is_empty() && number > 0 {
            self.bounds.remove(number - 1);
            self.runs.remove(number);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Key> {
        (self.runs.iter().flatten()).map(|&key| ((key >> 64) as u64, key as u64))
    }
}
