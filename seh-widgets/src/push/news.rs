//! What one server knows of when each topic last changed, and who waits to hear of it.
//!
//! Nothing is queued for a listener. It is only woken, and then asks what has changed since its
//! [`Mark`]. So catching up after a reconnect is the same as hearing live news.

use std::collections::HashMap;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use tokio::sync::Notify;

use crate::page::format::Mark;
use crate::{FastHash, lock, random_bytes};

/// About 2 MiB. When more topics than this have changed, all are forgotten and count as changed.
const MAX_REMEMBERED: usize = 100_000;

/// Topics are known by their hashes. A collision would only cause a needless event.
type TopicHash = u64;

pub(crate) struct News {
    /// Drawn for each run, since the counts of two servers cannot be compared.
    server: u64,
    /// How many changes have arrived. It grows only while `state` is locked.
    count: AtomicU64,
    listeners_made: AtomicU64,
    hasher: FastHash,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    changed_at: HashMap<TopicHash, u64, FastHash>,
    all_changed_at: u64,
    listeners: HashMap<TopicHash, HashMap<u64, Arc<Notify>, FastHash>, FastHash>,
}

impl News {
    pub(super) fn new() -> Self {
        let (count, listeners_made, hasher, state) = Default::default();
        Self { server: u64::from_ne_bytes(random_bytes()), count, listeners_made, hasher, state }
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark { server: self.server, count: self.count.load(Ordering::SeqCst) }
    }

    /// True also where this server cannot tell.
    pub(crate) fn has_changed(&self, topic: &str, since: Mark) -> bool {
        let state = lock(&self.state);
        let changed_at = state.changed_at.get(&self.hasher.hash_one(topic));
        since.server != self.server || since.count < *changed_at.unwrap_or(&state.all_changed_at)
    }

    pub(super) fn changed(&self, topic: &str) {
        let topic = self.hasher.hash_one(topic);
        let mut state = lock(&self.state);
        let earlier = self.count.fetch_add(1, Ordering::SeqCst);
        if state.changed_at.len() >= MAX_REMEMBERED {
            state.changed_at.clear();
            state.all_changed_at = earlier;
        }
        state.changed_at.insert(topic, earlier + 1);
        state
            .listeners
            .get(&topic)
            .into_iter()
            .flat_map(HashMap::values)
            .for_each(|it| it.notify_one());
    }

    pub(super) fn all_changed(&self) {
        let mut state = lock(&self.state);
        state.changed_at.clear();
        state.all_changed_at = self.count.fetch_add(1, Ordering::SeqCst) + 1;
        state.listeners.values().flat_map(HashMap::values).for_each(|it| it.notify_one());
    }

    pub(crate) fn listener(&self) -> Listener<'_> {
        let id = self.listeners_made.fetch_add(1, Ordering::Relaxed);
        Listener { news: self, id, topics: Vec::new(), wake: Arc::default() }
    }
}

pub(crate) struct Listener<'a> {
    news: &'a News,
    id: u64,
    topics: Vec<TopicHash>,
    wake: Arc<Notify>,
}

impl Listener<'_> {
    /// Replaces the topics that wake this listener.
    pub(crate) fn listen_to<'t>(&mut self, topics: impl IntoIterator<Item = &'t str>) {
        let topics = topics.into_iter().map(|topic| self.news.hasher.hash_one(topic)).collect();
        let listeners = &mut lock(&self.news.state).listeners;
        for topic in std::mem::replace(&mut self.topics, topics) {
            if let Some(of_topic) = listeners.get_mut(&topic) {
                of_topic.remove(&self.id);
                if of_topic.is_empty() {
                    listeners.remove(&topic);
                }
            }
        }
        for &topic in &self.topics {
            listeners.entry(topic).or_default().insert(self.id, Arc::clone(&self.wake));
        }
    }

    /// Returns at once if a topic has changed since the last call.
    pub(crate) async fn woken(&self) {
        self.wake.notified().await;
    }
}

impl Drop for Listener<'_> {
    fn drop(&mut self) {
        self.listen_to([]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_forgotten_change_still_counts_and_memory_stays_bounded() {
        let news = News::new();
        let before = news.mark();
        news.changed("first");
        assert!(news.has_changed("first", before) && !news.has_changed("other", before));
        (0..MAX_REMEMBERED).for_each(|topic| news.changed(&topic.to_string()));
        assert!(news.has_changed("first", before) && !news.has_changed("first", news.mark()));
        assert_eq!(lock(&news.state).changed_at.len(), 1);
    }

    #[test]
    fn a_dropped_listener_leaves_nothing_behind() {
        let news = News::new();
        news.listener().listen_to(["a", "b", "a"]);
        assert!(lock(&news.state).listeners.is_empty());
    }
}
