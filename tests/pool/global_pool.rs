//! rayon's global pool belongs to the program, and may be impossible to start.

use crate::own_process::test_alone;
use crate::{LONG, both_backends};
use chunk_list::prelude::*;
use rayon::ThreadPoolBuilder;
use std::thread;

/// No address space holds this stack, so only threads that choose their own size can start.
const NO_THREADS: [(&str, &str); 1] = [("RUST_MIN_STACK", HUGE_STACK)];
const HUGE_STACK: &str = match usize::BITS {
    32 => "4278190080",
    _ => "4611686018427387904",
};

fn three_workers() -> ThreadPoolBuilder {
    ThreadPoolBuilder::new().num_threads(3).stack_size(2 << 20)
}

fn scan_filter_and_sort(len: u64) {
    for list in both_backends(len) {
        assert!(!list.contains(&len));
        assert_eq!(list.position(|&n| n == len - 1), Some(len as usize - 1));
        list.sort_by(|a, b| b.cmp(a));
        assert_eq!(list.get(0), Some(len - 1));
        list.sort();
        assert_eq!(list.retain(|n| n % 2 == 0), len as usize / 2);
        assert!(list.to_vec().into_iter().eq((0..len).step_by(2)));
    }
}

test_alone!(without_threads_the_caller_does_the_work, NO_THREADS, {
    assert!(thread::Builder::new().spawn(|| ()).is_err());
    scan_filter_and_sort(LONG);
});

test_alone!(
    a_shortage_of_threads_does_not_use_up_the_global_pool,
    NO_THREADS,
    {
        assert!(both_backends(LONG).iter().all(|list| !list.contains(&LONG)));
        assert!(three_workers().build_global().is_ok());
    }
);

test_alone!(
    the_program_may_have_failed_to_start_the_global_pool,
    NO_THREADS,
    {
        assert!(ThreadPoolBuilder::new().build_global().is_err());
        assert!(both_backends(LONG).iter().all(|list| !list.contains(&LONG)));
    }
);

test_alone!(short_lists_leave_the_global_pool_unstarted, [], {
    scan_filter_and_sort(1000);
    assert!(three_workers().build_global().is_ok());
});

test_alone!(a_configured_global_pool_is_the_one_that_helps, [], {
    let named = three_workers().thread_name(|_| "configured".into());
    named.build_global().unwrap();
    for list in both_backends(LONG) {
        let on_a_worker = |_: &u64| thread::current().name() == Some("configured");
        assert!((0..10_000).any(|_| list.position(on_a_worker).is_some()));
    }
});
