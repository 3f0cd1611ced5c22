//! A table: the slot that each position of a patched page shows.
//!
//! An edit that shifts positions makes a new table. An overwrite changes one entry in place, which
//! is the only change that a shared page ever sees. It is announced in `intent` first:
//!
//! 1. The writer appends the new element to the log, and marks its intent *pending*.
//! 2. It checks that the generation is open and the version is not sealed. This is when it takes effect.
//! 3. It *commits* by compare-and-swap, stores the entry, and clears the intent.
//!
//! Every reader first *resolves* the intent. It cancels a pending one and completes a committed one,
//! so it never waits. Once no writer can pass step 2, a resolved table is plain memory.

mod build;
mod compare;
mod picks;
mod slices;

pub(crate) use picks::Picks;

use super::{Generation, Run};
use crate::block::{Block, Claim, Header};
use crate::kernel::prefetch::prefetch;
use crate::sync::{Arc, AtomicU16, AtomicU32, Mutex, Ordering, fence, load_all_quiet};
use crate::tuning::PAGE_LEN;
use std::ops::{Deref, Range};

/// Marks an entry that names a slot of the log. Such entries are greater than all others, so the
/// entry of a position only ever grows.
const IN_LOG: u16 = 1 << 15;

const IDLE: u32 = 0;
const COMMITTED: u32 = 1 << 31;
const _: () = assert!(2 * PAGE_LEN < IN_LOG as usize);

#[repr(C)]
pub(crate) struct Sources<T> {
    /// Pointers into `base` and `log`, so that a read need not load their headers.
    origins: Origins<T>,
    base: Run<T>,
    log: Option<Run<T>>,
    /// Whether overwrites and pushes may append to `log`. If older tables hold the same one, they
    /// would keep those elements alive.
    may_append: bool,
    /// `IDLE`, or a position above a new entry, with `COMMITTED` or without.
    intent: AtomicU32,
    /// The chunk's lock. Overwrites take it if `owner` is their list's serial number.
    pub(crate) lock: Mutex<()>,
    pub(crate) owner: usize,
    generation: Option<Arc<Generation>>,
}

struct Origins<T> {
    base: *const T,
    log: *const T,
}

impl<T> Clone for Origins<T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T> Copy for Origins<T> {}

// SAFETY: the pointers stand for shared references to the elements.
unsafe impl<T: Sync> Send for Origins<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Origins<T> {}

impl<T> Origins<T> {
    #[inline]
    fn slot(self, entry: u16) -> *const T {
        let origin = if entry < IN_LOG { self.base } else { self.log };
        origin.wrapping_add(entry.into())
    }
}

impl<T> Sources<T> {
    /// # Safety
    /// `entry` must come from this table, and `origins` must be its own.
    #[inline]
    unsafe fn element(&self, origins: Origins<T>, entry: u16) -> &T {
        let run = if entry < IN_LOG {
            Some(&self.base)
        } else {
            self.log.as_ref()
        };
        run.inspect(|run| run.note_read(usize::from(entry & !IN_LOG) + 1));
        // SAFETY: `Table::patch`, `overwrite` and `push` make only entries that name a filled
        // slot. That never moves or changes, since the table shares the run.
        unsafe { &*origins.slot(entry) }
    }
}

impl<T> Header<AtomicU16> for Sources<T> {
    const APPENDS: bool = true;
}

pub(crate) type Table<T> = Block<Sources<T>, AtomicU16>;

impl<T> Table<T> {
    pub(super) fn log(&self) -> Option<&Run<T>> {
        self.header().log.as_ref()
    }

    #[inline]
    fn open_log(&self) -> Option<&Run<T>> {
        self.log().filter(|_| self.header().may_append)
    }

    /// The slots that the table keeps alive, or will once its log is full.
    pub(super) fn footprint(&self) -> usize {
        self.header().base.len() + self.log().map_or(0, Run::capacity)
    }

    /// The runs, with every element that the table may show and some that it does not.
    pub(crate) fn runs(&self) -> impl Iterator<Item = &Run<T>> {
        self.resolve();
        std::iter::once(&self.header().base).chain(&self.header().log)
    }

    /// The slots from the one that `entry` names.
    #[inline]
    fn slots_from(&self, entry: u16) -> &[T] {
        let Sources { base, log, .. } = self.header();
        let run = log.as_ref().filter(|_| entry >= IN_LOG).unwrap_or(base);
        &run.as_slice()[usize::from(entry & !IN_LOG)..]
    }

    /// Most elements are in the base, and near their position.
    #[inline]
    pub(super) fn prefetch(&self, position: usize) {
        prefetch(self.own_slots().wrapping_add(position));
        prefetch(self.header().origins.base.wrapping_add(position));
    }

