//! The paper's script: its data, its timed steps and its right answers.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::hint::black_box;
use std::iter;
use std::time::Instant;

use fastrand::Rng;

pub trait Element: Ord + Clone + Debug + Send + Sync + 'static {}

impl<T: Ord + Clone + Debug + Send + Sync + 'static> Element for T {}

/// What the script asks of a list.
pub trait Subject<T> {
    fn contains(&self, value: &T) -> bool;
    fn len(&self) -> usize;
    fn sort(&mut self);
    /// Returns the removed element, if any; the outer `None` is for an API that does not tell.
    fn remove(&mut self, value: &T) -> Option<Option<T>>;
    /// Returns how many went, or `None` for an API that does not tell.
    fn remove_all(&mut self, value: &T) -> Option<usize>;
    fn into_contents(self) -> Vec<T>;
}

pub const STEPS: [&str; 5] = ["contains", "len", "sort", "remove", "remove_all"];

/// Milliseconds for each of [`STEPS`].
pub type StepTimes = [f64; STEPS.len()];

pub struct Script<T> {
    pub workload: &'static str,
    pub data: Vec<T>,
    searches: [T; 3],
    remove: T,
    remove_all: T,
    expected: Expected<T>,
}

struct Expected<T> {
    found: [bool; 3],
    removed: Option<T>,
    removed_count: usize,
    contents: Vec<T>,
}

impl Script<i32> {
    /// The paper's own data and arguments.
    pub fn digits(len: usize, rng: &mut Rng) -> Self {
        let data = (0..len).map(|_| rng.i32(0..10)).collect();
        Self::new("i32 in 0..10", data, [3, 6, 500], 7, 3)
    }

    pub fn full_range(len: usize, rng: &mut Rng) -> Self {
        Self::drawn("full-range i32", len, || rng.i32(..))
    }
}

impl Script<String> {
    pub fn strings(len: usize, rng: &mut Rng) -> Self {
        Self::drawn("strings of 8 to 16 letters", len, || {
            let letters = rng.usize(8..=16);
            (0..letters).map(|_| rng.lowercase()).collect()
        })
    }
}

impl<T: Element> Script<T> {
    /// Picks arguments in the paper's pattern: two hits and a miss, then two values that are there.
    fn drawn(workload: &'static str, len: usize, mut draw: impl FnMut() -> T) -> Self {
        let data: Vec<T> = iter::repeat_with(&mut draw).take(len).collect();
        let absent = loop {
            let value = draw();
            if !data.contains(&value) {
                break value;
            }
        };
        let [three, six, seven] = [3, 6, 7].map(|tenths| data[len * tenths / 10].clone());
        Self::new(workload, data, [three.clone(), six, absent], seven, three)
    }

    fn new(
        workload: &'static str,
        data: Vec<T>,
        searches: [T; 3],
        remove: T,
        remove_all: T,
    ) -> Self {
        // The answers come from a tree of counts, which shares no algorithm with a contender.
        let mut counts = BTreeMap::<&T, usize>::new();
        for value in &data {
            *counts.entry(value).or_default() += 1;
        }
        let found = searches.each_ref().map(|value| counts.contains_key(value));
        let removed = counts.get_mut(&remove).map(|count| {
            *count -= 1;
            remove.clone()
        });
        let removed_count = counts.remove(&remove_all).unwrap_or(0);
        let contents = counts
            .into_iter()
            .flat_map(|(value, count)| iter::repeat_n(value, count).cloned())
            .collect();
        let expected = Expected {
            found,
            removed,
            removed_count,
            contents,
        };
        Self {
            workload,
            data,
            searches,
            remove,
            remove_all,
            expected,
        }
    }

    /// How many elements the last step removes.
    pub fn removed_count(&self) -> usize {
        self.expected.removed_count
    }

    /// Times each step on a filled list, then checks the answers and what is left.
    pub fn run(&self, mut list: impl Subject<T>) -> Result<StepTimes, String> {
        let list_in_use = black_box(&mut list);
        let searches = self.searches.each_ref();
        let (found, contains_ms) = timed(|| searches.map(|value| list_in_use.contains(value)));
        let (len, len_ms) = timed(|| list_in_use.len());
        let ((), sort_ms) = timed(|| list_in_use.sort());
        let (removed, remove_ms) = timed(|| list_in_use.remove(&self.remove));
        let (removed_count, remove_all_ms) = timed(|| list_in_use.remove_all(&self.remove_all));

        let expected = &self.expected;
        check("contains", &found, &expected.found)?;
        check("len", &len, &self.data.len())?;
        if let Some(removed) = removed {
            check("remove", &removed, &expected.removed)?;
        }
        if let Some(count) = removed_count {
            check("remove_all", &count, &expected.removed_count)?;
        }
        let contents = list.into_contents();
        check(
            "the final length",
            &contents.len(),
            &expected.contents.len(),
        )?;
        if let Some(index) = iter::zip(&contents, &expected.contents).position(|(a, b)| a != b) {
            let what = format!("final element {index}");
            check(&what, &contents[index], &expected.contents[index])?;
        }
        Ok([contains_ms, len_ms, sort_ms, remove_ms, remove_all_ms])
    }
}

fn timed<R>(step: impl FnOnce() -> R) -> (R, f64) {
    let started = Instant::now();
    let answer = black_box(step());
    (answer, started.elapsed().as_secs_f64() * 1e3)
}

fn check<A: PartialEq + Debug>(what: &str, got: &A, expected: &A) -> Result<(), String> {
    if got == expected {
        Ok(())
    } else {
        Err(format!("{what} was {got:?}, not {expected:?}"))
    }
}
