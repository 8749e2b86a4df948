//! What is kept for each binding.

use super::{Conditions, Flags, HandlerSpec, HandlerSpecs, SharedOptions};
use crate::chain::Site;
use crate::event::ShortName;
use crate::{Binding, EventInfo, World};

/// The number of a [`BindingEntry`]. It is reused, but never during the event in which its binding ended.
pub(crate) type Slot = u32;

/// The number of a binding's [`BindingData`].
pub(crate) type DataKey = u32;

/// What every binding has. It is small, since a large hub is mostly these.
#[derive(Clone, Copy)]
pub(crate) struct BindingEntry<T> {
    pub(crate) id: Binding,
    /// `None` for `on_all`.
    pub(crate) target: Option<T>,
    pub(crate) site: Site,
    pub(super) body: Body,
    /// Its neighbours among its target's entries. See [`ByTarget`](super::by_target::ByTarget).
    pub(super) previous: Slot,
    pub(super) next: Slot,
}

/// Both variants have the status, which then fits in their padding.
#[derive(Clone, Copy)]
pub(super) enum Body {
    /// A closure that lives in its one [`Handler`](super::Handler).
    Inline {
        status: Status,
        priority: i32,
        event: &'static EventInfo,
    },
    Stored {
        status: Status,
        data: DataKey,
    },
}

/// Whether a entry's handlers take their turns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Active,
    Suspended,
    Disconnected,
    /// Its target or an owner was removed.
    Removed,
    /// It was transferred, and another entry has taken over.
    Moved,
}

impl Status {
    pub(crate) fn has_ended(self) -> bool {
        !matches!(self, Self::Active | Self::Suspended)
    }
}

impl<T> BindingEntry<T> {
    pub(crate) fn status(&self) -> Status {
        let (Body::Inline { status, .. } | Body::Stored { status, .. }) = self.body;
        status
    }

    pub(super) fn set_status(&mut self, new: Status) {
        let (Body::Inline { status, .. } | Body::Stored { status, .. }) = &mut self.body;
        *status = new;
    }

    pub(crate) fn data(&self) -> Option<DataKey> {
        if let Body::Stored { data, .. } = self.body { Some(data) } else { None }
    }
}

/// What a binding runs. The registry only keeps it.
pub(crate) enum Code<C, L> {
    Closure(C),
    /// A listener, or a closure that is already in the form that [`BindingData`] keep.
    Stored(L),
}

/// The names of a listener's type, which errors and traces need while the listener is running.
pub(crate) struct ListenerNames {
    pub(crate) type_name: fn() -> &'static str,
    pub(crate) methods: fn() -> &'static [&'static str],
}

impl ListenerNames {
    pub(crate) fn name(&self) -> ShortName {
        ShortName((self.type_name)())
    }

    pub(crate) fn method(&self, method: u8) -> &'static &'static str {
        &(self.methods)()[usize::from(method)]
    }
}

/// The rest of a binding that is more than an inline closure.
pub(crate) struct BindingData<W: World, L> {
    /// `None` while a call has it. It is dropped as soon as the binding ends, unless a call has it.
    pub(crate) code: Option<L>,
    pub(crate) holder: Option<W::Target>,
    pub(super) priority: i32,
    pub(crate) options: SharedOptions<W>,
    /// `None` for a closure.
    pub(crate) names: Option<&'static ListenerNames>,
    pub(super) specs: HandlerSpecs,
}

impl<W: World, L> BindingData<W, L> {
    /// The spec of handler number `method`, with the options of its binding on `target` added.
    pub(super) fn full_spec(&self, method: u8, target: Option<W::Target>) -> HandlerSpec {
        let own = self.specs.as_slice()[usize::from(method)];
        let mut spec = self.options.get().map_or(own, |options| options.apply(own));
        spec.priority = spec.priority.saturating_add(self.priority);
        if target.is_none() {
            spec.flags |= Flags::GLOBAL;
        }
        spec
    }

    /// Whether `is_met` holds for the binding's conditions, and for those of its `method`.
    #[inline(always)]
    pub(crate) fn meets(&self, method: u8, is_met: impl Fn(&Conditions<W>) -> bool) -> bool {
        self.options.get().is_none_or(|options| {
            is_met(&options.conditions)
                && options.method_conditions.get(usize::from(method)).is_none_or(is_met)
        })
    }

    pub(super) fn move_to(&mut self, holder: W::Target, is_on_all: bool) {
        self.holder = Some(holder);
        if is_on_all {
            self.options.make_mut().replace_last_owner(holder);
        }
    }
}

impl<W: World, L: Clone> Clone for BindingData<W, L> {
    fn clone(&self) -> Self {
        Self {
            code: Some(self.code.as_ref().expect("no call runs during a fork").clone()),
            options: self.options.clone(),
            specs: self.specs.clone(),
            ..*self
        }
    }
}

/// A binding that has no id yet.
pub(crate) struct NewBinding<W: World, C, L> {
    /// `None` for `on_all`.
    pub(crate) target: Option<W::Target>,
    pub(crate) priority: i32,
    pub(crate) options: SharedOptions<W>,
    pub(crate) code: Code<C, L>,
    pub(crate) names: Option<&'static ListenerNames>,
    pub(crate) specs: HandlerSpecs,
    pub(crate) site: Site,
}

impl<W: World, C, L> NewBinding<W, C, L> {
    /// Makes `holder` the target or, for `on_all`, the last owner.
    pub(crate) fn moved_to(mut self, holder: W::Target) -> Self {
        match &mut self.target {
            Some(target) => *target = holder,
            None => self.options.make_mut().replace_last_owner(holder),
        }
        self
    }
}
