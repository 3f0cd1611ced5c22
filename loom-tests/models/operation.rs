//! The operations that the models race, and what a `Vec` answers to each.

use super::element::Item;
use crate::list::{ChunkList, ChunkListExt};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Op {
    Get(usize),
    With(usize),
    Last,
    Len,
    IndexOf(u32),
    Snapshot,
    Push(u32),
    Add(u32),
    Set(usize, u32),
    /// Multiplies by 3 and adds this, so that two updates do not commute.
    Update(usize, u32),
    Insert(usize, u32),
    RemoveAt(usize),
    Pop,
    Remove(u32),
    RemoveAll(u32),
    Sort,
    Resize(usize),
    Clear,
    /// Replaces two elements with this one.
    Splice(usize, u32),
    Swap(usize, usize),
    Append(u32),
    PushIfAbsent(u32),
    InsertSorted(u32),
    TakeAll,
    Reclaim,
}

/// Any result, as numbers. `None` and `Err` are empty.
pub(super) type Answer = Vec<u32>;

fn values<T: Item>(elements: impl IntoIterator<Item = T>) -> Answer {
    elements
        .into_iter()
        .map(|element| element.value())
        .collect()
}

fn indices(indices: impl IntoIterator<Item = usize>) -> Answer {
    indices.into_iter().map(|index| index as u32).collect()
}

fn silent(operation: impl FnOnce()) -> Answer {
    operation();
    Answer::new()
}

impl Op {
    pub(super) fn on_list<T: Item>(self, list: &dyn ChunkList<T>) -> Answer {
        match self {
            Self::Get(index) => values(list.get(index)),
            Self::With(index) => values(list.with(index, T::value)),
            Self::Last => values(list.last()),
            Self::Len => indices([list.len()]),
            Self::IndexOf(value) => indices(list.index_of(&T::new(value))),
            Self::Snapshot => list.snapshot().iter().map(T::value).collect(),
            Self::Push(value) => indices([list.push(T::new(value))]),
            Self::Add(value) => indices([list.add(T::new(value))]),
            Self::Set(index, value) => values(list.set(index, T::new(value)).ok()),
            Self::Update(index, more) => {
                values(list.update(index, |old| T::new(old.value() * 3 + more)))
            }
            Self::Insert(index, value) => {
                indices(list.insert(index, T::new(value)).ok().map(|()| index))
            }
            Self::RemoveAt(index) => values(list.remove_at(index)),
            Self::Pop => values(list.pop()),
            Self::Remove(value) => values(list.remove(&T::new(value))),
            Self::RemoveAll(value) => indices([list.remove_all(&T::new(value))]),
            Self::Sort => silent(|| list.sort()),
            Self::Resize(size) => silent(|| list.set_chunk_size(size)),
            Self::Clear => silent(|| list.clear()),
            Self::Splice(at, value) => values(
                list.splice(at..at + 2, vec![T::new(value)])
                    .unwrap_or_default(),
            ),
            Self::Swap(a, b) => indices(list.swap(a, b).ok().map(|()| a)),
            Self::Append(value) => indices(list.append(vec![T::new(value), T::new(value + 1)])),
            Self::PushIfAbsent(value) => indices(list.push_if_absent(T::new(value)).ok()),
            Self::InsertSorted(value) => indices([list.insert_sorted(T::new(value))]),
            Self::TakeAll => values(list.take_all()),
            Self::Reclaim => silent(|| list.reclaim()),
        }
    }

    /// `gap` is the end of the first chunk with room, which a `Vec` cannot know.
    pub(super) fn on_vec(self, vec: &mut Vec<u32>, gap: usize) -> Answer {
        let len = vec.len();
        let find = |vec: &[u32], value| vec.iter().position(|&element| element == value);
        let insert = |vec: &mut Vec<u32>, index, value| {
            vec.insert(index, value);
            index
        };
        match self {
            Self::Get(index) | Self::With(index) => values(vec.get(index).copied()),
            Self::Last => values(vec.last().copied()),
            Self::Len => indices([len]),
            Self::IndexOf(value) => indices(find(vec, value)),
            Self::Snapshot => vec.clone(),
            Self::Push(value) => indices([insert(vec, len, value)]),
            Self::Add(value) => indices([insert(vec, gap, value)]),
            Self::Set(index, value) => {
                values(vec.get_mut(index).map(|old| std::mem::replace(old, value)))
            }
            Self::Update(index, more) => values(
                vec.get_mut(index)
                    .map(|old| std::mem::replace(old, *old * 3 + more)),
            ),
            Self::Insert(index, value) => {
                indices((index <= len).then(|| insert(vec, index, value)))
            }
            Self::RemoveAt(index) => values((index < len).then(|| vec.remove(index))),
            Self::Pop => values(vec.pop()),
            Self::Remove(value) => values(find(vec, value).map(|index| vec.remove(index))),
            Self::RemoveAll(value) => {
                indices([vec.extract_if(.., |element| *element == value).count()])
            }
            Self::Sort => silent(|| vec.sort()),
            Self::Resize(_) | Self::Reclaim => Answer::new(),
            Self::Clear => silent(|| vec.clear()),
            Self::Splice(at, value) if at + 2 <= len => vec.splice(at..at + 2, [value]).collect(),
            Self::Splice(..) => Answer::new(),
            Self::Swap(a, b) => indices((a.max(b) < len).then(|| vec.swap(a, b)).map(|()| a)),
            Self::Append(value) => {
                indices([insert(vec, len, value), insert(vec, len + 1, value + 1)])
            }
            Self::PushIfAbsent(value) => {
                indices(find(vec, value).is_none().then(|| insert(vec, len, value)))
            }
            Self::InsertSorted(value) => indices([insert(
                vec,
                vec.partition_point(|&other| other <= value),
                value,
            )]),
            Self::TakeAll => std::mem::take(vec),
        }
    }
}
