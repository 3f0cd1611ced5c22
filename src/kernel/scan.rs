//! Scans of primitives, written so that the compiler vectorizes them.
//!
//! Each is compiled once for every instruction set below and chosen at run time. The portable
//! build serves all other CPUs; on AArch64 it uses NEON.

use multiversion::multiversion;

/// Compiles the scans for `$targets`, best first, and for the portable fallback.
macro_rules! scans_for {
    ($($targets:literal),+) => {
        #[multiversion(targets($($targets),+))]
        pub(crate) fn find<T: Copy + PartialEq>(slice: &[T], needle: &T) -> Option<usize> {
            $crate::kernel::scan::find_in_blocks(slice, *needle)
        }

        #[multiversion(targets($($targets),+))]
        pub(crate) fn bounds<T: Copy + Ord>(slice: &[T], start: (T, T)) -> (T, T) {
            slice.iter().fold(start, |(min, max), &x| (min.min(x), max.max(x)))
        }
    };
}
#[cfg(test)]
pub(crate) use scans_for;

scans_for!(
    "x86_64+avx512f+avx512bw+avx512vl+avx512dq",
    "x86_64+avx2",
    "x86+avx2"
);

#[inline(always)]
pub(crate) fn find_in_blocks<T: Copy + PartialEq>(slice: &[T], needle: T) -> Option<usize> {
    // A block has no branch inside, which is what lets it vectorize.
    let block = const { 256 / size_of::<T>() };
    let holds = |part: &[T]| part.iter().fold(false, |hit, &x| hit | (x == needle));
    let from = |start: usize| {
        slice[start..]
            .iter()
            .position(|&x| x == needle)
            .map(|at| start + at)
    };
    if slice.len() < block {
        return if holds(slice) { from(0) } else { None };
    }
    for (number, part) in slice.chunks_exact(block).enumerate() {
        if holds(part) {
            return from(number * block);
        }
    }
    // The last block overlaps the one before it, so that no scalar loop is left.
    let last = slice.len() - block;
    if holds(&slice[last..][..block]) {
        from(last)
    } else {
        None
    }
}

/// Removes every `needle`, with no branch for the CPU to mispredict.
pub(crate) fn remove_all<T: Copy + PartialEq>(elements: &mut Vec<T>, needle: &T) {
    let (slice, needle) = (elements.as_mut_slice(), *needle);
    let mut kept = 0;
    for at in 0..slice.len() {
        let element = slice[at];
        slice[kept] = element;
        kept += usize::from(element != needle);
    }
    elements.truncate(kept);
}
