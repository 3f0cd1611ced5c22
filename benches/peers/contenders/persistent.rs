//! imbl's persistent vector, whose clones share their nodes. Insertions slow its later reads, so
//! it is left fresh, and at its best, where the backends are edited first.

use super::*;

pub type Imbl<T> = imbl::Vector<T>;

impl<T: Element> Contender for Imbl<T> {
    type Item = T;

    fn name() -> String {
        "imbl::Vector".into()
    }

    fn build(values: Vec<T>) -> Self {
        values.into_iter().collect()
    }

    fn contents(&self) -> Vec<T> {
        self.iter().cloned().collect()
    }
}

impl<T: Element> Get for Imbl<T> {
    #[inline]
    fn digest_at(&self, index: usize) -> u64 {
        self[index].digest()
    }
}

impl<T: Element> Set for Imbl<T> {
    #[inline]
    fn replace_at(&mut self, index: usize, value: T) -> T {
        self.set(index, value)
    }
}

impl<T: Element> Edit for Imbl<T> {
    #[inline]
    fn insert_at(&mut self, index: usize, value: T) {
        self.insert(index, value);
    }

    #[inline]
    fn take_at(&mut self, index: usize) -> T {
        self.remove(index)
    }
}

impl<T: Element> Push for Imbl<T> {
    #[inline]
    fn push_back(&mut self, value: T) {
        Imbl::push_back(self, value);
    }
}

impl<T: Element> Queue for Imbl<T> {
    #[inline]
    fn take_front(&mut self) -> T {
        self.pop_front().expect("not empty")
    }
}

impl<T: Element> Walk for Imbl<T> {
    fn add_up_digests(&self) -> u64 {
        add_up(self)
    }
}
