//! The bindings, and the commands that change or list them.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Model, Result};
use crate::program::*;
use crate::species::{Handler, Species};
use crate::state::{Line, Listing};

#[derive(Clone)]
pub(super) struct Bound {
    pub(super) spec: Arc<Bind>,
    pub(super) handlers: Arc<[Handler]>,
    /// The binding that this is a copy of, at any remove, or else itself.
    original: usize,
    pub(super) on: Option<Id>,
    owners: Vec<Id>,
    key: Option<&'static str>,
    pub(super) suspensions: u32,
    pub(super) is_connected: bool,
    /// A listener's state.
    pub(super) charge: u32,
    /// How many of its `&self` methods are running.
    pub(super) readers: u32,
    /// Whether one of its `&mut self` methods is.
    pub(super) is_lent: bool,
}

impl Bound {
    fn new(index: usize, spec: &Arc<Bind>) -> Self {
        let (handlers, charge) = match spec.body {
            Body::Listener { species, charge } => (species.handlers(), charge),
            Body::Closure { kind, step, only_if, .. } => {
                let only_if = only_if.map(Condition::Event);
                (vec![Handler { kind, step, only_if, ..Handler::default() }], 0)
            }
        };
        Self {
            spec: Arc::clone(spec),
            handlers: handlers.into(),
            original: index,
            on: spec.on,
            owners: spec.owners.clone(),
            key: spec.key,
            suspensions: 0,
            is_connected: true,
            charge,
            readers: 0,
            is_lent: false,
        }
    }

    pub(super) fn holder(&self) -> Option<Id> {
        self.on.or(self.owners.last().copied())
    }

    fn move_to(&mut self, to: Id) {
        if self.on.is_some() {
            self.on = Some(to);
        } else {
            self.owners.pop();
            self.owners.push(to);
        }
    }

    /// Whether the binding or its `nth` handler has an option.
    pub(super) fn has(&self, nth: usize, option: fn(&Options) -> bool) -> bool {
        option(&self.spec.options) || option(&self.handlers[nth].options)
    }

    pub(super) fn priority(&self, nth: usize) -> i32 {
        self.spec.options.priority.saturating_add(self.handlers[nth].options.priority)
    }

    fn is_tied_to(&self, target: Id) -> bool {
        self.on == Some(target) || self.owners.contains(&target)
    }

    fn species(&self) -> Option<Species> {
        match self.spec.body {
            Body::Listener { species, .. } => Some(species),
            Body::Closure { .. } => None,
        }
    }

    /// The charge, if the hub can show it.
    fn visible_charge(&self) -> Option<u32> {
        (self.species().is_some() && self.is_connected && !self.is_lent).then_some(self.charge)
    }
}

impl Model {
    fn connected(&self) -> impl Iterator<Item = (usize, &Bound)> {
        self.bindings.iter().enumerate().filter(|(_, bound)| bound.is_connected)
    }

    pub(crate) fn listings(&self) -> impl Iterator<Item = Listing> {
        self.connected().map(|(binding, bound)| Listing {
            binding,
            target: bound.on,
            owners: bound.owners.clone(),
            suspensions: bound.suspensions,
            key: bound.key.map(String::from),
            priorities: (0..bound.handlers.len()).map(|nth| bound.priority(nth)).collect(),
            charge: bound.visible_charge(),
        })
    }

    /// How many closures and listeners the hub holds. A closure is shared with its copies.
    pub(crate) fn values_held(&self) -> usize {
        let value = |(index, it): (usize, &Bound)| it.species().map_or(it.original, |_| index);
        self.connected().map(value).collect::<BTreeSet<_>>().len()
    }

