//! A reference count with triomphe's orderings, whose every use is checked.
//!
//! loom's own `Arc` cannot see a race on its contents or a use after free. This one keeps dead
//! allocations until the execution ends, so that either is a panic.

use super::life::Life;
use super::{AtomicUsize, Ordering};
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr::NonNull;

std::thread_local! {
    static QUARANTINE: RefCell<Vec<(*mut u8, std::alloc::Layout)>> = const { RefCell::new(Vec::new()) };
}

#[repr(C)]
struct Inner<T> {
    /// First, so that a pointer to it is a pointer to the whole.
    value: ManuallyDrop<T>,
    count: AtomicUsize,
    life: Life,
}

pub(crate) struct Arc<T>(NonNull<Inner<T>>);

// SAFETY: as for any `Arc`.
unsafe impl<T: Send + Sync> Send for Arc<T> {}
// SAFETY: as for any `Arc`.
unsafe impl<T: Send + Sync> Sync for Arc<T> {}

impl<T> Arc<T> {
    pub(crate) fn new(value: T) -> Self {
        let inner = Inner {
            value: ManuallyDrop::new(value),
            count: AtomicUsize::new(1),
            life: Life::begin(),
        };
        Self(NonNull::from(Box::leak(Box::new(inner))))
    }

    fn inner(&self) -> &Inner<T> {
        // SAFETY: the memory stays allocated until `free_quarantine`.
        let inner = unsafe { self.0.as_ref() };
        inner.life.read();
        inner
    }

    pub(crate) fn is_unique(&self) -> bool {
        self.inner().count.load(Ordering::Acquire) == 1
    }

    pub(crate) fn get_mut(this: &mut Self) -> Option<&mut T> {
        this.is_unique().then(|| this.exclusive())
    }

    pub(crate) fn make_mut(this: &mut Self) -> &mut T
    where
        T: Clone,
    {
        if !this.is_unique() {
            *this = Self::new(T::clone(this));
        }
        this.exclusive()
    }

    fn exclusive(&mut self) -> &mut T {
        self.inner().life.write();
        // SAFETY: this is the only reference, or loom has just reported a race.
        unsafe { &mut self.0.as_mut().value }
    }

    pub(crate) fn ptr_eq(this: &Self, other: &Self) -> bool {
        this.0 == other.0
    }

    pub(crate) fn into_raw(this: Self) -> *const T {
        ManuallyDrop::new(this).0.as_ptr().cast()
    }

    /// # Safety
    /// `raw` must come from `into_raw`.
    pub(crate) unsafe fn from_raw(raw: *const T) -> Self {
        Self(NonNull::new(raw.cast_mut().cast()).unwrap())
    }
}

impl<T> Deref for Arc<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.inner().value
    }
}

impl<T> Clone for Arc<T> {
    fn clone(&self) -> Self {
        assert_ne!(
            self.inner().count.fetch_add(1, Ordering::Relaxed),
            0,
            "use after free"
        );
        Self(self.0)
    }
}

impl<T> Drop for Arc<T> {
    fn drop(&mut self) {
        // After a failure, more checks would only bury its message under an abort.
        if std::thread::panicking() {
            return;
        }
        let inner = self.inner();
        if inner.count.fetch_sub(1, Ordering::Release) == 1 {
            inner.count.load(Ordering::Acquire);
            inner.life.end();
            // SAFETY: that was the last reference.
            unsafe { ManuallyDrop::drop(&mut self.0.as_mut().value) };
            let layout = std::alloc::Layout::new::<Inner<T>>();
            QUARANTINE.with_borrow_mut(|dead| dead.push((self.0.as_ptr().cast(), layout)));
        }
    }
}

pub(super) fn free_quarantine() {
    for (memory, layout) in QUARANTINE.take() {
        // SAFETY: it came from a `Box` of this layout, and the execution that used it is over.
        unsafe { std::alloc::dealloc(memory, layout) };
    }
}
