//! Values that a reader derives from snapshots, and brings up to date at the cost of what differs.

mod parts;
mod patch;
mod ranking;
mod summary;
mod views;

pub use patch::{Patch, WrongLength};
pub use ranking::Ranking;
pub use summary::Summary;
pub use views::{FilteredView, SortedView};
