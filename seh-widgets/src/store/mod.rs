//! Where the state of live pages is kept.
//!
//! | Store | Feature | Survives a restart | Shared by servers |
//! |---|---|---|---|
//! | [`MemoryStore`], the default | | no | no |
//! | `RedbStore` | `redb` | yes | no |
//! | `PostgresStore` | `postgres` | yes | yes |

mod locks;
mod memory;
#[cfg(feature = "postgres")]
mod postgres;
#[cfg(feature = "redb")]
mod redb;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

pub use self::memory::MemoryStore;
#[cfg(feature = "postgres")]
pub use self::postgres::PostgresStore;
#[cfg(feature = "redb")]
pub use self::redb::RedbStore;

/// A store's own failure.
pub type StoreError = Box<dyn std::error::Error + Send + Sync>;

/// PageQueues a page's state into its next state, or into `None` to leave it as it is.
pub type Edit<'a> = Box<dyn FnOnce(&[u8]) -> Option<Vec<u8>> + 'a>;

/// Keeps each live page's state, as opaque bytes, and serialises the changes to one page.
///
/// The methods block. The server calls them on threads where that is allowed, and so must you.
pub trait Store: Send + Sync + 'static {
    /// Stores a new page, then drops expired pages, and the least recently written ones above
    /// the cap. Where counting is slow, a store may overshoot a large cap by 1%.
    fn insert(&self, key: PageKey, state: Vec<u8>, retention: Retention) -> Result<(), StoreError>;

    /// Calls `edit` on a page's state, unless the page is unknown or has expired.
    ///
    /// No other edit of this page may run meanwhile, in any process, while other pages stay
    /// available. A new state is stored before this returns, and renews the page's expiry.
    /// If `edit` panics, the page keeps its state and stays usable.
    fn update(&self, key: PageKey, retention: Retention, edit: Edit<'_>) -> Result<(), StoreError>;

    /// How many pages take up space, including expired ones that have not been dropped yet.
    fn page_count(&self) -> Result<usize, StoreError>;
}

impl<S: Store + ?Sized> Store for Arc<S> {
    fn insert(&self, key: PageKey, state: Vec<u8>, retention: Retention) -> Result<(), StoreError> {
        S::insert(self, key, state, retention)
    }

    fn update(&self, key: PageKey, retention: Retention, edit: Edit<'_>) -> Result<(), StoreError> {
        S::update(self, key, retention, edit)
    }

    fn page_count(&self) -> Result<usize, StoreError> {
        S::page_count(self)
    }
}

/// Names one visitor's page. It is a secret, so `Debug` does not show it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PageKey([u8; 32]);

impl PageKey {
    /// The key with these bytes.
    pub const fn from_bytes(bytes: [u8; 32]) -> Self {
        Self(bytes)
    }

    /// The key's bytes.
    pub const fn as_bytes(&self) -> &[u8; 32] {
        &self.0
    }
}

impl fmt::Debug for PageKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("PageKey").finish_non_exhaustive()
    }
}

/// How many pages a store keeps, and for how long. The default is 10,000, for a day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Retention {
    max_pages: usize,
    max_idle: Duration,
}

impl Retention {
    /// Keeps at most `max_pages` pages, each until it has been idle for `max_idle`.
    ///
    /// `max_pages` is raised to 1, and `max_idle` is cut to a century so that every store's clock
    /// holds it.
    pub fn new(max_pages: usize, max_idle: Duration) -> Self {
        const CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 60 * 60);
        Self { max_pages: max_pages.max(1), max_idle: max_idle.min(CENTURY) }
    }

    /// The cap on stored pages.
    pub fn max_pages(&self) -> usize {
        self.max_pages
    }

    /// How long a page lives after it was last written.
    pub fn max_idle(&self) -> Duration {
        self.max_idle
    }
}

impl Default for Retention {
    fn default() -> Self {
        Self::new(10_000, Duration::from_secs(24 * 60 * 60))
    }
}
