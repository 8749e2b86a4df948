//! Finds bindings by the options that name them: owner, key and set-up name.

use alloc::collections::BTreeSet;
use alloc::sync::Arc;

use hashbrown::Equivalent;

use super::{BindOptions, Slot};
use crate::hash::{HashMap, HashSet, is_sparse};
use crate::{Binding, World};

type Setups = HashMap<Arc<str>, BTreeSet<Binding>>;

#[derive(Clone)]
pub(super) struct ByOption<T> {
    owned: HashMap<T, HashSet<Slot>>,
    keyed: HashMap<(Option<T>, Arc<str>), Binding>,
    /// A name stays when its binding has gone. Forks share them, as they seldom change.
    setups: Option<Arc<Setups>>,
}

/// Looks up a key without copying its text.
#[derive(Hash)]
struct KeyOn<'a, T>(Option<T>, &'a str);

impl<T: Eq> Equivalent<(Option<T>, Arc<str>)> for KeyOn<'_, T> {
    fn equivalent(&self, (target, key): &(Option<T>, Arc<str>)) -> bool {
        self.0 == *target && self.1 == &**key
    }
}

impl<T: Copy + Eq + core::hash::Hash> ByOption<T> {
    pub(super) fn new() -> Self {
        Self { owned: HashMap::default(), keyed: HashMap::default(), setups: None }
    }

    pub(super) fn add<W: World<Target = T>>(
        &mut self,
        (id, slot): (Binding, Slot),
        target: Option<T>,
        options: &BindOptions<W>,
    ) {
        for &owner in &options.owners {
            self.owned.entry(owner).or_default().insert(slot);
        }
        if let Some(key) = &options.key {
            let rival = self.keyed.insert((target, key.clone()), id);
            debug_assert!(rival.is_none(), "a rival is disconnected first");
        }
        if let Some(name) = &options.setup {
            self.setup_mut(name).insert(id);
        }
    }

    pub(super) fn remove<W: World<Target = T>>(
        &mut self,
        (id, slot): (Binding, Slot),
        target: Option<T>,
        options: &BindOptions<W>,
    ) {
        for owner in &options.owners {
            let Some(owned) = self.owned.get_mut(owner) else { continue };
            owned.remove(&slot);
            if owned.is_empty() {
                self.owned.remove(owner);
            } else if is_sparse(owned.len(), owned.capacity()) {
                owned.shrink_to_fit();
            }
        }
        if let Some(key) = &options.key {
            self.keyed.remove(&KeyOn(target, key));
        }
        if let Some(name) = &options.setup {
            self.setup_mut(name).remove(&id);
        }
    }

    /// In no set order.
    pub(super) fn owned_by(&self, owner: T) -> impl Iterator<Item = Slot> {
        self.owned.get(&owner).into_iter().flatten().copied()
    }

    pub(super) fn keyed(&self, target: Option<T>, key: &str) -> Option<Binding> {
        self.keyed.get(&KeyOn(target, key)).copied()
    }

    pub(super) fn named(&self, name: &str) -> impl Iterator<Item = Binding> {
        self.setups.as_ref().and_then(|setups| setups.get(name)).into_iter().flatten().copied()
    }

    pub(super) fn take_setup_names(&mut self, from: &mut Self) {
        self.setups = from.setups.take();
    }

    /// In no set order.
    #[cfg(feature = "serde")]
    pub(super) fn setup_names(&self) -> impl Iterator<Item = &Arc<str>> {
        self.setups.iter().flat_map(|setups| setups.keys())
    }

    pub(super) fn setup_mut(&mut self, name: &Arc<str>) -> &mut BTreeSet<Binding> {
        Arc::make_mut(self.setups.get_or_insert_default()).entry(name.clone()).or_default()
    }
}

#[cfg(debug_assertions)]
impl<T: Copy + Eq + core::hash::Hash> ByOption<T> {
    /// Checks that a binding is found by each of its options, and counts the ways.
    pub(super) fn assert_lists<W: World<Target = T>>(
        &self,
        (id, slot): (Binding, Slot),
        target: Option<T>,
        options: &BindOptions<W>,
    ) -> usize {
        let owners: HashSet<T> = options.owners.iter().copied().collect();
        assert!(owners.iter().all(|&owner| self.owned_by(owner).any(|it| it == slot)));
        assert!(options.key.iter().all(|key| self.keyed(target, key) == Some(id)));
        assert!(options.setup.iter().all(|name| self.named(name).any(|it| it == id)));
        owners.len() + options.key.iter().count() + options.setup.iter().count()
    }

    /// How many ways to find a binding there are in all.
    pub(super) fn len(&self) -> usize {
        let named = self.setups.iter().flat_map(|setups| setups.values()).map(BTreeSet::len);
        self.keyed.len() + self.owned.values().map(HashSet::len).chain(named).sum::<usize>()
    }
}
