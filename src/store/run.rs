//! A buffer of elements that can grow at its end while others read it.

#![allow(unsafe_code)]

use crate::scope;
use crate::sync::{AtomicUsize, Ordering};
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

/// A `Vec` taken apart. While it is shared, a filled slot never moves or changes.
pub(crate) struct Run<T> {
    /// `*mut` makes the type invariant in `T`, as one written through `&self` must be.
    slots: *mut T,
    capacity: usize,
    /// The first `filled` slots hold elements, which the run owns.
    filled: AtomicUsize,
    /// [`scope::discard_all`], held as a pointer to keep its bounds off every type above this.
    discard: fn(Vec<T>),
}

// SAFETY: a run owns its elements, as a `Vec` does.
unsafe impl<T: Send> Send for Run<T> {}
// SAFETY: a shared run lends out `&T` (`Sync`), and takes in elements that another thread
// will drop (`Send`).
unsafe impl<T: Send + Sync> Sync for Run<T> {}

impl<T: Send + 'static> Run<T> {
    pub(super) fn new(elements: Vec<T>) -> Self {
        let mut elements = ManuallyDrop::new(elements);
        Self {
            slots: elements.as_mut_ptr(),
            capacity: elements.capacity(),
            filled: AtomicUsize::new(elements.len()),
            discard: scope::discard_all,
        }
    }
}

impl<T> Run<T> {
    #[inline]
    pub(crate) fn as_slice(&self) -> &[T] {
        // Acquire: pairs with the Release in `append`.
        let filled = self.filled.load(Ordering::Acquire);
        // SAFETY: these slots were written before `filled` counted them, and only `&mut self`
        // can change them again.
        unsafe { std::slice::from_raw_parts(self.slots, filled) }
    }

    #[inline]
    pub(super) fn capacity(&self) -> usize {
        self.capacity
    }

    /// Fills the next slot. Panics if there is none.
    ///
    /// # Safety
    /// Every other `append` to this run must happen before or after this one.
    #[inline]
    pub(crate) unsafe fn append(&self, element: T) {
        // Relaxed: the caller orders this after the last store.
        let filled = self.filled.load(Ordering::Relaxed);
        assert!(filled < self.capacity, "the run is full");
        // SAFETY: the slot is inside the allocation, no slice covers it yet, and the caller
        // rules out a second writer.
        unsafe { self.slots.add(filled).write(element) };
        // Release: pairs with the Acquire in `as_slice`.
        self.filled.store(filled + 1, Ordering::Release);
    }

    /// The elements as the `Vec` that they came from.
    #[inline]
    pub(super) fn as_vec(&mut self) -> RunVec<'_, T> {
        // Relaxed: `&mut self` rules out every other thread.
        let filled = self.filled.load(Ordering::Relaxed);
        // SAFETY: the parts came from a `Vec`. The guard borrows the run until it has put
        // them back, and nothing in this crate forgets the guard.
        let elements = unsafe { Vec::from_raw_parts(self.slots, filled, self.capacity) };
        RunVec {
            run: self,
            elements: ManuallyDrop::new(elements),
        }
    }
}

impl<T> Drop for Run<T> {
    fn drop(&mut self) {
        let elements = std::mem::take(&mut *self.as_vec());
        (self.discard)(elements);
    }
}

pub(super) struct RunVec<'a, T> {
    run: &'a mut Run<T>,
    elements: ManuallyDrop<Vec<T>>,
}

impl<T> Deref for RunVec<'_, T> {
    type Target = Vec<T>;

    #[inline]
    fn deref(&self) -> &Vec<T> {
        &self.elements
    }
}

impl<T> DerefMut for RunVec<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.elements
    }
}

impl<T> Drop for RunVec<'_, T> {
    #[inline]
    fn drop(&mut self) {
        self.run.slots = self.elements.as_mut_ptr();
        self.run.capacity = self.elements.capacity();
        // Relaxed: the run is still borrowed exclusively.
        self.run
            .filled
            .store(self.elements.len(), Ordering::Relaxed);
    }
}
