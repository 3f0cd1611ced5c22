//! The error for an index or range outside a list.

use std::error::Error;
use std::fmt;
use std::ops::Range;

/// The error for an index or range that is outside the list. It holds the value that was not stored,
/// and [`into_value`](Self::into_value) gives that back.
///
/// The call that failed left the list unchanged. Every method of this error is O(1), and none panics.
///
/// ```
/// use chunk_list::prelude::*;
///
/// let list = CoarseList::from(vec!["a"]);
/// let error = list.insert(5, "b").unwrap_err();
/// assert_eq!(error.to_string(), "index 5 is out of bounds for a list of length 1");
/// assert_eq!((error.index(), error.range(), error.list_len()), (Some(5), None, 1));
/// assert_eq!(error.into_value(), "b");
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct OutOfBounds<T> {
    refused: Refused,
    list_len: usize,
    value: T,
}

#[derive(Clone, PartialEq, Eq)]
enum Refused {
    Index(usize),
    Range(Range<usize>),
}

impl<T> OutOfBounds<T> {
    pub(crate) fn at_index(index: usize, list_len: usize, value: T) -> Self {
        let refused = Refused::Index(index);
        Self {
            refused,
            list_len,
            value,
        }
    }

    pub(crate) fn at_range(range: Range<usize>, list_len: usize, value: T) -> Self {
        let refused = Refused::Range(range);
        Self {
            refused,
            list_len,
            value,
        }
    }

    /// Gives back the value that was rejected.
    pub fn into_value(self) -> T {
        self.value
    }

    /// The rejected index, or `None` if a range was rejected.
    pub fn index(&self) -> Option<usize> {
        match self.refused {
            Refused::Index(index) => Some(index),
            Refused::Range(_) => None,
        }
    }

    /// The rejected range, or `None` if an index was rejected.
    pub fn range(&self) -> Option<Range<usize>> {
        match &self.refused {
            Refused::Index(_) => None,
            Refused::Range(range) => Some(range.clone()),
        }
    }

    /// The list's length at the instant of the failed call.
    pub fn list_len(&self) -> usize {
        self.list_len
    }
}

impl<T> fmt::Debug for OutOfBounds<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("OutOfBounds");
        match &self.refused {
            Refused::Index(index) => fields.field("index", index),
            Refused::Range(range) => fields.field("range", range),
        };
        fields
            .field("list_len", &self.list_len)
            .finish_non_exhaustive()
    }
}

impl<T> fmt::Display for OutOfBounds<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.refused {
            Refused::Index(index) => write!(f, "index {index} is out of bounds")?,
            Refused::Range(range) if range.start > range.end => {
                write!(f, "range {range:?} is reversed, so out of bounds")?;
            }
            Refused::Range(range) => write!(f, "range {range:?} is out of bounds")?,
        }
        write!(f, " for a list of length {}", self.list_len)
    }
}

impl<T> Error for OutOfBounds<T> {}
