//! Finds the tuned kernels for an element type, where it has them.

use super::integer_sort::{self, Sorter};
use super::scan;
use std::any::Any;

type Finder<T> = fn(&[T], &T, Option<&[T]>) -> Option<usize>;

/// The kernels of one primitive type. Such a type's `Clone`, `PartialEq` and `Ord` are known
/// to be quick, and never to panic or call back.
pub(crate) struct Kernels<T> {
    pub(crate) find: Finder<T>,
    pub(crate) remove_all: fn(&mut Vec<T>, &T),
    pub(crate) sort: Option<Sorter<T>>,
}

/// Folds to a constant in an optimized build.
#[inline]
pub(crate) fn kernels<T: 'static>() -> Option<&'static Kernels<T>> {
    macro_rules! try_each {
        ($sort:expr; $($ty:ty),+) => {$({
            static KERNELS: Kernels<$ty> = Kernels {
                find: scan::find,
                remove_all: scan::remove_all,
                sort: $sort,
            };
            if let Some(kernels) = (&KERNELS as &dyn Any).downcast_ref() {
                return Some(kernels);
            }
        })+};
    }
    try_each!(Some(integer_sort::plan); u64, i32, u32, usize, i64, u8, i8, u16, i16, isize, u128, i128);
    try_each!(None; f32, f64, char);
    None
}

#[inline]
pub(crate) fn is_primitive<T: 'static>() -> bool {
    kernels::<T>().is_some()
}

/// Calls `$body` with `$a` and `$b` as the primitive integers that they are, or gives `None`.
macro_rules! as_integers {
    ($a:ident, $b:ident => $body:expr) => {
        as_integers!($a, $b => $body; u64, i32, u32, usize, i64, u8, i8, u16, i16, isize, u128, i128)
    };
    ($a:ident, $b:ident => $body:expr; $($ty:ty),+) => {{
        let ($a, $b): (&dyn Any, &dyn Any) = ($a, $b);
        $(if let (Some($a), Some($b)) = ($a.downcast_ref::<$ty>(), $b.downcast_ref::<$ty>()) {
            return Some($body);
        })+
        None
    }};
}

/// `a < b` for primitive integers, without the `Ord` bound or a call through a pointer.
#[inline]
pub(crate) fn integer_less<T: 'static>(a: &T, b: &T) -> Option<bool> {
    as_integers!(a, b => a < b)
}

/// How far apart two primitive integers are.
#[inline]
pub(crate) fn integer_distance<T: 'static>(a: &T, b: &T) -> Option<f32> {
    as_integers!(a, b => a.abs_diff(*b) as f32)
}
