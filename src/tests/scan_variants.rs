//! Each compiled variant of the scans, against plain iterators.

use crate::kernel::scan::scans_for;

/// With one target, a scan runs as that variant where the CPU has it, and portably elsewhere.
macro_rules! variant {
    ($name:ident, $target:literal) => {
        mod $name {
            use super::*;
            scans_for!($target);
            check_variant!();
        }
    };
}

macro_rules! check_variant {
    () => {
        #[test]
        fn finds_the_first_hit_at_every_place() {
            check_find!(
                u8, i8, u16, i16, u32, i32, u64, i64, u128, i128, usize, isize, f32, f64
            );
            let mut floats = [f64::NAN; 100];
            assert_eq!(find(&floats, &f64::NAN, None), None);
            floats[70] = -0.0;
            assert_eq!(find(&floats, &0.0, None), Some(70));
        }

        #[test]
        fn finds_the_bounds() {
            check_bounds!(
                u8, i8, u16, i16, u32, i32, u64, i64, u128, i128, usize, isize
            );
        }
    };
}

macro_rules! check_find {
    ($($ty:ty),+) => {$(
        let (hay, needle) = (1 as $ty, 2 as $ty);
        for len in (0..70).chain([127, 128, 129, 255, 256, 257, 600]) {
            let mut slice = vec![hay; len];
            assert_eq!(find(&slice, &needle, None), None);
            for at in (0..len).rev() {
                slice[at] = needle;
                assert_eq!(find(&slice, &needle, None), Some(at));
                assert_eq!(find(&slice, &needle, Some(&[needle])), Some(at));
                // Leave some later hits behind, which must not win.
                slice[at] = if at % 50 == 49 { needle } else { hay };
            }
        }
    )+};
}

macro_rules! check_bounds {
    ($($ty:ty),+) => {$(
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 1..300 {
            let slice: Vec<$ty> = (0..len).map(|_| rng.u128(..) as $ty).collect();
            let expected = (*slice.iter().min().unwrap(), *slice.iter().max().unwrap());
            assert_eq!(bounds(&slice, (slice[0], slice[0])), expected);
        }
    )+};
}

variant!(avx512, "x86_64+avx512f+avx512bw+avx512vl+avx512dq");
variant!(avx2, "x86_64+avx2");
// No x86 CPU matches this target, so there it is the portable build.
variant!(portable, "aarch64+neon");

mod shipped {
    use crate::kernel::scan::{bounds, find};
    check_variant!();
}

#[test]
fn the_wide_fold_visits_each_element_in_order() {
    let mut step = |hash: u64, x: &u64| hash.wrapping_mul(31).wrapping_add(*x);
    for len in 0..300 {
        let slice: Vec<u64> = (0..len).collect();
        assert_eq!(
            crate::kernel::scan::fold(&slice, 7, &mut step),
            slice.iter().fold(7, step)
        );
    }
}
