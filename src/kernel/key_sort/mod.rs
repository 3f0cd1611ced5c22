//! Finds the stable order of keys, without moving them.
//!
//! A sort of strings spends its time following pointers. This one packs the start of each key, and
//! the key's place, into one `u64`, and gives those *words* to the integer sort. The keys "pear" and
//! "plum" get different words, and are not read again. "pineapple juice" and "pineapple jam" may
//! get equal starts, which is a *tie*. Those are sorted in another round, by what follows the start
//! that they share.

mod alphabets;
mod integers;
mod pivot;
mod text;
mod words;

pub(super) use integers::sort_integers;
pub(super) use text::sort_text;
pub(super) use words::Layout;
