//! What loom's atomics lack: plain access, and a flag that a thread can spin on.

use super::checker;
use super::failure::has_failed;
use super::{AtomicU16, Ordering};
use std::ops::Deref;

pub(crate) struct AtomicBool(checker::sync::atomic::AtomicBool);

impl AtomicBool {
    pub(crate) fn new(value: bool) -> Self {
        Self(value.into())
    }

    /// Writes only if the value changes. loom leaves a swap unordered with a store that races with
    /// it, so a thread that spins would read its own swap for ever.
    pub(crate) fn swap(&self, value: bool, ordering: Ordering) -> bool {
        let swapped = (self.0).compare_exchange(!value, value, ordering, Ordering::Relaxed);
        swapped.unwrap_or(value)
    }

    pub(crate) fn load(&self, ordering: Ordering) -> bool {
        self.0.load(ordering)
    }

    pub(crate) fn store(&self, value: bool, ordering: Ordering) {
        if !has_failed() {
            self.0.store(value, ordering);
        }
    }
}

/// # Safety
/// None is needed here: loom panics on a race.
pub(crate) unsafe fn load_quiet(atomic: &AtomicU16) -> u16 {
    // SAFETY: as above.
    unsafe { atomic.unsync_load() }
}

/// Reads the atomics again as it is dropped, so that a store in between is a race too.
struct Loaded<'a> {
    atomics: &'a [AtomicU16],
    values: Vec<u16>,
}

fn values_of(atomics: &[AtomicU16]) -> Vec<u16> {
    // SAFETY: loom panics on a race.
    let load = |atomic| unsafe { load_quiet(atomic) };
    atomics.iter().map(load).collect()
}

/// # Safety
/// As for `load_quiet`.
pub(crate) unsafe fn load_all_quiet(atomics: &[AtomicU16]) -> impl Deref<Target = [u16]> {
    let values = values_of(atomics);
    Loaded { atomics, values }
}

impl Deref for Loaded<'_> {
    type Target = [u16];

    fn deref(&self) -> &[u16] {
        &self.values
    }
}

impl Drop for Loaded<'_> {
    fn drop(&mut self) {
        if !has_failed() {
            assert_eq!(values_of(self.atomics), self.values, "a table changed");
        }
    }
}

pub(crate) fn store_quiet(atomic: &mut AtomicU16, value: u16) {
    if !has_failed() {
        atomic.with_mut(|old| *old = value);
    }
}
