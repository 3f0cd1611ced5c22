//! A run: a block of elements.

use super::Element;
use crate::block::{Block, BlockMut, Claim, Header, Last, Segment};
use crate::scope;
use crate::sync::{AtomicBool, Ordering};
use std::mem::needs_drop;

pub(crate) type Run<T> = Block<RunHeader<T>, T>;
pub(crate) type RunMut<'a, T> = BlockMut<'a, RunHeader<T>, T>;

pub(crate) struct RunHeader<T> {
    /// Keeps the elements' destructors outside the locks. A pointer, to keep [`scope::discard`]'s
    /// bounds off every type that holds a run.
    dispose: fn(Last<Self, T>),
    segment: Option<Segment>,
    /// Whether a snapshot ends in this run. Always Relaxed: it matters only to a push that the
    /// caller has ordered after that snapshot.
    is_frozen: AtomicBool,
}

impl<T> Header<T> for RunHeader<T> {
    const SHIFTS: bool = true;
    const APPENDS: bool = true;

    #[inline]
    fn segment(&self) -> Option<&Segment> {
        self.segment.as_ref().filter(|_| needs_drop::<T>())
    }

    fn dispose(last: Last<Self, T>) {
        if needs_drop::<T>() {
            (last.header().dispose)(last);
        }
    }
}

impl<T> RunHeader<T> {
    /// Whether a snapshot would keep alive an element that was appended now.
    #[inline]
    pub(super) fn is_frozen(&self) -> bool {
        needs_drop::<T>() && self.is_frozen.load(Ordering::Relaxed)
    }

    /// Writes only on a change, so that readers can share the cache line.
    #[inline]
    pub(super) fn set_frozen(&self, frozen: bool) {
        if needs_drop::<T>() && self.is_frozen() != frozen {
            self.is_frozen.store(frozen, Ordering::Relaxed);
        }
    }
}

impl<T: Element> RunHeader<T> {
    fn new(segment: Option<Segment>) -> Self {
        Self {
            dispose: scope::discard,
            segment,
            is_frozen: AtomicBool::new(false),
        }
    }
}

impl<T: Element> Run<T> {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self::new(RunHeader::new(None), capacity)
    }

    /// The right to append elements that this run's other holders will not own, unless another has
    /// it. Plain data is never dropped, so it needs no segment and goes into the run itself.
    #[inline]
    #[allow(unsafe_code)]
    pub(super) fn extension(&self) -> Option<Claim<RunHeader<T>, T>> {
        let claim = self.claim()?;
        if !needs_drop::<T>() {
            return Some(claim);
        }
        // SAFETY: for such elements, the header gives back the segment that it is made with.
        Some(unsafe { claim.into_segment(|segment| RunHeader::new(Some(segment))) })
    }
}
