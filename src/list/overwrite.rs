//! Replacing one element.

use super::backend::{Backend, write};
use crate::error::OutOfBounds;
use crate::page::Element;

#[inline]
pub(super) fn at<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    index: usize,
    new: &mut Option<T>,
) -> Result<T, OutOfBounds<T>> {
    let mut old = None;
    match list.backend_set(index, new, &mut old) {
        Ok(()) => Ok(old.expect("the index was in bounds")),
        Err(len) => {
            let refused = new.take().expect("it was refused");
            Err(OutOfBounds::at_index(index, len, refused))
        }
    }
}

pub(super) fn first<T: Element>(
    list: &(impl Backend<T> + ?Sized),
    test: impl Fn(&T) -> bool + Sync,
    next: impl FnOnce(&T) -> T,
) -> Option<T> {
    // `next` may own an element, which must not be dropped under the lock if nothing passes.
    let (mut next, mut new, mut old) = (Some(next), None, None);
    write(list, |list| {
        if let Some(index) = list.view().position(&test) {
            new = next.take().map(|next| next(list.view().at(index)));
            list.replace_one(index..index + 1, &mut new, &mut old);
        }
    });
    old
}
