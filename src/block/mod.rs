//! The one kind of allocation that holds elements, tables and nodes.
//!
//! A block is a reference count, a header and an array of slots in a single allocation, so that
//! a lookup takes one cache miss for each. While it is shared, a filled slot never moves or
//! changes, and the only edit is to [`append`] to it. Its sole holder may [`edit`] it as a `Vec`.
//! A [`segment`] appends to a block without making its other holders own the new elements.

#![allow(unsafe_code)]

mod append;
mod edit;
mod segment;

pub(crate) use append::Claim;
pub(crate) use edit::BlockMut;
pub(crate) use segment::Segment;

use crate::sync::heap::{self, Witness};
use crate::sync::{AtomicBool, AtomicU16, AtomicUsize, Ordering, load_quiet};
use segment::Parent;
use std::alloc::{self, Layout};
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::ptr::{self, NonNull};

/// What a block of `T` holds beside its slots, and how it is used.
pub(crate) trait Header<T>: Sized {
    /// Whether an edit may shift the elements before it, when those are fewer.
    const SHIFTS: bool = false;
    /// Whether the block can be appended to while it is shared.
    const APPENDS: bool = false;

    /// `Some` only in a header that [`Claim::into_segment`] made.
    #[inline]
    fn segment(&self) -> Option<&Segment> {
        None
    }

    /// Gets the block once nothing refers to it. Dropping it drops the contents.
    fn dispose(last: Last<Self, T>) {
        drop(last);
    }
}

#[repr(C)]
struct Prefix<H> {
    holders: AtomicUsize,
    /// The slots from `front` to `front + filled` hold elements. The block owns them, but for those
    /// that a segment inherits.
    filled: AtomicU16,
    /// Zero unless `H::SHIFTS`.
    front: u16,
    capacity: u16,
    /// Whether some thread has the right to append.
    claimed: AtomicBool,
    witness: Witness,
    header: H,
}

/// A counted reference, as an `Arc` is.
pub(crate) struct Block<H: Header<T>, T> {
    prefix: NonNull<Prefix<H>>,
    /// Invariant in `T`, as a type that is written through `&self` must be.
    slots: PhantomData<*mut T>,
}

// SAFETY: as for an `Arc`: any holder may borrow the contents (`Sync`), and the last one drops
// them (`Send`).
unsafe impl<H: Header<T> + Send + Sync, T: Send + Sync> Send for Block<H, T> {}
// SAFETY: as above, since a reference can be cloned into a holder.
unsafe impl<H: Header<T> + Send + Sync, T: Send + Sync> Sync for Block<H, T> {}

impl<H: Header<T>, T> Block<H, T> {
    const SLOTS_OFFSET: usize = size_of::<Prefix<H>>().next_multiple_of(align_of::<T>());

    fn layout(capacity: u16) -> Layout {
        Layout::array::<T>(capacity.into())
            .and_then(|slots| Layout::new::<Prefix<H>>().extend(slots))
            .expect("capacity overflow")
            .0
    }

    /// An empty block. Panics if `capacity` takes more than 16 bits.
    pub(crate) fn new(header: H, capacity: usize) -> Self {
        let capacity = u16::try_from(capacity).expect("a block is at most a few pages long");
        let layout = Self::layout(capacity);
        // SAFETY: the layout holds a prefix, so its size is not zero.
        let Some(prefix) = NonNull::new(unsafe { alloc::alloc(layout) }.cast()) else {
            alloc::handle_alloc_error(layout)
        };
        let empty = Prefix {
            holders: AtomicUsize::new(1),
            filled: AtomicU16::new(0),
            front: 0,
            capacity,
            claimed: AtomicBool::new(false),
            witness: Witness::begin(),
            header,
        };
        // SAFETY: the allocation is new, and begins with room for a prefix.
        unsafe { prefix.write(empty) };
        let slots = PhantomData;
        Self { prefix, slots }
    }

    #[inline]
    fn prefix(&self) -> &Prefix<H> {
        // SAFETY: this holder keeps the block alive, and only `&mut self` changes the plain fields.
        let prefix = unsafe { self.prefix.as_ref() };
        prefix.witness.read();
        prefix
    }

    #[inline]
    pub(crate) fn header(&self) -> &H {
        &self.prefix().header
    }

    #[inline]
    fn front(&self) -> usize {
        if H::SHIFTS {
            self.prefix().front.into()
        } else {
            0
        }
    }

    /// Tells loom that the first `len` elements are read through the pointer from `first`.
    #[inline]
    pub(crate) fn note_read(&self, len: usize) {
        self.prefix().witness.read_slots(len);
    }

    /// Where the slots of this allocation begin. It reads nothing, so it suits a prefetch.
    #[inline]
    pub(crate) fn own_slots(&self) -> *mut T {
        let slots = self.prefix.as_ptr().wrapping_byte_add(Self::SLOTS_OFFSET);
        slots.cast()
    }