    pub(crate) fn command(&mut self, command: &Command) -> Result {
        match *command {
            Command::Bind(_) | Command::Copy(..)
                if self.bindings.len() == self.state.size.bindings => {}
            Command::Bind(ref new) => {
                self.free_key(new.on, new.key);
                self.bindings.push(Bound::new(self.bindings.len(), new));
            }
            Command::Send(ref sending) => return self.send(sending),
            Command::Defer(ref sending, end) => return self.defer(sending, end),
            Command::Copy(age, to) => {
                let original = self.live(age).filter(|&index| !self.bindings[index].is_lent);
                original.into_iter().for_each(|index| self.copy(index, to));
                self.state.log.push(Line::Done(original.is_some()));
            }
            Command::Transfer(age, to) => {
                let moving = self.live(age);
                moving.into_iter().for_each(|index| self.transfer(index, to));
                self.state.log.push(Line::Done(moving.is_some()));
            }
            Command::Suspend(age) => self.add_suspensions(age, 1),
            Command::Resume(age) => self.add_suspensions(age, -1),
            Command::Disconnect(age) => self.disconnect(self.aged(age)),
            Command::DisconnectKey(on, key) => self.free_key(on, Some(key)),
            Command::Remove(target) => self.remove(target),
            Command::List(on) => {
                let listed = self.listings().filter(|listing| listing.target == on).collect();
                self.state.log.push(Line::Listed(listed));
            }
            Command::ListListeners(species, holder) => {
                let found = (self.connected())
                    .filter(|(_, it)| it.species() == Some(species))
                    .filter(|(_, it)| holder.is_none() || it.holder() == holder)
                    .filter_map(|(index, it)| Some((index, it.holder()?, it.visible_charge()?)));
                self.state.log.push(Line::Listeners(found.collect()));
            }
            Command::Charge(age) => {
                if let Some(index) = self.aged(age) {
                    let bound = &mut self.bindings[index];
                    let seen = bound.visible_charge();
                    let can_change = seen.is_some() && bound.readers == 0;
                    bound.charge += u32::from(can_change);
                    self.state.log.push(Line::Charged(seen, can_change));
                }
            }
            Command::Change(ref change) => self.state.change(change),
            Command::Choose(question) => return self.choose(question),
        }
        Ok(())
    }

    fn aged(&self, age: Age) -> Option<usize> {
        self.bindings.len().checked_sub(age + 1)
    }

    fn live(&self, age: Age) -> Option<usize> {
        self.aged(age).filter(|&index| self.bindings[index].is_connected)
    }

    fn add_suspensions(&mut self, age: Age, count: i32) {
        if let Some(index) = self.live(age) {
            let suspensions = &mut self.bindings[index].suspensions;
            *suspensions = suspensions.saturating_add_signed(count);
        }
    }

    fn copy(&mut self, index: usize, to: Id) {
        let mut copy = Bound { suspensions: 0, readers: 0, ..self.bindings[index].clone() };
        copy.move_to(to);
        copy.key = copy.on.and(copy.key);
        self.free_key(copy.on, copy.key);
        self.bindings.push(copy);
    }

    pub(super) fn transfer(&mut self, index: usize, to: Id) {
        let Bound { on, key, .. } = self.bindings[index];
        if on.is_some_and(|on| on != to) {
            self.free_key(Some(to), key);
        }
        self.bindings[index].move_to(to);
        self.in_flight.iter_mut().for_each(|flight| flight.moved.push(index));
        self.work.may_cost_more |= !self.in_flight.is_empty();
    }

    pub(super) fn disconnect(&mut self, binding: Option<usize>) {
        if let Some(index) = binding.filter(|&index| self.bindings[index].is_connected) {
            self.bindings[index].is_connected = false;
            self.work.ended.push(index);
        }
    }

    fn free_key(&mut self, on: Option<Id>, key: Option<&str>) {
        let is_rival = |it: &Bound| key.is_some() && (it.on, it.key) == (on, key);
        let rival = self.connected().find(|(_, it)| is_rival(it)).map(|(index, _)| index);
        self.disconnect(rival);
    }

    /// Rule 6. What counts is where a binding is now, not where it was or will be.
    fn remove(&mut self, target: Id) {
        let tied: Vec<_> =
            (0..self.bindings.len()).filter(|&it| self.bindings[it].is_tied_to(target)).collect();
        for flight in &mut self.in_flight {
            flight.queue.retain(|task| task.caller.binding().is_none_or(|it| !tied.contains(&it)));
        }
        tied.into_iter().for_each(|index| self.disconnect(Some(index)));
    }
}
