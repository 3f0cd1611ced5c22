//! The methods that `Vec` and `VecDeque` have too.
