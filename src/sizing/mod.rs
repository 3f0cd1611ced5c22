//! Rules that choose the chunk size.

#[cfg(feature = "serde")]
mod serialization;

/// How a list chooses its chunk size: the most elements that one chunk may hold. The default is
/// `Fixed(1000)`.
///
/// A list is a sequence of chunks, and stores each chunk in one or more
/// [pages](crate::ChunkList#costs). An edit works on one page, and a page has at most 1024 elements
/// whatever the chunk size. So a large chunk size does not make an edit shift or copy more than that.
/// The chunk size decides where [`add`](crate::ChunkList::add) finds room, and which elements
/// [share a lock](crate::EpochList#locks) in an `EpochList`.
///
/// With `Sqrt` and `Percent`, the chunk size changes as the list grows and shrinks. It stays within a
/// factor of 2 of what the rule gives, and is never below 1. Now and then a write has to regroup the
/// whole list into new chunks, in O(n), which comes to amortized O(1) for each write.
///
/// ```
/// use chunk_list::prelude::*;
///
/// let list = EpochList::with_sizing(Sizing::Sqrt);
/// list.append((0..10_000).collect());
/// assert_eq!(list.chunk_size(), 100);
/// list.set_sizing(Sizing::Percent(5));
/// assert_eq!(list.chunk_size(), 500);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub enum Sizing {
    /// This many elements, at least 1, whatever the length.
    Fixed(usize),
    /// The square root of the length.
    Sqrt,
    /// This percentage of the length, from 1 to 100.
    Percent(u8),
}

impl Default for Sizing {
    fn default() -> Self {
        Self::Fixed(1000)
    }
}

/// How far a chunk size may stray from its rule: by a factor of 1.5 at first, and never of 2.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Leeway(u8);

impl Leeway {
    pub(crate) const USUAL: Self = Self(0);
    const WIDEST: Self = Self(4);

    /// Half of the way to a factor of 2.
    pub(crate) fn widened(self) -> Self {
        Self(self.0 + 1).min(Self::WIDEST)
    }

    fn factor(self) -> f64 {
        2.0 - 0.5 / f64::from(1 << self.0)
    }
}

impl Sizing {
    fn check(self) -> Result<(), String> {
        match self {
            Self::Fixed(0) => {
                Err("chunk_size must be non-zero: a chunk size of 0 holds nothing".into())
            }
            Self::Percent(percent @ (0 | 101..)) => Err(format!(
                "Sizing::Percent takes a percentage from 1 to 100, not {percent}"
            )),
            _ => Ok(()),
        }
    }

    #[track_caller]
    pub(crate) fn validate(self) {
        if let Err(reason) = self.check() {
            panic!("{reason}");
        }
    }

    /// The chunk size that this rule gives a list of `len` elements.
    pub(crate) fn chunk_size(self, len: usize) -> usize {
        match self {
            Self::Fixed(size) => size,
            _ => self.ideal(len).round() as usize,
        }
    }

    /// Whether a list of `len` elements can keep `chunk_size`, whatever its leeway.
    #[inline]
    pub(crate) fn allows(self, chunk_size: usize, len: usize) -> bool {
        self.allows_with(Leeway::USUAL, chunk_size, len)
    }

    #[inline]
    pub(crate) fn allows_with(self, leeway: Leeway, chunk_size: usize, len: usize) -> bool {
        match self {
            Self::Fixed(size) => size == chunk_size,
            _ => {
                let (size, ideal) = (chunk_size as f64, self.ideal(len));
                // Shrinking waits longer: it moves or clones every element, and growing does not.
                size <= ideal * leeway.widened().factor() && ideal <= size * leeway.factor()
            }
        }
    }

    /// The least leeway with which a list of `len` elements can keep `chunk_size`.
    pub(crate) fn leeway_for(self, chunk_size: usize, len: usize) -> Option<Leeway> {
        let mut leeways = (0..=Leeway::WIDEST.0).map(Leeway);
        leeways.find(|&leeway| self.allows_with(leeway, chunk_size, len))
    }

    fn ideal(self, len: usize) -> f64 {
        let ideal = match self {
            Self::Fixed(size) => size as f64,
            Self::Sqrt => (len as f64).sqrt(),
            Self::Percent(percent) => len as f64 * f64::from(percent) / 100.0,
        };
        ideal.max(1.0)
    }
}
