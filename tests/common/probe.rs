//! An element that reports everything a list does to it.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, RwLock};

use super::catch;
use super::ops::{Numbered, key};

/// The ways in which a list runs its user's code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Call {
    Clone,
    Eq,
    Cmp,
    Hash,
    Closure,
    Drop,
}

type Hook = Arc<dyn Fn(Call) + Send + Sync>;

/// Watches one test's elements.
#[derive(Default)]
pub struct Tracker {
    /// The number of each living element, by serial number. Each clone gets its own.
    alive: Mutex<Vec<Option<u32>>>,
    live: AtomicUsize,
    /// Counted instead of asserted, since tests that inject panics would swallow an assertion.
    uses_after_drop: AtomicUsize,
    clones: AtomicUsize,
    comparisons: AtomicUsize,
    hashes: AtomicUsize,
    lying: AtomicBool,
    colliding: AtomicBool,
    hook: RwLock<Option<Hook>>,
}

impl Tracker {
    pub fn new() -> Arc<Self> {
        Arc::default()
    }

    /// Its elements all hash alike.
    pub fn colliding() -> Arc<Self> {
        let tracker = Self::new();
        tracker.colliding.store(true, Relaxed);
        tracker
    }

    pub fn probe(self: &Arc<Self>, number: u32) -> Probe {
        let mut alive = self.alive.lock().unwrap();
        alive.push(Some(number));
        self.live.fetch_add(1, Relaxed);
        Probe {
            number,
            serial: alive.len() - 1,
            tracker: Arc::clone(self),
        }
    }

    pub fn probes(self: &Arc<Self>, numbers: impl IntoIterator<Item = u32>) -> Vec<Probe> {
        numbers.into_iter().map(|n| self.probe(n)).collect()
    }

    pub fn live(&self) -> usize {
        self.live.load(Relaxed)
    }

    pub fn live_numbers(&self) -> BTreeSet<u32> {
        self.alive
            .lock()
            .unwrap()
            .iter()
            .flatten()
            .copied()
            .collect()
    }

    /// Fewer may be alive than are shown, since a page can stand twice in one list.
    #[track_caller]
    pub fn assert_only_alive(&self, shown: &[u32], case: &str) {
        assert!(self.live() <= shown.len(), "{case}: {} alive", self.live());
        let shown = BTreeSet::from_iter(shown.iter().copied());
        assert_eq!(self.live_numbers(), shown, "{case}");
    }

    #[track_caller]
    pub fn assert_nothing_dropped_twice(&self) {
        let uses = self.uses_after_drop.load(Relaxed);
        assert_eq!(uses, 0, "dropped elements were cloned or dropped again");
    }

    #[track_caller]
    pub fn assert_all_dropped_once(&self) {
        self.assert_nothing_dropped_twice();
        assert_eq!(self.live(), 0, "elements were not dropped");
    }

    pub fn clones_during<R>(&self, body: impl FnOnce() -> R) -> usize {
        increase_of(&self.clones, body)
    }

    /// Counts `==` and `cmp` together.
    pub fn comparisons_during<R>(&self, body: impl FnOnce() -> R) -> usize {
        increase_of(&self.comparisons, body)
    }

    pub fn hashes_during<R>(&self, body: impl FnOnce() -> R) -> usize {
        increase_of(&self.hashes, body)
    }

    /// From now on `==` and `cmp` answer at random.
    pub fn start_lying(&self) {
        self.lying.store(true, Relaxed);
    }

