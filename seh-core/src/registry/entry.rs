//! What is kept for each binding.

use core::any::TypeId;

use super::{BindOptions, Conditions, HandlerRef, HandlerSpec, HandlerSpecs, SharedOptions};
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

/// Whether an entry's handlers take their turns.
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

/// What is known of a listener's type, even while a call has taken the listener.
pub(crate) struct ListenerNames {
    pub(crate) id: TypeId,
    pub(crate) has_hooks: bool,
    #[cfg_attr(not(feature = "serde"), expect(dead_code))]
    pub(crate) is_marked_save: bool,
    pub(crate) type_name: fn() -> &'static str,
    pub(crate) methods: fn() -> &'static [&'static str],
}

impl ListenerNames {
    pub(crate) fn name(&self) -> ShortName {
        ShortName((self.type_name)())
    }
}

/// The rest of a binding that is more than an inline closure.
pub(crate) struct BindingData<W: World, L> {
    /// The listener, with its state, or the closure. `None` while a call has taken it, and once the
    /// binding has ended.
    pub(crate) code: Option<L>,
    pub(crate) holder: Option<W::Target>,
    pub(super) priority: i32,
    pub(crate) options: SharedOptions<W>,
    /// `None` for a closure.
    pub(crate) names: Option<&'static ListenerNames>,
    pub(crate) specs: HandlerSpecs,
}

impl<W: World, L> BindingData<W, L> {
    #[inline]
    pub(crate) fn spec(&self, handler: &HandlerRef) -> &HandlerSpec {
        &self.specs.as_slice()[usize::from(handler.number)]
    }

    /// The spec of the `nth` handler, with its binding's options added.
    #[inline]
    pub(super) fn full_spec(&self, nth: usize) -> HandlerSpec {
        let own = self.specs.as_slice()[nth];
        let spec = self.options.get().map_or(own, |options| options.apply(own));
        HandlerSpec { priority: spec.priority.saturating_add(self.priority), ..spec }
    }

    /// Whether `is_met` holds for the conditions on `handler`: its binding's, and its method's.
    #[inline]
    pub(crate) fn meets(
        &self,
        handler: &HandlerRef,
        mut is_met: impl FnMut(&Conditions<W>) -> bool,
    ) -> bool {
        let Some(options) = self.options.get() else { return true };
        let of_method = || options.method_conditions.get(usize::from(self.spec(handler).method));
        is_met(&options.conditions)
            && (options.method_conditions.is_empty() || of_method().is_none_or(is_met))
    }

    /// The name of `handler`'s method, if this is a listener.
    pub(crate) fn method_name(&self, handler: &HandlerRef) -> Option<&'static &'static str> {
        Some(&(self.names?.methods)()[usize::from(self.spec(handler).method)])
    }

    /// The number of the first handler that calls the same method as `handler`. A hook is a handler
    /// of its own.
    pub(crate) fn first_of_same_method(&self, handler: &HandlerRef) -> u16 {
        let (name, mut first) = (self.method_name(handler), *handler);
        while !self.spec(&first).is_hook
            && let Some(number) = first.number.checked_sub(1)
            && let earlier = (HandlerRef { number, ..first })
            && !self.spec(&earlier).is_hook
            && self.method_name(&earlier) == name
        {
            first = earlier;
        }
        first.number
    }

    /// The memory that it takes, apart from what its code and options point to.
    pub(super) fn bytes(&self) -> usize {
        let options = self.options.get().map_or(0, BindOptions::bytes);
        size_of::<Self>() + size_of_val(self.specs.as_slice()) + options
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
