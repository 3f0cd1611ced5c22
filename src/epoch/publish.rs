//! List-wide writes: drafted under the list-wide lock, and published at one instant or not at all.

use super::garbage::Garbage;
use super::root::Root;
use super::version::Version;
use crate::list::Transaction;
use crate::list::backend::Placement;
use crate::page::{Editor, Element, Generation, Mode};
use crate::store::{Store, View};
use crate::sync::heap::{self, Box};
use crate::sync::{Mutex, MutexGuard, Ordering, yield_now};
use crate::tree::Journal;
use crate::tuning::GARBAGE_LIMIT;
use std::ptr::{self, NonNull};

/// A list's versions: the current one, and the lock under which it is replaced.
pub(super) struct Versions<T> {
    pub(super) root: Root<T>,
    list_wide: Mutex<Publishing<T>>,
}

/// What the list-wide lock guards. Aligned to keep it and the lock off the cache line that every
/// reader loads.
#[repr(align(128))]
struct Publishing<T> {
    editor: Editor<T>,
    garbage: Garbage<T>,
}

impl<T> Publishing<T> {
    fn new(serial: usize) -> Self {
        // SAFETY: `Publisher::write` makes every draft, from the current version. `Draft` abandons
        // one as the journal requires, and `Garbage` releases the others in order.
        let editor = Editor::new(Mode::in_drafts(unsafe { Journal::new() }, serial));
        Self {
            editor,
            garbage: Garbage::new(),
        }
    }
}

impl<T> Versions<T> {
    pub(super) fn new(store: Store<T>) -> Self {
        let root = Root::new(store);
        let list_wide = Mutex::new(Publishing::new(root.serial));
        Self { root, list_wide }
    }

    #[inline]
    pub(super) fn lock(&self) -> Publisher<'_, T> {
        let state = self.list_wide.lock();
        Publisher {
            versions: self,
            state,
        }
    }

    /// Waits, with the lock free, until the versions below `number` are freed or held. That takes
    /// long only while a reader is stopped in the few instructions for which it is pinned.
    #[cold]
    fn settle(&self, number: u64) -> Publisher<'_, T> {
        loop {
            let mut publisher = self.lock();
            publisher.collect();
            if publisher.state.garbage.settled() >= number {
                return publisher;
            }
            drop(publisher);
            yield_now();
        }
    }

    /// Frees every old version that no reader is in, and the memory kept for reuse.
    pub(super) fn reclaim(&self) {
        let number = self.lock().state.garbage.count();
        let state = &mut self.settle(number).state;
        state.garbage.shrink();
        state.editor.mode.drafting().journal.shrink();
    }

    /// Frees every old version and returns the current store, if this is the first call.
    /// Nothing else may be called afterwards.
    pub(super) fn take_store(&mut self) -> Option<Store<T>> {
        let Publishing { editor, garbage } = &mut *self.list_wide.lock();
        editor.pushes.end();
        // SAFETY: `&mut self` rules out readers and drafts.
        unsafe { garbage.free_all(&mut editor.mode.drafting().journal) };
        // Relaxed: `&mut self` rules out every other thread.
        let current = NonNull::new(self.root.current.swap(ptr::null_mut(), Ordering::Relaxed))?;
        // SAFETY: the pointer came from `Box::into_raw`, and the swap took it out of reach.
        Some(
            unsafe { Box::from_raw(current.as_ptr()) }
                .view()
                .to_unfrozen_store(),
        )
    }
}

/// The list-wide lock, held.
pub(super) struct Publisher<'a, T> {
    versions: &'a Versions<T>,
    state: MutexGuard<'a, Publishing<T>>,
}

/// The next version, while it is being edited. Dropping it undoes the edits.
struct Draft<'a, T> {
    /// Boxed from the start, so that publishing it copies nothing.
    next: Option<Box<Version<T>>>,
    editor: &'a mut Editor<T>,
    base: &'a Version<T>,
    first_entry: usize,
}

impl<T> Drop for Draft<'_, T> {
    #[inline]
    fn drop(&mut self) {
        if self.next.is_some() && heap::may_free() {
            let drafting = self.editor.mode.drafting();
            drafting.generation = None;
            // SAFETY: these are the last draft's entries, and `base` counts its own root.
            unsafe {
                drafting
                    .journal
                    .release(self.first_entry..drafting.journal.len())
            };
            self.next = None;
            self.base.unseal();
        }
    }
}

