//! One published state of the list.

use crate::page::{Generation, Table};
use crate::store::{Store, View};
use crate::sync::heap::Witness;
use crate::sync::{Arc, AtomicBool, AtomicUsize, Ordering, fence};

/// A store whose tree never changes. Two kinds of write still change what it shows.
///
/// A push raises `len`. It goes only to the current version, so a reader that loads the version and
/// then its length sees a state that the list had between the two loads.
///
/// An overwrite changes a table of `generation`, which later versions may share.
pub(super) struct Version<T> {
    pub(super) store: Store<T>,
    len: AtomicUsize,
    /// Whether a list-wide write is under way, or has replaced this version.
    is_sealed: AtomicBool,
    /// `None` if none of this version's tables will be overwritten.
    pub(super) generation: Option<Arc<Generation>>,
    witness: Witness,
}

impl<T> Version<T> {
    #[inline]
    pub(super) fn new(store: Store<T>) -> Self {
        let (len, is_sealed) = (AtomicUsize::new(store.len), AtomicBool::new(false));
        Self {
            store,
            len,
            is_sealed,
            generation: None,
            witness: Witness::begin(),
        }
    }

    /// Readies a draft for publishing. Its new tables are in `generation`.
    #[inline]
    pub(super) fn finish(&mut self, generation: Option<Arc<Generation>>) {
        self.len = AtomicUsize::new(self.store.len);
        // An overwrite in place could break a sorted list's order.
        self.generation = generation.filter(|_| self.store.order.is_none() && self.store.len > 0);
    }

    /// Unless it is sealed or its generation is closed, elements may be read only one at a time.
    #[inline]
    pub(super) fn view(&self) -> View<'_, T> {
        self.witness.read();
        // Acquire: pairs with the Release in `set_len`.
        View::new(&self.store, self.len.load(Ordering::Acquire))
    }

    #[inline]
    pub(super) fn set_len(&self, len: usize) {
        // Release: pairs with the Acquire in `view`, and publishes the pushed element.
        self.len.store(len, Ordering::Release);
    }

    /// Ends overwrites for good, and returns whether there could have been any.
    #[inline]
    pub(super) fn close_generation(&self) -> bool {
        (self.generation.as_ref())
            .inspect(|generation| generation.close())
            .is_some()
    }

    /// Stops overwrites through this version until `unseal`. Returns the generation if it is open.
    #[inline]
    pub(super) fn seal(&self) -> Option<Arc<Generation>> {
        let generation = self.generation.as_ref()?;
        self.is_sealed.store(true, Ordering::Relaxed);
        // SeqCst: pairs with the fence in `Table::overwrite`.
        fence(Ordering::SeqCst);
        generation.is_open().then(|| generation.clone())
    }

    #[inline]
    pub(super) fn unseal(&self) {
        if self.generation.is_some() {
            // Release: pairs with the Acquire in `is_sealed`, so that the next overwrite comes
            // after the draft's plain reads of the table.
            self.is_sealed.store(false, Ordering::Release);
        }
    }

    /// Whether `table`, which this version shows, may be overwritten at this instant.
    #[inline]
    pub(super) fn lets_overwrite(&self, table: &Table<T>) -> bool {
        let is_open = |ours| table.is_in(ours) && Generation::is_open(ours);
        self.generation.as_ref().is_some_and(is_open) && !self.is_sealed()
    }

    #[inline]
    pub(super) fn is_sealed(&self) -> bool {
        // Acquire: pairs with the Release in `unseal`.
        self.is_sealed.load(Ordering::Acquire)
    }
}
