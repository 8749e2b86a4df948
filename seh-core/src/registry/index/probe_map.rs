//! A hash map with linear probing, for the two look-ups that every event makes.
//!
//! Under callgrind, a look-up by target takes about 18 instructions against hashbrown's 31. It also
//! reads one cache line, where hashbrown reads two.

use alloc::boxed::Box;
use core::hash::{Hash, Hasher};
use core::hint::cold_path;
use core::{iter, mem};

use rustc_hash::FxHasher;

/// 2^64 over the golden ratio. Its multiples spread any run of ids so evenly that few collide.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// Up to this many entries, a map is kept over half empty. Past it, memory matters more.
const SMALL: usize = 1024;

#[derive(Clone)]
pub(crate) struct ProbeMap<K, V> {
    /// No empty one lies between an entry and its home, and unless there are none, one is empty.
    buckets: Box<[Option<(K, V)>]>,
    len: usize,
}

impl<K: Copy + Eq + Hash, V> ProbeMap<K, V> {
    pub(crate) fn new() -> Self {
        Self { buckets: Box::default(), len: 0 }
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: K) -> Option<&V> {
        let mut place = self.home(key);
        loop {
            let (found, value) = self.buckets.get(place)?.as_ref()?;
            if *found == key {
                return Some(value);
            }
            cold_path();
            place = self.after(place);
        }
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, key: K) -> Option<&mut V> {
        let place = self.place_for(key);
        self.buckets.get_mut(place)?.as_mut().map(|(_, value)| value)
    }

    #[inline]
    pub(crate) fn get_or_insert_with(&mut self, key: K, new: impl FnOnce() -> V) -> &mut V {
        let place = self.place_for(key);
        if !matches!(self.buckets.get(place), Some(Some(_))) {
            return self.insert(key, new());
        }
        &mut self.buckets[place].as_mut().expect("it was just found").1
    }

    /// Adds an entry whose key is new.
    #[inline(never)]
    pub(crate) fn insert(&mut self, key: K, value: V) -> &mut V {
        self.len += 1;
        let gaps = self.len / 4 + self.len.min(SMALL);
        if self.buckets.len() < self.len + gaps {
            self.grow(self.len + gaps + gaps * 3 / 2 + 2);
        }
        let bucket = &mut self.buckets[self.place_for(key)];
        debug_assert!(bucket.is_none(), "the key is new");
        &mut bucket.insert((key, value)).1
    }

    fn grow(&mut self, size: usize) {
        let empty = iter::repeat_with(|| None).take(size).collect();
        for (key, value) in mem::replace(&mut self.buckets, empty).into_iter().flatten() {
            self.buckets[self.place_for(key)] = Some((key, value));
        }
    }

    pub(crate) fn remove(&mut self, key: K) -> Option<V> {
        let mut gap = self.place_for(key);
        let (_, value) = self.buckets.get_mut(gap)?.take()?;
        self.len -= 1;
        // Each entry that had to step over the gap moves back into it.
        let mut place = self.after(gap);
        while let Some((key, _)) = &self.buckets[place] {
            // Wrapping keeps the order of two distances, whatever the map's size.
            if place.wrapping_sub(self.home(*key)) >= place.wrapping_sub(gap) {
                self.buckets.swap(gap, place);
                gap = place;
            }
            place = self.after(place);
        }
        debug_assert!(self.get(key).is_none(), "a key has one entry");
        Some(value)
    }

    /// The bucket that holds `key`, or else the empty one that would.
    #[inline]
    fn place_for(&self, key: K) -> usize {
        let mut place = self.home(key);
        while let Some(Some((found, _))) = self.buckets.get(place)
            && *found != key
        {
            place = self.after(place);
        }
        place
    }

    /// Where the search for `key` begins.
    #[inline(always)]
    fn home(&self, key: K) -> usize {
        let mut hasher = GoldenHasher(0);
        key.hash(&mut hasher);
        ((u128::from(hasher.finish()) * self.buckets.len() as u128) >> 64) as usize
    }

    #[inline(always)]
    fn after(&self, place: usize) -> usize {
        if place + 1 == self.buckets.len() { 0 } else { place + 1 }
    }
}

/// Multiplies each word of a key in by [`GOLDEN`], so that the high bits are the best.
struct GoldenHasher(u64);

impl Hasher for GoldenHasher {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        let mut hasher = FxHasher::default();
        hasher.write(bytes);
        self.write_u64(hasher.finish());
    }

    fn write_u8(&mut self, word: u8) {
        self.write_u64(word.into());
    }

    fn write_u16(&mut self, word: u16) {
        self.write_u64(word.into());
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = self.0.rotate_left(32).wrapping_add(word).wrapping_mul(GOLDEN);
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeMap;

    use super::*;

    #[test]
    fn it_agrees_with_a_btree_map() {
        for seed in 0..60 {
            let mut rng = fastrand::Rng::with_seed(seed);
            // Few random keys, so that they collide, wrap round and come back.
            let keys: Box<[u64]> = (0..rng.usize(1..60)).map(|_| rng.u64(..)).collect();
            let (mut map, mut model) = (ProbeMap::new(), BTreeMap::new());
            for value in 0..500 {
                let key = keys[rng.usize(..keys.len())];
                if rng.u8(..3) == 0 {
                    assert_eq!(map.remove(key), model.remove(&key));
                } else if model.insert(key, value).is_some() {
                    *map.get_mut(key).unwrap() = value;
                } else {
                    assert_eq!(map.get_mut(key), None);
                    map.get_or_insert_with(key, || value);
                }
                assert!(keys.iter().all(|&key| map.get(key) == model.get(&key)), "seed {seed}");
                assert_eq!(map.len, model.len());
            }
        }
    }
}
