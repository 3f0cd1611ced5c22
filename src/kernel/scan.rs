//! Scans of primitives, written so that the compiler vectorizes them.

use super::instruction_set::InstructionSet;

const LINE_BYTES: usize = 64;

/// The first `needle` in `slice`, which is about a page long.
pub(crate) fn find<T: Scalar>(slice: &[T], needle: &T) -> Option<usize> {
    find_on(InstructionSet::widest(), slice, *needle)
}

#[inline(always)]
pub(crate) fn find_on<T: Scalar>(set: InstructionSet, slice: &[T], needle: T) -> Option<usize> {
    set.run(
        slice,
        needle,
        (),
        #[inline(always)]
        |slice, needle, (), avx512| find_in_blocks(slice, needle, avx512),
    )
}

/// Widens `start` to the least and the greatest of `slice`.
pub(crate) fn bounds<T: Copy + Ord>(slice: &[T], start: (T, T)) -> (T, T) {
    bounds_on(InstructionSet::widest(), slice, start)
}

#[inline(always)]
pub(crate) fn bounds_on<T: Copy + Ord>(
    set: InstructionSet,
    slice: &[T],
    (min, max): (T, T),
) -> (T, T) {
    set.run(
        slice,
        min,
        max,
        #[inline(always)]
        |slice: &[T], mut min: T, mut max: T, _| {
            for &element in slice {
                (min, max) = (min.min(element), max.max(element));
            }
            (min, max)
        },
    )
}

pub(crate) trait Scalar: Copy + PartialEq {
    /// True only if `part` does not hold `needle`. AVX-512 compares into mask registers, which is slower
    /// than taking the minimum of `element ^ needle`, so integers do that first.
    #[inline(always)]
    fn ruled_out(_part: &[Self], _needle: Self) -> bool {
        false
    }
}

macro_rules! scalars {
    ($($ty:ty as $bits:ty),+) => {$(
        impl Scalar for $ty {
            #[inline(always)]
            fn ruled_out(part: &[Self], needle: Self) -> bool {
                let nearer = |least: $bits, &x: &Self| least.min(x as $bits ^ needle as $bits);
                part.iter().fold(<$bits>::MAX, nearer) != 0
            }
        }
    )+};
}
scalars!(
    u8 as u8,
    u16 as u16,
    u32 as u32,
    u64 as u64,
    usize as usize,
    char as u32
);
scalars!(i8 as u8, i16 as u16, i32 as u32, i64 as u64, isize as usize);
impl Scalar for u128 {}
impl Scalar for i128 {}
impl Scalar for f32 {}
impl Scalar for f64 {}

#[inline(always)]
fn find_in_blocks<T: Scalar>(slice: &[T], needle: T, avx512: bool) -> Option<usize> {
    let line = const { LINE_BYTES / size_of::<T>() };
    let block = 4 * line;
    // No branch inside, which is what lets it vectorize.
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
    // The body is aligned to cache lines. The head and the tail overlap it, so that no scalar
    // loop is left.
    let (aligned, last) = (
        slice.as_ptr().align_offset(LINE_BYTES).min(line),
        slice.len() - block,
    );
    let (head, tail) = (&slice[..line], &slice[last..][..block]);
    let body = &slice[aligned..][..(slice.len() - aligned) / block * block];

    if holds(head) {
        return from(0);
    }
    let ruled_out = avx512 && T::ruled_out(body, needle);
    let suspects = if ruled_out { &[] } else { body };
    for (number, part) in suspects.chunks_exact(block).enumerate() {
        if holds(part) {
            return from(aligned + number * block);
        }
    }
    if holds(tail) { from(last) } else { None }
}

/// As `slice.iter().fold`, with the caller's closure compiled for AVX2 too where that can pay.
#[inline]
pub(crate) fn fold<'a, T, B, F: FnMut(B, &'a T) -> B>(slice: &'a [T], init: B, step: &mut F) -> B {
    let may_vectorize = const { size_of::<T>() <= 16 && !std::mem::needs_drop::<T>() };
    if may_vectorize && slice.len() >= 128 {
        InstructionSet::widest().run_up_to_avx2(
            slice,
            init,
            step,
            #[inline(always)]
            |slice: &'a [T], mut state, step: &mut F, _| {
                for element in slice {
                    state = step(state, element);
                }
                state
            },
        )
    } else {
        slice.iter().fold(init, step)
    }
}

/// Removes every `needle`, with no branch for the CPU to mispredict.
pub(crate) fn remove_all<T: Scalar>(slice: &mut [T], needle: &T) -> usize {
    let (needle, mut kept) = (*needle, 0);
    for at in 0..slice.len() {
        let element = slice[at];
        slice[kept] = element;
        kept += usize::from(element != needle);
    }
    kept
}
