//! A run: a block of elements.

use super::Element;
use crate::block::{Block, BlockMut, Header, Last};
use crate::scope;

pub(crate) type Run<T> = Block<Disposal<T>, T>;
pub(crate) type RunMut<'a, T> = BlockMut<'a, Disposal<T>, T>;

/// Keeps the elements' destructors outside the locks. A pointer, to keep [`scope::discard`]'s
/// bounds off every type that holds a run.
pub(crate) struct Disposal<T>(fn(Last<Self, T>));

impl<T> Header<T> for Disposal<T> {
    const SHIFTS: bool = true;
    const APPENDS: bool = true;

    fn dispose(last: Last<Self, T>) {
        if std::mem::needs_drop::<T>() {
            (last.header().0)(last);
        }
    }
}

impl<T: Element> Run<T> {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self::new(Disposal(scope::discard), capacity)
    }
}
