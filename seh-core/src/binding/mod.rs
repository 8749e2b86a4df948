//! Bindings: what is bound where, and on what terms.

mod binder;
mod entry;
mod hearers;
mod index;
mod info;
mod mould;
mod probe;
mod shelf;
mod slab;
mod store;
mod table;
mod terms;
mod view;

use core::hash::{BuildHasher, Hash};
use core::num::NonZeroU64;

pub use binder::{Accepts, Binder, Unconditional};
pub(crate) use entry::{Code, Entry, Flags, Plan, Slot, Turn};
pub(crate) use hearers::Lanes;
pub(crate) use index::{Index, MIN_ROSTER};
pub use info::BindingInfo;
pub(crate) use shelf::{Form, Lane};
pub(crate) use store::Place;
pub(crate) use table::{Body, Draft, Table};
pub(crate) use terms::{Conditions, Terms};
pub(crate) use view::View;

// The hasher is fixed, so that runs repeat exactly. No order depends on it.
pub(crate) type HashMap<K, V> = hashbrown::HashMap<K, V, rustc_hash::FxBuildHasher>;
pub(crate) type HashSet<T> = hashbrown::HashSet<T, rustc_hash::FxBuildHasher>;

#[inline]
fn hash(value: impl Hash) -> u64 {
    rustc_hash::FxBuildHasher.hash_one(value)
}

/// The id of a bound handler or an attached listener.
///
/// A hub never gives out an id twice, so a stale one is harmless. Ids order as they were bound,
/// and mean the same in a fork and after a load. Dropping one disconnects nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Binding(pub(crate) NonZeroU64);

impl Binding {
    pub(crate) const FIRST: Self = Self(NonZeroU64::MIN);

    pub(crate) fn successor(self) -> Self {
        Self(self.0.saturating_add(1))
    }
}