    /// Runs `body`, with `hook` called from inside every call on an element, on any thread.
    pub fn with_hook<R>(
        &self,
        hook: impl Fn(Call) + Send + Sync + 'static,
        body: impl FnOnce() -> R,
    ) -> R {
        struct Unhook<'a>(&'a Tracker);
        impl Drop for Unhook<'_> {
            fn drop(&mut self) {
                // The hook may own the list, whose elements look at the hook as they drop.
                let hook = self.0.hook.write().unwrap().take();
                drop(hook);
            }
        }
        *self.hook.write().unwrap() = Some(Arc::new(hook));
        let _unhook = Unhook(self);
        body()
    }

    /// Runs `body` with a panic in the `nth` of the calls that `counts` picks. `None` if it came.
    pub fn with_panic_at<R>(
        &self,
        nth: usize,
        counts: fn(Call) -> bool,
        body: impl FnOnce() -> R,
    ) -> Option<R> {
        let calls = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&calls);
        let hook = move |call| {
            // A second panic would abort, as it would in a `Vec`.
            if counts(call) && !std::thread::panicking() && counter.fetch_add(1, Relaxed) == nth {
                plant_panic();
            }
        };
        let ended = self.with_hook(hook, || catch(body));
        let expected = (calls.load(Relaxed) > nth).then_some(PLANTED);
        assert_eq!(ended.as_ref().err().map(String::as_str), expected);
        ended.ok()
    }

    fn report(&self, call: Call) {
        let hook = self.hook.read().unwrap().clone();
        if let Some(hook) = hook {
            hook(call);
        }
    }

    fn compare(&self, call: Call, left: u32, right: u32) -> Ordering {
        self.report(call);
        let count = self.comparisons.fetch_add(1, Relaxed);
        if self.lying.load(Relaxed) {
            return fastrand::Rng::with_seed(count as u64).u8(0..3).cmp(&1);
        }
        key(left).cmp(&key(right))
    }
}

const PLANTED: &str = "planted panic";

/// Unlike `panic!`, prints nothing.
pub fn plant_panic() -> ! {
    resume_unwind(Box::new(PLANTED))
}

fn increase_of<R>(counter: &AtomicUsize, body: impl FnOnce() -> R) -> usize {
    let before = counter.load(Relaxed);
    body();
    counter.load(Relaxed) - before
}

/// Owns a share of a heap allocation, and compares by [`key`].
pub struct Probe {
    number: u32,
    serial: usize,
    tracker: Arc<Tracker>,
}

impl Numbered for Probe {
    fn number(&self) -> u32 {
        self.number
    }

    fn renumber(&mut self, number: u32) {
        self.number = number;
        if let Some(alive) = &mut self.tracker.alive.lock().unwrap()[self.serial] {
            *alive = number;
        }
    }

    fn number_in_closure(&self) -> u32 {
        self.tracker.report(Call::Closure);
        self.number
    }
}

impl Clone for Probe {
    fn clone(&self) -> Self {
        self.tracker.report(Call::Clone);
        if self.tracker.alive.lock().unwrap()[self.serial].is_none() {
            self.tracker.uses_after_drop.fetch_add(1, Relaxed);
        }
        self.tracker.clones.fetch_add(1, Relaxed);
        self.tracker.probe(self.number)
    }
}

impl Drop for Probe {
    fn drop(&mut self) {
        if self.tracker.alive.lock().unwrap()[self.serial]
            .take()
            .is_some()
        {
            self.tracker.live.fetch_sub(1, Relaxed);
        } else {
            self.tracker.uses_after_drop.fetch_add(1, Relaxed);
            // Pays for the second release of the `Arc`, so that the test lives to report this.
            std::mem::forget(Arc::clone(&self.tracker));
        }
        self.tracker.report(Call::Drop);
    }
}

impl PartialEq for Probe {
    fn eq(&self, other: &Self) -> bool {
        let order = self.tracker.compare(Call::Eq, self.number, other.number);
        order.is_eq()
    }
}

impl Eq for Probe {}

impl Hash for Probe {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.tracker.report(Call::Hash);
        self.tracker.hashes.fetch_add(1, Relaxed);
        if !self.tracker.colliding.load(Relaxed) {
            key(self.number).hash(state);
        }
    }
}

impl Ord for Probe {
    fn cmp(&self, other: &Self) -> Ordering {
        self.tracker.compare(Call::Cmp, self.number, other.number)
    }
}

impl PartialOrd for Probe {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