    /// The address of the first element, which stays the same while the block is shared.
    #[inline]
    pub(crate) fn first(&self) -> *mut T {
        match self.header().segment() {
            Some(segment) => segment.first.as_ptr().cast(),
            None => self.own_slots().wrapping_add(self.front()),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        let filled = &self.prefix().filled;
        if H::APPENDS {
            // Acquire: pairs with the Release in `Claim::append`.
            filled.load(Ordering::Acquire).into()
        } else {
            // SAFETY: only a sole holder changes the length of such a block.
            unsafe { load_quiet(filled) }.into()
        }
    }

    #[inline]
    pub(crate) fn as_slice(&self) -> &[T] {
        let len = self.len();
        self.note_read(len);
        // SAFETY: these slots were written before `filled` counted them, and only `&mut self`
        // can change them again.
        unsafe { std::slice::from_raw_parts(self.first(), len) }
    }

    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.prefix().capacity.into()
    }

    /// The free slots after the last element.
    #[inline]
    pub(crate) fn room(&self) -> usize {
        self.capacity() - self.front() - self.len()
    }

    #[inline]
    pub(crate) fn is(&self, other: &Self) -> bool {
        self.prefix == other.prefix
    }

    #[inline]
    fn holders(&self) -> usize {
        // Acquire: pairs with the Release in `let_go`, so that a holder that finds itself alone
        // comes after all that the others did.
        self.prefix().holders.load(Ordering::Acquire)
    }

    #[inline]
    pub(crate) fn is_unique(&self) -> bool {
        self.holders() == 1
    }

    /// Whether [`Self::get_mut`] would succeed. A segment's slots are its parent's too.
    #[inline]
    pub(crate) fn is_editable(&self) -> bool {
        self.is_unique() && self.header().segment().is_none()
    }

    /// Frees the memory, and drops neither the header nor the elements.
    ///
    /// # Safety
    /// Nothing may use the block afterwards.
    unsafe fn free(&self) {
        let layout = match self.header().segment() {
            Some(_) => Self::layout(0),
            None => Self::layout(self.prefix().capacity),
        };
        self.prefix().witness.end();
        // SAFETY: `new` allocated it with this layout.
        unsafe { heap::free(self.prefix.as_ptr().cast(), layout) };
    }

    /// Gives up this holder's count, and returns whether it was the last.
    #[inline]
    fn let_go(&self) -> bool {
        // Release: pairs with the Acquire in `holders`, which the last holder then calls.
        heap::may_free()
            && self.prefix().holders.fetch_sub(1, Ordering::Release) == 1
            && self.holders() == 0
    }

    #[inline(never)]
    fn dispose(&mut self) {
        let (prefix, slots) = (self.prefix, PhantomData);
        H::dispose(Last(ManuallyDrop::new(Self { prefix, slots })));
    }
}

impl<H: Header<T>, T> Clone for Block<H, T> {
    #[inline]
    fn clone(&self) -> Self {
        // Relaxed: `self` keeps the block alive, and whatever passes the clone on orders its use.
        if self.prefix().holders.fetch_add(1, Ordering::Relaxed) > isize::MAX as usize {
            // Only forgotten clones get here, and a count that wrapped would free the block.
            std::process::abort();
        }
        Self { ..*self }
    }
}

impl<H: Header<T>, T> Drop for Block<H, T> {
    #[inline]
    fn drop(&mut self) {
        if self.let_go() {
            self.dispose();
        }
    }
}

/// A block that no holder is left to use.
pub(crate) struct Last<H: Header<T>, T>(ManuallyDrop<Block<H, T>>);

impl<H: Header<T>, T> Last<H, T> {
    pub(crate) fn header(&self) -> &H {
        self.0.header()
    }

    /// Drops what `block` owns and frees it, even if an element's destructor panics. A segment's
    /// hold on its parent moves to `parent`.
    ///
    /// # Safety
    /// The block must have no holder, and nothing may use it afterwards.
    unsafe fn destroy(block: &Block<H, T>, parent: &mut Parent<H, T>) {
        struct Free<'a, H: Header<T>, T>(&'a Block<H, T>);
        impl<H: Header<T>, T> Drop for Free<'_, H, T> {
            fn drop(&mut self) {
                // SAFETY: this is the block's last use, and the only read of the header by value.
                let _header = unsafe {
                    let header = ptr::read(self.0.header());
                    self.0.free();
                    header
                };
            }
        }
        // SAFETY: the caller stands for the last holder, and takes over the parent's count.
        parent.0 = unsafe { block.parent() };
        let _free = Free(block);
        if mem::needs_drop::<T>() {
            let inherited = block
                .header()
                .segment()
                .map_or(0, |segment| segment.inherited.get().into());
            let owned = ptr::slice_from_raw_parts_mut(
                block.first().wrapping_add(inherited),
                block.len() - inherited,
            );
            // SAFETY: the block owns these, and nothing else can reach them.
            unsafe { ptr::drop_in_place(owned) };
        }
    }
}

impl<H: Header<T>, T> Drop for Last<H, T> {
    fn drop(&mut self) {
        // SAFETY: a `Last` has no holder, and this is its end.
        unsafe { Self::destroy(&self.0, &mut Parent(None)) };
    }
}
