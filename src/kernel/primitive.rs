//! Finds the tuned kernels for an element type, where it has them.
//!
//! Each lookup folds to a constant in an optimized build. The lookups are separate and generic, so
//! that a program compiles and links only the kernels that it may call.

use super::integer_sort::{self, Sorter};
use super::permutation::Permutation;
use super::scan;
use std::any::{Any, TypeId};
use std::mem::needs_drop;
use std::sync::Arc;

type Finder<T> = fn(&[T], &T) -> Option<usize>;

/// The scans of one primitive type.
pub(crate) struct Kernels<T> {
    pub(crate) find: Finder<T>,
    pub(crate) remove_all: fn(&mut [T], &T) -> usize,
}

/// Repeats `$body` with `$name` as each type that `T` may be. The test is a constant, so nothing
/// is compiled for the types that it rules out.
macro_rules! for_candidates {
    ($name:ident in integers $body:block) => {
        for_candidates!($name in [u8, u16, u32, u64, u128, usize] $body);
        for_candidates!($name in [i8, i16, i32, i64, i128, isize] $body);
    };
    ($name:ident in primitives $body:block) => {
        for_candidates!($name in integers $body);
        for_candidates!($name in [f32, f64, char] $body);
    };
    ($name:ident in [$($ty:ty),+] $body:block) => {$(
        if const { may_be::<T, $ty>() } {
            type $name = $ty;
            $body
        }
    )+};
}

/// Compares layouts, since a `TypeId` cannot be compared in a constant.
const fn may_be<T, Primitive>() -> bool {
    !needs_drop::<T>()
        && size_of::<T>() == size_of::<Primitive>()
        && align_of::<T>() == align_of::<Primitive>()
        && size_of::<Option<T>>() == size_of::<Option<Primitive>>()
}

/// A primitive's `Clone`, `PartialEq` and `Ord` are known to be quick, and never to panic or call back.
#[inline]
pub(crate) fn is_primitive<T: 'static>() -> bool {
    for_candidates!(Primitive in primitives {
        if TypeId::of::<T>() == TypeId::of::<Primitive>() {
            return true;
        }
    });
    false
}

#[inline]
pub(crate) fn kernels<T: 'static>() -> Option<&'static Kernels<T>> {
    for_candidates!(Primitive in primitives {
        let kernels: &'static dyn Any = &Kernels::<Primitive> {
            find: scan::find,
            remove_all: scan::remove_all,
        };
        if let Some(kernels) = kernels.downcast_ref() {
            return Some(kernels);
        }
    });
    None
}

#[inline]
pub(crate) fn sorter<T: 'static>() -> Option<Sorter<T>> {
    for_candidates!(Integer in integers {
        let sorter: Sorter<Integer> = integer_sort::plan;
        if let Some(&sorter) = (&sorter as &dyn Any).downcast_ref() {
            return Some(sorter);
        }
    });
    None
}

/// Finds the order of pages of keys.
type KeySorter<K> = fn(&[&[K]]) -> Permutation;

#[inline]
pub(crate) fn key_sorter<T: 'static>() -> Option<KeySorter<T>> {
    for_candidates!(Integer in integers {
        let sorter: KeySorter<Integer> = Permutation::by_integers;
        if let Some(&sorter) = (&sorter as &dyn Any).downcast_ref() {
            return Some(sorter);
        }
    });
    None
}

/// The bytes of `value`, if it is one of the types of text, which all compare as their bytes do.
#[inline]
pub(crate) fn text_bytes<T: 'static>(value: &T) -> Option<&[u8]> {
    let value: &dyn Any = value;
    (value.downcast_ref::<String>().map(String::as_bytes))
        .or_else(|| value.downcast_ref::<&str>().map(|text| text.as_bytes()))
        .or_else(|| value.downcast_ref::<Box<str>>().map(|text| text.as_bytes()))
        .or_else(|| value.downcast_ref::<Arc<str>>().map(|text| text.as_bytes()))
        .or_else(|| value.downcast_ref::<Vec<u8>>().map(Vec::as_slice))
}

/// False only if `text_bytes` gives `None`. It is a constant, so that the text sort is not compiled for
/// most other types.
pub(crate) const fn may_be_text<T>() -> bool {
    let size = size_of::<T>();
    (size == size_of::<String>() || size == size_of::<&str>()) && size == size_of::<Option<T>>()
}

#[inline]
fn both_as<'a, Wanted: 'static>(
    a: &'a dyn Any,
    b: &'a dyn Any,
) -> Option<(&'a Wanted, &'a Wanted)> {
    a.downcast_ref().zip(b.downcast_ref())
}

/// `a < b` for primitive integers, without the `Ord` bound or a call through a pointer.
#[inline]
pub(crate) fn integer_less<T: 'static>(a: &T, b: &T) -> Option<bool> {
    for_candidates!(Integer in integers {
        if let Some((a, b)) = both_as::<Integer>(a, b) {
            return Some(a < b);
        }
    });
    None
}
