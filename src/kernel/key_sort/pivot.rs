//! Digits that say where a key first differs from one chosen key, the pivot.
//!
//! Paths and stack traces share starts of many lengths, so a few bytes at any one position tell few
//! of them apart. But of two keys below the pivot, the one that shares more with it is the greater,
//! and of two keys above it, that one is the less. With the pivot "a/b/c", the keys "a/a" and "a/b/a"
//! are in order by that alone. So one round orders every branch off the pivot, however long it is.

/// The high bits of a digit hold a *rank*, which orders keys by how much they share with the pivot
/// and by which side of it they are on. The low bits hold the bytes that follow the shared start.
#[derive(Clone, Copy)]
pub(super) struct Pivot<'a> {
    key: &'a [u8],
    following_bits: u32,
}

impl<'a> Pivot<'a> {
    /// For digits of `bits` bits. The longest of `keys` is likely to have the most branches.
    pub(super) fn among(keys: impl Iterator<Item = &'a [u8]>, bits: u32) -> Self {
        let longest = keys.max_by_key(|key| key.len()).unwrap_or_default();
        // Any bytes will do for a pivot, so cut it short if its ranks would take over half a digit.
        let key = &longest[..longest.len().min((1 << (bits / 2 - 1)) - 1)];
        let rank_bits = usize::BITS - (2 * key.len()).leading_zeros();
        Self {
            key,
            following_bits: bits - rank_bits,
        }
    }

    /// The digit of `key`, and whether the key goes on past the start that it shares with the pivot.
    #[inline]
    pub(super) fn digit(self, key: &[u8]) -> (u64, bool) {
        let shared = common_len(key, self.key);
        let rank = if key.get(shared) > self.key.get(shared) {
            2 * self.key.len() - shared
        } else {
            shared
        };
        let following = eight_bytes(key, shared) >> (u64::BITS - self.following_bits);
        let digit = ((rank as u64) << self.following_bits) | following;
        (digit, shared < key.len())
    }

    /// How many bytes the keys with `digit` have in common with the pivot.
    #[inline]
    pub(super) fn shared_len(self, digit: u64) -> usize {
        let rank = (digit >> self.following_bits) as usize;
        rank.min(2 * self.key.len() - rank)
    }
}

/// The bytes of `key` from `depth` on as a big-endian number, cut or padded with zeros to eight.
#[inline]
fn eight_bytes(key: &[u8], depth: usize) -> u64 {
    let rest = &key[depth..];
    let bytes = match (rest.first_chunk(), key.last_chunk()) {
        (Some(&bytes), _) => return u64::from_be_bytes(bytes),
        (None, Some(&bytes)) => u64::from_be_bytes(bytes),
        (None, None) => (rest.iter()).fold(0, |bytes, &byte| (bytes << 8) | u64::from(byte)),
    };
    (bytes.checked_shl(8 * (8 - rest.len() as u32))).unwrap_or(0)
}

/// The length of the start that `a` and `b` have in common.
#[inline]
pub(super) fn common_len(a: &[u8], b: &[u8]) -> usize {
    const BLOCK: usize = 32;
    let blocks = a.chunks_exact(BLOCK).zip(b.chunks_exact(BLOCK));
    let mut at = BLOCK * blocks.take_while(|(a, b)| a == b).count();
    let len = a.len().min(b.len());
    while at < len {
        let difference = eight_bytes(a, at) ^ eight_bytes(b, at);
        if difference != 0 {
            return len.min(at + difference.leading_zeros() as usize / 8);
        }
        at += 8;
    }
    len
}
