//! Element types, and the lists that contenders start from.

use std::fmt::{self, Debug, Display};
use std::hash::Hash;

pub const K: usize = 1_000;
pub const M: usize = 1_000_000;

pub trait Element: Clone + Debug + Default + Ord + Hash + Send + Sync + 'static {
    const NAME: &str;

    fn from_bits(bits: u64) -> Self;

    /// A number that is cheap to take, and needs the element's contents.
    fn digest(&self) -> u64;

    /// The `n`th of a fixed random sequence. Only 32-bit types repeat themselves.
    fn nth(n: usize) -> Self {
        // SplitMix64's finalizer, which is a bijection.
        let mut bits = (n as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self::from_bits(bits ^ (bits >> 31))
    }
}

macro_rules! integer_elements {
    ($($integer:ident),+) => {$(
        impl Element for $integer {
            const NAME: &str = stringify!($integer);

            fn from_bits(bits: u64) -> Self {
                bits as Self
            }

            fn digest(&self) -> u64 {
                *self as u64
            }
        }
    )+};
}

integer_elements!(i32, u32, u64);

impl Element for String {
    const NAME: &str = "String";

    fn from_bits(bits: u64) -> Self {
        format!("{bits:016x}")
    }

    fn digest(&self) -> u64 {
        self.as_bytes()
            .first_chunk()
            .map_or(0, |bytes| u64::from_le_bytes(*bytes))
    }
}

pub fn values<T: Element>(len: usize) -> Vec<T> {
    (0..len).map(T::nth).collect()
}

/// Adds an element to a digest that ignores order.
pub fn tally<T: Element>(sum: u64, value: &T) -> u64 {
    sum.wrapping_add(value.digest())
}

/// The count and the digest: equal for two collections of the same elements in any order.
pub fn census<'a, T: Element>(values: impl IntoIterator<Item = &'a T>) -> (usize, u64) {
    values
        .into_iter()
        .fold((0, 0), |(count, sum), value| (count + 1, tally(sum, value)))
}

/// What varies between the cases of a topic, apart from the work and the element type.
#[derive(Clone, Copy)]
pub struct Setup {
    pub len: usize,
    pub threads: usize,
    pub ragged: bool,
}

impl Setup {
    pub fn of(len: usize) -> Self {
        Self {
            len,
            threads: 1,
            ragged: false,
        }
    }

    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub fn ragged(self) -> Self {
        Self {
            ragged: true,
            ..self
        }
    }

    pub fn case<T: Element>(self, work: &str) -> String {
        format!("{work}-{}-{self}", T::NAME)
    }
}

impl Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shape = if self.ragged { "-ragged" } else { "" };
        write!(f, "{}-{}t{shape}", short(self.len), self.threads)
    }
}

pub fn short(len: usize) -> String {
    match len {
        _ if len.is_multiple_of(M) => format!("{}M", len / M),
        _ if len.is_multiple_of(K) => format!("{}k", len / K),
        _ => len.to_string(),
    }
}
