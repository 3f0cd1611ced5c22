//! A whole program: a log of the latest events, in the order of their times. Two threads record
//! events, of which one in ten is late. One call in ten reads 20 events instead, found by time or
//! by rank. After every 1,000 events, the oldest are trimmed. The time is that of one call.

use std::borrow::Borrow;
use std::collections::{BTreeMap, VecDeque};
use std::marker::PhantomData;
use std::mem;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use chunk_list::prelude::*;
use parking_lot::RwLock;

use crate::contenders::{Backend, RankedSet};
use crate::harness::heap::Meter;
use crate::harness::threads::{Lane, race};
use crate::harness::{Routine, Suite};
use crate::input::{Element, K, M, Setup, Struct};
use crate::store::Figure;

const READ: usize = 20;
const TRIM_EVERY: u64 = 1_000;
/// The calls of the run that finds the peak of the heap.
const METERED_CALLS: u64 = 300_000;

/// The tick at which the event happened, above the low bits of the tick at which it arrived. No
/// two are equal.
type Time = u64;
const ARRIVAL_BITS: u32 = 24;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Event<T> {
    time: Time,
    payload: T,
}

impl<T> Borrow<Time> for Event<T> {
    fn borrow(&self) -> &Time {
        &self.time
    }
}

/// A read shows `visit` up to [`READ`] events as of one instant. A trim drops its events after
/// unlocking.
trait Log<T>: Sync {
    const NAME: &str;

    fn build(sorted: Vec<Event<T>>) -> Self;
    fn contents(&self) -> Vec<Event<T>>;
    fn record(&self, event: Event<T>);
    fn read_since(&self, time: Time, visit: impl FnMut(Time, &T));
    fn read_from(&self, rank: usize, visit: impl FnMut(Time, &T));
    fn trim_before(&self, time: Time);
}

fn show<'a, T: 'a>(events: impl Iterator<Item = &'a Event<T>>, mut visit: impl FnMut(Time, &T)) {
    (events.take(READ)).for_each(|event| visit(event.time, &event.payload));
}

impl<T: Element, L: Backend<Event<T>>, const SNAPSHOTS: bool> Log<T> for Shared<L, SNAPSHOTS> {
    const NAME: &str = L::NAME;

    fn build(sorted: Vec<Event<T>>) -> Self {
        Self(sorted.into())
    }

    fn contents(&self) -> Vec<Event<T>> {
        self.0.to_vec()
    }

    fn record(&self, event: Event<T>) {
        self.0.insert_sorted_by_key(event, |event| event.time);
    }

    fn read_since(&self, time: Time, visit: impl FnMut(Time, &T)) {
        if SNAPSHOTS {
            let log = self.0.snapshot();
            let rank = log.partition_point(|event| event.time < time);
            return show(log.range(rank..rank + READ), visit);
        }
        self.0.transaction(|log| {
            let rank = log.partition_point(|event| event.time < time);
            show(log.range(rank..rank + READ), visit);
        });
    }

    fn read_from(&self, rank: usize, visit: impl FnMut(Time, &T)) {
        if SNAPSHOTS {
            return show(self.0.snapshot().range(rank..rank + READ), visit);
        }
        (self.0).transaction(|log| show(log.range(rank..rank + READ), visit));
    }

    fn trim_before(&self, time: Time) {
        (self.0).replace_with(|log| log.slice(log.partition_point(|event| event.time < time)..));
    }
}

/// One of the backends, which need no lock around them. It reads in a transaction, which locks as
/// the peers do, or from a snapshot, after which the next write has to copy.
struct Shared<L, const SNAPSHOTS: bool = false>(L);

impl<T: Element> Log<T> for RwLock<VecDeque<Event<T>>> {
    const NAME: &str = "RwLock<VecDeque>";

    fn build(sorted: Vec<Event<T>>) -> Self {
        // Room for the events between two trims, or the buffer would double.
        let mut events = VecDeque::from(sorted);
        events.reserve_exact(events.len() / 10);
        Self::new(events)
    }

    fn contents(&self) -> Vec<Event<T>> {
        self.read().iter().cloned().collect()
    }

    fn record(&self, event: Event<T>) {
        let mut log = self.write();
        if log.back().is_none_or(|last| last.time < event.time) {
            return log.push_back(event);
        }
        let rank = log.partition_point(|other| other.time < event.time);
        log.insert(rank, event);
    }

    fn read_since(&self, time: Time, visit: impl FnMut(Time, &T)) {
        let log = self.read();
        show(
            log.range(log.partition_point(|event| event.time < time)..),
            visit,
        );
    }

