//! What must not compile. Each case follows a twin that does.
//!
//! An element must be `Send`:
//! ```
//! chunk_list::CoarseList::from(vec![std::sync::Arc::new(1)]);
//! chunk_list::EpochList::from(vec![std::sync::Arc::new(1)]);
//! ```
//! ```compile_fail
//! chunk_list::CoarseList::from(vec![std::rc::Rc::new(1)]);
//! ```
//! ```compile_fail
//! chunk_list::EpochList::from(vec![std::rc::Rc::new(1)]);
//! ```
//!
//! It must be `Sync`:
//! ```
//! chunk_list::CoarseList::<Option<u8>>::new();
//! chunk_list::EpochList::<Option<u8>>::new();
//! ```
//! ```compile_fail
//! chunk_list::CoarseList::<std::cell::Cell<u8>>::new();
//! ```
//! ```compile_fail
//! chunk_list::EpochList::<std::cell::Cell<u8>>::new();
//! ```
//!
//! No type that holds or lends elements crosses threads unless they can:
//! ```
//! fn crosses<T: Send + Sync>() {}
//! crosses::<chunk_list::CoarseList<u8>>();
//! crosses::<chunk_list::EpochList<u8>>();
//! crosses::<chunk_list::Snapshot<u8>>();
//! crosses::<chunk_list::Iter<'_, u8>>();
//! crosses::<chunk_list::Slices<'_, u8>>();
//! crosses::<chunk_list::ParIter<'_, u8>>();
//! ```
//! ```compile_fail
//! fn sends<T: Send>() {}
//! sends::<chunk_list::CoarseList<std::cell::Cell<u8>>>();
//! ```
//! ```compile_fail
//! fn shares<T: Sync>() {}
//! shares::<chunk_list::EpochList<std::cell::Cell<u8>>>();
//! ```
//! ```compile_fail
//! fn sends<T: Send>() {}
//! sends::<chunk_list::Snapshot<std::cell::Cell<u8>>>();
//! ```
//! ```compile_fail
//! fn sends<T: Send>() {}
//! sends::<chunk_list::Iter<'_, std::cell::Cell<u8>>>();
//! ```
//! ```compile_fail
//! fn sends<T: Send>() {}
//! sends::<chunk_list::Slices<'_, std::rc::Rc<u8>>>();
//! ```
//! ```compile_fail
//! fn sends<T: Send>() {}
//! sends::<chunk_list::ParIter<'_, std::rc::Rc<u8>>>();
//! ```
//!
//! A borrow ends before its snapshot does:
//! ```
//! # use chunk_list::prelude::*;
//! let snapshot = EpochList::from(vec![1]).snapshot();
//! let first = snapshot.get(0);
//! assert!(first.is_some());
//! drop(snapshot);
//! ```
//! ```compile_fail
//! # use chunk_list::prelude::*;
//! let snapshot = EpochList::from(vec![1]).snapshot();
//! let first = snapshot.get(0);
//! drop(snapshot);
//! assert!(first.is_some());
//! ```
//!
//! A borrow does not leave `with`:
//! ```
//! # use chunk_list::prelude::*;
//! CoarseList::from(vec![1]).with(0, |element| *element);
//! ```
//! ```compile_fail
//! # use chunk_list::prelude::*;
//! CoarseList::from(vec![1]).with(0, |element| element);
//! ```
//!
//! The backends' primitives are out of reach, and so the trait is sealed:
//! ```
//! fn read(list: &impl chunk_list::ChunkList<u8>) { list.get(0); }
//! ```
//! ```compile_fail
//! fn read(list: &impl chunk_list::ChunkList<u8>) { list.backend_get(0); }
//! ```
//! ```compile_fail
//! struct Mine;
//! impl chunk_list::ChunkList<u8> for Mine {}
//! ```
//!
//! A transaction stays on its thread:
//! ```
//! fn is_sized<T>() {}
//! is_sized::<chunk_list::Transaction<'_, u8>>();
//! ```
//! ```compile_fail
//! fn sends<T: Send>() {}
//! sends::<chunk_list::Transaction<'_, u8>>();
//! ```
