//! Huge elements fit a default thread's stack. A binary of its own, because the promise is for
//! optimized builds: `cargo test --release --test huge_elements`.

use chunk_list::prelude::*;

const SIZE: usize = 256 << 10;

/// Unoptimized code copies an argument into every frame that passes it on.
const STACK: usize = if cfg!(debug_assertions) {
    64 << 20
} else {
    2 << 20
};

fn push_and_pop<L: ChunkList<[u8; SIZE]> + Default>() {
    let check = || {
        let list = L::default();
        assert_eq!(list.push([7; SIZE]), 0);
        assert!(
            list.pop()
                .is_some_and(|bytes| bytes.iter().all(|&byte| byte == 7))
        );
    };
    let thread = std::thread::Builder::new().stack_size(STACK);
    thread.spawn(check).unwrap().join().unwrap();
}

#[test]
fn a_coarse_list_pushes_and_pops_256_kib() {
    push_and_pop::<CoarseList<_>>();
}

#[test]
fn an_epoch_list_pushes_and_pops_256_kib() {
    push_and_pop::<EpochList<_>>();
}