    fn read_from(&self, rank: usize, visit: impl FnMut(Time, &T)) {
        let log = self.read();
        show(log.range(rank.min(log.len())..), visit);
    }

    fn trim_before(&self, time: Time) {
        let mut log = self.write();
        let count = log.partition_point(|event| event.time < time);
        let _trimmed: Vec<_> = log.drain(..count).collect();
        drop(log);
    }
}

impl<T: Element> Log<T> for RwLock<BTreeMap<Time, T>> {
    const NAME: &str = "RwLock<BTreeMap>";

    fn build(sorted: Vec<Event<T>>) -> Self {
        let entries = sorted.into_iter().map(|event| (event.time, event.payload));
        Self::new(entries.collect())
    }

    fn contents(&self) -> Vec<Event<T>> {
        let event = |(time, payload)| Event { time, payload };
        self.read().clone().into_iter().map(event).collect()
    }

    fn record(&self, event: Event<T>) {
        self.write().insert(event.time, event.payload);
    }

    fn read_since(&self, time: Time, mut visit: impl FnMut(Time, &T)) {
        (self.read().range(time..).take(READ)).for_each(|(&time, payload)| visit(time, payload));
    }

    /// It keeps no counts, so it walks from the nearer end.
    fn read_from(&self, rank: usize, mut visit: impl FnMut(Time, &T)) {
        let log = self.read();
        let first = match log.len().checked_sub(rank + 1) {
            Some(from_back) if from_back < rank => log.keys().nth_back(from_back),
            _ => log.keys().nth(rank),
        };
        let events = log.range(first.unwrap_or(&Time::MAX)..).take(READ);
        events.for_each(|(&time, payload)| visit(time, payload));
    }

    fn trim_before(&self, time: Time) {
        let mut log = self.write();
        let kept = log.split_off(&time);
        let _trimmed = mem::replace(&mut *log, kept);
        drop(log);
    }
}

impl<T: Element> Log<T> for RwLock<RankedSet<Event<T>>> {
    const NAME: &str = "RwLock<indexset>";

    fn build(sorted: Vec<Event<T>>) -> Self {
        Self::new(sorted.into_iter().collect())
    }

    fn contents(&self) -> Vec<Event<T>> {
        self.read().iter().cloned().collect()
    }

    fn record(&self, event: Event<T>) {
        self.write().insert(event);
    }

    fn read_since(&self, time: Time, visit: impl FnMut(Time, &T)) {
        let log = self.read();
        let rank = log.rank(&time);
        show(log.range_idx(rank..rank + READ), visit);
    }

    fn read_from(&self, rank: usize, visit: impl FnMut(Time, &T)) {
        show(self.read().range_idx(rank..rank + READ), visit);
    }

    fn trim_before(&self, time: Time) {
        let mut log = self.write();
        let kept = log.split_off(&time);
        let _trimmed = mem::replace(&mut *log, kept);
        drop(log);
    }
}

/// One event arrives at each tick.
#[derive(Clone, Copy)]
struct Traffic {
    /// The ticks for which events are kept.
    kept: u64,
    /// The most ticks by which one is late.
    latest: u64,
}

impl Traffic {
    fn time_of(self, arrival: u64) -> Time {
        let random = u64::nth(arrival as usize);
        let late = match random % 10 {
            0 => (random >> 8) % self.latest,
            _ => 0,
        };
        (arrival.saturating_sub(late) << ARRIVAL_BITS) | (arrival % (1 << ARRIVAL_BITS))
    }

    fn event<T: Element>(self, arrival: u64) -> Event<T> {
        let time = self.time_of(arrival);
        let payload = T::from_bits(time.swap_bytes());
        Event { time, payload }
    }

    fn oldest_kept(self, now: u64) -> Time {
        (now - self.kept) << ARRIVAL_BITS
    }

    /// What the log holds once it is trimmed at `now`.
    fn expected<T: Element>(self, now: u64) -> Vec<Event<T>> {
        let mut arrivals = Vec::from_iter(now - self.kept..now);
        arrivals.retain(|&arrival| self.time_of(arrival) >= self.oldest_kept(now));
        arrivals.sort_by_cached_key(|&arrival| self.time_of(arrival));
        arrivals.into_iter().map(|at| self.event(at)).collect()
    }
}

struct Caller {
    rng: fastrand::Rng,
    /// A digest of all that it has read.
    seen: u64,
}

struct Program<T, L> {
    log: L,
    traffic: Traffic,
    /// Relaxed throughout: it only hands out numbers.
    clock: Lane<AtomicU64>,
    callers: Vec<Lane<Caller>>,
    payload: PhantomData<T>,
}

