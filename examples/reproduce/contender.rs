//! The lists that run the script, and how each of them does it.

use std::fmt;

use chunk_list::prelude::*;
use rayon::slice::ParallelSliceMut;

use crate::script::{Element, Script, StepTimes, Subject};

/// A run of `chunklist` that would visit more chunks than this is skipped.
const MAX_CHUNK_VISITS: f64 = 5e9;
/// A run of the paper's `Vec` that would shift more elements than this is skipped.
const MAX_ELEMENT_SHIFTS: f64 = 1e11;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Coarse,
    Epoch,
    /// The `chunklist` crate, by the paper's author.
    Author,
    /// The paper's baseline: `sort`, then one `Vec::remove` for each match.
    PaperVec,
    /// `sort_unstable` and `retain`.
    RetainVec,
    /// Uses what the backends use: every thread to sort, then binary search.
    ParallelVec,
}

impl Kind {
    pub const CHUNKED: [Self; 3] = [Self::Coarse, Self::Epoch, Self::Author];
    pub const VECS: [Self; 3] = [Self::PaperVec, Self::RetainVec, Self::ParallelVec];

    pub fn name(self) -> &'static str {
        match self {
            Self::Coarse => "CoarseList",
            Self::Epoch => "EpochList",
            Self::Author => "chunklist",
            Self::PaperVec => "paper Vec",
            Self::RetainVec => "retain Vec",
            Self::ParallelVec => "parallel Vec",
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Contender {
    pub kind: Kind,
    /// `None` for a `Vec`.
    pub chunk_size: Option<usize>,
}

impl Contender {
    /// Each chunked list at each size, then the `Vec`s.
    pub fn field(chunk_sizes: &[usize]) -> Vec<Self> {
        let chunked = chunk_sizes.iter().flat_map(|&size| {
            Kind::CHUNKED.map(|kind| Self {
                kind,
                chunk_size: Some(size),
            })
        });
        chunked
            .chain(Kind::VECS.map(|kind| Self {
                kind,
                chunk_size: None,
            }))
            .collect()
    }

    /// Two contenders are quadratic. Counting their work, not timing it, skips the same runs on
    /// every machine.
    pub fn reason_to_skip<T: Element>(self, script: &Script<T>) -> Option<String> {
        let len = script.data.len() as f64;
        let (estimate, limit, work) = match (self.kind, self.chunk_size) {
            // Each `add` walks the full chunks, both to fill the list and to refill it in `sort`.
            (Kind::Author, Some(size)) => {
                (len * len / size as f64, MAX_CHUNK_VISITS, "chunk visits")
            }
            (Kind::PaperVec, _) => {
                let shifts = len * script.removed_count() as f64;
                (shifts, MAX_ELEMENT_SHIFTS, "element shifts")
            }
            _ => return None,
        };
        (estimate > limit).then(|| {
            format!(
                "one run needs an estimated {estimate:.1e} {work}, over the limit of {limit:.0e}"
            )
        })
    }

    /// Fills a new list, untimed, and runs the script on it.
    pub fn run<T: Element>(self, script: &Script<T>) -> Result<StepTimes, String> {
        let data = script.data.clone();
        let size = self.chunk_size.unwrap_or(data.len());
        match self.kind {
            Kind::Coarse => script.run(Backend::fill(CoarseList::with_chunk_size(size), data)),
            Kind::Epoch => script.run(Backend::fill(EpochList::with_chunk_size(size), data)),
            Kind::Author => {
                let mut list = chunklist::ChunkList::new(size);
                data.into_iter().for_each(|value| list.add(value));
                script.run(list)
            }
            Kind::PaperVec => script.run(PaperVec(data)),
            Kind::RetainVec => script.run(RetainVec(data)),
            Kind::ParallelVec => script.run(ParallelVec(data)),
        }
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.kind.name())?;
        self.chunk_size
            .map_or(Ok(()), |size| write!(f, " ({size})"))
    }
}

struct Backend<L>(L);

impl<L> Backend<L> {
    fn fill<T: Element>(list: L, data: Vec<T>) -> Self
    where
        L: ChunkList<T>,
    {
        list.append(data);
        Self(list)
    }
}

impl<T: Element, L: ChunkList<T>> Subject<T> for Backend<L> {
    fn contains(&self, value: &T) -> bool {
        self.0.contains(value)
    }
    fn len(&self) -> usize {
        self.0.len()
    }
    fn sort(&mut self) {
        self.0.sort();
    }
    fn remove(&mut self, value: &T) -> Option<Option<T>> {
        Some(self.0.remove(value))
    }
    fn remove_all(&mut self, value: &T) -> Option<usize> {
        Some(self.0.remove_all(value))
    }
    fn into_contents(self) -> Vec<T> {
        self.0.take_all()
    }
}

impl<T: Element> Subject<T> for chunklist::ChunkList<T> {
    fn contains(&self, value: &T) -> bool {
        self.contains(value)
    }
    fn len(&self) -> usize {
        self.len()
    }
    fn sort(&mut self) {
        self.sort();
    }
    fn remove(&mut self, value: &T) -> Option<Option<T>> {
        self.remove(value);
        None
    }
    fn remove_all(&mut self, value: &T) -> Option<usize> {
        self.remove_all(value);
        None
    }
    fn into_contents(self) -> Vec<T> {
        self.get_list()
    }
}

struct PaperVec<T>(Vec<T>);

impl<T: Element> Subject<T> for PaperVec<T> {
    fn contains(&self, value: &T) -> bool {
        self.0.contains(value)
    }
    fn len(&self) -> usize {
        self.0.len()
    }
    fn sort(&mut self) {
        self.0.sort();
    }
    fn remove(&mut self, value: &T) -> Option<Option<T>> {
        Some(remove_first(&mut self.0, value))
    }
    fn remove_all(&mut self, value: &T) -> Option<usize> {
        let before = self.0.len();
        let mut index = 0;
        while let Some(element) = self.0.get(index) {
            if element == value {
                self.0.remove(index);
            } else {
                index += 1;
            }
        }
        Some(before - self.0.len())
    }
    fn into_contents(self) -> Vec<T> {
        self.0
    }
}

struct RetainVec<T>(Vec<T>);

impl<T: Element> Subject<T> for RetainVec<T> {
    fn contains(&self, value: &T) -> bool {
        self.0.contains(value)
    }
    fn len(&self) -> usize {
        self.0.len()
    }
    fn sort(&mut self) {
        self.0.sort_unstable();
    }
    fn remove(&mut self, value: &T) -> Option<Option<T>> {
        Some(remove_first(&mut self.0, value))
    }
    fn remove_all(&mut self, value: &T) -> Option<usize> {
        let before = self.0.len();
        self.0.retain(|element| element != value);
        Some(before - self.0.len())
    }
    fn into_contents(self) -> Vec<T> {
        self.0
    }
}

/// Its removals rely on the script having sorted it.
struct ParallelVec<T>(Vec<T>);

impl<T: Element> Subject<T> for ParallelVec<T> {
    fn contains(&self, value: &T) -> bool {
        self.0.contains(value)
    }
    fn len(&self) -> usize {
        self.0.len()
    }
    fn sort(&mut self) {
        self.0.par_sort_unstable();
    }
    fn remove(&mut self, value: &T) -> Option<Option<T>> {
        let index = self.0.binary_search(value).ok();
        Some(index.map(|index| self.0.remove(index)))
    }
    fn remove_all(&mut self, value: &T) -> Option<usize> {
        let start = self.0.partition_point(|element| element < value);
        let end = self.0.partition_point(|element| element <= value);
        Some(self.0.drain(start..end).len())
    }
    fn into_contents(self) -> Vec<T> {
        self.0
    }
}

fn remove_first<T: PartialEq>(vec: &mut Vec<T>, value: &T) -> Option<T> {
    let index = vec.iter().position(|element| element == value)?;
    Some(vec.remove(index))
}
