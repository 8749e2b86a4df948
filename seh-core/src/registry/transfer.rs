//! Copies or moves a binding, at any time.

use super::bind::Identity;
use super::{
    Action, BindingData, BindingEntry, Body, Code, Handler, HandlerSpec, HandlerSpecs, Index,
    NewBinding, Registry, SharedOptions, Slot, Status,
};
use crate::World;

/// `lent` is the index, if a dispatch has borrowed it.
impl<W: World, C: Clone, L: Clone + From<C>> Registry<W, C, L> {
    /// A copy of a live binding. If a call has taken its code, `running` must be a copy of that.
    pub(crate) fn copy_of(
        &self,
        slot: Slot,
        lent: Option<&Index<W::Target, C>>,
        running: Option<L>,
    ) -> Option<NewBinding<W, C, L>> {
        let &BindingEntry { target, site, body, .. } = self.entry(slot);
        Some(match body {
            Body::Inline { priority, event, .. } => NewBinding {
                target,
                priority,
                options: SharedOptions::NONE,
                code: Code::Closure(self.inline_closure(slot, lent)),
                names: None,
                specs: HandlerSpecs::One(HandlerSpec::new(event, None)),
                site,
            },
            Body::Stored { data, .. } => {
                let BindingData { code, priority, options, names, specs, .. } = self.data(data);
                let code = Code::Stored(running.or_else(|| code.clone())?);
                let (priority, options, specs) = (*priority, options.clone(), specs.clone());
                NewBinding { target, priority, options, code, names: *names, specs, site }
            }
        })
    }

    fn inline_closure(&self, slot: Slot, lent: Option<&Index<W::Target, C>>) -> C {
        let (listing, index) = (self.listing(slot, 0), lent.unwrap_or_else(|| self.index()));
        match index.get(&listing).or_else(|| self.pending.index.get(&listing)) {
            Some(Handler { action: Action::Inline(closure), .. }) => closure.clone(),
            _ => unreachable!("a live inline closure is in the index, or waits to join it"),
        }
    }

    /// The binding that a transfer to `to` would replace, for having the same key.
    pub(crate) fn rival_at(&self, slot: Slot, to: W::Target) -> Option<Slot> {
        self.entry(slot).target.filter(|&target| target != to)?;
        self.slot(self.keyed(Some(to), self.options(slot)?.key.as_ref()?)?)
    }

    /// Gives a live binding a new entry on `to`. The old entry stays for the events in flight.
    pub(crate) fn transfer(
        &mut self,
        slot: Slot,
        to: W::Target,
        lent: Option<&Index<W::Target, C>>,
    ) {
        let BindingEntry { id, target, site, body, .. } = *self.entry(slot);
        if let Some(rival) = self.rival_at(slot, to) {
            self.end(rival, Status::Disconnected);
        }
        // An inline closure has no data to hand over, and may now need some, for an owner.
        let copy =
            if let Body::Inline { .. } = body { self.copy_of(slot, lent, None) } else { None };
        self.retire(slot, Status::Moved);
        if !self.is_lent() {
            self.release(slot);
        }
        let identity = Identity { id, target: target.and(Some(to)), site };
        let new = match (copy, body) {
            (Some(copy), _) => self.add(identity, copy.moved_to(to)),
            (None, Body::Stored { data, .. }) => {
                self.data_mut(data).move_to(to, target.is_none());
                self.add_stored(identity, data)
            }
            (None, Body::Inline { .. }) => unreachable!("an inline closure can always be copied"),
        };
        if self.is_lent() {
            self.pending.moved.insert(id, new);
        }
        self.set_suspensions(id, self.suspensions(id));
    }
}