impl<T> Publisher<'_, T> {
    #[inline]
    fn parts(&mut self) -> (&Version<T>, &mut Publishing<T>) {
        // Relaxed: the lock orders this after the last store.
        let current = self.versions.root.current.load(Ordering::Relaxed);
        // SAFETY: only `publish` retires the current version, and it needs `self`.
        (unsafe { &*current }, &mut self.state)
    }

    /// Whether elements may change while this lock is held. A sorted list's never do.
    #[inline]
    pub(super) fn allows_overwrites(&mut self) -> bool {
        self.parts().0.generation.is_some()
    }

    /// Overwrites may go on meanwhile, if the version allows them.
    #[inline]
    pub(super) fn view(&mut self) -> View<'_, T> {
        self.parts().0.view()
    }

    /// As [`View::try_push`], onto the current version.
    #[inline]
    pub(super) fn try_push(&mut self, placement: Placement<T>, element: &mut Option<T>) -> bool {
        let (version, Publishing { editor, .. }) = self.parts();
        let view = version.view();
        let is_pushed = view.try_push(placement, element, editor);
        if is_pushed {
            version.set_len(view.len() + 1);
        }
        is_pushed
    }

    fn collect(&mut self) {
        let Publishing { editor, garbage } = &mut *self.state;
        // SAFETY: `Root::read` names versions so, and a draft lives only inside `write`.
        unsafe {
            garbage.collect(
                self.versions.root.pin_mark(),
                &mut editor.mode.drafting().journal,
            )
        };
    }

    /// `next` must be the last draft, which made `entries` in the journal.
    #[inline]
    fn publish(mut self, next: Box<Version<T>>, entries: usize, is_urgent: bool) {
        let (versions, len) = (self.versions, next.store.len);
        // Relaxed: the lock orders this after the last store.
        let old = versions.root.current.load(Ordering::Relaxed);
        // Release: pairs with the Acquire in `Root::read`, and publishes all that `next` reaches.
        versions
            .root
            .current
            .store(Box::into_raw(next), Ordering::Release);
        // SAFETY: `old` came from `Box::into_raw` and has just been unlinked. The lock keeps the
        // versions in order.
        unsafe {
            self.state
                .garbage
                .retire(NonNull::new_unchecked(old), entries, is_urgent)
        };
        if self.state.garbage.is_due(len) {
            self.collect();
            let excess = self
                .state
                .garbage
                .count()
                .saturating_sub(GARBAGE_LIMIT as u64);
            if self.state.garbage.settled() < excess {
                drop(self);
                versions.settle(excess);
            }
        }
    }
}

/// Whether a write should make tables that later overwrites can change in place.
#[derive(PartialEq)]
pub(super) enum Purpose {
    Overwrite,
    Other,
}

impl<T: Element> Publisher<'_, T> {
    /// Inserts through the tail if it can, and returns the index. Call in a scope.
    pub(super) fn insert(mut self, placement: Placement<T>, element: &mut Option<T>) -> usize {
        let (version, Publishing { editor, .. }) = self.parts();
        version.view().begin_pushes_at(placement.0, editor);
        if !self.try_push(placement, element) {
            self.write(Purpose::Other, &mut |list| {
                list.insert_placed(placement, element)
            });
        }
        placement.0
    }

    /// Publishes what `edit` makes of the list, unless it panics or changes nothing. Returns whether it
    /// did. Call in a scope.
    pub(super) fn write(
        mut self,
        purpose: Purpose,
        edit: &mut dyn FnMut(&mut Transaction<'_, T>),
    ) -> bool {
        let (base, Publishing { editor, .. }) = self.parts();
        let opens = purpose == Purpose::Overwrite && base.store.order.is_none();
        let generation = base.seal().or_else(|| opens.then(Generation::open));
        let first_entry = editor.mode.drafting().begin(generation);
        let next = Some(Box::new(Version::new(base.view().to_unfrozen_store())));
        let mut draft = Draft {
            next,
            editor,
            base,
            first_entry,
        };
        let is_changed = draft.next.as_mut().is_some_and(|next| {
            let mut list = Transaction::new(&mut next.store, draft.editor);
            edit(&mut list);
            list.is_changed()
        });
        let Some(mut next) = draft.next.take_if(|_| is_changed) else {
            return false;
        };
        let drafting = draft.editor.mode.drafting();
        next.finish(drafting.generation.take());
        let (entries, is_urgent) = (drafting.journal.len() - first_entry, drafting.frees_much());
        drop(draft);
        self.publish(next, entries, is_urgent);
        true
    }
}
