//! What the world has to tell the hub, kept for when the hub can listen.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use sync_wrapper::SyncWrapper;

use super::bevy_ecs::error::ErrorContext;
use super::bevy_ecs::prelude::{Resource, World};
use super::despawn::{self, Roll};
use super::whereabouts::{self, Tether, Whereabouts};
use super::{bevy_ecs, resource};
use crate::engine::{Deferred, End};
use crate::{Result, Scope};

type Job = Box<dyn FnOnce(&mut Scope<'_, World>) -> Result + Send>;

/// What a command asks of the hub.
pub(super) enum Request {
    Send(Deferred<World>),
    Run(SyncWrapper<Job>),
}

impl Request {
    /// Carries this out now, unless someone has the hub: then it waits for the next delivery.
    pub(super) fn post(self, world: &mut World) {
        if let Whereabouts::InUse | Whereabouts::Kept = Whereabouts::of(world) {
            world.resource_mut::<Inbox>().requests.push(self);
        } else {
            resource::lend(world, |scope| self.carry_out(scope));
        }
    }

    fn carry_out(self, scope: &mut Scope<'_, World>) {
        let result = match self {
            Self::Send(event) => scope.defer_erased(event, End::Back).map_err(Into::into),
            Self::Run(job) => job.into_inner()(scope),
        };
        if let Err(error) = result {
            let context = ErrorContext::Command { name: "seh".into() };
            scope.world.fallback_error_handler()(error.into(), context);
        }
    }
}

#[derive(Resource, Default)]
pub(super) struct Inbox {
    /// The stamp of the hub that last left the world, and so the one that this is for.
    stamp: u64,
    requests: Vec<Request>,
    pub(super) roll: Roll,
    pub(super) tether: Tether,
}

impl Inbox {
    pub(super) fn has_requests(&self) -> bool {
        !self.requests.is_empty()
    }

    /// Readies this for a hub that is leaving the world, and returns the stamp it must carry.
    pub(super) fn follow(&mut self, stamp: u64) -> u64 {
        if self.is_for(stamp) {
            self.roll.recheck_unspawned();
        } else {
            self.stamp += 1;
            self.roll = Roll::default();
        }
        self.stamp
    }

    fn is_for(&self, stamp: u64) -> bool {
        stamp != 0 && stamp == self.stamp
    }
}

/// Applies the world's commands, and brings the hub up to date with them.
pub(super) fn deliver(scope: &mut Scope<'_, World>) {
    whereabouts::note_use(scope.engine, scope.world);
    // A fork may run against the same world, and must not take what is meant for the resource.
    let stamp = scope.engine.host.stamp;
    while scope.world.get_resource::<Inbox>().is_some_and(|inbox| inbox.is_for(stamp)) {
        scope.world.flush();
        despawn::catch_up(scope);
        let requests = take_requests(scope.world);
        if requests.is_empty() {
            return;
        }
        for request in requests {
            request.carry_out(scope);
        }
    }
}

/// Drops the waiting requests, those still in the world's command queue included.
pub(super) fn discard_requests(world: &mut World) {
    world.flush();
    take_requests(world);
}

fn take_requests(world: &mut World) -> Vec<Request> {
    let inbox = world.get_resource_mut::<Inbox>();
    inbox.map(|mut inbox| mem::take(&mut inbox.requests)).unwrap_or_default()
}
