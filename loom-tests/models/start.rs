//! The list that a model starts from.

use super::element::Item;
use super::operation::Op;
use crate::coarse::CoarseList;
use crate::epoch::EpochList;
use crate::list::ChunkList;
use crate::snapshot::Snapshot;
use crate::sync::thread::{self, JoinHandle};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Backend {
    Coarse,
    Epoch,
}

#[derive(Clone, Debug)]
pub(super) struct Start {
    pub(super) chunk_size: usize,
    pub(super) values: Vec<u32>,
    then: Vec<Op>,
    /// Whether an overwrite that meets no other thread must stay in its chunk.
    pub(super) is_warm: bool,
    /// Whether a snapshot of `values` stays alive, for `Op::Restore`.
    pub(super) keeps_original: bool,
}

/// Shared by std's `Arc`, which loom does not see: sharing the list is not what is being checked.
#[derive(Clone)]
pub(super) struct Subject<T: Item> {
    pub(super) list: Arc<dyn ChunkList<T>>,
    pub(super) original: Option<Arc<Snapshot<T>>>,
}

impl Start {
    pub(super) fn new(chunk_size: usize, values: &[u32], then: &[Op]) -> Self {
        Self {
            chunk_size,
            values: values.to_vec(),
            then: then.to_vec(),
            is_warm: false,
            keeps_original: false,
        }
    }

    /// Sets the elements at `indices` to what they are, which gives their pages tables.
    pub(super) fn warm(mut self, indices: &[usize]) -> Self {
        let contents = self.contents();
        (self.then).extend(indices.iter().map(|&index| Op::Set(index, contents[index])));
        self.is_warm = true;
        self
    }

    pub(super) fn then(mut self, ops: &[Op]) -> Self {
        self.then.extend(ops);
        self
    }

    pub(super) fn build<T: Item>(&self, backend: Backend) -> Subject<T> {
        let list: Arc<dyn ChunkList<T>> = match backend {
            Backend::Coarse => Arc::new(CoarseList::with_chunk_size(self.chunk_size)),
            Backend::Epoch => Arc::new(EpochList::with_chunk_size(self.chunk_size)),
        };
        list.append(self.values.iter().copied().map(T::new).collect());
        let original = self.keeps_original.then(|| Arc::new(list.snapshot()));
        let subject = Subject { list, original };
        self.then.iter().for_each(|op| _ = op.on_list(&subject));
        subject
    }

    pub(super) fn contents(&self) -> Vec<u32> {
        let mut vec = self.values.clone();
        for op in &self.then {
            op.on_vec(&mut vec, &self.values, usize::MAX);
        }
        vec
    }
}

impl<T: Item> Subject<T> {
    /// Runs `work` on a new thread. Both that and this one have a hazard slot already.
    pub(super) fn spawn<R: Send + 'static>(
        &self,
        work: impl FnOnce(&Self) -> R + Send + 'static,
    ) -> JoinHandle<R> {
        let subject = self.clone();
        thread::spawn_prepared(|| _ = self.list.len(), move || work(&subject))
    }
}
