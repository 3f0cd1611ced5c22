//! The paper's script: three searches, `len`, `sort`, one `remove` and one `remove_all`, on 500,000
//! integers in 0..10. Ten distinct values flatter some sorts, so it also runs on distinct values.

use std::hint::black_box;

use chunk_list::prelude::*;

use crate::contenders::{Authors, Backend};
use crate::harness::{Suite, rounds, timed};
use crate::input::{Element, K, short, values};

/// What the searches and `len` said.
type Answers = ([bool; 3], usize);

struct Script<T> {
    fill: Vec<T>,
    sought: [T; 3],
    remove_one: T,
    remove_all: T,
}

impl Script<i32> {
    fn of_digits(len: usize) -> Self {
        let mut rng = fastrand::Rng::with_seed(3);
        let fill = (0..len).map(|_| rng.i32(0..10)).collect();
        Self {
            fill,
            sought: [3, 6, 500],
            remove_one: 7,
            remove_all: 3,
        }
    }
}

impl<T: Element> Script<T> {
    fn of_distinct(len: usize) -> Self {
        let at_tenth = |tenth: usize| T::nth(len * tenth / 10);
        Self {
            fill: values(len),
            sought: [3, 6, 500].map(at_tenth),
            remove_one: at_tenth(7),
            remove_all: at_tenth(3),
        }
    }

    /// Worked out in another order than any contender's.
    fn expected(&self) -> (Answers, Vec<T>) {
        let found = self
            .sought
            .each_ref()
            .map(|value| self.fill.contains(value));
        let mut rest: Vec<_> = self
            .fill
            .iter()
            .filter(|&value| *value != self.remove_all)
            .cloned()
            .collect();
        let index = rest.iter().position(|value| *value == self.remove_one);
        rest.swap_remove(index.expect("the script removes a value that is there"));
        rest.sort();
        ((found, self.fill.len()), rest)
    }

    /// The two `Vec` baselines differ only in the last step, which this leaves out.
    fn start_on_vec(&self, list: &mut Vec<T>) -> Answers {
        let answers = (
            self.sought.each_ref().map(|value| list.contains(value)),
            list.len(),
        );
        list.sort_unstable();
        let index = list.partition_point(|value| *value < self.remove_one);
        if list.get(index) == Some(&self.remove_one) {
            list.remove(index);
        }
        answers
    }
}

struct Case<T> {
    name: String,
    len: usize,
    script: fn(usize) -> Script<T>,
    /// `None` leaves each list its default.
    chunk_size: Option<usize>,
}

impl<T: Element> Case<T> {
    fn new(len: usize, script: fn(usize) -> Script<T>, chunk_size: Option<usize>) -> Self {
        let suffix = chunk_size
            .map(|size| format!("-chunk-{}", short(size)))
            .unwrap_or_default();
        Self {
            name: format!("{}-{}{suffix}", T::NAME, short(len)),
            len,
            script,
            chunk_size,
        }
    }

    fn bench<L>(
        &self,
        suite: &mut Suite,
        contender: &str,
        build: impl Fn(Vec<T>) -> L + Copy,
        play: impl Fn(&Script<T>, &mut L) -> Answers + Copy,
        contents: impl Fn(L) -> Vec<T> + Copy,
    ) {
        suite.bench(&self.name, contender).time(|| {
            let script = (self.script)(self.len);
            let expected = script.expected();
            rounds(move || {
                let mut list = build(script.fill.clone());
                let (time, answers) = timed(|| play(&script, black_box(&mut list)));
                assert!(
                    (answers, contents(list)) == expected,
                    "{contender} got the script wrong"
                );
                time
            })
        });
    }

    /// The paper's baseline, which shifts the tail once for each element that it removes.
    fn vec_with_loop(&self, suite: &mut Suite) {
        let play = |script: &Script<T>, list: &mut Vec<T>| {
            let answers = script.start_on_vec(list);
            let mut index = 0;
            while index < list.len() {
                if list[index] == script.remove_all {
                    list.remove(index);
                } else {
                    index += 1;
                }
            }
            answers
        };
        self.bench(suite, "Vec+remove-loop", |fill| fill, play, |list| list);
    }

    fn vec_with_retain(&self, suite: &mut Suite) {
        let play = |script: &Script<T>, list: &mut Vec<T>| {
            let answers = script.start_on_vec(list);
            list.retain(|value| *value != script.remove_all);
            answers
        };
        self.bench(suite, "Vec+retain", |fill| fill, play, |list| list);
    }

    fn authors(&self, suite: &mut Suite) {
        let build = |fill: Vec<T>| {
            let mut list = self.chunk_size.map_or_else(Authors::default, Authors::new);
            fill.into_iter().for_each(|value| list.add(value));
            list
        };
        let play = |script: &Script<T>, list: &mut Authors<T>| {
            let answers = (
                script.sought.each_ref().map(|value| list.contains(value)),
                list.len(),
            );
            list.sort();
            list.remove(&script.remove_one);
            list.remove_all(&script.remove_all);
            answers
        };
        self.bench(suite, "chunklist", build, play, |list| list.get_list());
    }

    fn backend<L: Backend<T>>(&self, suite: &mut Suite) {
        let build = |fill| {
            let list = L::from(Vec::new());
            if let Some(size) = self.chunk_size {
                list.set_chunk_size(size);
            }
            list.append(fill);
            list
        };
        let play = |script: &Script<T>, list: &mut L| {
            let answers = (
                script.sought.each_ref().map(|value| list.contains(value)),
                list.len(),
            );
            list.sort();
            list.remove(&script.remove_one);
            list.remove_all(&script.remove_all);
            answers
        };
        self.bench(suite, L::NAME, build, play, |list| list.to_vec());
    }

    fn run(&self, suite: &mut Suite) {
        self.authors(suite);
        self.vec_with_retain(suite);
        self.backend::<CoarseList<T>>(suite);
        self.backend::<EpochList<T>>(suite);
    }
}

pub fn run(suite: &mut Suite) {
    let digits = |chunk_size| Case::new(500 * K, Script::of_digits, chunk_size);
    // Seconds a round, and the same at any chunk size: once is enough.
    digits(None).vec_with_loop(suite);
    for chunk_size in [None, Some(707), Some(50 * K)] {
        digits(chunk_size).run(suite);
    }
    Case::<u64>::new(500 * K, Script::of_distinct, None).run(suite);
    Case::<String>::new(100 * K, Script::of_distinct, None).run(suite);
}
