//! Raw memory that loom watches. Nothing is really freed until the execution ends, so that a use
//! after free is an assertion, and addresses compare alike in every execution.

use super::checker;
use super::failure::has_failed;
use super::life::Life;
use std::alloc::{self, Layout};
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::{boxed, ptr};

std::thread_local! {
    static QUARANTINE: RefCell<Vec<(*mut u8, Layout)>> = const { RefCell::new(Vec::new()) };
    static KEPT: RefCell<Vec<*mut dyn Any>> = const { RefCell::new(Vec::new()) };
    static LEAKS: Cell<usize> = const { Cell::new(0) };
    static REUSES_BOXES: Cell<bool> = const { Cell::new(false) };
    /// The box that was freed last.
    static VACANT: Cell<Option<(*mut u8, Layout)>> = const { Cell::new(None) };
}

/// Is told of every use of the allocation that it lies in. Dropping it ends it.
pub(crate) struct Witness {
    life: Life,
    /// The slots filled while the allocation was shared. `life` answers for the others.
    appended: RefCell<Vec<(usize, checker::cell::Cell<()>)>>,
}

// SAFETY: loom runs one thread at a time, and switches in none of these methods.
unsafe impl Sync for Witness {}

impl Witness {
    pub(crate) fn begin() -> Self {
        Self {
            life: Life::begin(),
            appended: RefCell::default(),
        }
    }

    pub(crate) fn read(&self) {
        self.life.read();
    }

    pub(crate) fn write(&self) {
        self.life.write();
        self.appended.take();
    }

    pub(crate) fn read_slots(&self, len: usize) {
        for (slot, cell) in &*self.appended.borrow() {
            if *slot < len {
                cell.get();
            }
        }
    }

    pub(crate) fn write_slot(&self, slot: usize) {
        let cell = checker::cell::Cell::new(());
        cell.set(());
        self.appended.borrow_mut().push((slot, cell));
    }

    pub(crate) fn end(&self) {
        self.life.end();
        self.appended.take();
    }
}

impl Drop for Witness {
    fn drop(&mut self) {
        self.end();
    }
}

pub(crate) fn may_free() -> bool {
    !has_failed()
}

/// # Safety
/// As for `dealloc`.
pub(crate) unsafe fn free(memory: *mut u8, layout: Layout) {
    QUARANTINE.with_borrow_mut(|dead| dead.push((memory, layout)));
}

/// Keeps `value` for the rest of the execution.
pub(super) fn keep<T: 'static>(value: T) -> &'static T {
    let kept = boxed::Box::into_raw(boxed::Box::new(value));
    KEPT.with_borrow_mut(|all| all.push(kept));
    // SAFETY: only `release_all` frees it, when all that could refer to it is gone.
    unsafe { &*kept }
}

/// As `keep`, for the library, which leaks only hazard slots.
pub(crate) fn leak<T: 'static>(value: T) -> &'static T {
    LEAKS.set(LEAKS.get() + 1);
    keep(value)
}

pub(crate) fn leak_count() -> usize {
    LEAKS.get()
}

/// For the rest of the execution, a new box takes the address of the last one freed.
pub(crate) fn reuse_boxes() {
    REUSES_BOXES.set(true);
}

pub(crate) struct Box<T>(*mut T);

impl<T> Box<T> {
    pub(crate) fn new(value: T) -> Self {
        let is_reused = |(_, layout): &_| REUSES_BOXES.get() && *layout == Layout::new::<T>();
        let Some((memory, _)) = VACANT.take().filter(is_reused) else {
            return Self(boxed::Box::into_raw(boxed::Box::new(value)));
        };
        QUARANTINE.with_borrow_mut(|dead| dead.retain(|(other, _)| *other != memory));
        // SAFETY: it is still allocated, with this layout, and what it held has been dropped.
        unsafe { memory.cast::<T>().write(value) };
        Self(memory.cast())
    }

    pub(crate) fn into_raw(this: Self) -> *mut T {
        ManuallyDrop::new(this).0
    }

    /// # Safety
    /// As for std's.
    pub(crate) unsafe fn from_raw(raw: *mut T) -> Self {
        Self(raw)
    }
}

impl<T> Deref for Box<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the box owns it.
        unsafe { &*self.0 }
    }
}

impl<T> std::ops::DerefMut for Box<T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: the box owns it.
        unsafe { &mut *self.0 }
    }
}

impl<T> Drop for Box<T> {
    fn drop(&mut self) {
        let (memory, layout) = (self.0.cast(), Layout::new::<T>());
        // SAFETY: the box owns the value, and the memory, which has this layout.
        unsafe {
            ptr::drop_in_place(self.0);
            free(memory, layout);
        }
        VACANT.set(Some((memory, layout)));
    }
}

pub(super) fn release_all() {
    REUSES_BOXES.set(false);
    VACANT.set(None);
    LEAKS.set(0);
    for (memory, layout) in QUARANTINE.take() {
        // SAFETY: `free` was promised so, and the execution that used it is over.
        unsafe { alloc::dealloc(memory, layout) };
    }
    for kept in KEPT.take() {
        // SAFETY: it came from a box in `keep`, and the execution that used it is over.
        drop(unsafe { boxed::Box::from_raw(kept) });
    }
}
