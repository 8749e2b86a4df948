//! Copies, moves and suspends a binding, at any time.

use super::bind::Identity;
use super::entry::Body;
use super::{
    Action, BindingData, BindingEntry, Code, Handler, HandlerRef, HandlerSpec, HandlerSpecs, Index,
    NewBinding, Registry, SharedOptions, Slot, Status,
};
use crate::{Binding, EventInfo, World};

/// `lent` is the index, if a dispatch has borrowed it.
impl<W: World, C: Clone, L: Clone + From<C>> Registry<W, C, L> {
    /// A copy of a live binding. `running` is a copy of its code, if a call has that and can share it.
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
                code: Code::Closure(self.inline_closure(slot, event, priority, lent)),
                names: None,
                specs: HandlerSpecs::One(HandlerSpec::new(event, None)),
                site,
            },
            Body::Stored { data, .. } => {
                let BindingData { code, priority, options, names, specs, .. } = self.data(data);
                let code = Code::Stored(running.or_else(|| code.clone())?);
                let (priority, options) = (*priority, options.clone());
                NewBinding {
                    target,
                    priority,
                    options,
                    code,
                    names: *names,
                    specs: specs.clone(),
                    site,
                }
            }
        })
    }

    fn inline_closure(
        &self,
        slot: Slot,
        event: &'static EventInfo,
        priority: i32,
        lent: Option<&Index<W::Target, C>>,
    ) -> C {
        let &BindingEntry { id, target, .. } = self.entry(slot);
        let turn = HandlerRef::new(slot, 0, 0, HandlerSpec::inline(event, priority));
        let list =
            lent.or(self.index.as_deref()).and_then(|index| index.table(event)?.list(target));
        let listed = list.and_then(|list| list.get(&turn, turn.key(id)));
        match listed.or_else(|| self.pending.handler_of(slot)) {
            Some(Handler { action: Action::Inline(closure), .. }) => closure.clone(),
            _ => unreachable!("a live inline closure is in the index, or waits to join it"),
        }
    }

    /// Gives a live binding a new entry on `to`. The old one stays for the events in flight.
    pub(crate) fn transfer(
        &mut self,
        slot: Slot,
        to: W::Target,
        lent: Option<&Index<W::Target, C>>,
    ) {
        let BindingEntry { id, target, site, body, .. } = *self.entry(slot);
        let key = self.options(slot).and_then(|options| options.key.as_deref());
        if let (Some(key), Some(_)) = (key, target) {
            self.disconnect(self.keyed(Some(to), key).filter(|&rival| rival != id));
        }
        let identity = Identity { id, target: target.and(Some(to)), site, was_moved: true };
        // An inline closure has no data to hand over, and may now need some, for an owner.
        let copy =
            if let Body::Inline { .. } = body { self.copy_of(slot, lent, None) } else { None };
        self.unlist(slot, Status::Moved);
        let is_lent = self.index.is_none();
        if !is_lent {
            self.release(slot);
        }
        let new = match (copy, body) {
            (Some(copy), _) => self.add(identity, copy.moved_to(to)),
            (None, Body::Stored { data, .. }) => {
                self.data_mut(data).move_to(to, target.is_none());
                self.add_stored(identity, data)
            }
            (None, Body::Inline { .. }) => unreachable!("an inline closure can always be copied"),
        };
        if is_lent {
            self.pending.ended.push(slot);
            self.pending.moved.insert(slot, new);
        }
        if self.suspensions(id) > 0 {
            self.set_status(new, Status::Suspended);
        }
    }

    /// Sets how many suspensions `binding` has, unless it has ended.
    pub(crate) fn set_suspensions(&mut self, binding: Binding, count: u32) {
        let Some(slot) = self.slot(binding) else { return };
        if count == 0 {
            self.suspensions.remove(&binding);
            self.set_status(slot, Status::Active);
        } else {
            self.suspensions.insert(binding, count);
            self.set_status(slot, Status::Suspended);
        }
    }
}
