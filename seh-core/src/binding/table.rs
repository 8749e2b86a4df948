//! The binding table: binds, disconnects and looks up, at any time.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::hash::BuildHasher;

use hashbrown::HashTable;

use super::entry::ANCHOR;
use super::handlers::Handlers;
use super::index::Index;
use super::{Binding, Entry, Flags, HashMap, HashSet, Hasher, Plan, Slot, Terms};
use crate::World;
use crate::chain::Site;
use crate::handler::Handler;
use crate::listener::{Attached, Cell};

/// A binding that has no id yet.
pub(crate) struct Draft<W: World> {
    pub(crate) terms: Terms<W>,
    pub(crate) code: Code<W>,
    pub(crate) site: Site,
}

pub(crate) enum Code<W: World> {
    Closure(Plan, Handler<W>),
    Listener(Cell<W>),
}

pub(crate) struct Table<W: World> {
    pub(crate) index: Index<W::Target>,
    pub(crate) handlers: Handlers<W>,
    pub(crate) listeners: HashMap<Binding, Attached<W>>,
    terms: HashMap<Binding, Arc<Terms<W>>>,
    /// The keyed bindings, by target and key.
    keys: HashTable<Binding>,
    /// Every set-up name ever bound, so that a save can tell a spent one from an unknown one.
    pub(crate) setup_names: HashSet<Arc<str>>,
    pub(crate) next_binding: Binding,
    /// How a Bevy world knows this table from one that was loaded, forked or swapped in.
    #[cfg(feature = "bevy_0_20")]
    pub(crate) stamp: u64,
}

fn key_hash<W: World>(target: Option<W::Target>, key: Option<&str>) -> u64 {
    Hasher::default().hash_one((target, key))
}

impl<W: World> Table<W> {
    pub(crate) fn new() -> Self {
        Self {
            index: Index::new(),
            handlers: Handlers::new(),
            listeners: HashMap::default(),
            terms: HashMap::default(),
            keys: HashTable::new(),
            setup_names: HashSet::default(),
            next_binding: Binding::FIRST,
            #[cfg(feature = "bevy_0_20")]
            stamp: 0,
        }
    }

    pub(crate) fn bind(&mut self, Draft { mut terms, code, site }: Draft<W>) -> Binding {
        if let Some(replaced) = terms.key.as_ref().and_then(|key| self.keyed(terms.target, key)) {
            self.disconnect(replaced);
        }
        let binding = self.next_binding;
        self.next_binding = binding.successor();

        let keeps_terms = match code {
            Code::Closure(plan, handler) => {
                let keeps_terms = !terms.fits_an_entry();
                let slot = self.add(binding, terms.target, plan.on(&terms, keeps_terms), site);
                self.handlers.insert(slot, handler);
                keeps_terms
            }
            Code::Listener(cell) => self.add_listener(binding, &mut terms, cell, site),
        };
        if keeps_terms {
            self.keep_terms(binding, terms, site);
        }
        binding
    }

    fn add(&mut self, binding: Binding, target: Option<W::Target>, plan: Plan, site: Site) -> Slot {
        self.index.insert(Entry { binding, target, plan, site, prev: 0, next: 0 })
    }

    /// Returns whether the listener's terms must be kept.
    fn add_listener(
        &mut self,
        binding: Binding,
        terms: &mut Terms<W>,
        cell: Cell<W>,
        site: Site,
    ) -> bool {
        let holder = terms.holder().expect("a listener has a target or an owner");
        let (plans, conditions): (Vec<_>, _) = (cell.methods().into_iter())
            .map(|method| ((method.plan, method.hears_all), method.conditions))
            .unzip();
        terms.methods = conditions;
        let keeps_terms = !terms.fits_an_entry() || terms.priority != 0 || !terms.flags.is_empty();

        if plans.iter().all(|&(_, hears_all)| hears_all) {
            self.add(binding, terms.target, Plan::new(ANCHOR, None), site);
        }
        for ((mut plan, hears_all), method) in plans.into_iter().zip(0..=u8::MAX) {
            plan.method = method;
            plan.flags |= Flags::METHOD;
            let target = terms.target.filter(|_| !hears_all);
            self.add(binding, target, plan.on(terms, keeps_terms), site);
        }
        self.listeners.insert(binding, Attached { cell, holder });
        keeps_terms
    }