impl<T: Element, L: Log<T>> Program<T, L> {
    fn new(traffic: Traffic, threads: usize) -> Self {
        let caller = |number| {
            let rng = fastrand::Rng::with_seed(u64::nth(number));
            Lane(Caller { rng, seen: 0 })
        };
        Self {
            log: L::build(traffic.expected(traffic.kept)),
            traffic,
            clock: Lane(AtomicU64::new(traffic.kept)),
            callers: (0..threads).map(caller).collect(),
            payload: PhantomData,
        }
    }

    /// What one thread reads of a short log, which must not depend on the contender.
    fn rehearsal() -> u64 {
        let (kept, latest) = (5_000, 500);
        let mut program = Self::new(Traffic { kept, latest }, 1);
        program.time(10_000);
        program.callers[0].0.seen
    }
}

/// Checks that events come in order from `least` on, and adds them to `seen`.
fn reader<T: Element>(mut least: Time, seen: &mut u64) -> impl FnMut(Time, &T) {
    move |time, payload| {
        assert!(mem::replace(&mut least, time + 1) <= time, "out of order");
        *seen = seen.rotate_left(1) ^ payload.digest();
    }
}

fn call<T: Element>(log: &impl Log<T>, traffic: Traffic, clock: &AtomicU64, caller: &mut Caller) {
    let Caller { rng, seen } = caller;
    match rng.u32(..20) {
        0 => {
            let time = (clock.load(Relaxed) - rng.u64(..traffic.kept)) << ARRIVAL_BITS;
            log.read_since(time, reader(time, seen));
        }
        1 => log.read_from(rng.usize(..traffic.kept as usize), reader(0, seen)),
        _ => {
            let now = clock.fetch_add(1, Relaxed);
            log.record(traffic.event(now));
            if now.is_multiple_of(TRIM_EVERY) {
                log.trim_before(traffic.oldest_kept(now));
            }
        }
    }
}

impl<T: Element, L: Log<T>> Routine for Program<T, L> {
    fn time(&mut self, calls: u64) -> Duration {
        let (log, traffic, clock) = (&self.log, self.traffic, &self.clock.0);
        race(&mut self.callers, calls, |caller| {
            call(log, traffic, clock, caller)
        })
    }

    fn finish(&mut self) {
        let now = self.clock.0.load(Relaxed);
        self.log.trim_before(self.traffic.oldest_kept(now));
        let is_right = self.log.contents() == self.traffic.expected(now);
        assert!(is_right, "{} holds the wrong events", L::NAME);
        let on_deque = Program::<T, RwLock<VecDeque<_>>>::rehearsal();
        assert!(Self::rehearsal() == on_deque, "{} read wrongly", L::NAME);
    }
}

fn event_log<T: Element, L: Log<T>>(suite: &mut Suite, work: &str, latest: usize) {
    let setup = Setup::of(M).threads(2);
    let (kept, latest) = (setup.len as u64, latest as u64);
    let program = || Program::<T, L>::new(Traffic { kept, latest }, setup.threads);
    let case = setup.case::<T>(work);
    (suite.bench(&case, L::NAME).threads(setup.threads)).time(program);

    suite.bench(&format!("{case}-heap"), L::NAME).record(&|| {
        let meter = Meter::start();
        let mut program = program();
        // While it was built, the log lay beside its input.
        meter.forget_peak();
        // The bound is for the map, whose reads by rank take milliseconds.
        let mut spent = Duration::ZERO;
        for _ in 0..METERED_CALLS / TRIM_EVERY {
            if spent < Duration::from_millis(500) {
                spent += program.time(TRIM_EVERY);
            }
        }
        Figure::PeakBytes(meter.peak())
    });
}

fn contest<T: Element>(suite: &mut Suite, work: &str, latest: usize) {
    event_log::<T, RwLock<VecDeque<_>>>(suite, work, latest);
    event_log::<T, RwLock<BTreeMap<_, _>>>(suite, work, latest);
    event_log::<T, RwLock<RankedSet<_>>>(suite, work, latest);
    event_log::<T, Shared<CoarseList<_>>>(suite, work, latest);
    event_log::<T, Shared<EpochList<_>>>(suite, work, latest);
}

pub fn run(suite: &mut Suite) {
    each!(contest(suite, "late_by_10k", 10 * K) for Struct, String);
    contest::<String>(suite, "late_by_100k", 100 * K);
    let work = "snapshot_reads";
    event_log::<String, RwLock<RankedSet<_>>>(suite, work, 10 * K);
    event_log::<String, Shared<CoarseList<_>, true>>(suite, work, 10 * K);
    event_log::<String, Shared<EpochList<_>, true>>(suite, work, 10 * K);
}
