//! Bringing a filtered and a sorted view up to date, against filtering and sorting a `Vec` again.

use std::time::Duration;

use chunk_list::prelude::*;
use rayon::prelude::*;

use super::blotter::{Chain, Plain, Trade};
use crate::contenders::Backend;
use crate::harness::{Routine, Suite, timed};
use crate::input::{Element, K, M, Setup};

const ROWS: usize = M;

/// The blotter's, so that the views are compiled for only one type.
type Row = Trade<Plain>;

/// Half of the rows pass.
fn passes(row: &Row) -> bool {
    row.key(0).is_some()
}

fn from_scratch(rows: &[Row]) -> Vec<Row> {
    let mut shown: Vec<_> = rows.par_iter().filter(|row| passes(row)).cloned().collect();
    shown.par_sort_unstable_by_key(|row| (row.price, row.id));
    shown
}

trait Shows {
    const NAME: &str;

    fn new(rows: Vec<Row>) -> Self;
    fn set(&mut self, index: usize, row: Row);
    fn update(&mut self);
    fn is_right(&self) -> bool;
}

struct Resorted {
    rows: Vec<Row>,
    shown: Vec<Row>,
}

impl Shows for Resorted {
    const NAME: &str = "Vec+rayon";

    fn new(rows: Vec<Row>) -> Self {
        let shown = Vec::new();
        Self { rows, shown }
    }

    fn set(&mut self, index: usize, row: Row) {
        self.rows[index] = row;
    }

    fn update(&mut self) {
        self.shown = from_scratch(&self.rows);
    }

    fn is_right(&self) -> bool {
        let passed = self.rows.iter().filter(|row| passes(row)).count();
        self.shown.len() == passed && self.shown.is_sorted_by_key(|row| row.key(0))
    }
}

struct Views<L> {
    list: L,
    chain: Chain<Plain>,
}

impl<L: Backend<Row>> Shows for Views<L> {
    const NAME: &str = L::NAME;

    fn new(rows: Vec<Row>) -> Self {
        let list = L::from(rows);
        let chain = Chain::new(&list.snapshot(), 0);
        Self { list, chain }
    }

    fn set(&mut self, index: usize, row: Row) {
        assert!(self.list.set(index, row).is_ok());
    }

    fn update(&mut self) {
        self.chain.update(&self.list.snapshot());
    }

    fn is_right(&self) -> bool {
        (self.chain.rows().iter()).eq(&from_scratch(&self.list.to_vec()))
    }
}

/// Overwrites `changed` scattered rows before each update. Only the update is timed.
struct Updates<S> {
    shows: S,
    changed: usize,
    made: usize,
}

impl<S: Shows> Routine for Updates<S> {
    fn time(&mut self, iterations: u64) -> Duration {
        let round = |_| {
            let stride = ROWS / self.changed;
            for start in (0..ROWS).step_by(stride) {
                self.made += 1;
                let index = start + u64::nth(!self.made >> 1) as usize % stride;
                self.shows.set(index, Row::new((ROWS + self.made) as u64));
            }
            timed(|| self.shows.update()).0
        };
        (0..iterations).map(round).sum()
    }

    fn finish(&mut self) {
        assert!(self.shows.is_right(), "{} shows the wrong rows", S::NAME);
    }
}

fn updates<S: Shows>(suite: &mut Suite, changed: usize) {
    let case = format!("update_{changed}-row-{}", Setup::of(ROWS));
    suite.bench(&case, S::NAME).time(|| Updates {
        shows: S::new((0..ROWS as u64).map(Row::new).collect()),
        changed,
        made: 0,
    });
}

pub fn run(suite: &mut Suite) {
    for changed in [100, 10 * K, ROWS] {
        each!(updates(suite, changed) for Resorted, Views<CoarseList<Row>>, Views<EpochList<Row>>);
    }
}
