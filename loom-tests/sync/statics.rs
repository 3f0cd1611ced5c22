//! Statics and thread-locals that begin afresh in each execution.
//!
//! loom's own order their first use before all others, and drop a thread's only after its `join`.

use super::checker::thread::{ThreadId, current};
use std::any::Any;
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr;
use std::rc::Rc;

struct Entry {
    /// `None` for a global.
    thread: Option<ThreadId>,
    /// The address of the static.
    key: usize,
    /// `None` once it has been dropped.
    value: Option<Rc<dyn Any>>,
    has_destructor: bool,
}

std::thread_local! {
    /// Never dropped with the real thread: after a failure, loom is no longer there to be called.
    static ENTRIES: ManuallyDrop<RefCell<Vec<Entry>>> =
        const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

fn with_entries<R>(edit: impl FnOnce(&mut Vec<Entry>) -> R) -> R {
    ENTRIES.with(|entries| edit(&mut entries.borrow_mut()))
}

fn find_or_make<T: 'static>(thread: Option<ThreadId>, make: &fn() -> T) -> Option<Rc<T>> {
    let key = ptr::from_ref(make).addr();
    let value = with_entries(|entries| {
        for entry in entries.iter() {
            if entry.key == key && entry.thread == thread {
                return entry.value.clone();
            }
        }
        let value = Some(Rc::new(make()) as Rc<dyn Any>);
        entries.push(Entry {
            thread,
            key,
            value,
            has_destructor: std::mem::needs_drop::<T>(),
        });
        entries.last()?.value.clone()
    });
    value?.downcast().ok()
}

/// Its first use must come before the model's threads begin, or loom reports a race.
pub(crate) struct Global<T>(pub(crate) fn() -> T);

impl<T: 'static> Deref for Global<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: `ENTRIES` keeps the value until the execution ends.
        unsafe { &*Rc::as_ptr(&find_or_make(None, &self.0).unwrap()) }
    }
}

pub(crate) struct Local<T>(pub(crate) fn() -> T);

pub(crate) struct Dropped;

impl<T> Local<T> {
    pub(crate) fn try_with<R>(&'static self, look: impl FnOnce(&T) -> R) -> Result<R, Dropped> {
        let value = find_or_make(Some(current().id()), &self.0).ok_or(Dropped)?;
        Ok(look(&value))
    }

    /// The library calls this only for values without a destructor, which never go.
    pub(crate) fn with<R>(&'static self, look: impl FnOnce(&T) -> R) -> R {
        self.try_with(look).ok().expect("the thread is running")
    }
}

macro_rules! global_state {
    (static $name:ident: $ty:ty = $value:expr;) => {
        static $name: $crate::sync::statics::Global<$ty> = $crate::sync::statics::Global(|| $value);
    };
}
pub(crate) use global_state;

macro_rules! thread_state {
    (static $name:ident: $ty:ty = $value:expr;) => {
        static $name: $crate::sync::statics::Local<$ty> = $crate::sync::statics::Local(|| $value);
    };
}
pub(crate) use thread_state;

pub(super) struct Locals(Vec<Entry>);

/// Leaves this thread as if it had only just begun.
pub(super) fn take_locals() -> Locals {
    let me = Some(current().id());
    with_entries(|entries| Locals(entries.extract_if(.., |entry| entry.thread == me).collect()))
}

impl Locals {
    /// `heir` must not have run yet.
    pub(super) fn give_to(mut self, heir: ThreadId) {
        (self.0.iter_mut()).for_each(|entry| entry.thread = Some(heir));
        with_entries(|entries| entries.append(&mut self.0));
    }
}

/// Runs the destructors of this thread's locals, as its exit does.
pub(crate) fn drop_locals() {
    let me = Some(current().id());
    let locals: Vec<_> = with_entries(|entries| {
        let mine = entries
            .iter_mut()
            .filter(|entry| entry.thread == me && entry.has_destructor);
        mine.map(|entry| entry.value.take()).collect()
    });
    drop(locals);
}

pub(super) fn drop_all() {
    // The locals go first, since their destructors use the globals.
    let is_local = |entry: &mut Entry| entry.thread.is_some();
    drop(with_entries(|entries| {
        Vec::from_iter(entries.extract_if(.., is_local))
    }));
    drop(with_entries(std::mem::take));
}
