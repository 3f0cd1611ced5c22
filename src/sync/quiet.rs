//! Plain access to atomics that no thread is writing, which the compiler can merge and vectorize.

#![allow(unsafe_code)]

use std::ops::Deref;
use std::sync::atomic::AtomicU16;

/// # Safety
/// Every write must happen before or after this call.
#[inline]
pub(crate) unsafe fn load_quiet(atomic: &AtomicU16) -> u16 {
    // SAFETY: the caller rules out a race.
    unsafe { atomic.as_ptr().read() }
}

/// # Safety
/// Every write must happen before this call, or after the result's last use.
#[inline]
pub(crate) unsafe fn load_all_quiet(atomics: &[AtomicU16]) -> impl Deref<Target = [u16]> {
    // SAFETY: an `AtomicU16` has the layout of a `u16`, and the caller rules out a race.
    unsafe { std::slice::from_raw_parts(atomics.as_ptr().cast(), atomics.len()) }
}

#[inline]
pub(crate) fn store_quiet(atomic: &mut AtomicU16, value: u16) {
    *atomic.get_mut() = value;
}
