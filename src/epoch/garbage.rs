//! The versions that a list has replaced, until no reader can see them.

use super::grace::Grace;
use super::hazard;
use super::version::Version;
use crate::page::Page;
use crate::sync::heap::Box;
use crate::sync::{Ordering, fence};
use crate::tree::Journal;
use crate::tuning::GARBAGE_BATCH;
use std::collections::VecDeque;
use std::ptr::NonNull;

/// Versions are numbered in the order that they were published. Dropping this leaks them.
pub(super) struct Garbage<T> {
    /// The replaced versions from number `settled` on. A reader may be about to name one.
    retired: VecDeque<Retired<T>>,
    /// How many versions have left `retired`, to be freed or held.
    settled: u64,
    /// Versions that a reader was naming when they left `retired`. Like snapshots, they hold
    /// only what they show.
    held: Vec<Retired<T>>,
    /// A grace period and a version's number. Once the period is over, every reader of an earlier version
    /// has named it in a hazard slot.
    grace: Option<(Grace, u64)>,
    /// The versions below this number keep removed elements or much memory alive.
    urgent: u64,
}

struct Retired<T> {
    /// From `Box::into_raw`.
    version: NonNull<Version<T>>,
    number: u64,
    /// How many of the journal's entries the next version made.
    entries: usize,
}

// SAFETY: it owns the version, as a `Box` that other threads borrow from would.
unsafe impl<T> Send for Retired<T> where Version<T>: Send + Sync {}

impl<T> Retired<T> {
    fn address(&self) -> usize {
        self.version.addr().get()
    }

    /// # Safety
    /// No reader may be using the version, or be able to reach it.
    unsafe fn free(&self) {
        // SAFETY: it came from a `Box`, and the caller rules out every other use.
        drop(unsafe { Box::from_raw(self.version.as_ptr()) });
    }
}

impl<T> Garbage<T> {
    pub(super) fn new() -> Self {
        Self {
            retired: VecDeque::new(),
            settled: 0,
            held: Vec::new(),
            grace: None,
            urgent: 0,
        }
    }

    /// The number of the current version.
    #[inline]
    pub(super) fn count(&self) -> u64 {
        self.settled + self.retired.len() as u64
    }

    /// How many versions have been freed or are held by a reader.
    #[inline]
    pub(super) fn settled(&self) -> u64 {
        self.settled
    }

    /// Takes the version that was just replaced by a draft that made `entries` in the journal.
    ///
    /// # Safety
    /// `version` must come from `Box::into_raw`, and must have been unlinked. Every entry of the
    /// journal must be counted so, in order.
    #[inline]
    pub(super) unsafe fn retire(
        &mut self,
        version: NonNull<Version<T>>,
        entries: usize,
        is_urgent: bool,
    ) {
        let number = self.count();
        self.retired.push_back(Retired {
            version,
            number,
            entries,
        });
        if is_urgent || entries > 4 * GARBAGE_BATCH {
            self.urgent = number + 1;
        }
    }

    /// Whether it is time to `collect`, in a list of `len` elements.
    #[inline]
    pub(super) fn is_due(&self, len: usize) -> bool {
        let oldest = self.held.first().map_or(self.settled, |held| held.number);
        oldest < self.urgent || self.retired.len() >= GARBAGE_BATCH.min(len / 16 + 1)
    }

    /// Frees what no reader can see. Never waits.
    ///
    /// # Safety
    /// Each reader must either name a version, fence, and find it still current, or name
    /// `pin_mark`, fence, pin, load the version and name it. `journal` must be the list's own, with no draft
    /// under way. The caller must be in a scope.
    #[inline(never)]
    pub(super) unsafe fn collect(&mut self, pin_mark: usize, journal: &mut Journal<Page<T>>) {
        // Ask before reading the slots, which then have the names of the readers that were pinned.
        let grace_end = self
            .grace
            .take_if(|(grace, _)| grace.is_over())
            .map_or(0, |(_, end)| end);
        // SeqCst: pairs with the fences in `Root::read`. Either a reader finds these versions
        // replaced, or this finds its name. It also acquires what `Grace::is_over` saw.
        fence(Ordering::SeqCst);
        let named = hazard::named();
        let end = if named.contains(&pin_mark) {
            grace_end
        } else {
            self.count()
        };
        self.held.retain(|held| {
            let is_named = named.contains(&held.address());
            if !is_named {
                // SAFETY: its readers have gone, and no new one can reach it.
                unsafe { held.free() };
            }
            is_named
        });
        for retired in self
            .retired
            .drain(..end.saturating_sub(self.settled) as usize)
        {
            let entries = retired.entries;
            if named.contains(&retired.address()) {
                self.held.push(retired);
            } else {
                // SAFETY: a reader that had reached it would have named it by now.
                unsafe { retired.free() };
            }
            // SAFETY: these are the oldest entries, and a held version counts its root.
            unsafe { journal.release(0..entries) };
            self.settled += 1;
        }
        if self.retired.is_empty() {
            self.grace = None;
        } else if self.grace.is_none() {
            self.grace = Some((Grace::begin(), self.count()));
        } else {
            Grace::hasten();
        }
    }

    /// Frees every version.
    ///
    /// # Safety
    /// The list must have no reader. `journal` is as for `collect`.
    pub(super) unsafe fn free_all(&mut self, journal: &mut Journal<Page<T>>) {
        // SAFETY: there is no reader, and the entries go oldest first.
        unsafe {
            self.held.drain(..).for_each(|held| held.free());
            for retired in self.retired.drain(..) {
                retired.free();
                journal.release(0..retired.entries);
            }
        }
    }

    pub(super) fn shrink(&mut self) {
        self.retired.shrink_to_fit();
        self.held.shrink_to_fit();
    }
}
