//! A table that scrolls. In each frame a writer makes scattered edits and publishes a snapshot, and
//! then a reader for each column's sum finds the row at some running total. The time is a frame's.

pub mod in_tree;

use std::hint::black_box;
use std::time::Duration;

use chunk_list::Summary;
use chunk_list::prelude::*;

use crate::contenders::Backend;
use crate::harness::{Routine, Suite, rounds, timed};
use crate::input::{Element, M, Setup, values};
use in_tree::{InSumTree, PathCopy};

const ROWS: usize = M;

/// Plain data of 32 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row {
    pub id: u64,
    pub key: u64,
    pub cells: [u64; 2],
}

impl Element for Row {
    const NAME: &str = "row";

    fn from_bits(bits: u64) -> Self {
        let (id, key, cells) = (bits, bits >> 32, [bits.reverse_bits(), !bits]);
        Self { id, key, cells }
    }

    fn digest(&self) -> u64 {
        self.cells[0]
    }
}

/// From 16 to 47. Column 0 is the row's height in pixels.
pub fn cell(row: &impl Element, column: usize) -> u64 {
    16 + (row.digest() >> (3 * column)) % 32
}

/// Takes out `removed` rows at `index`, which is 0 or 1, and puts in `row`.
pub struct Edit<T> {
    index: usize,
    removed: usize,
    row: Option<T>,
}

pub trait Grid<T> {
    const NAME: &str;

    fn new(rows: Vec<T>, sums: usize) -> Self;
    /// No two edits have the same index, and none shifts the index of a later one.
    fn write(&mut self, edits: Vec<Edit<T>>);
    /// The first row whose running total in `column` is above `target`, and the total before it.
    fn read(&mut self, column: usize, target: u64) -> (usize, u64);
    fn rows(&self) -> Vec<T>;
}

struct ByReaders<T, L> {
    list: L,
    published: Snapshot<T>,
    summaries: Vec<Summary<T, u64>>,
}

fn summarize<T: Element>(rows: &Snapshot<T>, column: usize) -> Summary<T, u64> {
    Summary::new(rows, 0, move |row| cell(row, column), |a, b| a + b)
}

impl<T: Element, L: Backend<T>> Grid<T> for ByReaders<T, L> {
    const NAME: &str = L::NAME;

    fn new(rows: Vec<T>, sums: usize) -> Self {
        let list = L::from(rows);
        Self {
            summaries: Vec::from_iter((0..sums).map(|sum| summarize(&list.snapshot(), sum))),
            published: list.snapshot(),
            list,
        }
    }

    fn write(&mut self, edits: Vec<Edit<T>>) {
        for edit in edits {
            assert!(match (edit.removed, edit.row) {
                (0, Some(row)) => self.list.insert(edit.index, row).is_ok(),
                (_, Some(row)) => self.list.set(edit.index, row).is_ok(),
                (_, None) => self.list.remove_at(edit.index).is_some(),
            });
        }
        self.published = self.list.snapshot();
    }

    fn read(&mut self, column: usize, target: u64) -> (usize, u64) {
        let summary = &mut self.summaries[column];
        summary.update(&self.published);
        summary.seek(|&total| total > target).expect("in range")
    }

    fn rows(&self) -> Vec<T> {
        self.list.to_vec()
    }
}

#[derive(Clone, Copy)]
struct Work {
    /// What is timed: "writers", "readers" or the whole "frame".
    side: &'static str,
    /// "edits" overwrite, insert and remove in turn, and "sets" only overwrite.
    kind: &'static str,
    edits: usize,
    sums: usize,
}

impl Work {
    fn case<T: Element>(self) -> String {
        let (side, kind, edits, sums) = (self.side, self.kind, self.edits, self.sums);
        Setup::of(ROWS).case::<T>(&format!("{side}_{edits}_{kind}_{sums}_sums"))
    }
}

struct Frames<T, G> {
    grid: G,
    work: Work,
    rng: fastrand::Rng,
    /// Counts the edits, and so numbers the new rows.
    made: usize,
    row: std::marker::PhantomData<T>,
}

impl<T: Element, G: Grid<T>> Frames<T, G> {
    /// Ages the grid by many edits, and checks them against a `Vec`.
    fn new(work: Work) -> Self {
        let mut frames = Self {
            grid: G::new(values(ROWS), work.sums),
            work,
            rng: fastrand::Rng::with_seed(1),
            made: ROWS,
            row: std::marker::PhantomData,
        };
        let edits = frames.draw(ROWS / 50);
        let mut rows: Vec<_> = (0..ROWS).map(|n| [None, Some(T::nth(n))]).collect();
        for edit in &edits {
            rows[edit.index][edit.removed] = edit.row.clone();
        }
        frames.grid.write(edits);
        assert!(rows.iter().flatten().flatten().eq(&frames.grid.rows()));
        frames.finish();
        frames
    }

