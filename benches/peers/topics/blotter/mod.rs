//! A whole program: a trading blotter. Its rows are written by id, and each reader filters them,
//! sorts them and totals their groups once a frame. One thread does the writes and the frames in turn.

mod dirty_list;
mod market;
mod on_lists;
mod session;
mod sorted_keys;

use chunk_list::Ranking;
use chunk_list::prelude::*;

use crate::contenders::Backend;
use crate::harness::heap::Meter;
use crate::harness::{Routine, Suite, rounds, timed};
use crate::input::{K, Setup};
use crate::store::{Figure, Heap};
use dirty_list::{DirtyList, Leaders, Mirror};
use market::{Key, Market, Note, ROWS, Write};
pub use market::{Plain, Trade};
pub use on_lists::Chain;
use on_lists::{Ranked, Smallest, Viewed, rank};
use session::{Session, Timed, Work, peers_rows, sorted_keys, table_after};

/// How many rows a reader shows, if it wants only its first ones.
const FIRST_ROWS: usize = 150;
/// The frames over which the peak of the heap is taken.
const METERED_FRAMES: u64 = 10;
/// The frames after which a `Ranking` is weighed.
const MANY_FRAMES: u64 = 200;

trait Table<N> {
    const NAME: &str;

    fn new(trades: Vec<Trade<N>>) -> Self;
    fn write(&self, write: Write<N>);
}

trait Reader<T> {
    /// Readers are numbered from 0, and the number picks the order.
    fn open(table: &T, reader: u32) -> Self;
    /// Catches up with the table.
    fn frame(&mut self, table: &T);
    fn shown(&self) -> Shown;
}

enum Shown {
    /// Every key, and each group's total.
    All(Vec<Key>, Vec<u64>),
    First(Vec<Key>),
}

const FRAME: Work = Work {
    writes_a_frame: K,
    readers: 1,
    timed: Timed::Readers,
};

fn case<N: Note>(work: &str) -> String {
    format!("{work}-{}-{}", N::ROW, Setup::of(ROWS))
}

fn time<N: Note, T: Table<N>, R: Reader<T>>(suite: &mut Suite, name: &str, work: Work) {
    let bench = suite.bench(&case::<N>(name), T::NAME);
    let bench = match work.timed {
        Timed::Writes => bench.operations(work.writes_a_frame),
        Timed::Readers | Timed::Both => bench,
    };
    bench.time(|| Session::<N, T, R>::new(work));
}

/// The most that the table and its readers hold, from when the first reader opens.
fn peak<T: Table<Plain>, R: Reader<T>>(suite: &mut Suite, name: &str, work: Work) {
    let case = case::<Plain>(name) + "-heap";
    suite.bench(&case, T::NAME).record(&|| {
        let mut market = Market::new();
        let meter = Meter::start();
        let table = table_after(&mut market, Market::AGEING);
        // While it was built, the table lay beside its input.
        meter.forget_peak();
        let mut session = Session::<Plain, T, R>::open(table, market, work);
        session.time(METERED_FRAMES);
        let peak = meter.peak();
        drop(meter);
        session.finish();
        Figure::PeakBytes(peak)
    });
}

/// Times the peer with its reader `P`, and each backend with the reader `R`.
fn contest<N: Note, P, R>(suite: &mut Suite, name: &str, work: Work)
where
    P: Reader<DirtyList<N>>,
    R: Reader<CoarseList<Trade<N>>> + Reader<EpochList<Trade<N>>>,
{
    time::<N, DirtyList<N>, P>(suite, name, work);
    time::<N, CoarseList<_>, R>(suite, name, work);
    time::<N, EpochList<_>, R>(suite, name, work);
}

/// The time includes the writes, since the peer's writers work for each reader.
fn many_readers<P, R>(suite: &mut Suite, name: &str, readers: u32)
where
    P: Reader<DirtyList<Plain>>,
    R: Reader<CoarseList<Trade<Plain>>> + Reader<EpochList<Trade<Plain>>>,
{
    let work = Work {
        readers,
        timed: Timed::Both,
        ..FRAME
    };
    contest::<Plain, P, R>(suite, name, work);
    peak::<DirtyList<Plain>, P>(suite, name, work);
    peak::<CoarseList<_>, R>(suite, name, work);
    peak::<EpochList<_>, R>(suite, name, work);
}

