//! What the current thread has locked.
//!
//! A [`Scope`] surrounds every lock under which the user's code can run. It turns a call back
//! into the same list from a deadlock into a panic, and it puts off the elements' destructors
//! until the lock is released.

use crate::sync::thread_state;
use std::cell::{Cell, RefCell};
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// A list's address, which is stable for as long as the list is borrowed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ListId(usize);

impl ListId {
    const NONE: Self = Self(0);
    const NOT_A_LIST: Self = Self(usize::MAX);

    #[inline]
    pub(crate) fn of<L>(list: &L) -> Self {
        Self(std::ptr::from_ref(list).addr())
    }
}

/// Values whose destructors are waiting for a lock to be released.
pub(crate) type Trash = Vec<Box<dyn Send>>;

/// Has no destructor, so that lists work inside other thread-locals' destructors. Both vectors
/// give their memory back as they empty.
struct ThreadState {
    innermost: Cell<ListId>,
    outer: ManuallyDrop<RefCell<Vec<ListId>>>,
    trash: ManuallyDrop<RefCell<Trash>>,
    /// `trash.len()`, readable without a borrow on the hot path.
    trash_len: Cell<usize>,
}

thread_state! {
    static STATE: ThreadState = ThreadState {
        innermost: Cell::new(ListId::NONE),
        outer: ManuallyDrop::new(RefCell::new(Vec::new())),
        trash: ManuallyDrop::new(RefCell::new(Vec::new())),
        trash_len: Cell::new(0),
    };
}

/// Marks a list as locked by this thread. Declare it before the lock guard, so that it ends after.
pub(crate) struct Scope {
    nested: bool,
    /// Trash from here on belongs to this scope.
    trash_start: usize,
    this_thread: PhantomData<*const ()>,
}

impl Scope {
    /// Panics if this thread is inside `list` already.
    #[inline]
    pub(crate) fn enter(list: ListId) -> Self {
        forbid_reentry(list);
        Self::mark(list)
    }

    #[inline]
    fn mark(list: ListId) -> Self {
        let (previous, trash_start) =
            STATE.with(|state| (state.innermost.replace(list), state.trash_len.get()));
        let nested = previous != ListId::NONE;
        if nested {
            remember_outer(previous);
        }
        Self {
            nested,
            trash_start,
            this_thread: PhantomData,
        }
    }
}

impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        let previous = if self.nested {
            recall_outer()
        } else {
            ListId::NONE
        };
        let trash_len = STATE.with(|state| {
            state.innermost.set(previous);
            state.trash_len.get()
        });
        if trash_len > self.trash_start {
            drop(take_trash(self.trash_start));
        }
    }
}

#[cold]
fn remember_outer(list: ListId) {
    STATE.with(|state| state.outer.borrow_mut().push(list));
}

#[cold]
fn recall_outer() -> ListId {
    let last = STATE.with(|state| {
        let mut outer = state.outer.borrow_mut();
        let last = outer.pop();
        outer.shrink_to_fit();
        last
    });
    last.expect("a nested scope remembered its outer list")
}

#[cold]
fn take_trash(start: usize) -> Trash {
    STATE.with(|state| {
        state.trash_len.set(start);
        match start {
            0 => state.trash.take(),
            _ => state.trash.borrow_mut().split_off(start),
        }
    })
}

#[inline]
fn in_scope() -> bool {
    STATE.with(|state| state.innermost.get()) != ListId::NONE
}

/// Panics if taking `list`'s lock would wait for this very thread.
#[inline]
pub(crate) fn forbid_reentry(list: ListId) {
    #[cold]
    fn check(list: ListId) {
        let held = STATE
            .with(|state| state.innermost.get() == list || state.outer.borrow().contains(&list));
        assert!(
            !held,
            "chunk list re-entered: a closure such as that of `transaction`, `update` or `retain`, \
             or an element's `Clone`, `Ord`, `PartialEq` or `Hash`, called back into the list that \
             was running it under a lock, which would deadlock"
        );
    }
    if in_scope() {
        check(list);
    }
}

/// The lists that a thread has locked, for the threads that help it.
pub(crate) struct Locked(Vec<ListId>);

impl Locked {
    pub(crate) fn by_this_thread() -> Self {
        Self(STATE.with(|state| {
            let mut lists = state.outer.borrow().clone();
            lists.extend(Some(state.innermost.get()).filter(|list| *list != ListId::NONE));
            lists
        }))
    }

    /// Runs `work`, which must not unwind, as if this thread held the same locks. Returns what
    /// it discarded, for the real holder to [`adopt`].
    pub(crate) fn on_behalf(&self, work: impl FnOnce()) -> Trash {
        let start = STATE.with(|state| state.trash_len.get());
        let scopes: Vec<Scope> = self.0.iter().copied().map(Scope::mark).collect();
        work();
        let trash = take_trash(start);
        scopes.into_iter().rev().for_each(drop);
        trash
    }
}

/// Elements that an edit has removed. Dropping this drops them, though never under a list's lock.
pub(crate) type Leftovers = Loose<Box<dyn Send>>;

/// Runs `edit`, and returns what it discarded, so that the caller can finish before a destructor runs.
pub(crate) fn keeping_leftovers(edit: impl FnOnce()) -> Leftovers {
    let scope = Scope::mark(ListId::NOT_A_LIST);
    edit();
    Loose(take_trash(scope.trash_start))
}

/// Drops `trash` when this thread's innermost scope ends, or now if there is none.
pub(crate) fn adopt(trash: impl IntoIterator<Item = Box<dyn Send>>) {
    if in_scope() {
        STATE.with(|state| {
            let mut waiting = state.trash.borrow_mut();
            waiting.extend(trash);
            state.trash_len.set(waiting.len());
        });
    }
}

/// Drops `value`, but not under a list's lock.
#[inline]
pub(crate) fn discard<V: Send + 'static>(value: V) {
    if mem::needs_drop::<V>() && in_scope() {
        adopt([Box::new(value) as Box<dyn Send>]);
    }
}

/// Drops `elements`, but not under a list's lock.
#[inline]
pub(crate) fn discard_all<T: Send + 'static>(elements: Vec<T>) {
    if mem::needs_drop::<T>() && !elements.is_empty() {
        discard(elements);
    }
}

/// Lends `elements` to `edit`, which should use them up. If it panics instead, they are not dropped
/// under a lock.
#[inline]
pub(crate) fn lend<E: Send + 'static, R>(mut elements: E, edit: impl FnOnce(&mut E) -> R) -> R {
    catch_unwind(AssertUnwindSafe(|| edit(&mut elements))).unwrap_or_else(|panic| {
        discard(elements);
        resume_unwind(panic)
    })
}

/// Drops `first`, and then returns `result`. A function's own locals are dropped once its result has
/// been handed over, so a panic there would leak the result.
#[inline]
pub(crate) fn drop_then<R>(first: impl Sized, result: R) -> R {
    drop(first);
    result
}

/// Elements outside any page, which even a panic does not drop under a lock.
pub(crate) struct Loose<T: Send + 'static>(pub(crate) Vec<T>);

impl<T: Send + 'static> Loose<T> {
    pub(crate) fn into_vec(mut self) -> Vec<T> {
        mem::take(&mut self.0)
    }
}

impl<T: Send + 'static> Deref for Loose<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T: Send + 'static> DerefMut for Loose<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T: Send + 'static> Drop for Loose<T> {
    fn drop(&mut self) {
        discard_all(mem::take(&mut self.0));
    }
}