    fn draw(&mut self, count: usize) -> Vec<Edit<T>> {
        // The length strays by one at most.
        let mut indices = Vec::from_iter((0..count).map(|_| self.rng.usize(..ROWS - 1)));
        indices.sort_unstable_by(|a, b| b.cmp(a));
        indices.dedup();
        let shifts = self.work.kind == "edits";
        if !shifts {
            self.rng.shuffle(&mut indices);
        }
        let edit = |index| {
            self.made += 1;
            let turn = if shifts { self.made % 3 } else { 0 };
            Edit {
                index,
                removed: usize::from(turn != 1),
                row: (turn != 2).then(|| T::nth(self.made)),
            }
        };
        indices.into_iter().map(edit).collect()
    }

    fn target(&mut self) -> u64 {
        self.rng.u64(..15 * ROWS as u64)
    }
}

impl<T: Element, G: Grid<T>> Routine for Frames<T, G> {
    fn time(&mut self, iterations: u64) -> Duration {
        let frame = |_| {
            let (edits, target) = (self.draw(self.work.edits), self.target());
            let (writing, ()) = timed(|| self.grid.write(edits));
            let read = |column| _ = black_box(self.grid.read(column, target));
            let (reading, ()) = timed(|| (0..self.work.sums).for_each(read));
            match self.work.side {
                "writers" => writing,
                "readers" => reading,
                _ => writing + reading,
            }
        };
        (0..iterations).map(frame).sum()
    }

    fn finish(&mut self) {
        let rows = self.grid.rows();
        for column in 0..self.work.sums {
            let target = self.target();
            let (index, before) = self.grid.read(column, target);
            let expected: u64 = rows[..index].iter().map(|row| cell(row, column)).sum();
            assert_eq!(before, expected, "{} sums wrongly", G::NAME);
            assert!((before..before + cell(&rows[index], column)).contains(&target));
        }
    }
}

fn frames<T: Element, G: Grid<T>>(suite: &mut Suite, work: Work) {
    (suite.bench(&work.case::<T>(), G::NAME)).time(|| Frames::<T, G>::new(work));
}

fn contest<T: Element, const SUMS: usize>(suite: &mut Suite, work: Work) {
    let work = Work { sums: SUMS, ..work };
    frames::<T, InSumTree<T, SUMS>>(suite, work);
    if work.kind == "sets" {
        frames::<T, PathCopy<T, SUMS>>(suite, work);
    }
    frames::<T, ByReaders<T, CoarseList<T>>>(suite, work);
    frames::<T, ByReaders<T, EpochList<T>>>(suite, work);
}

/// Times `sum`, which makes running totals over the rows that `store` has stored.
fn build<R, S>(suite: &mut Suite, name: &str, store: fn(Vec<Row>) -> R, sum: fn(&R) -> (u64, S)) {
    (suite.bench(&Setup::of(ROWS).case::<Row>("build"), name)).time(|| {
        let expected: u64 = values::<Row>(ROWS).iter().map(|row| cell(row, 0)).sum();
        let rows = store(values(ROWS));
        rounds(move || {
            let (time, (total, _built)) = timed(|| sum(&rows));
            assert_eq!(total, expected, "{name} sums wrongly");
            time
        })
    });
}

fn build_summary<L: Backend<Row>>(suite: &mut Suite) {
    build(suite, L::NAME, L::from, |list| {
        let summary = summarize(&list.snapshot(), 0);
        (summary.total(), summary)
    });
}

const HEADLINE: Work = Work {
    side: "frame",
    kind: "edits",
    edits: 100,
    sums: 1,
};

#[rustfmt::skip]
pub fn run(suite: &mut Suite) {
    contest::<Row, 1>(suite, HEADLINE);
    contest::<String, 1>(suite, HEADLINE);
    for side in ["frame", "writers"] {
        contest::<Row, 4>(suite, Work { side, ..HEADLINE });
        contest::<Row, 1>(suite, Work { side, edits: 10_000, ..HEADLINE });
    }
    build(suite, InSumTree::<Row, 1>::NAME, |rows| rows, |rows| {
        let tree = in_tree::sum_tree::<Row, 1>(rows);
        (tree.summary().sums[0], tree)
    });
    each!(build_summary(suite) for CoarseList<Row>, EpochList<Row>);
}

/// The figures of the paper's plot.
#[rustfmt::skip]
pub fn sweep(suite: &mut Suite) {
    for side in ["writers", "readers"] {
        let work = Work { side, kind: "sets", ..HEADLINE };
        for edits in [1, 10, 100, 1_000, 10_000, 100_000] {
            contest::<Row, 1>(suite, Work { edits, ..work });
        }
        contest::<Row, 4>(suite, work);
        contest::<Row, 16>(suite, work);
    }
}
