//! The places at which loom watches raw memory. Here they compile to nothing.

#![allow(unsafe_code)]

pub(crate) use std::alloc::dealloc as free;
pub(crate) use std::boxed::Box;

/// Is told of every use of the allocation that it lies in.
pub(crate) struct Witness;

impl Witness {
    #[inline]
    pub(crate) fn begin() -> Self {
        Self
    }

    #[inline]
    pub(crate) fn read(&self) {}

    #[inline]
    pub(crate) fn write(&self) {}

    #[inline]
    pub(crate) fn read_slots(&self, _len: usize) {}

    #[inline]
    pub(crate) fn write_slot(&self, _slot: usize) {}

    #[inline]
    pub(crate) fn end(&self) {}
}

/// False in a model that has failed, where more checks would bury its message under an abort.
#[inline]
pub(crate) fn may_free() -> bool {
    true
}

/// Keeps `value` for the rest of the process.
pub(crate) fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
