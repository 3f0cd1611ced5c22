//! What a list with lock-free readers may still change in place.

use crate::sync::{Arc, AtomicBool, Ordering};

/// The tables and filters that a list has made since it was last frozen. While it is open, no
/// snapshot and no other list holds them.
///
/// Always Relaxed: an overwrite, and whoever closes it, order their accesses by fences.
pub(crate) struct Generation(AtomicBool);

impl Generation {
    pub(crate) fn open() -> Arc<Self> {
        Arc::new(Self(AtomicBool::new(true)))
    }

    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Writes only the first time, so that later readers share the cache line.
    #[inline]
    pub(crate) fn close(&self) {
        if self.is_open() {
            self.0.store(false, Ordering::Relaxed);
        }
    }
}
