//! A whole program: a live feed. Two writers push, insert, set and remove rows, and each follower
//! keeps a mirror with its own copy of every row. The time is that of one edit, and runs until the
//! last mirror has caught up.

use std::collections::HashMap;
use std::ops::Range;
use std::thread;
use std::time::{Duration, Instant};

use chunk_list::Change;
use chunk_list::prelude::*;
use eyeball_im::{ObservableVector, VectorDiff, VectorSubscriberBatchedStream};
use futures_lite::{StreamExt, future};
use parking_lot::Mutex;

use crate::contenders::{BTreeVec, Backend};
use crate::harness::heap::Meter;
use crate::harness::threads::StartLine;
use crate::harness::{Routine, Suite, quantile};
use crate::input::{Element, K, Setup, census};
use crate::store::{Delay, Figure};

const ROWS: usize = 100 * K;
const WRITERS: usize = 2;
/// The edits of the run that finds the peak of the heap.
const METERED_EDITS: u64 = 10_000;
/// The edits of the run that times delays, and each writer's pause before one.
const PACED_EDITS: u64 = 4_000;
const PAUSE: Duration = Duration::from_micros(200);

/// Every row is distinct, and spells its serial number.
fn row(serial: u64) -> String {
    String::from_bits(serial)
}

enum Edit {
    Push(String),
    Insert(usize, String),
    Set(usize, String),
    Remove(usize),
}

trait Feed: Sync {
    /// A follower's place in the feed.
    type Cursor: Send;

    fn name() -> String;
    fn build(rows: Vec<String>) -> Self;
    fn contents(&self) -> Vec<String>;
    fn subscribe(&self) -> Self::Cursor;

    /// Returns the row that the edit took out.
    fn edit(&self, edit: Edit) -> Option<String>;

    /// Waits for a change, and applies all that there are.
    fn catch_up(&self, cursor: &mut Self::Cursor, mirror: &mut Mirror);
}

impl<L: Backend<String>> Feed for L {
    type Cursor = Snapshot<String>;

    fn name() -> String {
        L::NAME.into()
    }

    fn build(rows: Vec<String>) -> Self {
        rows.into()
    }

    fn contents(&self) -> Vec<String> {
        self.to_vec()
    }

    fn subscribe(&self) -> Snapshot<String> {
        self.snapshot()
    }

    fn edit(&self, edit: Edit) -> Option<String> {
        match edit {
            Edit::Push(row) => _ = self.push(row),
            Edit::Insert(index, row) => self.insert(index, row).expect("in bounds"),
            Edit::Set(index, row) => return self.set(index, row).ok(),
            Edit::Remove(index) => return self.remove_at(index),
        }
        None
    }

    fn catch_up(&self, seen: &mut Snapshot<String>, mirror: &mut Mirror) {
        let now = self.changed(seen).wait();
        for Change { old, new } in seen.diff(&now) {
            mirror.splice(new.start..new.start + old.len(), now.range(new).cloned());
        }
        *seen = now;
    }
}

/// A follower that falls `BUFFER` edits behind gets all the rows again. The default is 16.
struct Eyeball<const BUFFER: usize>(Mutex<ObservableVector<String>>);

impl<const BUFFER: usize> Feed for Eyeball<BUFFER> {
    type Cursor = VectorSubscriberBatchedStream<String>;

    fn name() -> String {
        format!("Mutex<eyeball-im>+buffer_{BUFFER}")
    }

    fn build(rows: Vec<String>) -> Self {
        let mut vector = ObservableVector::with_capacity(BUFFER);
        vector.append(rows.into());
        Self(Mutex::new(vector))
    }

    fn contents(&self) -> Vec<String> {
        self.0.lock().iter().cloned().collect()
    }

    fn subscribe(&self) -> Self::Cursor {
        self.0.lock().subscribe().into_batched_stream()
    }

    fn edit(&self, edit: Edit) -> Option<String> {
        let mut rows = self.0.lock();
        match edit {
            Edit::Push(row) => rows.push_back(row),
            Edit::Insert(index, row) => rows.insert(index, row),
            Edit::Set(index, row) => return Some(rows.set(index, row)),
            Edit::Remove(index) => return Some(rows.remove(index)),
        }
        None
    }

