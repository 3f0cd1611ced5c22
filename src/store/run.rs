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
    /// Free slots before `slots`, so that an edit in place can shift the shorter side.
    /// The allocation begins at `slots - front` and has `front + capacity` slots.
    front: usize,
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
            front: 0,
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
    pub(super) fn as_mut_slice(&mut self) -> &mut [T] {
        // Relaxed: `&mut self` rules out every other thread.
        let filled = self.filled.load(Ordering::Relaxed);
        // SAFETY: these slots hold elements, and the run is borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.slots, filled) }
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
    pub(super) unsafe fn append(&self, element: T) {
        // Relaxed: the caller orders this after the last store.
        let filled = self.filled.load(Ordering::Relaxed);
        assert!(filled < self.capacity, "the run is full");
        // SAFETY: the slot is inside the allocation, no slice covers it yet, and the caller
        // rules out a second writer.
        unsafe { self.slots.add(filled).write(element) };
        // Release: pairs with the Acquire in `as_slice`.
        self.filled.store(filled + 1, Ordering::Release);
    }

    #[inline]
    pub(super) fn has_free_slot(&mut self) -> bool {
        self.front > 0 || self.as_mut_slice().len() < self.capacity
    }

    /// Panics unless there is a free slot and `at` is at most the length.
    #[inline]
    pub(super) fn insert(&mut self, at: usize, element: T) {
        let len = self.as_mut_slice().len();
        assert!(at <= len && self.has_free_slot());
        let (near_front, free) = (at < len / 2, self.front + (self.capacity - len));
        let shorter_side_is_blocked = if near_front {
            self.front == 0
        } else {
            len == self.capacity
        };
        if shorter_side_is_blocked && free > 1 {
            self.recentre(free / 2);
        }
        // SAFETY: the side that moves has a free slot beside it, and `at` is in bounds. The slot
        // that opens is written before anything can read it.
        unsafe {
            if (near_front && self.front > 0) || len == self.capacity {
                self.slots.copy_to(self.slots.sub(1), at);
                self.move_start(self.front - 1);
            } else {
                self.slots.add(at).copy_to(self.slots.add(at + 1), len - at);
            }
            self.slots.add(at).write(element);
        }
        // Relaxed: `&mut self` rules out every other thread.
        self.filled.store(len + 1, Ordering::Relaxed);
    }

    /// Panics unless `at` is below the length.
    #[inline]
    pub(super) fn remove(&mut self, at: usize) -> T {
        let len = self.as_mut_slice().len();
        assert!(at < len);
        // Relaxed: `&mut self` rules out every other thread.
        self.filled.store(len - 1, Ordering::Relaxed);
        // SAFETY: `at` is in bounds, and its slot is overwritten or left outside the filled ones.
        unsafe {
            let element = self.slots.add(at).read();
            if at < len / 2 {
                self.slots.copy_to(self.slots.add(1), at);
                self.move_start(self.front + 1);
            } else {
                self.slots
                    .add(at + 1)
                    .copy_to(self.slots.add(at), len - at - 1);
            }
            element
        }
    }

    /// Moves the elements so that `front` slots are free before them. Panics if they would not fit.
    fn recentre(&mut self, front: usize) {
        let (old, len) = (self.slots, self.as_mut_slice().len());
        assert!(front <= self.front + (self.capacity - len));
        // SAFETY: the new place is inside the allocation, as just checked.
        unsafe {
            self.move_start(front);
            old.copy_to(self.slots, len);
        }
    }

    /// Points `slots` at slot `front` of the allocation.
    ///
    /// # Safety
    /// That must be inside it or at its end, and the caller must move the elements to match.
    #[inline]
    unsafe fn move_start(&mut self, front: usize) {
        // SAFETY: both offsets stay inside the allocation.
        self.slots = unsafe { self.slots.sub(self.front).add(front) };
        self.capacity = self.capacity + self.front - front;
        self.front = front;
    }

    /// The elements as the `Vec` that they came from.
    #[inline]
    pub(super) fn as_vec(&mut self) -> RunVec<'_, T> {
        if self.front > 0 {
            self.recentre(0);
        }
        // Relaxed: `&mut self` rules out every other thread.
        let filled = self.filled.load(Ordering::Relaxed);
        // SAFETY: with `front` at 0, these are the parts of a `Vec`. The guard borrows the run until it has put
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
