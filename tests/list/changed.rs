//! Waiting for the next change.