    fn catch_up(&self, stream: &mut Self::Cursor, mirror: &mut Mirror) {
        for diff in future::block_on(stream.next()).expect("the feed is alive") {
            let len = mirror.rows.len();
            match diff {
                VectorDiff::PushBack { value } => mirror.splice(len..len, [value]),
                VectorDiff::Insert { index, value } => mirror.splice(index..index, [value]),
                VectorDiff::Set { index, value } => mirror.splice(index..index + 1, [value]),
                VectorDiff::Remove { index } => mirror.splice(index..index + 1, []),
                VectorDiff::Reset { values } => mirror.reset(values.iter()),
                other => unreachable!("no writer makes {other:?}"),
            }
        }
    }
}

/// A B-tree, so that its own edits cost little beside the feed's.
struct Mirror {
    rows: BTreeVec<String>,
    /// When each new row came, while delays are timed.
    arrivals: Option<Vec<(u64, Instant)>>,
}

impl Mirror {
    fn splice(&mut self, mut range: Range<usize>, rows: impl IntoIterator<Item = String>) {
        for row in rows {
            Self::note(&mut self.arrivals, &row);
            match range.is_empty() {
                true => self.rows.insert(range.start, row),
                false => self.rows[range.start] = row,
            }
            range.start += 1;
        }
        for _ in range.clone() {
            self.rows.remove(range.start);
        }
    }

    /// Writes over the old rows, which spares their allocations.
    fn reset<'a>(&mut self, mut rows: impl ExactSizeIterator<Item = &'a String>) {
        let (old_len, new_len) = (self.rows.len(), rows.len());
        for (old, new) in self.rows.iter_mut().zip(&mut rows) {
            Self::note(&mut self.arrivals, new);
            old.clone_from(new);
        }
        self.splice(old_len.min(new_len)..old_len, rows.cloned());
    }

    fn note(arrivals: &mut Option<Vec<(u64, Instant)>>, row: &str) {
        if let Some(arrivals) = arrivals {
            let serial = u64::from_str_radix(row, 16).expect("a serial number");
            if serial >= ROWS as u64 {
                arrivals.push((serial, Instant::now()));
            }
        }
    }
}

struct Writer {
    rng: fastrand::Rng,
    edits: u64,
    next_serial: u64,
    /// What this writer's edits have added to the rows' [`census`].
    added: (usize, u64),
    /// When each new row was sent, while delays are timed.
    departures: Option<Vec<(u64, Instant)>>,
}

/// Unlike `String`'s own digest, it reads the digits that tell serial numbers apart.
fn digest(row: &str) -> u64 {
    u64::from_le_bytes(*row.as_bytes().last_chunk().expect("16 digits"))
}

impl Writer {
    fn fresh_row(&mut self) -> String {
        let (serial, row) = (self.next_serial, row(self.next_serial));
        self.next_serial += WRITERS as u64;
        self.added = (self.added.0 + 1, self.added.1.wrapping_add(digest(&row)));
        if let Some(departures) = &mut self.departures {
            departures.push((serial, Instant::now()));
        }
        row
    }

    /// The list never gets shorter than it began.
    fn step(&mut self, feed: &impl Feed) {
        if self.departures.is_some() {
            thread::sleep(PAUSE);
        }
        let index = self.rng.usize(..ROWS);
        let edit = match self.edits % 6 {
            0 => Edit::Push(self.fresh_row()),
            3 => Edit::Insert(index, self.fresh_row()),
            1 | 4 => Edit::Set(index, self.fresh_row()),
            _ => Edit::Remove(index),
        };
        self.edits += 1;
        if let Some(row) = feed.edit(edit) {
            self.added = (self.added.0 - 1, self.added.1.wrapping_sub(digest(&row)));
        }
    }
}

struct Program<F: Feed> {
    feed: F,
    writers: [Writer; WRITERS],
    followers: Vec<(F::Cursor, Mirror)>,
}

impl<F: Feed> Program<F> {
    fn new(followers: usize) -> Self {
        let rows = || (0..ROWS as u64).map(row);
        let feed = F::build(rows().collect());
        let writers = std::array::from_fn(|number| Writer {
            rng: fastrand::Rng::with_seed(u64::nth(number)),
            edits: 0,
            next_serial: (ROWS + number) as u64,
            added: (0, 0),
            departures: None,
        });
        let follower = |_| {
            let mut mirror = Mirror {
                rows: BTreeVec::create(),
                arrivals: None,
            };
            mirror.splice(0..0, rows());
            (feed.subscribe(), mirror)
        };
        Self {
            followers: (0..followers).map(follower).collect(),
            feed,
            writers,
        }
    }

