//! Rules 8 and 9: the ways into the engine, and what follows an outermost event.

use core::hint::cold_path;

use super::guard::{Lease, Rollback};
use super::queue::Mark;
use super::route::DeadEnd;
use super::{Extras, Flight, Nest, Sending, Sent};
use crate::chain::Site;
use crate::event::ErasedEvent;
use crate::outcome::Verdict;
use crate::{Error, EventIn, EventInfo, Hub, Result, World};

/// Sends an event from outside any handler, then whatever it deferred.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn send_outermost<E: EventIn<W>, W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    event: &mut E,
    site: Site,
    source: Option<W::Target>,
    extras: Option<&mut Extras<W>>,
) -> Sent {
    match source {
        _ if extras.is_some() || E::INFO.has_tag_fields => {
            send_unusual(hub, world, event, E::INFO, site, source, extras)
        }
        None => dispatch_usual(hub, world, event, site),
        Some(source) => fire_usual(hub, world, event, site, source),
    }
}

// These two are all of the engine that is compiled for each event. Knowing the event, the optimiser
// drops the steps that it lacks, and calls its rules directly.

#[inline(never)]
fn dispatch_usual<E: EventIn<W>, W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    event: &mut E,
    site: Site,
) -> Sent {
    send_usual(hub, world, Sending { event, info: E::INFO, source: None, site, extras: None })
}

#[inline(never)]
fn fire_usual<E: EventIn<W>, W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    event: &mut E,
    site: Site,
    source: W::Target,
) -> Sent {
    let source = Some(source);
    send_usual(hub, world, Sending { event, info: E::INFO, source, site, extras: None })
}

/// Sends an outermost event that has no extras and no `tag` fields.
#[cfg_attr(not(debug_assertions), inline(always))]
fn send_usual<W: World>(hub: &mut Hub<W>, world: &mut W, sending: Sending<'_, W>) -> Sent {
    #[cfg(feature = "tracing")]
    crate::trace::Recorder::follow_subscriber(&mut hub.recorder);
    if hub.recorder.is_some() {
        cold_path();
        let Sending { event, info, source, site, extras } = sending;
        return send_unusual(hub, world, event, info, site, source, extras);
    }
    let mut lease = Lease::new(hub);
    let (hub, nest) = lease.parts();
    let route = match hub.scratch.fix_route(world, &sending) {
        Ok(route) => route,
        Err(why) => return turn_back(lease, sending.info, sending.site, why),
    };
    let mut flight = Flight::new(hub, world, nest, Mark::EMPTY, &sending);
    let result = flight.run(sending.event, sending.info, route);
    let verdict = flight.progress.verdict;
    if result.is_ok() && lease.is_untouched() {
        lease.end_untouched();
        return Ok(verdict);
    }
    cold_path();
    wind_up(lease, world, result, verdict)
}

/// Ends the lease of an event that has no route.
#[cold]
#[inline(never)]
fn turn_back<W: World>(
    mut lease: Lease<'_, W>,
    event: &'static EventInfo,
    site: Site,
    why: DeadEnd<W::Target>,
) -> Sent {
    let (hub, nest) = lease.parts();
    Err(Error::recover(hub.dead_end(&nest, event, site, why)))
}

/// Sends any outermost event. Its arguments are apart so that they travel in registers.
#[inline(never)]
pub(crate) fn send_unusual<W: World>(
    hub: &mut Hub<W>,
    world: &mut W,
    event: &mut dyn ErasedEvent<W>,
    info: &'static EventInfo,
    site: Site,
    source: Option<W::Target>,
    extras: Option<&mut Extras<W>>,
) -> Sent {
    #[cfg(feature = "tracing")]
    crate::trace::Recorder::follow_subscriber(&mut hub.recorder);
    let mut lease = Lease::new(hub);
    let (hub, nest) = lease.parts();
    match send_guarded(hub, world, &nest, Sending { event, info, source, site, extras }) {
        Ok(verdict) => wind_up(lease, world, Ok(()), verdict),
        Err(error) => wind_up(lease, world, Err(error), Verdict::default()),
    }
}

/// Runs what an outermost event deferred, or reports its failure.
#[inline(never)]
fn wind_up<W: World>(
    mut lease: Lease<'_, W>,
    world: &mut W,
    result: Result,
    verdict: Verdict,
) -> Sent {
    let (hub, nest) = lease.parts();
    // A handler may have ignored the spent budget, or made an error of its own out of it.
    hub.scratch.budget.check().and(result).map_err(Error::recover)?;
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
    mut sending: Sending<'_, W>,
) -> Result<Verdict> {
    let rollback = Rollback::new(hub, nest.depth);
    let mut flight = Flight::new(rollback.hub, world, *nest, rollback.queue, &sending);
    if flight.hub.watches(sending.info) {
        flight.run_watched(sending)?;
    } else {
        let route = flight.set_out(&mut sending)?;
        flight.run(sending.event, sending.info, route)?;
    }
    let verdict = flight.progress.verdict;
    rollback.hub.scratch.budget.check()?;
    rollback.cancel();
    Ok(verdict)
}