    fn keep_terms(&mut self, binding: Binding, terms: Terms<W>, site: Site) {
        if terms.owner.is_some() {
            self.add(binding, terms.owner, Plan::new(ANCHOR, None), site);
        }
        self.setup_names.extend(terms.setup.clone());
        let keyed = terms.key.is_some();
        self.terms.insert(binding, Arc::new(terms));
        if keyed {
            let hash = |binding: &Binding| {
                let terms = &self.terms[binding];
                key_hash::<W>(terms.target, terms.key.as_deref())
            };
            self.keys.insert_unique(hash(&binding), binding, hash);
        }
    }

    pub(crate) fn disconnect(&mut self, binding: Binding) {
        // The user's values are dropped last, so that a destructor that panics finds the table whole.
        let (mut _handler, mut _listener) = (None, None);
        while let Some((slot, entry)) = self.index.remove_one(binding) {
            if !entry.has(Flags::METHOD) && entry.plan.kind != ANCHOR {
                _handler = self.handlers.remove(slot, binding);
            }
        }
        if !self.listeners.is_empty() {
            _listener = self.listeners.remove(&binding);
        }
        if !self.terms.is_empty()
            && let Some(terms) = self.terms.remove(&binding)
            && let Some(key) = terms.key.as_deref()
            && let Ok(keyed) =
                self.keys.find_entry(key_hash::<W>(terms.target, Some(key)), |&b| b == binding)
        {
            keyed.remove();
        }
    }

    pub(crate) fn is_bound(&self, binding: Binding) -> bool {
        self.index.of(binding).next().is_some()
    }

    pub(crate) fn keyed(&self, target: Option<W::Target>, key: &str) -> Option<Binding> {
        let is_it = |binding: &Binding| {
            let terms = &self.terms[binding];
            terms.target == target && terms.key.as_deref() == Some(key)
        };
        self.keys.find(key_hash::<W>(target, Some(key)), is_it).copied()
    }

    /// The bindings on or owned by `target`, oldest first.
    pub(crate) fn tied_to(&self, target: Option<W::Target>) -> Vec<Binding> {
        in_bind_order(self.index.on(target))
    }

    /// Every binding, oldest first.
    pub(crate) fn all(&self) -> Vec<Binding> {
        in_bind_order(self.index.iter())
    }

    /// The terms of `entry`'s binding, if they say more than the entry does.
    #[inline]
    pub(crate) fn extra_terms(&self, entry: &Entry<W::Target>) -> Option<&Terms<W>> {
        entry.has(Flags::TERMS).then(|| &*self.terms[&entry.binding])
    }

    /// A live binding's terms, and an entry of it: a closure's own, or any of a listener's.
    pub(crate) fn describe(&self, binding: Binding) -> (Terms<W>, Slot, &Entry<W::Target>) {
        let (slot, entry) =
            (self.index.of(binding).min_by_key(|(_, entry)| entry.plan.kind == ANCHOR))
                .expect("a live binding has an entry");
        let terms = match (self.terms.get(&binding), self.listeners.get(&binding)) {
            (Some(terms), _) => Terms::clone(terms),
            (None, Some(listener)) => Terms::on(Some(listener.holder)),
            (None, None) => Terms {
                priority: entry.plan.priority,
                flags: entry.plan.flags & (Flags::ONCE | Flags::DIRECT | Flags::FALLBACK),
                ..Terms::on(entry.target)
            },
        };
        (terms, slot, entry)
    }
}

fn in_bind_order<'a, T: 'a>(entries: impl Iterator<Item = &'a Entry<T>>) -> Vec<Binding> {
    let mut bindings: Vec<_> = entries.map(|entry| entry.binding).collect();
    bindings.sort_unstable();
    bindings.dedup();
    bindings
}

impl Plan {
    /// This plan with the binding's options added.
    fn on<W: World>(mut self, terms: &Terms<W>, keeps_terms: bool) -> Self {
        self.priority = self.priority.saturating_add(terms.priority);
        self.flags |= terms.flags;
        self.flags.set(Flags::SOURCED, terms.source.is_some());
        self.flags.set(Flags::TERMS, keeps_terms);
        self
    }
}

impl<W: World> Clone for Table<W> {
    fn clone(&self) -> Self {
        Self {
            index: self.index.clone(),
            handlers: self.handlers.clone(),
            listeners: self.listeners.clone(),
            terms: self.terms.clone(),
            keys: self.keys.clone(),
            setup_names: self.setup_names.clone(),
            next_binding: self.next_binding,
            #[cfg(feature = "bevy_0_20")]
            stamp: 0,
        }
    }
}
