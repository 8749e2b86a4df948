//! The tags that were added to one event.

use alloc::boxed::Box;
use alloc::vec::Vec;

use hashbrown::HashTable;

use super::tag::ErasedTag;

/// This many tags are compared one by one. Later ones are found by their hashes.
const SCANNED: usize = 8;

#[derive(Default)]
pub(super) struct TagSet {
    /// In the order added.
    tags: Vec<Box<dyn ErasedTag>>,
    /// The places in `tags` of those after the first [`SCANNED`].
    later: HashTable<usize>,
    pub(super) bytes: usize,
}

impl TagSet {
    pub(super) fn iter(&self) -> impl Iterator<Item = &dyn ErasedTag> {
        self.tags.iter().map(|tag| &**tag)
    }

    pub(super) fn contains(&self, wanted: &dyn ErasedTag) -> bool {
        let is_at = |&place: &usize| (*self.tags[place]).same_tag(wanted);
        self.iter().take(SCANNED).any(|tag| tag.same_tag(wanted))
            || !self.later.is_empty() && self.later.find(wanted.fingerprint(), is_at).is_some()
    }

    pub(super) fn insert(&mut self, tag: impl ErasedTag) {
        if self.contains(&tag) {
            return;
        }
        if self.tags.len() >= SCANNED {
            let hash_at = |&place: &usize| (*self.tags[place]).fingerprint();
            self.later.insert_unique(tag.fingerprint(), self.tags.len(), hash_at);
        }
        self.bytes += size_of_val(&tag) + size_of::<(Box<dyn ErasedTag>, usize)>();
        self.tags.push(Box::new(tag));
    }
}
