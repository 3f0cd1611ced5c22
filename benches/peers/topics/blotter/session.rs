//! A table with its readers and its writes, and the check of what the readers show.

use std::marker::PhantomData;
use std::time::Duration;

use rayon::prelude::*;

use super::dirty_list::DirtyList;
use super::market::{Market, Note, Totals, Trade};
use super::{FIRST_ROWS, Reader, Shown, Table};
use crate::harness::{Routine, timed};
use crate::input::K;

/// The writes that the readers follow, between them, before anything is timed.
const WARM_UP_WRITES: usize = 30 * K;

#[derive(Clone, Copy)]
pub enum Timed {
    Writes,
    Readers,
    Both,
}

#[derive(Clone, Copy)]
pub struct Work {
    pub writes_a_frame: usize,
    pub readers: u32,
    pub timed: Timed,
}

/// A table that has had the market's next `writes`, with no reader.
pub fn table_after<N: Note, T: Table<N>>(market: &mut Market, writes: usize) -> T {
    let table = T::new(Market::first_rows());
    for done in (0..writes).step_by(K) {
        let batch = market.draw(K.min(writes - done));
        batch.into_iter().for_each(|write| table.write(write));
    }
    table
}

/// The rows that the peer has after the first `writes`, in no order.
pub fn peers_rows<N: Note>(writes: usize) -> Vec<Trade<N>> {
    table_after::<N, DirtyList<N>>(&mut Market::new(), writes).into_rows()
}

pub fn sorted_keys<N: Note, K: Ord + Send>(
    trades: &[Trade<N>],
    key: impl Fn(&Trade<N>) -> Option<K> + Send + Sync,
) -> Vec<K> {
    let mut keys: Vec<_> = trades.par_iter().filter_map(key).collect();
    keys.par_sort_unstable();
    keys
}

pub struct Session<N, T, R> {
    pub table: T,
    pub readers: Vec<R>,
    market: Market,
    work: Work,
    note: PhantomData<N>,
}

impl<N: Note, T: Table<N>, R: Reader<T>> Session<N, T, R> {
    pub fn new(work: Work) -> Self {
        let mut market = Market::new();
        let table = table_after(&mut market, Market::AGEING);
        Self::open(table, market, work)
    }

    pub fn open(table: T, market: Market, work: Work) -> Self {
        let readers = Vec::from_iter((0..work.readers).map(|reader| R::open(&table, reader)));
        let frames = WARM_UP_WRITES / work.writes_a_frame / readers.len();
        let mut session = Self {
            table,
            readers,
            market,
            work,
            note: PhantomData,
        };
        session.time(frames as u64);
        session
    }
}

impl<N: Note, T: Table<N>, R: Reader<T>> Routine for Session<N, T, R> {
    fn time(&mut self, frames: u64) -> Duration {
        let table = &self.table;
        let frame = |_| {
            let writes = self.market.draw(self.work.writes_a_frame);
            let (writing, ()) = timed(|| writes.into_iter().for_each(|write| table.write(write)));
            let readers = self.readers.iter_mut();
            let (reading, ()) = timed(|| readers.for_each(|reader| reader.frame(table)));
            match self.work.timed {
                Timed::Writes => writing,
                Timed::Readers => reading,
                Timed::Both => writing + reading,
            }
        };
        (0..frames).map(frame).sum()
    }

    /// Gives a new peer the same writes, and filters, sorts and totals its rows from scratch.
    fn finish(&mut self) {
        let trades = peers_rows::<N>(self.market.writes_drawn);
        let totals = Totals::of(&trades).0;
        for (reader, number) in self.readers.iter().zip(0..) {
            let keys = sorted_keys(&trades, |trade| trade.key(number));
            let is_right = match reader.shown() {
                Shown::All(shown, shown_totals) => shown == keys && shown_totals == totals,
                Shown::First(shown) => shown == keys[..FIRST_ROWS],
            };
            assert!(is_right, "{} misled reader {number}", T::NAME);
        }
    }
}
