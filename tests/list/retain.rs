//! Removal of many elements.
