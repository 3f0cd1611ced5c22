//! A binary with one test, because it is about the first `clear` in a process.

use std::sync::Arc;

use chunk_list::prelude::*;

#[test]
fn the_first_clear_drops_its_element_at_once() {
    let element = Arc::new(());
    let list = EpochList::new();
    list.push(Arc::clone(&element));
    list.clear();
    assert_eq!(Arc::strong_count(&element), 1);
}
