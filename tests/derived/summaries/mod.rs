//! What a `Summary` answers, and what it costs, on both backends.

mod costs;
mod model;
mod odd_cases;
mod trail;
