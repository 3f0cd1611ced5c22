//! Element types, and the lists that contenders start from.

use std::fmt::{self, Debug, Display};
use std::hash::Hash;
use std::sync::Arc;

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

/// Plain data that is not a primitive: 16 bytes, and `Copy`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Struct {
    pub key: u64,
    pub id: u64,
}

impl Element for Struct {
    const NAME: &str = "struct";

    fn from_bits(bits: u64) -> Self {
        Self {
            key: bits,
            id: bits >> 32,
        }
    }

    fn digest(&self) -> u64 {
        self.key ^ self.id
    }
}

pub type Counted = Arc<u64>;

impl Element for Counted {
    const NAME: &str = "Arc";

    fn from_bits(bits: u64) -> Self {
        Arc::new(bits)
    }

    fn digest(&self) -> u64 {
        **self
    }
}

impl Element for Arc<Struct> {
    const NAME: &str = "ArcStruct";

    fn from_bits(bits: u64) -> Self {
        Arc::new(Struct::from_bits(bits))
    }

    fn digest(&self) -> u64 {
        (**self).digest()
    }
}

impl Element for String {
    const NAME: &str = "String";

    fn from_bits(bits: u64) -> Self {
        // Sixteen hex digits. `format!` would be most of the time that a list takes to set up.
        let digit = |place: u32| b"0123456789abcdef"[(bits >> (60 - 4 * place)) as usize % 16];
        Self::from_utf8((0..16).map(digit).collect()).expect("digits are ASCII")
    }

    fn digest(&self) -> u64 {
        self.as_bytes()
            .first_chunk()
            .map_or(0, |bytes| u64::from_le_bytes(*bytes))
    }
}

/// The `n`th of some addresses on one site, in four sections of a thousand folders.
pub fn url(n: usize) -> String {
    let bits = u64::nth(n);
    let section = ["products", "articles", "users", "static/images"][bits as usize % 4];
    let (folder, page) = ((bits >> 8) % 1000, bits >> 32);
    format!("https://www.example.com/{section}/{folder}/{page:x}")
}

/// The `n`th of one day's log lines, at random times.
pub fn log_line(n: usize) -> String {
    let bits = u64::nth(n);
    let (hour, minute, second) = (bits % 24, (bits >> 8) % 60, (bits >> 16) % 60);
    let (milli, request) = ((bits >> 24) % 1000, bits >> 40);
    format!(
        "2025-03-14T{hour:02}:{minute:02}:{second:02}.{milli:03}Z INFO request {request:x} served"
    )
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

/// What a list has been through. Its elements are the same in every shape.
#[derive(Clone, Copy)]
pub enum Shape {
    Fresh,
    /// Many insertions and removals.
    Ragged,
    /// Scattered overwrites, insertions and removals: 20,000 in a list of 1M.
    Edited,
}

/// What varies between the cases of a topic, apart from the work and the element type.
#[derive(Clone, Copy)]
pub struct Setup {
    pub len: usize,
    pub threads: usize,
    pub shape: Shape,
    pub indexed: bool,
}

impl Setup {
    pub fn of(len: usize) -> Self {
        Self {
            len,
            threads: 1,
            shape: Shape::Fresh,
            indexed: false,
        }
    }

    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub fn ragged(self) -> Self {
        Self {
            shape: Shape::Ragged,
            ..self
        }
    }

    pub fn edited(self) -> Self {
        Self {
            shape: Shape::Edited,
            ..self
        }
    }

    pub fn indexed(self) -> Self {
        Self {
            indexed: true,
            ..self
        }
    }

    pub fn case<T: Element>(self, work: &str) -> String {
        format!("{work}-{}-{self}", T::NAME)
    }
}

impl Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shape = match self.shape {
            Shape::Fresh => "",
            Shape::Ragged => "-ragged",
            Shape::Edited => "-edited",
        };
        let index = if self.indexed { "-indexed" } else { "" };
        write!(f, "{}-{}t{shape}{index}", short(self.len), self.threads)
    }
}

fn short(len: usize) -> String {
    match len {
        _ if len.is_multiple_of(M) => format!("{}M", len / M),
        _ if len.is_multiple_of(K) => format!("{}k", len / K),
        _ => len.to_string(),
    }
}
