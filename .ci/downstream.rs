//! A dependent crate, which `.ci/downstream` builds outside the checkout.

use chunk_list::prelude::*;
use std::sync::Arc;

fn exercise<L: ChunkList<u32> + ?Sized>(list: &L) {
    std::thread::scope(|threads| {
        for parity in 0..2 {
            threads.spawn(move || (0..1000).for_each(|n| _ = list.push(2 * n + parity)));
        }
    });
    list.sort();
    assert_eq!(list.retain(|&n| n < 100), 1900);
    assert_eq!(list.update(0, |n| n + 7), Some(0));
    assert_eq!(list.snapshot().iter().sum::<u32>(), 4957);
}

fn main() {
    exercise(&CoarseList::new());
    exercise(&EpochList::new());
    let lists: [Arc<dyn ChunkList<u32>>; 2] =
        [Arc::new(CoarseList::new()), Arc::new(EpochList::new())];
    for list in lists {
        exercise(&*list);
        assert_eq!(list.position(|&n| n == 7), Some(0));
    }
    println!("both backends work, generically and through dyn");
}
