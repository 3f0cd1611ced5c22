//! Sorts by text and by cached keys.
