//! The one seam for a *host*: a world that owns its hub, as Bevy's does.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::state::frame::Frame;
use crate::{Scope, World};

/// What the engine asks of a host. Only this crate can make one.
#[derive(Debug)]
pub struct HostHooks<W: World> {
    /// Passes on what the world was asked while the hub was away. It is called before each event
    /// is sent, and after each handler, rule and callback.
    pub(crate) sync: fn(Scope<'_, W>),
    /// Whether `watch_event` may ask anything of the hub. If so, `sync` follows that too.
    pub(crate) is_watched: fn(&W) -> bool,
    /// Whether a target has left the world. A query cannot `sync`, and so asks this instead.
    pub(crate) is_gone: fn(&W, W::Target) -> bool,
}

impl<W: World> Scope<'_, W> {
    #[inline]
    pub(crate) fn sync_host(&mut self) {
        if let Some(hooks) = W::__HOST {
            (hooks.sync)(self.scope());
        }
    }
}

impl<W: World> Frame<'_, W> {
    #[inline]
    pub(super) fn sync_host(&mut self) {
        if let Some(hooks) = W::__HOST {
            let stack = Some(self.stack.sent_by(&self.progress.caller));
            (hooks.sync)(Scope { world: self.world, engine: self.engine, stack });
        }
    }
}

/// What a host keeps in its hub.
pub(crate) struct Host<T> {
    /// How the world tells this hub from one that was loaded, forked or swapped in. 0 if none does.
    pub(crate) stamp: u64,
    /// The targets that bindings have moved to since the world last looked.
    pub(crate) moved_to: Vec<T>,
    /// Shared with the world that this hub was taken out of, so that the world sees it dropped.
    #[cfg_attr(not(feature = "bevy_0_20"), expect(dead_code))]
    pub(crate) tether: Option<Arc<()>>,
}

impl<T> Host<T> {
    pub(super) fn new() -> Self {
        Self { stamp: 0, moved_to: Vec::new(), tether: None }
    }

    pub(super) fn note_transfer(&mut self, to: T) {
        if self.stamp != 0 {
            self.moved_to.push(to);
        }
    }

    /// Makes the world look at every binding afresh.
    #[cfg(feature = "serde")]
    pub(crate) fn forget_bindings(&mut self) {
        (self.stamp, self.moved_to) = (0, Vec::new());
    }
}
