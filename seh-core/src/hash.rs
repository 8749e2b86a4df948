//! The crate's hash tables. The hasher is fixed, so that runs repeat exactly. No order depends on it.

use core::hash::{BuildHasher, BuildHasherDefault, Hash, Hasher};

use foldhash::fast::FixedState;

pub(crate) type HashMap<K, V> = hashbrown::HashMap<K, V, BuildHasherDefault<IdHasher>>;
pub(crate) type HashSet<T> = hashbrown::HashSet<T, BuildHasherDefault<IdHasher>>;

#[inline]
pub(crate) fn hash(value: impl Hash) -> u64 {
    let mut hasher = IdHasher(0);
    value.hash(&mut hasher);
    hasher.finish()
}

/// A hasher for small keys. It mixes twice, because any single multiplication sends some evenly
/// spaced ids to the same few buckets.
#[derive(Clone, Default)]
pub(crate) struct IdHasher(u64);

/// Multiplies by 2^64 over the golden ratio, and folds the high half of the product into the low.
#[inline]
fn mix(word: u64) -> u64 {
    let product = (word as u128).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product as u64 ^ (product >> 64) as u64
}

impl Hasher for IdHasher {
    #[inline]
    fn finish(&self) -> u64 {
        mix(self.0)
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let mut hasher = FixedState::default().build_hasher();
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
        self.0 = mix(self.0 ^ word);
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }
}

/// A hasher for a `TypeId`, which is a hash already.
#[derive(Clone, Default)]
pub(crate) struct TypeIdHasher(u64);

impl Hasher for TypeIdHasher {
    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = hash((self.0, bytes));
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0 ^= word;
    }
}

/// How many entries a buffer may keep room for, however few it holds.
pub(crate) const ROOM_KEPT: usize = 64;

/// Whether a container should give back the room that it no longer uses.
pub(crate) fn is_sparse(len: usize, capacity: usize) -> bool {
    capacity > 2 * ROOM_KEPT && len < capacity / 4
}

/// Empties a map of one dispatch's changes. Clearing takes time in proportion to its capacity, so a
/// large map is shrunk.
pub(crate) fn clear<K: Eq + Hash, V>(map: &mut HashMap<K, V>) {
    if !map.is_empty() {
        map.clear();
        map.shrink_to(ROOM_KEPT);
    }
}
