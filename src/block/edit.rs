//! Edits of a block that has one holder.

use super::{Block, Header, Prefix};
use crate::sync::{load_quiet, store_quiet};
use std::mem::{self, MaybeUninit};
use std::ops::Range;
use std::{ptr, slice};

/// The sole holder of a block, which nothing else can therefore read.
pub(crate) struct BlockMut<'a, H: Header<T>, T>(&'a mut Block<H, T>);

impl<H: Header<T>, T> Block<H, T> {
    #[inline]
    pub(crate) fn get_mut(&mut self) -> Option<BlockMut<'_, H, T>> {
        self.is_editable().then(|| {
            self.prefix().witness.write();
            BlockMut(self)
        })
    }

    /// Panics if the block is shared, or is a segment.
    #[inline]
    pub(crate) fn edit(&mut self) -> BlockMut<'_, H, T> {
        self.get_mut().expect("the block is not shared")
    }
}

impl<'a, H: Header<T>, T> BlockMut<'a, H, T> {
    #[inline]
    fn prefix(&mut self) -> &mut Prefix<H> {
        // SAFETY: the only holder is borrowed exclusively.
        unsafe { self.0.prefix.as_mut() }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        // SAFETY: no other thread can reach the block.
        unsafe { load_quiet(&self.0.prefix().filled) }.into()
    }

