//! A hash table with linear probing, for the two look-ups that dispatch makes most.
//!
//! An item is found in the first cache line read, in half the instructions that a `HashTable` takes.
//! Ids are often consecutive, so a table keeps them in order until two want the same bucket.

use alloc::boxed::Box;
use core::hash::{Hash, Hasher};
use core::{iter, mem};

use rustc_hash::FxHasher;

/// 2^64 over the golden ratio. Its multiples spread any run of ids so evenly that few collide.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// Up to this many items, a scattered table is kept over half empty. Past it, memory matters more.
const SMALL: usize = 1024;

pub(super) trait Keyed {
    type Key: Copy + Eq + Hash;

    fn key(&self) -> Self::Key;
}

#[derive(Clone)]
pub(super) struct ProbeTable<T> {
    /// No empty one lies between an item and its home.
    buckets: Box<[Option<T>]>,
    /// How far apart consecutive ids lie, as a fraction of the table over 2^64: one bucket while
    /// every item is at home, and otherwise [`GOLDEN`].
    stride: u64,
    len: usize,
}

/// A table, borrowed for looking up.
pub(super) struct Buckets<'a, T> {
    buckets: &'a [Option<T>],
    stride: u64,
}

impl<'a, T: Keyed> Buckets<'a, T> {
    pub(super) const NONE: Self = Self { buckets: &[], stride: 0 };

    #[inline(always)]
    pub(super) fn get(&self, key: T::Key) -> Option<&'a T> {
        let item = self.buckets.get(self.home(key))?.as_ref()?;
        if item.key() == key { Some(item) } else { Self::search(self.buckets, self.stride, key) }
    }

    /// Takes the table in pieces, so that they can stay in registers.
    #[cold]
    #[inline(never)]
    fn search(buckets: &'a [Option<T>], stride: u64, key: T::Key) -> Option<&'a T> {
        buckets[Self { buckets, stride }.position(key)?].as_ref()
    }

    #[inline]
    fn position(&self, key: T::Key) -> Option<usize> {
        let mut at = self.home(key);
        while self.buckets.get(at)?.as_ref()?.key() != key {
            if self.is_in_order() {
                return None;
            }
            at = self.after(at);
        }
        Some(at)
    }

    /// Where the search for `key` begins.
    #[inline(always)]
    fn home(&self, key: T::Key) -> usize {
        let mut word = Word(0);
        key.hash(&mut word);
        ((u128::from(word.0.wrapping_mul(self.stride)) * self.buckets.len() as u128) >> 64) as usize
    }

    #[inline(always)]
    fn after(&self, at: usize) -> usize {
        if at + 1 == self.buckets.len() { 0 } else { at + 1 }
    }

    /// If so, a search must not go past an item's home: the next gap may be far away.
    #[inline(always)]
    fn is_in_order(&self) -> bool {
        self.stride != GOLDEN
    }
}

impl<T: Keyed> ProbeTable<T> {
    pub(super) fn new() -> Self {
        Self { buckets: Box::default(), stride: 0, len: 0 }
    }

    #[inline(always)]
    pub(super) fn buckets(&self) -> Buckets<'_, T> {
        Buckets { buckets: &self.buckets, stride: self.stride }
    }

    pub(super) fn get_mut(&mut self, key: T::Key) -> Option<&mut T> {
        let at = self.buckets().position(key)?;
        self.buckets[at].as_mut()
    }

    /// Adds an item whose key is new.
    pub(super) fn insert(&mut self, item: T) -> &mut T {
        self.len += 1;
        let spare = if self.buckets().is_in_order() { 0 } else { self.gaps() };
        if self.buckets.len() < self.len + spare {
            let size = self.len + self.len / 2 + 8;
            self.rebuild(size, u64::MAX / size as u64 + 1);
        }
        self.place(item)
    }

    /// How many empty buckets keep searches short, once items are scattered.
    fn gaps(&self) -> usize {
        self.len / 4 + self.len.min(SMALL)
    }

    fn place(&mut self, item: T) -> &mut T {
        let mut at = self.buckets().home(item.key());
        while self.buckets[at].is_some() {
            if self.buckets().is_in_order() {
                self.rebuild(self.len + 2 * self.gaps() + 8, GOLDEN);
                return self.place(item);
            }
            at = self.buckets().after(at);
        }
        self.buckets[at].insert(item)
    }

    fn rebuild(&mut self, size: usize, stride: u64) {
        self.stride = stride;
        let empty = iter::repeat_with(|| None).take(size).collect();
        for item in mem::replace(&mut self.buckets, empty).into_iter().flatten() {
            self.place(item);
        }
    }

    pub(super) fn remove(&mut self, key: T::Key) -> Option<T> {
        let mut gap = self.buckets().position(key)?;
        let removed = self.buckets[gap].take();
        self.len -= 1;
        if self.buckets().is_in_order() {
            return removed;
        }
        // Each item that had to step over the gap moves back into it.
        let mut at = self.buckets().after(gap);
        while let Some(item) = &self.buckets[at] {
            // Wrapping keeps the order of two distances, whatever the table's size.
            if at.wrapping_sub(self.buckets().home(item.key())) >= at.wrapping_sub(gap) {
                self.buckets.swap(gap, at);
                gap = at;
            }
            at = self.buckets().after(at);
        }
        removed
    }
}

/// A key as one word. An integer stays as it is.
struct Word(u64);

impl Hasher for Word {
    fn finish(&self) -> u64 {
        self.0
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let mut hasher = FxHasher::default();
        hasher.write(bytes);
        self.write_u64(hasher.finish());
    }

    #[inline]
    fn write_u8(&mut self, word: u8) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u16(&mut self, word: u16) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0 = self.0.wrapping_mul(GOLDEN).rotate_left(32).wrapping_add(word);
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }
}
