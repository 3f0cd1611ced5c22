//! Writes by key, in a list that is in that key's order. Each searches and edits in one write.
//!
//! New elements and keys wait outside the write, so that none is dropped under the lock.

use super::backend::{self, Backend, write};
use crate::page::Element;
use crate::scope::drop_then;

pub(super) fn update<T: Element, K: Ord>(
    list: &(impl Backend<T> + ?Sized),
    sought: &K,
    mut key: impl FnMut(&T) -> K,
    mut next: impl FnMut(&T) -> T,
) -> Option<T> {
    let (mut new, mut old) = (None, None);
    write(list, |list| {
        if let Ok(index) = list.binary_search_by_key(sought, &mut key) {
            let row = new.insert(next(&list[index]));
            assert!(
                key(row).cmp(sought).is_eq(),
                "`update_sorted_by_key` must not change the row's key; to change it, remove the \
                 row and insert it again in a transaction"
            );
            list.replace_one(index..index + 1, &mut new, &mut old);
        }
    });
    drop_then((key, next), old)
}

pub(super) fn upsert<T: Element, K: Ord>(
    list: &(impl Backend<T> + ?Sized),
    value: T,
    mut key: impl FnMut(&T) -> K,
) -> Option<T> {
    let (sought, mut new, mut old) = (key(&value), Some(value), None);
    write(list, |list| {
        let range = match list.binary_search_by_key(&sought, &mut key) {
            Ok(index) => index..index + 1,
            Err(index) => index..index,
        };
        list.replace_one(range, &mut new, &mut old);
    });
    drop_then((sought, key), old)
}

pub(super) fn remove<T: Element, K: Ord>(
    list: &(impl Backend<T> + ?Sized),
    sought: &K,
    mut key: impl FnMut(&T) -> K,
) -> Option<T> {
    let compare = |row: &T| key(row).cmp(sought);
    let old = backend::remove(list, |view| view.binary_search_by(compare).ok());
    drop_then(key, old)
}
