//! Queues one page's requests in the server, ahead of the store's own lock.
//!
//! Waiting in the store would take a thread and perhaps a connection for each request, so one
//! busy page could starve all others.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use tokio::sync::OwnedMutexGuard;

use crate::store::PageKey;
use crate::{FastHash, lock};

#[derive(Clone, Default)]
pub(super) struct PageQueues(Arc<Mutex<HashMap<PageKey, Queue, FastHash>>>);

#[derive(Default)]
struct Queue {
    turn: Arc<tokio::sync::Mutex<()>>,
    len: usize,
}

/// A place in a page's queue, which is given up on drop.
pub(super) struct Turn {
    queues: PageQueues,
    key: PageKey,
    held: Option<OwnedMutexGuard<()>>,
}

impl PageQueues {
    pub(super) async fn wait(&self, key: PageKey) -> Turn {
        let mutex = {
            let mut queues = lock(&self.0);
            let queue = queues.entry(key).or_default();
            queue.len += 1;
            Arc::clone(&queue.turn)
        };
        // Made before waiting, so that a request which is cancelled also leaves the queue.
        let mut turn = Turn { queues: self.clone(), key, held: None };
        turn.held = Some(mutex.lock_owned().await);
        turn
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let mut queues = lock(&self.queues.0);
        if let Some(queue) = queues.get_mut(&self.key) {
            queue.len -= 1;
            if queue.len == 0 {
                queues.remove(&self.key);
            }
        }
    }
}
