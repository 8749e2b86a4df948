//! Rules 8 and 9: the ways into the engine, and what follows an outermost event.

use super::guard::{Lease, Rollback};
use super::queue::Mark;
use super::{Extras, Flight, Nest, Sending, Sent};
use crate::chain::Site;
use crate::event::ErasedEvent;
use crate::outcome::Verdict;
use crate::{Error, EventInfo, Hub, Result, World};

/// Sends an event from outside any handler, then whatever it deferred.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn send_outermost<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    sending: Sending<'_, W>,
) -> Sent {
    #[cfg(feature = "tracing")]
    crate::trace::Recorder::follow_subscriber(&mut hub.recorder);
    let Sending { event, info, source, site, extras } = sending;
    match source {
        _ if extras.is_some() || info.has_tag_fields => {
            send_unusual(hub, world, event, info, site, source, extras)
        }
        None => dispatch_usual(hub, world, event, info, site),
        Some(source) => fire_usual(hub, world, event, info, site, source),
    }
}

// The usual cases are compiled apart, each with the others' branches folded away. The parts of a
// `Sending` are passed one by one so that they can stay in registers.
#[inline(never)]
fn dispatch_usual<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    event: &mut dyn ErasedEvent<W>,
    info: &'static EventInfo,
    site: Site,
) -> Sent {
    send_usual(hub, world, Sending { event, info, source: None, site, extras: None })
}

#[inline(never)]
fn fire_usual<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    event: &mut dyn ErasedEvent<W>,
    info: &'static EventInfo,
    site: Site,
    source: W::Target,
) -> Sent {
    send_usual(hub, world, Sending { event, info, source: Some(source), site, extras: None })
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn send_usual<W: World>(hub: &mut Hub<W>, world: &mut W, sending: Sending<'_, W>) -> Sent {
    if hub.recorder.is_some() {
        let Sending { event, info, source, site, extras } = sending;
        return send_unusual(hub, world, event, info, site, source, extras);
    }
    let mut lease = Lease::new(hub);
    let (hub, nest) = lease.parts();
    match Flight::new(hub, world, &nest, Mark::EMPTY, &sending).run(sending) {
        Ok(verdict) if lease.is_untouched() => {
            lease.end_untouched();
            Ok(verdict)
        }
        result => wind_up(lease, world, result),
    }
}

#[inline(never)]
fn send_unusual<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    event: &mut dyn ErasedEvent<W>,
    info: &'static EventInfo,
    site: Site,
    source: Option<W::Target>,
    extras: Option<&mut Extras<W>>,
) -> Sent {
    let mut lease = Lease::new(hub);
    let (hub, nest) = lease.parts();
    let result = send_guarded(hub, world, &nest, Sending { event, info, source, site, extras });
    wind_up(lease, world, result)
}

/// Runs what an outermost event deferred, or reports its failure.
#[inline(never)]
fn wind_up<W: World>(mut lease: Lease<'_, W>, world: &mut W, result: Result<Verdict>) -> Sent {
    let (hub, nest) = lease.parts();
    // A handler may have ignored the spent budget, or made an error of its own out of it.
    let verdict = hub.scratch.budget.check().and(result).map_err(Error::recover)?;
    while let Some(mut deferred) = hub.scratch.backlog.pop() {
        let result = send_guarded(hub, world, &nest, deferred.sending());
        hub.scratch.budget.check().and(result).map_err(Error::recover)?;
    }
    Ok(verdict)
}

/// Sends an event from a handler.
pub(crate) fn send_nested<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    nest: &Nest<'_, W>,
    sending: Sending<'_, W>,
) -> Sent {
    hub.admit(nest).and_then(|()| send_guarded(hub, world, nest, sending)).map_err(Error::recover)
}

/// Sends an event of which nothing lingers if it fails, even by a panic that is then caught.
#[inline(never)]
fn send_guarded<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    nest: &Nest<'_, W>,
    sending: Sending<'_, W>,
) -> Result<Verdict> {
    let rollback = Rollback::new(hub, nest.depth);
    let flight = Flight::new(rollback.hub, world, nest, rollback.queue, &sending);
    let verdict = if flight.hub.watches(sending.info) {
        flight.run_watched(sending)
    } else {
        flight.run(sending)
    }?;
    rollback.hub.scratch.budget.check()?;
    rollback.cancel();
    Ok(verdict)
}