    /// From just before each edit that brings a row until a follower has that row in hand.
    fn delay(mut self, edits: u64) -> Delay {
        (self.writers.iter_mut()).for_each(|writer| writer.departures = Some(Vec::new()));
        (self.followers.iter_mut()).for_each(|(_, mirror)| mirror.arrivals = Some(Vec::new()));
        self.time(edits);
        self.finish();
        let departures = (self.writers.into_iter()).flat_map(|writer| writer.departures);
        let departures: HashMap<_, _> = departures.flatten().collect();
        let mut delays = Vec::new();
        for (_, mirror) in self.followers {
            // A follower that starts over gets a row again.
            let mut awaited = departures.clone();
            let arrivals = mirror.arrivals.into_iter().flatten();
            delays.extend(arrivals.filter_map(|(row, came)| Some(came - awaited.remove(&row)?)));
        }
        delays.sort_unstable();
        let [median_ns, p99_ns] = [0.5, 0.99].map(|at| quantile(&delays, at).as_nanos() as u64);
        Delay { median_ns, p99_ns }
    }
}

impl<F: Feed> Routine for Program<F> {
    /// Once the writers are done, one more row tells the followers so.
    fn time(&mut self, edits: u64) -> Duration {
        let last_row = &self.writers[0].fresh_row();
        if let Some(departures) = &mut self.writers[0].departures {
            departures.pop();
        }
        let (feed, start_line) = (&self.feed, &StartLine::new(WRITERS + self.followers.len()));
        thread::scope(|scope| {
            let followers = self.followers.iter_mut().map(|(cursor, mirror)| {
                scope.spawn(move || {
                    start_line.wait();
                    while mirror.rows.last() != Some(last_row) {
                        feed.catch_up(cursor, mirror);
                    }
                    Instant::now()
                })
            });
            let followers: Vec<_> = followers.collect();
            let writers = self.writers.iter_mut().zip(0..).map(|(writer, number)| {
                scope.spawn(move || {
                    start_line.wait();
                    let start = Instant::now();
                    (0..(edits + number) / WRITERS as u64).for_each(|_| writer.step(feed));
                    start
                })
            });
            let writers: Vec<_> = writers.collect();
            let starts: Vec<_> = writers.into_iter().map(|writer| writer.join()).collect();
            feed.edit(Edit::Push(last_row.clone()));
            let ends = followers.into_iter().map(|follower| follower.join());
            let [starts, ends] = [starts, ends.collect()]
                .map(|times| (times.into_iter()).map(|time| time.expect("a thread panicked")));
            ends.max().expect("a follower") - starts.min().expect("a writer")
        })
    }

    fn finish(&mut self) {
        let rows = self.feed.contents();
        let began: Vec<_> = (0..ROWS as u64)
            .map(|serial| digest(&row(serial)))
            .collect();
        let expected = self.writers.iter().fold(census(&began), |sum, writer| {
            (sum.0 + writer.added.0, sum.1.wrapping_add(writer.added.1))
        });
        let digests: Vec<_> = rows.iter().map(|row| digest(row)).collect();
        assert_eq!(census(&digests), expected, "{} lost an edit", F::name());
        for (_, mirror) in &self.followers {
            assert!(
                mirror.rows.iter().eq(&rows),
                "{} misled a follower",
                F::name()
            );
        }
    }
}

fn feed<F: Feed>(suite: &mut Suite, work: &str, followers: usize) {
    let (case, name) = (
        Setup::of(ROWS).threads(WRITERS).case::<String>(work),
        F::name(),
    );
    let bench = suite.bench(&case, &name).threads(WRITERS + followers);
    bench.time(|| Program::<F>::new(followers));

    let divisor = if suite.is_thorough() { 1 } else { 10 };
    suite.bench(&format!("{case}-heap"), &name).record(&|| {
        let meter = Meter::start();
        let mut program = Program::<F>::new(followers);
        program.time(METERED_EDITS / divisor);
        let peak = meter.peak();
        drop(meter);
        program.finish();
        Figure::PeakBytes(peak)
    });
    let bench = suite.bench(&format!("{case}-delay"), &name);
    bench.record(&|| Figure::Delay(Program::<F>::new(followers).delay(PACED_EDITS / divisor)));
}

pub fn run(suite: &mut Suite) {
    for (work, followers) in [("1_follower", 1), ("8_followers", 8)] {
        each!(feed(suite, work, followers) for
            Eyeball<16>, Eyeball<65536>, CoarseList<String>, EpochList<String>);
    }
}