type Trades = Snapshot<Trade<Plain>>;

/// A reader picks another filter or order, and so needs all of its keys anew.
fn new_order<K: Ord + Clone + Send + Sync + 'static>(
    suite: &mut Suite,
    name: &str,
    key: impl Fn(&Trade<Plain>) -> Option<K> + Copy + Send + Sync,
    rank: fn(&Trades) -> Ranking<Trade<Plain>, K>,
) {
    let case = case::<Plain>(name);
    suite.bench(&case, "Vec+rayon").time(|| {
        let trades = peers_rows(Market::AGEING);
        let open = trades.iter().filter_map(key).count();
        rounds(move || {
            let (time, keys) = timed(|| sorted_keys(&trades, key));
            assert!(keys.len() == open && keys.is_sorted());
            time
        })
    });
    let backends: [(_, fn() -> Trades); 2] = [
        ("CoarseList", aged_snapshot::<CoarseList<_>>),
        ("EpochList", aged_snapshot::<EpochList<_>>),
    ];
    for (backend, aged_snapshot) in backends {
        suite.bench(&case, backend).time(|| {
            let (trades, keys) = (
                aged_snapshot(),
                sorted_keys(&peers_rows(Market::AGEING), key),
            );
            let is_right = rank(&trades).snapshot().iter().eq(&keys);
            assert!(is_right, "{backend} ranks wrongly");
            rounds(move || timed(|| rank(&trades)).0)
        });
    }
}

fn aged_snapshot<L: Backend<Trade<Plain>>>() -> Trades {
    table_after::<Plain, L>(&mut Market::new(), Market::AGEING).snapshot()
}

/// The number of a reader's keys after many frames, and the bytes that dropping its `Ranking` frees
/// while the source lives on.
fn weigh<L: Backend<Trade<Plain>>, R: Reader<L>>(
    into_ranking: fn(R) -> Ranking<Trade<Plain>, Key>,
) -> (usize, usize) {
    let meter = Meter::start();
    let mut session = Session::<Plain, L, R>::new(FRAME);
    session.time(MANY_FRAMES);
    session.finish();
    let ranking = into_ranking(session.readers.remove(0));
    let (keys, with_ranking) = (ranking.snapshot().len(), meter.live());
    drop(ranking);
    (keys, with_ranking - meter.live())
}

fn weigh_rankings<L: Backend<Trade<Plain>>>(suite: &mut Suite) {
    let (all, first) = (case::<Plain>("ranking"), case::<Plain>("ranking_of_150"));
    suite.bench(&all, L::NAME).record(&|| {
        let (keys, heap_bytes) = weigh::<L, Ranked<Plain>>(|reader| reader.keys);
        Figure::Heap(Heap {
            heap_bytes,
            payload_bytes: keys * size_of::<Key>(),
        })
    });
    (suite.bench(&first, L::NAME))
        .record(&|| Figure::HeldBytes(weigh::<L, Smallest<Plain>>(|reader| reader.0).1));
}

pub fn run(suite: &mut Suite) {
    for (name, timed) in [("frame", Timed::Readers), ("write", Timed::Writes)] {
        for writes_a_frame in [100, K, 10 * K] {
            let work = Work {
                writes_a_frame,
                timed,
                ..FRAME
            };
            let name = format!("{name}_{writes_a_frame}");
            contest::<Plain, Mirror<_>, Ranked<_>>(suite, &name, work);
        }
    }
    contest::<String, Mirror<_>, Ranked<_>>(suite, "frame_1000", FRAME);
    contest::<Plain, Mirror<_>, Viewed<_>>(suite, "frame_by_views_1000", FRAME);

    new_order(suite, "new_order_of_u64", Trade::packed_key, |trades| {
        Ranking::new(trades, Trade::packed_key)
    });
    let pair = |trade: &Trade<Plain>| trade.key(0);
    new_order(suite, "new_order_of_pairs", pair, |trades| rank(trades, 0));

    many_readers::<Mirror<_>, Ranked<_>>(suite, "readers_1", 1);
    many_readers::<Mirror<_>, Ranked<_>>(suite, "readers_8", 8);
    many_readers::<Leaders, Smallest<_>>(suite, "readers_8_of_150", 8);
    each!(weigh_rankings(suite) for CoarseList<_>, EpochList<_>);
}