    /// # Safety
    /// The first `len` slots from the front must hold elements.
    #[inline]
    unsafe fn set_len(&mut self, len: usize) {
        store_quiet(&mut self.prefix().filled, len as u16);
    }

    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.0.capacity()
    }

    #[inline]
    pub(crate) fn parts(&mut self) -> (&mut H, &mut [T]) {
        // SAFETY: these slots hold elements, and the only holder is borrowed exclusively.
        let elements = unsafe { slice::from_raw_parts_mut(self.0.first(), self.len()) };
        (&mut self.prefix().header, elements)
    }

    #[inline]
    pub(crate) fn into_slice(self) -> &'a mut [T] {
        // SAFETY: as in `parts`, for as long as the holder is borrowed.
        unsafe { slice::from_raw_parts_mut(self.0.first(), self.len()) }
    }

    /// Moves the block to an allocation of `capacity` slots, which must be enough.
    pub(crate) fn reallocate(&mut self, capacity: usize) {
        let len = self.len();
        assert!(len <= capacity && capacity <= u16::MAX.into());
        // A layout too large would make `new` panic while the header is in two places.
        Block::<H, T>::layout(capacity as u16);
        // SAFETY: the header and the elements move to a block with room for them, and the old
        // one is freed without dropping either.
        unsafe {
            let moved = Block::new(ptr::read(self.0.header()), capacity);
            ptr::copy_nonoverlapping(self.0.first(), moved.first(), len);
            let old = mem::ManuallyDrop::new(mem::replace(self.0, moved));
            old.free();
            self.set_len(len);
        }
    }

    /// Moves the elements so that `front` slots are free before them.
    fn recentre(&mut self, front: usize) {
        let (old, len) = (self.0.first(), self.len());
        assert!(front + len <= self.capacity());
        self.prefix().front = front as u16;
        // SAFETY: the new place is inside the allocation, as just checked.
        unsafe { old.copy_to(self.0.first(), len) };
    }

    /// Makes `count` slots at `at` free, and counts them as filled.
    ///
    /// # Safety
    /// The caller must fill them before anything can panic.
    #[inline]
    unsafe fn open(&mut self, at: usize, count: usize) -> *mut T {
        let len = self.len();
        assert!(at <= len && count <= self.capacity() - len);
        let free = self.capacity() - len - count;
        let shifts_front = H::SHIFTS && at < len / 2;
        if shifts_front && self.0.front() < count {
            self.recentre(count + free / 2);
        } else if !shifts_front && self.0.front() > free {
            self.recentre(if at == len { 0 } else { free / 2 });
        }
        let first = self.0.first();
        // SAFETY: the side that moves has `count` free slots beside it, and `at` is in bounds.
        unsafe {
            if shifts_front {
                first.copy_to(first.sub(count), at);
                self.prefix().front -= count as u16;
            } else if at < len {
                first.add(at).copy_to(first.add(at + count), len - at);
            }
            self.set_len(len + count);
            self.0.first().add(at)
        }
    }

    /// Closes `range`, whose elements have been moved out.
    ///
    /// # Safety
    /// `range` must be in bounds.
    #[inline]
    unsafe fn close(&mut self, range: Range<usize>) {
        let (first, len, count) = (self.0.first(), self.len(), range.len());
        // SAFETY: both sides stay inside the slots that were filled.
        unsafe {
            if range.end == len {
            } else if H::SHIFTS && range.start < len - range.end {
                if range.start > 0 {
                    first.copy_to(first.add(count), range.start);
                }
                self.prefix().front += count as u16;
            } else {
                first
                    .add(range.end)
                    .copy_to(first.add(range.start), len - range.end);
            }
            self.set_len(len - count);
        }
    }

    /// Panics unless there is a free slot, `at` is at most the length and `element` is `Some`.
    #[inline]
    pub(crate) fn insert(&mut self, at: usize, element: &mut Option<T>) {
        assert!(element.is_some());
        // SAFETY: the element is there, so the slot is filled at once.
        unsafe { self.open(at, 1).write(element.take().unwrap_unchecked()) };
    }

    /// Moves the next `count` of `elements` to `at`. Panics unless they are there and fit.
    pub(crate) fn insert_many(
        &mut self,
        at: usize,
        count: usize,
        elements: &mut std::vec::IntoIter<T>,
    ) {
        assert!(count <= elements.len());
        // SAFETY: this iterator cannot panic and has `count` elements, so every slot is filled.
        unsafe {
            let gap = self.open(at, count);
            (0..count).for_each(|offset| gap.add(offset).write(elements.next().unwrap_unchecked()));
        }
    }

    /// Panics unless `at` is below the length.
    #[inline]
    pub(crate) fn remove(&mut self, at: usize) -> T {
        assert!(at < self.len());
        // SAFETY: `at` is in bounds, and its slot is closed once it has been read.
        unsafe {
            let element = self.0.first().add(at).read();
            self.close(at..at + 1);
            element
        }
    }

    /// Moves the elements at `range`, which must be in bounds, to the end of `to`.
    pub(crate) fn drain_into(&mut self, range: Range<usize>, to: &mut Vec<T>) {
        let count = self.parts().1[range.clone()].len();
        to.reserve(count);
        // SAFETY: `range` is in bounds and `to` has room. The elements end up in `to` alone.
        unsafe {
            let from = self.0.first().add(range.start);
            from.copy_to_nonoverlapping(to.as_mut_ptr().add(to.len()), count);
            to.set_len(to.len() + count);
            self.close(range);
        }
    }

    /// Moves the elements of `other` from `at` on to the end of this block. Panics unless they fit.
    pub(crate) fn take_from(&mut self, other: &mut BlockMut<'_, H, T>, at: usize) {
        let count = other.parts().1[at..].len();
        // SAFETY: `at` is in bounds, two sole holders are two blocks, and the elements end up in
        // this one alone.
        unsafe {
            let gap = self.open(self.len(), count);
            other.0.first().add(at).copy_to_nonoverlapping(gap, count);
            other.set_len(at);
        }
    }

    /// Appends `make(0)` to `make(count - 1)`, and leaks none after a panic. Panics unless
    /// they fit.
    #[inline]
    pub(crate) fn extend_with(&mut self, count: usize, make: impl FnMut(usize) -> T) {
        self.extend(count, (0..count).map(make));
    }

    /// Appends `elements`, up to `most` of them, and leaks none after a panic. Panics unless that many fit.
    #[inline]
    pub(crate) fn extend(&mut self, most: usize, elements: impl Iterator<Item = T>) {
        struct Counted<'a, 'b, H: Header<T>, T>(&'a mut BlockMut<'b, H, T>, usize);
        impl<H: Header<T>, T> Drop for Counted<'_, '_, H, T> {
            #[inline]
            fn drop(&mut self) {
                // SAFETY: `fill` counts a slot only once it has written it.
                unsafe { self.0.set_len(self.1) };
            }
        }
        // A function of its own tells the compiler that `slots` overlaps nothing.
        #[inline]
        fn fill<T>(
            slots: &mut [MaybeUninit<T>],
            len: &mut usize,
            elements: impl Iterator<Item = T>,
        ) {
            let mut end = *len;
            for (slot, element) in slots.iter_mut().zip(elements) {
                slot.write(element);
                end += 1;
                // Counting plain data only at the end lets the loop become a `memcpy`.
                if mem::needs_drop::<T>() {
                    *len = end;
                }
            }
            *len = end;
        }
        let len = self.len();
        assert!(most <= self.capacity() - len);
        if most > self.capacity() - len - self.0.front() {
            self.recentre(0);
        }
        // SAFETY: these slots are free and inside the allocation.
        let slots = unsafe { slice::from_raw_parts_mut(self.0.first().add(len).cast(), most) };
        fill(slots, &mut Counted(self, len).1, elements);
    }

    /// Appends clones of `elements`. Panics unless they fit.
    #[inline]
    pub(crate) fn extend_from_slice(&mut self, elements: &[T])
    where
        T: Clone,
    {
        self.extend(elements.len(), elements.iter().cloned());
    }

    /// Fills this empty block with the bits of `elements`.
    ///
    /// # Safety
    /// Of each element and its duplicate, the caller must let only one be dropped, and neither change.
    #[inline]
    pub(crate) unsafe fn duplicate(&mut self, elements: &[T]) {
        assert!(self.len() == 0);
        // SAFETY: `open` checks that they fit, and the caller accounts for the duplicates.
        unsafe {
            let gap = self.open(0, elements.len());
            elements
                .as_ptr()
                .copy_to_nonoverlapping(gap, elements.len());
        }
    }

    /// Empties the block without dropping its elements.
    #[inline]
    pub(crate) fn forget_all(&mut self) {
        // SAFETY: no slot is said to be filled.
        unsafe { self.set_len(0) };
    }

    /// Keeps the first `len` elements, and drops the others here and now.
    pub(crate) fn truncate(&mut self, len: usize) {
        let rest = ptr::from_mut(&mut self.parts().1[len..]);
        // SAFETY: `len` is in bounds, and the block has let go of the rest before they are dropped.
        unsafe {
            self.set_len(len);
            ptr::drop_in_place(rest);
        }
    }
}
