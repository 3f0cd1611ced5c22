//! Cuts a tenth of a list and pastes it elsewhere, while an undo snapshot is held.

use std::ops::Range;
use std::time::Duration;

use chunk_list::prelude::*;

use crate::contenders::*;
use crate::harness::{Routine, Suite, timed};
use crate::input::{Element, M, Setup};

/// `to` counts from the start of the list as it is after the cut.
struct Move {
    from: Range<usize>,
    to: usize,
}

impl Move {
    fn random(len: usize, rng: &mut fastrand::Rng) -> Self {
        let count = len / 10;
        let (start, to) = (rng.usize(..len - count), rng.usize(..len - count));
        let from = start..start + count;
        Self { from, to }
    }

    /// Where the element at `index` was before the move.
    fn origin_of(&self, index: usize) -> usize {
        let count = self.from.len();
        let after_cut = match index.checked_sub(self.to) {
            Some(offset) if offset < count => return self.from.start + offset,
            Some(_) => index - count,
            None => index,
        };
        after_cut
            + if after_cut < self.from.start {
                0
            } else {
                count
            }
    }
}

trait Clipboard: Get {
    type Undo;

    fn save(&self) -> Self::Undo;
    fn cut_and_paste(&mut self, block: &Move);
    fn undo(&mut self, saved: &Self::Undo);
}

impl<T: Element, L: Backend<T>> Clipboard for Ours<T, L> {
    type Undo = Snapshot<T>;

    fn save(&self) -> Snapshot<T> {
        self.list.snapshot()
    }

    fn cut_and_paste(&mut self, Move { from, to }: &Move) {
        let cut = self.list.remove_range(from.clone());
        self.list.insert_snapshot(*to, &cut).expect("in bounds");
    }

    fn undo(&mut self, saved: &Snapshot<T>) {
        self.list.restore(saved);
    }
}

impl<T: Element> Clipboard for Imbl<T> {
    type Undo = Self;

    fn save(&self) -> Self {
        self.clone()
    }

    fn cut_and_paste(&mut self, Move { from, to }: &Move) {
        let after = self.split_off(from.end);
        let cut = self.split_off(from.start);
        self.append(after);
        let after = self.split_off(*to);
        self.append(cut);
        self.append(after);
    }

    fn undo(&mut self, saved: &Self) {
        *self = saved.clone();
    }
}

/// Undoes each move off the clock, since imbl slows down as seams pile up.
struct Mover<C: Clipboard> {
    list: C,
    saved: C::Undo,
    len: usize,
    rng: fastrand::Rng,
}

impl<C: Clipboard> Mover<C> {
    fn step(&mut self, checked: impl Iterator<Item = usize>) -> Duration {
        let block = Move::random(self.len, &mut self.rng);
        let (time, ()) = timed(|| self.list.cut_and_paste(&block));
        for index in checked.chain([block.to, block.from.start]) {
            let expected = C::Item::nth(block.origin_of(index)).digest();
            assert!(
                self.list.digest_at(index) == expected,
                "{} moved wrongly",
                C::name()
            );
        }
        self.list.undo(&self.saved);
        time
    }
}

impl<C: Clipboard> Routine for Mover<C> {
    fn time(&mut self, iterations: u64) -> Duration {
        (0..iterations).map(|_| self.step(0..0)).sum()
    }

    fn finish(&mut self) {
        self.step(0..self.len);
    }
}

fn cut_and_paste<C: Clipboard>(suite: &mut Suite, setup: Setup) {
    suite.bench_of::<C>("cut_and_paste", setup).time(|| {
        let list = C::prepare(setup);
        Mover {
            saved: list.save(),
            list,
            len: setup.len,
            rng: fastrand::Rng::with_seed(18),
        }
    });
}

fn contest<T: Element>(suite: &mut Suite, len: usize) {
    each!(cut_and_paste(suite, Setup::of(len)) for Imbl<T>, Coarse<T>, Epoch<T>);
}

pub fn run(suite: &mut Suite) {
    each!(contest(suite, M) for u64, String);
    contest::<String>(suite, 10 * M);
}
