//! A list that threads can share.
