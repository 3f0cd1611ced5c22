//! The pointer to the current version, and how readers get hold of it.

use super::hazard::Hazard;
use super::version::Version;
use crate::list::backend::Which;
use crate::store::{Store, View};
use crate::sync::heap::Box;
use crate::sync::{AtomicPtr, Ordering, epoch, fence};
use crate::tuning::SEAL_POLLS;
use std::ops::Deref;

pub(super) struct Root<T> {
    /// From `Box::into_raw`, and null only while the list is dropped. Only the holder of the
    /// list-wide lock may replace it.
    pub(super) current: AtomicPtr<Version<T>>,
    /// Tells this list's tables from those that came with another's snapshot. Unlike a list's address,
    /// it never changes and is never used again.
    pub(super) serial: usize,
}

/// A version that is not freed while this lives. It holds up no writer, and no other version.
pub(super) struct Reading<'a, T> {
    root: &'a Root<T>,
    /// Not a reference, which would have to stay valid until the drop of `hazard` has returned.
    version: *const Version<T>,
    hazard: Hazard,
}

impl<T> Root<T> {
    pub(super) fn new(store: Store<T>) -> Self {
        use std::sync::atomic::AtomicUsize;
        static LISTS: AtomicUsize = AtomicUsize::new(0);
        // Relaxed: it only hands out distinct numbers.
        let serial = LISTS.fetch_add(1, Ordering::Relaxed);
        let current = AtomicPtr::new(Box::into_raw(Box::new(Version::new(store))));
        Self { current, serial }
    }

    /// What a pinned reader names until it has loaded a version. No version has this address.
    #[inline]
    pub(super) fn pin_mark(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    /// The current version. Writes only to this thread's own slot, and never waits or repeats.
    #[inline]
    pub(super) fn read(&self) -> Reading<'_, T> {
        let hazard = Hazard::new();
        // Relaxed: this pointer is only compared.
        let guess = self.current.load(Ordering::Relaxed);
        hazard.name(guess.addr());
        // SeqCst: pairs with the fences in `Garbage::collect` and `WakeOnDrop`.
        fence(Ordering::SeqCst);
        // Acquire: pairs with the Release in `Publisher::publish`.
        let mut version = self.current.load(Ordering::Acquire);
        if version != guess {
            version = self.read_pinned(&hazard);
        }
        Reading {
            root: self,
            version,
            hazard,
        }
    }

    /// For a reader whose first guess was replaced. The pin protects the version until it is named.
    #[cold]
    fn read_pinned(&self, hazard: &Hazard) -> *mut Version<T> {
        hazard.name(self.pin_mark());
        // SeqCst: pairs with the fence in `Garbage::collect`.
        fence(Ordering::SeqCst);
        let _pinned = epoch::pin();
        // Acquire: pairs with the Release in `Publisher::publish`.
        let version = self.current.load(Ordering::Acquire);
        hazard.name(version.addr());
        version
    }

    /// Shows the whole list at one instant.
    #[inline]
    pub(super) fn read_all<R>(&self, look: impl FnOnce(View<'_, T>) -> R) -> R {
        loop {
            let reading = self.read();
            let had_overwrites = reading.close_generation();
            let view = reading.view();
            // A replaced version may show overwrites that came through a later one.
            if !had_overwrites || reading.is_current() {
                return look(view);
            }
        }
    }

    /// Shows one element, if it is there.
    #[inline]
    pub(super) fn read_one<R>(&self, which: Which, look: impl FnOnce(&T) -> R) -> Option<R> {
        loop {
            let reading = self.read();
            let view = reading.view();
            let index = which.index(view.len())?;
            let (page, position) = view.page_at(index);
            let element = page.get(position);
            let may_be_newer = page.table().is_some() && reading.generation.is_some();
            // An overwrite may be newer than a write that has moved the element.
            if !may_be_newer
                || (which.index(reading.view().len()) == Some(index) && reading.is_current())
            {
                return Some(look(element));
            }
        }
    }
}

impl<T> Reading<'_, T> {
    #[inline]
    pub(super) fn is_current(&self) -> bool {
        // Relaxed: a thread that has seen an overwrite has also seen the version that it came through.
        std::ptr::eq(self.root.current.load(Ordering::Relaxed), self.version)
    }

    /// Waits briefly for a list-wide write to end. An overwrite that meets one becomes a list-wide write
    /// itself, so without this wait, overwrites on several threads would keep forcing each other to.
    #[inline]
    pub(super) fn wait_out_seal(&self) {
        for _ in (0..SEAL_POLLS).take_while(|_| self.is_sealed() && self.is_current()) {
            std::hint::spin_loop();
        }
    }

    /// Moves on to the current version, and returns whether it was behind.
    #[inline]
    pub(super) fn catch_up(&mut self) -> bool {
        let is_behind = !self.is_current();
        if is_behind {
            self.version = self.root.read_pinned(&self.hazard);
        }
        is_behind
    }
}

impl<T> Deref for Reading<'_, T> {
    type Target = Version<T>;

    #[inline]
    fn deref(&self) -> &Version<T> {
        // SAFETY: `hazard` names it as `Garbage::collect` requires. It is not null, since a
        // list that is being dropped has no readers.
        unsafe { &*self.version }
    }
}
