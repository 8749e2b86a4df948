//! Checks that a save agrees with itself, whatever program loads it.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;
use core::hash::Hash;

use super::LoadError;
use super::format::{HubRecord, Listeners, States};
use crate::catalogue::LookupError;
use crate::engine::ErasedListener;
use crate::hash::HashSet;
use crate::{Binding, World};

/// Half of all ids, so that the loaded game cannot run out of them.
const MAX_NEXT_BINDING: u64 = 1 << 63;

/// A save holds a listener's name once, but each skipped binding reports it. This many bytes of it
/// are repeated, so that the reports stay in proportion to the file.
const MAX_REPEATED_NAME: usize = 256;

/// A binding's saved listener: none for set-up code, and an error if this program lacks its type.
pub(super) type SavedListener<W> = Option<Result<ErasedListener<W>, LookupError>>;

/// Returns the listener of each of `hub`'s bindings, in their order.
pub(super) fn check<W: World>(
    hub: &HubRecord<W::Target>,
    Listeners { known, mut unknown }: Listeners<W>,
) -> Result<Vec<SavedListener<W>>, LoadError> {
    check_ids(hub)?;
    check_names(hub)?;
    let mut listeners = by_id(known, &unknown)?;
    let mut in_order = Vec::with_capacity(hub.bindings.len());
    for record in &hub.bindings {
        let (id, listener) = (record.id, listeners.remove(&record.id));
        let has_owner = record.owner.is_some();
        require(has_owner || record.earlier_owners.is_empty(), id, "has owners but no last one")?;
        if listener.is_some() {
            let has_holder = has_owner || record.target.is_some();
            require(has_holder, id, "is a listener with no target and no owner")?;
        } else {
            require(record.setup.is_some(), id, "has no listener and no set-up name")?;
            require(record.filter.is_none(), id, "has a filter but no listener")?;
        }
        in_order.push(listener.map(|found| found.map_err(|nth| report(&mut unknown[nth].0))));
    }
    match listeners.pop_first() {
        Some((id, _)) => Err(inconsistent(id, "has a listener but is not listed")),
        None => Ok(in_order),
    }
}

fn check_ids<T>(hub: &HubRecord<T>) -> Result<(), LoadError> {
    let next = hub.next_binding;
    require(next.0.get() <= MAX_NEXT_BINDING, next, "is too large to be the next")?;
    let mut last = None;
    for record in &hub.bindings {
        require(last < Some(record.id), record.id, "is repeated or out of order")?;
        require(record.id < next, record.id, "had not been given out")?;
        last = Some(record.id);
    }
    Ok(())
}

fn check_names<T: Copy + Eq + Hash>(hub: &HubRecord<T>) -> Result<(), LoadError> {
    let listed: BTreeSet<&String> = hub.setup_names.iter().collect();
    let (mut setups, mut keys) = (BTreeSet::new(), HashSet::default());
    for record in &hub.bindings {
        if let Some(name) = &record.setup {
            let unlisted = format_args!("has the unlisted set-up name {name:?}");
            require(listed.contains(name), record.id, unlisted)?;
            require(setups.insert(name), record.id, "repeats a set-up name")?;
        }
        if let Some(key) = &record.key {
            require(keys.insert((record.target(), key)), record.id, "repeats a key")?;
        }
    }
    Ok(())
}

/// Each binding's listener, or else the position in `unknown` of its type.
fn by_id<W: World>(
    known: Vec<States<W>>,
    unknown: &[(LookupError, Vec<Binding>)],
) -> Result<BTreeMap<Binding, Result<ErasedListener<W>, usize>>, LoadError> {
    let known = known.into_iter().flat_map(|states| states.cells).map(|(id, cell)| (id, Ok(cell)));
    let unknown = unknown.iter().enumerate();
    let unknown = unknown.flat_map(|(nth, (_, ids))| ids.iter().map(move |&id| (id, Err(nth))));
    let mut listeners = BTreeMap::new();
    for (id, listener) in known.chain(unknown) {
        require(listeners.insert(id, listener).is_none(), id, "has two listeners")?;
    }
    Ok(listeners)
}

/// Copies `error` for one binding, and shortens its name for the bindings that follow.
fn report(error: &mut LookupError) -> LookupError {
    let copy = error.clone();
    if let LookupError::Unknown { name, .. } = error
        && name.len() > MAX_REPEATED_NAME
    {
        name.truncate(name.floor_char_boundary(MAX_REPEATED_NAME - '…'.len_utf8()));
        name.push('…');
    }
    copy
}

fn require(holds: bool, binding: Binding, otherwise: impl Display) -> Result<(), LoadError> {
    if holds { Ok(()) } else { Err(inconsistent(binding, otherwise)) }
}

fn inconsistent(binding: Binding, fault: impl Display) -> LoadError {
    LoadError::Inconsistent { detail: format!("binding {} {fault}", binding.0) }
}
