//! Each compiled variant of the scans, against plain iterators.

use crate::kernel::instruction_set::InstructionSet;
use crate::kernel::primitive::{is_primitive, kernels, sorter};
use crate::kernel::scan::{bounds_on, find_on};

macro_rules! check_find {
    ($set:ident; $($ty:ty),+) => {$(
        let (hay, needle) = (1 as $ty, 2 as $ty);
        for len in (0..70).chain([127, 128, 129, 255, 256, 257, 600]) {
            let mut slice = vec![hay; len];
            assert_eq!(find_on($set, &slice, needle), None);
            for at in (0..len).rev() {
                slice[at] = needle;
                assert_eq!(find_on($set, &slice, needle), Some(at));
                // Leave some later hits behind, which must not win.
                slice[at] = if at % 50 == 49 { needle } else { hay };
            }
        }
    )+};
}

macro_rules! check_bounds {
    ($set:ident; $($ty:ty),+) => {$(
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 1..300 {
            let slice: Vec<$ty> = (0..len).map(|_| rng.u128(..) as $ty).collect();
            let expected = (*slice.iter().min().unwrap(), *slice.iter().max().unwrap());
            assert_eq!(bounds_on($set, &slice, (slice[0], slice[0])), expected);
        }
    )+};
}

#[test]
fn each_variant_finds_the_first_hit_at_every_place() {
    for set in InstructionSet::available() {
        check_find!(set; u8, i8, u16, i16, u32, i32, u64, i64, u128, i128, usize, isize, f32, f64);
        let mut floats = [f64::NAN; 100];
        assert_eq!(find_on(set, &floats, f64::NAN), None);
        floats[70] = -0.0;
        assert_eq!(find_on(set, &floats, 0.0), Some(70));
    }
}

#[test]
fn each_variant_finds_the_bounds() {
    for set in InstructionSet::available() {
        check_bounds!(set; u8, i8, u16, i16, u32, i32, u64, i64, u128, i128, usize, isize);
    }
}

#[cfg(target_arch = "x86_64")]
#[test]
fn the_widest_variant_that_the_cpu_has_is_chosen() {
    let expected = if cfg!(avx512_kernels) && is_x86_feature_detected!("avx512bw") {
        "InstructionSet(Avx512)"
    } else if is_x86_feature_detected!("avx2") {
        "InstructionSet(Avx2)"
    } else {
        "InstructionSet(Portable)"
    };
    assert_eq!(format!("{:?}", InstructionSet::widest()), expected);
}

#[test]
fn only_primitives_have_kernels_and_only_integers_a_sorter() {
    macro_rules! check {
        ($scans:literal, $sorts:literal: $($ty:ty),+) => {$(
            let found = (is_primitive::<$ty>(), kernels::<$ty>().is_some(), sorter::<$ty>().is_some());
            assert_eq!(found, ($scans, $scans, $sorts), stringify!($ty));
        )+};
    }
    check!(true, true: u8, i8, u16, i16, u32, i32, u64, i64, u128, i128, usize, isize);
    check!(true, false: f32, f64, char);
    check!(false, false: (), bool, std::cmp::Reverse<u64>, [u32; 1], &u8, String);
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
