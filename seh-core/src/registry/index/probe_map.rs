//! A hash map with linear probing, for the two look-ups that every event makes.
//!
//! With hashbrown in its place, `truce` takes 4% longer, and `plain` 20%.

use alloc::boxed::Box;
use core::hash::{Hash, Hasher};
use core::hint::cold_path;
use core::marker::PhantomData;
use core::{iter, mem};

use crate::hash::{IdHasher, ROOM_KEPT};

/// Up to this many entries, a map is kept over half empty. Past it, memory matters more.
const SMALL: usize = 1024;

#[derive(Clone)]
pub(super) struct ProbeMap<K, V, H = IdHasher> {
    /// Linear probing, with no tombstones. If there are any buckets, at least one is empty.
    buckets: Box<[Option<(K, V)>]>,
    len: usize,
    hasher: PhantomData<H>,
}

impl<K: Copy + Eq + Hash, V, H: Hasher + Default> ProbeMap<K, V, H> {
    pub(super) fn new() -> Self {
        Self { buckets: Box::default(), len: 0, hasher: PhantomData }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[cfg(debug_assertions)]
    pub(super) fn values(&self) -> impl Iterator<Item = &V> {
        self.buckets.iter().flatten().map(|(_, value)| value)
    }

    #[inline]
    pub(super) fn get(&self, key: K) -> Option<&V> {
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
    pub(super) fn get_mut(&mut self, key: K) -> Option<&mut V> {
        let place = self.place_for(key);
        self.buckets.get_mut(place)?.as_mut().map(|(_, value)| value)
    }

    #[inline]
    pub(super) fn get_or_insert_with(&mut self, key: K, new: impl FnOnce() -> V) -> &mut V {
        let place = self.place_for(key);
        if !matches!(self.buckets.get(place), Some(Some(_))) {
            return self.insert(key, new());
        }
        &mut self.buckets[place].as_mut().expect("it was just found").1
    }

    /// Adds an entry whose key is new.
    pub(super) fn insert(&mut self, key: K, value: V) -> &mut V {
        self.len += 1;
        if self.buckets.len() < self.len + self.least_gaps() {
            self.resize();
        }
        let bucket = &mut self.buckets[self.place_for(key)];
        debug_assert!(bucket.is_none(), "the key is new");
        &mut bucket.insert((key, value)).1
    }

    fn least_gaps(&self) -> usize {
        self.len / 4 + self.len.min(SMALL)
    }

    /// Gives the map a size that suits its length, with room to grow.
    #[cold]
    fn resize(&mut self) {
        let size = self.len + self.least_gaps() * 5 / 2 + 2;
        let empty = iter::repeat_with(|| None).take(size).collect();
        for (key, value) in mem::replace(&mut self.buckets, empty).into_iter().flatten() {
            self.buckets[self.place_for(key)] = Some((key, value));
        }
    }

    pub(super) fn remove(&mut self, key: K) -> Option<V> {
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
        if self.buckets.len() > ROOM_KEPT.max(self.len * 16) {
            self.resize();
        }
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
    #[inline]
    fn home(&self, key: K) -> usize {
        let mut hasher = H::default();
        key.hash(&mut hasher);
        ((hasher.finish() as u128).wrapping_mul(self.buckets.len() as u128) >> 64) as usize
    }

    #[inline]
    fn after(&self, place: usize) -> usize {
        if place + 1 == self.buckets.len() { 0 } else { place + 1 }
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
            let (mut map, mut model) = (ProbeMap::<_, _>::new(), BTreeMap::new());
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

    /// The buckets that a search reads, on average, for each key that is in the map.
    fn mean_probes<K: Copy + Eq + Hash>(keys: impl Iterator<Item = K> + Clone) -> f64 {
        let mut map = ProbeMap::<_, _>::new();
        keys.clone().for_each(|key| *map.insert(key, ()) = ());
        let size = map.buckets.len();
        let probes = keys.map(|key| (map.place_for(key) + size - map.home(key)) % size + 1);
        probes.sum::<usize>() as f64 / map.len as f64
    }

    #[test]
    fn evenly_spaced_ids_collide_no_more_than_random_ones() {
        let fibonacci = iter::successors(Some((1, 2)), |&(a, b): &(u64, u64)| Some((b, a + b)));
        let strides = (fibonacci.map(|(stride, _)| stride).take(65))
            .chain((0..52).map(|shift| 1 << shift))
            .chain((1..16).map(|digits| 10_u64.pow(digits)));
        for stride in strides {
            for count in [300, 3_000] {
                let random = mean_probes((0..count).map(|it| fastrand::Rng::with_seed(it).u64(..)));
                let ids = (0..count).map(|nth| nth * stride);
                for probes in [mean_probes(ids.clone()), mean_probes(ids.map(|id| (7_u32, id)))] {
                    assert!(probes < random * 1.5, "{probes} at {stride}, {random} at random");
                }
            }
        }
    }
}
