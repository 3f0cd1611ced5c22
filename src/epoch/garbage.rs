//! The versions that a list has replaced, until no reader can see them.

use super::grace::Grace;
use super::path::Paths;
use super::version::Version;
use crate::store::chunk::Chunk;
use crate::store::node::Path;
use crate::sync::{Arc, yield_now};
use crate::tuning::{GARBAGE_BATCH_BYTES, SPARES};
use std::collections::VecDeque;
use std::mem::{self, ManuallyDrop};

/// Releases versions in the order that they were published, as [`Paths::release`] requires.
pub(super) struct Garbage<T> {
    retired: VecDeque<Retired<T>>,
    /// Cover the front of `retired`, oldest first.
    waiting: VecDeque<(Batch, Grace)>,
    waiting_bytes: usize,
    /// Covers the rest.
    open: Batch,
    pub(super) paths: Paths<Chunk<T>>,
    /// Released versions that hold no tree, for reuse.
    spares: Vec<Arc<Version<T>>>,
}

struct Retired<T> {
    version: ManuallyDrop<Arc<Version<T>>>,
    /// The path that the next version copied, if it was made that way.
    copied_path: Option<Path>,
}

#[derive(Default)]
struct Batch {
    versions: usize,
    bytes: usize,
}

impl<T> Garbage<T> {
    pub(super) fn new() -> Self {
        Self {
            retired: VecDeque::new(),
            waiting: VecDeque::new(),
            waiting_bytes: 0,
            open: Batch::default(),
            paths: Paths::new(),
            spares: Vec::new(),
        }
    }

    /// As `Arc::new`, but in the memory of a released version if there is one.
    #[inline]
    pub(super) fn allocate(&mut self, version: Version<T>) -> Arc<Version<T>> {
        let Some(mut spare) = self.spares.pop() else {
            return Arc::new(version);
        };
        *Arc::get_mut(&mut spare).expect("versions are not shared") = version;
        spare
    }

    /// Takes the version that was just replaced, which keeps about `bytes` alive.
    ///
    /// # Safety
    /// Readers that pin from now on must not find `version`. Versions must arrive in order, each
    /// with the path that `Paths::copy` was given for it, if any.
    #[inline]
    pub(super) unsafe fn retire(
        &mut self,
        version: Arc<Version<T>>,
        copied_path: Option<Path>,
        bytes: usize,
    ) {
        self.retired.push_back(Retired {
            version: ManuallyDrop::new(version),
            copied_path,
        });
        self.open.versions += 1;
        self.open.bytes = self.open.bytes.saturating_add(bytes);
    }

    /// Once a batch is full, frees what it can, and waits until at most `limit` bytes are left.
    #[inline]
    pub(super) fn collect(&mut self, limit: usize) {
        if self.open.bytes >= GARBAGE_BATCH_BYTES {
            self.collect_down_to(limit);
        }
    }

    /// The wait is short: readers stay pinned for microseconds, and never around the user's code.
    #[inline(never)]
    pub(super) fn collect_down_to(&mut self, limit: usize) {
        let batch = mem::take(&mut self.open);
        self.waiting_bytes += batch.bytes;
        self.waiting.push_back((batch, Grace::begin()));
        loop {
            Grace::hasten();
            while let Some((batch, _)) = self.waiting.pop_front_if(|(_, grace)| grace.is_over()) {
                self.waiting_bytes -= batch.bytes;
                // SAFETY: every reader that could have found these versions has unpinned.
                unsafe { self.release(batch.versions) };
            }
            if self.waiting_bytes <= limit {
                return;
            }
            yield_now();
        }
    }

    /// # Safety
    /// No reader may be looking at any retired version.
    pub(super) unsafe fn release_all(&mut self) {
        // SAFETY: the caller's promise.
        unsafe { self.release(self.retired.len()) };
        *self = Self::new();
    }

    /// # Safety
    /// No reader may be looking at the oldest `count` versions.
    unsafe fn release(&mut self, count: usize) {
        for Retired {
            mut version,
            copied_path,
        } in self.retired.drain(..count)
        {
            let chunks = &mut Arc::get_mut(&mut version)
                .expect("versions are not shared")
                .store
                .chunks;
            match (chunks.root.take(), copied_path) {
                // SAFETY: `retire` was given this path, the queue keeps the order, and with the
                // readers gone only snapshots, which hold counted clones, can reach the root.
                (Some(root), Some(path)) => unsafe { self.paths.release(root, path) },
                (root, _) => drop(root),
            }
            let version = ManuallyDrop::into_inner(version);
            if self.spares.len() < SPARES {
                self.spares.push(version);
            }
        }
    }
}