    #[inline]
    pub(super) fn get(&self, position: usize) -> &T {
        self.resolve();
        // Acquire: pairs with the Release in `complete`.
        let entry = self.as_slice()[position].load(Ordering::Acquire);
        // SAFETY: both are this table's own.
        unsafe { self.header().element(self.header().origins, entry) }
    }

    #[inline]
    pub(super) fn entries(&self, positions: Range<usize>) -> impl Deref<Target = [u16]> {
        self.resolve();
        // SAFETY: by the promise made to `overwrite`, none takes effect while this is in use, and
        // `resolve` has waited out the stores of any earlier one.
        unsafe { load_all_quiet(&self.as_slice()[positions]) }
    }

    #[inline]
    fn resolve(&self) {
        // Acquire: pairs with the Release in `overwrite`, on its commit and on its clearing.
        let intent = self.header().intent.load(Ordering::Acquire);
        if intent != IDLE {
            self.resolve_contended(intent);
        }
    }

    #[cold]
    fn resolve_contended(&self, seen: u32) {
        let mut intent = seen;
        if seen & COMMITTED == 0 {
            // Acquire: as in `resolve`. A cancellation has nothing to publish.
            let cancel = (self.header().intent).compare_exchange(
                seen,
                IDLE,
                Ordering::Relaxed,
                Ordering::Acquire,
            );
            // A later intent means that this one is over. This read began before it.
            intent = cancel.err().unwrap_or(IDLE);
        }
        if intent & COMMITTED != 0 {
            self.complete(intent);
        }
    }

    /// Stores a committed entry, unless that has been done. Only the first thread to try writes.
    #[inline]
    fn complete(&self, intent: u32) {
        let (entry, new) = (
            &self.as_slice()[((intent & !COMMITTED) >> 16) as usize],
            intent as u16,
        );
        // Release: pairs with the Acquire in `get`, and publishes the element. Acquire: pairs with
        // that Release, so that the plain reads in `entries` come after the one store.
        let _ = entry.fetch_update(Ordering::Release, Ordering::Acquire, |old| {
            (old < new).then_some(new)
        });
    }

    #[inline]
    pub(crate) fn is_in(&self, generation: &Arc<Generation>) -> bool {
        (self.header().generation.as_ref()).is_some_and(|ours| Arc::ptr_eq(ours, generation))
    }

    /// Closes the table's generation.
    pub(crate) fn end_overwrites(&self) {
        (self.header().generation.as_ref()).inspect(|generation| generation.close());
    }

    /// Whether the log has no slot left for an overwrite.
    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        (self.header().log.as_ref()).is_some_and(|log| log.room() == 0)
    }

    /// Puts `element` at `position` if `check` passes and no reader comes in between. If not, it
    /// is left where it was, or else in the log, which the error points to.
    ///
    /// # Safety
    /// The caller must hold `lock`. Code that reads this table by any means but `get` must hold
    /// `lock` too, or else make `check` fail for as long as it reads, with a `SeqCst` fence between
    /// doing so and reading.
    #[inline]
    pub(crate) unsafe fn overwrite(
        &self,
        position: usize,
        element: &mut Option<T>,
        check: impl FnOnce() -> bool,
    ) -> Result<(), Option<&T>> {
        let intent = &self.header().intent;
        let slot = self
            .open_log()
            .and_then(|log| log.claim()?.append(element))
            .ok_or(None)?;
        let entry = IN_LOG | slot as u16;
        let pending = ((position as u32) << 16) | u32::from(entry);
        // Release: pairs with the Acquire in `resolve`, and passes on the last overwrite's entry.
        intent.store(pending, Ordering::Release);
        // SeqCst: pairs with the fence of whoever closes the generation or seals the
        // version. Either `check` sees
        // that, or that thread sees the intent.
        fence(Ordering::SeqCst);
        let outcome = if check() { pending | COMMITTED } else { IDLE };
        // Release: pairs with the Acquire in `resolve`, and publishes the element to a helper.
        let decided =
            intent.compare_exchange(pending, outcome, Ordering::Release, Ordering::Relaxed);
        if decided.is_err() || outcome == IDLE {
            return Err(Some(&self.slots_from(entry)[0]));
        }
        self.complete(outcome);
        // Release: pairs with the Acquire in `resolve`, and publishes the entry.
        intent.store(IDLE, Ordering::Release);
        Ok(())
    }
}

impl<T> Claim<Sources<T>, AtomicU16> {
    /// Shows `element` after the last position. Returns false if the log does not take it.
    #[inline]
    pub(super) fn push(&mut self, element: &mut Option<T>) -> bool {
        let log = self
            .block()
            .open_log()
            .filter(|log| !log.header().is_frozen());
        let entry = |slot: usize| Some(AtomicU16::new(IN_LOG | slot as u16));
        (log.and_then(|log| log.claim()?.append(element)))
            .is_some_and(|slot| self.append(&mut entry(slot)).is_some())
    }
}
