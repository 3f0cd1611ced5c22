//! Slices, joins, cuts and pastes.
