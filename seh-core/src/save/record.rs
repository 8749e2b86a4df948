//! Copies a hub's bindings into a save.

use alloc::collections::BTreeMap;
use alloc::string::ToString;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::TypeId;

use hashbrown::hash_map::Entry;

use super::filter::EventPaths;
use super::format::{BindingRecord, Contents, HubRecord, Listeners, States};
use super::{DuplicateSetup, SaveError, Saved};
use crate::catalogue::ListenerInfo;
use crate::engine::ErasedListener;
use crate::engine::Registry;
use crate::hash::HashMap;
use crate::registry::{BindOptions, BindingEntry, Slot};
use crate::{Binding, Hub, World};

/// Saving.
impl<W: World> Hub<W> {
    /// Copies every binding, with its id, target, options, suspensions and listener state, for
    /// saving.
    ///
    /// # Errors
    ///
    /// If a binding cannot be saved and is not marked as [`setup`](crate::Binder::setup) code, or
    /// a name is not unique.
    pub fn save(&self) -> Result<Saved<W>, SaveError> {
        let registry = &self.engine.registry;
        setups(registry).map_err(SaveError::DuplicateSetup)?;
        let (mut listeners, mut event_paths) = (ByType(HashMap::default()), EventPaths::default());
        let record = |slot| record(registry, slot, &mut listeners, &mut event_paths);
        let bindings = registry.all().into_iter().map(record).collect::<Result<_, _>>()?;

        let mut setup_names: Vec<_> = registry.setup_names().map(ToString::to_string).collect();
        setup_names.sort();
        let hub = HubRecord { next_binding: registry.next_id, setup_names, bindings, event_paths };
        let mut known: Vec<_> = listeners.0.into_values().collect();
        known.sort_by_key(|states| states.info.name());
        Ok(Saved(Ok(Contents { hub, listeners: Listeners { known, unknown: Vec::new() } })))
    }
}

/// Describes one binding. For a saveable listener, also adds its state to `listeners`, and the
/// events in its filter to `event_paths`.
fn record<W: World>(
    registry: &Registry<W>,
    slot: Slot,
    listeners: &mut ByType<W>,
    event_paths: &mut EventPaths,
) -> Result<BindingRecord<W::Target>, SaveError> {
    let &BindingEntry { id, target, site, .. } = registry.entry(slot);
    let no_options = BindOptions::default();
    let options = registry.options(slot).unwrap_or(&no_options);
    let mut record = BindingRecord::new(id, target, registry.priority(slot), options);
    record.suspensions = registry.suspensions(id);

    let listener = registry.data_of(slot).and_then(|data| Some((data.code.as_ref()?, data.names?)));
    match listener {
        Some((cell, names)) if names.is_marked_save => {
            if !listeners.add(id, cell)? {
                return Err(SaveError::NotInCatalogue { name: names.name().to_string(), site });
            }
            let filter = options.conditions.filter.as_ref();
            record.filter = filter.map(|filter| event_paths.write(filter, site)).transpose()?;
        }
        _ if options.setup.is_some() => {}
        Some((_, names)) => {
            return Err(SaveError::Listener { name: names.name().to_string(), site });
        }
        None => return Err(SaveError::Closure { site }),
    }
    Ok(record)
}

/// The listeners' states, grouped by type. The catalogue is searched once for each type.
struct ByType<W: World>(HashMap<TypeId, States<W>>);

impl<W: World> ByType<W> {
    /// Adds a copy of a listener. Returns whether its type is in the catalogue.
    fn add(&mut self, id: Binding, cell: &ErasedListener<W>) -> Result<bool, SaveError> {
        let listener = cell.listener().expect("only a listener is marked `save`").type_id();
        let states = match self.0.entry(listener) {
            Entry::Occupied(states) => states.into_mut(),
            Entry::Vacant(vacant) => {
                let Some(info) = ListenerInfo::of::<W>(listener) else { return Ok(false) };
                ListenerInfo::named::<W>(info.name()).map_err(SaveError::Name)?;
                vacant.insert(States::new(info))
            }
        };
        states.cells.push((id, cell.clone()));
        Ok(true)
    }
}

/// The live set-up bindings, by name.
pub(super) fn setups<W: World>(
    registry: &Registry<W>,
) -> Result<BTreeMap<Arc<str>, Slot>, DuplicateSetup> {
    let mut setups = BTreeMap::new();
    for slot in registry.all() {
        if let Some(name) = registry.options(slot).and_then(|options| options.setup.clone())
            && let Some(first) = setups.insert(name.clone(), slot)
        {
            let sites = [first, slot].map(|slot| registry.entry(slot).site);
            return Err(DuplicateSetup { name, sites });
        }
    }
    Ok(setups)
}
