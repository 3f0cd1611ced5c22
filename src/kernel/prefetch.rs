//! Hints that memory will soon be read. The addresses need not be valid.

#![allow(unsafe_code)]

/// Starts loading `lines` cache lines from `address` into the nearest cache.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T, lines: usize) {
    hint::<true>(address.cast(), lines);
}

/// As `prefetch`, but into the second-level cache, which can have more loads in flight.
#[inline(always)]
pub(crate) fn prefetch_far<T>(address: *const T, lines: usize) {
    hint::<false>(address.cast(), lines);
}

/// As `prefetch`, but takes the lines from other cores at once, which saves a write a second trip.
#[inline(always)]
pub(crate) fn prefetch_for_write<T>(address: *const T, lines: usize) {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    for line in 0..lines {
        let line = address.wrapping_byte_add(64 * line);
        // SAFETY: it never faults, and x86-64 CPUs without it have run it as a no-op since 2006.
        unsafe {
            std::arch::asm!("prefetchw [{}]", in(reg) line, options(nostack, readonly, preserves_flags))
        };
    }
    #[cfg(not(all(target_arch = "x86_64", not(miri))))]
    prefetch(address, lines);
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn hint<const NEAR: bool>(address: *const i8, lines: usize) {
    use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
    for line in 0..lines {
        let line = address.wrapping_add(64 * line);
        // SAFETY: every x86-64 CPU has SSE, and a prefetch never faults.
        unsafe {
            if NEAR {
                _mm_prefetch::<_MM_HINT_T0>(line)
            } else {
                _mm_prefetch::<_MM_HINT_T1>(line)
            }
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn hint<const NEAR: bool>(_: *const i8, _: usize) {}
