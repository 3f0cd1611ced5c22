//! The rules for how an operation may change the chunks.

use chunk_list::prelude::*;

use crate::common::backend::Element;
use crate::common::checked_layout;
use crate::common::ops::{Op, Outcome};

/// Follows one list's layout from operation to operation.
pub struct Layout {
    lens: Vec<usize>,
    chunk_size: usize,
    sizing: Sizing,
    /// Growing the chunk size moves nothing, so the chunks may be sparse until the next reflow.
    grown: bool,
}

impl Layout {
    pub fn of<T: Element>(list: &(impl ChunkList<T> + ?Sized)) -> Self {
        Layout {
            lens: checked_layout(list),
            chunk_size: list.chunk_size(),
            sizing: Sizing::Fixed(list.chunk_size()),
            grown: false,
        }
    }

    pub fn check_after<T: Element>(
        &mut self,
        op: &Op,
        outcome: &Outcome,
        list: &(impl ChunkList<T> + ?Sized),
    ) {
        self.check_step(op, outcome, checked_layout(list), list.chunk_size());
    }

    fn check_step(&mut self, op: &Op, outcome: &Outcome, lens: Vec<usize>, chunk_size: usize) {
        let len = lens.iter().sum();
        let resized = chunk_size != self.chunk_size;
        let shrunk = chunk_size < self.chunk_size;
        match *op {
            Op::Push(_) if !resized => {
                let last = self.lens.len().checked_sub(1);
                self.extend_chunk(last.filter(|&last| self.lens[last] < chunk_size));
                assert_eq!(lens, self.lens, "a push fills the last chunk first");
            }
            Op::Add(_) if !resized => {
                let with_room = self.lens.iter().position(|&len| len < chunk_size);
                let index = self.extend_chunk(with_room);
                assert_eq!(*outcome, Outcome::Index(index));
                assert_eq!(lens, self.lens, "add fills the first chunk with room");
            }
            Op::SetChunkSize(size) => {
                self.sizing = Sizing::Fixed(size);
                if shrunk {
                    assert_eq!(lens, packed(len, size), "shrinking reflows");
                } else {
                    assert_eq!(lens, self.lens, "growing moves nothing");
                }
            }
            Op::SetSizing(sizing) => self.sizing = sizing,
            _ => {}
        }
        assert_follows(self.sizing, len, chunk_size);

        self.grown = (self.grown || resized) && !shrunk && lens.len() > 1;
        // A restore may bring sparse chunks along, and a transaction may resize there and back.
        self.grown |= match op {
            Op::Restore(_) => true,
            Op::Transaction(..) => !matches!(self.sizing, Sizing::Fixed(_)),
            _ => false,
        };
        if !self.grown {
            assert_merged(len, lens.len(), chunk_size);
        }
        (self.lens, self.chunk_size) = (lens, chunk_size);
    }

    /// Adds an element to the end of `chunk`, or in a new last chunk, and returns its index.
    fn extend_chunk(&mut self, chunk: Option<usize>) -> usize {
        let chunk = chunk.unwrap_or_else(|| {
            self.lens.push(0);
            self.lens.len() - 1
        });
        self.lens[chunk] += 1;
        self.lens[..=chunk].iter().sum::<usize>() - 1
    }
}

/// The layout in which only the last chunk has room.
pub fn packed(len: usize, chunk_size: usize) -> Vec<usize> {
    let starts = (0..len).step_by(chunk_size);
    starts.map(|start| chunk_size.min(len - start)).collect()
}

#[track_caller]
pub fn assert_merged(len: usize, chunk_count: usize, chunk_size: usize) {
    assert!(
        chunk_count <= (4 * len).div_ceil(chunk_size) + 1,
        "{len} elements lie in {chunk_count} chunks of size {chunk_size}"
    );
}

/// Allows the rule's exact value to be rounded either way.
#[track_caller]
pub fn assert_follows(sizing: Sizing, len: usize, chunk_size: usize) {
    let exact = match sizing {
        Sizing::Fixed(size) => return assert_eq!(chunk_size, size),
        Sizing::Sqrt => (len as f64).sqrt(),
        Sizing::Percent(percent) => len as f64 * f64::from(percent) / 100.0,
        _ => panic!("no rule is known for {sizing:?}"),
    };
    let allowed = (exact.floor() / 2.0).max(1.0)..=exact.ceil().max(1.0) * 2.0;
    assert!(
        allowed.contains(&(chunk_size as f64)),
        "{sizing:?} of {len} elements gave the chunk size {chunk_size}"
    );
}
