//! The binding table: binds and disconnects, at any time.

use alloc::sync::Arc;
use alloc::vec::Vec;

use hashbrown::HashTable;

use super::entry::ANCHOR;
use super::store::Store;
use super::{Binding, Code, Entry, Flags, HashMap, HashSet, Plan, Terms};
use crate::World;
use crate::chain::Site;
use crate::handler::Handler;
use crate::listener::{Attached, Cell};

/// A binding that has no id yet.
pub(crate) struct Draft<W: World> {
    pub(crate) terms: Terms<W>,
    pub(crate) body: Body<W>,
    pub(crate) site: Site,
}

pub(crate) enum Body<W: World> {
    Closure(Plan, Handler<W>),
    Listener(Cell<W>),
}

pub(crate) struct Table<W: World> {
    pub(crate) entries: Store<W>,
    pub(crate) listeners: HashMap<Binding, Attached<W>>,
    pub(super) terms: HashMap<Binding, Arc<Terms<W>>>,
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
    super::hash((target, key))
}

impl<W: World> Table<W> {
    pub(crate) fn new() -> Self {
        Self {
            entries: Store::new(),
            listeners: HashMap::default(),
            terms: HashMap::default(),
            keys: HashTable::new(),
            setup_names: HashSet::default(),
            next_binding: Binding::FIRST,
            #[cfg(feature = "bevy_0_20")]
            stamp: 0,
        }
    }

    pub(crate) fn bind(&mut self, Draft { mut terms, body, site }: Draft<W>) -> Binding {
        if let Some(replaced) = terms.key.as_ref().and_then(|key| self.keyed(terms.target, key)) {
            self.disconnect(replaced);
        }
        let binding = self.next_binding;
        self.next_binding = binding.successor();

        let keeps_terms = match body {
            Body::Closure(plan, handler) => {
                let keeps_terms = !terms.fits_an_entry();
                let (target, plan) = (terms.target, plan.on(&terms, keeps_terms));
                self.entries.insert(Entry { binding, target, plan, site }, Code::Closure(handler));
                keeps_terms
            }
            Body::Listener(cell) => self.add_listener(binding, &mut terms, cell, site),
        };
        if keeps_terms {
            self.keep_terms(binding, terms, site);
        }
        binding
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
            self.anchor(binding, terms.target, site);
        }
        for ((mut plan, hears_all), method) in plans.into_iter().zip(0..=u8::MAX) {
            plan.method = method;
            let target = terms.target.filter(|_| !hears_all);
            let entry = Entry { binding, target, plan: plan.on(terms, keeps_terms), site };
            self.entries.insert(entry, Code::Method(Some(cell.method_name(method))));
        }
        self.listeners.insert(binding, Attached { cell, holder });
        keeps_terms
    }

    fn anchor(&mut self, binding: Binding, target: Option<W::Target>, site: Site) {
        let plan = Plan::new(ANCHOR, None);
        self.entries.insert(Entry { binding, target, plan, site }, Code::NONE);
    }

    fn keep_terms(&mut self, binding: Binding, terms: Terms<W>, site: Site) {
        if terms.owner.is_some() {
            self.anchor(binding, terms.owner, site);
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
        // An id from a fork may be one that this hub has yet to give out.
        if binding >= self.next_binding {
            return;
        }
        // The user's values are dropped last, so that a destructor that panics finds the table whole.
        let _closure = self.entries.remove(binding);
        let _listener = (!self.listeners.is_empty()).then(|| self.listeners.remove(&binding));
        if !self.terms.is_empty()
            && let Some(terms) = self.terms.remove(&binding)
            && let Some(key) = terms.key.as_deref()
            && let Ok(keyed) =
                self.keys.find_entry(key_hash::<W>(terms.target, Some(key)), |&b| b == binding)
        {
            keyed.remove();
        }
    }

    pub(crate) fn keyed(&self, target: Option<W::Target>, key: &str) -> Option<Binding> {
        let is_it = |binding: &Binding| {
            let terms = &self.terms[binding];
            terms.target == target && terms.key.as_deref() == Some(key)
        };
        self.keys.find(key_hash::<W>(target, Some(key)), is_it).copied()
    }

    /// A live binding's key, or else its set-up name.
    pub(crate) fn name(&self, binding: Binding) -> Option<&str> {
        self.terms.get(&binding).and_then(|terms| terms.key.as_deref().or(terms.setup.as_deref()))
    }

    /// The terms of `entry`'s binding, if they say more than the entry does.
    #[inline]
    pub(crate) fn extra_terms(&self, entry: &Entry<W::Target>) -> Option<&Terms<W>> {
        entry.has(Flags::TERMS).then(|| &*self.terms[&entry.binding])
    }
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
            entries: self.entries.clone(),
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
