//! The merge sort at more threads than a small machine would give it.

use crate::kernel::merge_sort;

#[test]
fn merge_sort_is_stable_at_any_thread_count() {
    let mut rng = fastrand::Rng::with_seed(1);
    for threads in 1..=9 {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        for len in (0..80).chain([333, 1000]) {
            for keys in [2, 10, 1000] {
                let mut sorted: Vec<_> = (0..len).map(|at| (rng.u32(..keys), at)).collect();
                let mut expected = sorted.clone();
                expected.sort();
                pool.install(|| merge_sort::sort_by(&mut sorted, &|a, b| a.0.cmp(&b.0)));
                assert_eq!(sorted, expected);
            }
        }
    }
}
