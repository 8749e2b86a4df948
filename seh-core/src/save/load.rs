//! Builds a new registry from a save, and replaces the hub's registry only if that succeeds.

use alloc::collections::BTreeSet;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::mem;
use core::panic::Location;

use super::check::{SavedListener, check};
use super::filter::SavedEvents;
use super::format::{BindingRecord, Contents, HubRecord};
use super::record::setups;
use super::{LoadError, Partial, Saved, Skipped};
use crate::chain::Site;
use crate::engine::{NewBinding, Registry};
use crate::registry::Slot;
use crate::{Hub, World};

/// Loading.
impl<W: World> Hub<W> {
    /// Replaces this hub's bindings with the saved ones. Run the program's set-up first.
    ///
    /// Every binding from before the load is dropped, unless it is [`setup`](crate::Binder::setup)
    /// code:
    ///
    /// | If the set-up binding | Then after the load |
    /// |---|---|
    /// | Was bound when the game was saved | It has the saved id, order, target, options and suspensions. That includes its priority. Its code, `when` and `only_if` come from the program. |
    /// | Was an `on_all` closure with no owner, and is now a listener | As above, but its target and owners come from the program, because a listener needs a holder. |
    /// | Had been spent or disconnected | It is not bound. |
    /// | Is new since the save | It is bound, after the saved bindings. |
    /// | Is new, and a saved binding has its key on the same target | The saved binding stays, and the new one counts as disconnected. |
    ///
    /// A listener can have a `setup` name too:
    ///
    /// - Without `save`, it loads like a closure, with the state that the set-up gave it.
    /// - With `save`, all of it comes from the save, including its state and its `when` filter. It
    ///   loads even if the program no longer sets it up. The name stops the load from adding a
    ///   second copy, and from bringing back a listener that had ended.
    ///
    /// # Errors
    ///
    /// If the save is from a newer release, names code that this program lacks, or contradicts
    /// itself. The hub is then unchanged.
    #[track_caller]
    pub fn load(&mut self, saved: Saved<W>) -> Result<(), LoadError> {
        self.load_contents(saved.0?, |skipped| Err(skipped.why))
    }

    /// Like [`load`](Self::load), but leaves out each binding whose listener, set-up code or
    /// filter this program lacks, and returns those, oldest first.
    ///
    /// The next save does not hold them. A skipped binding's set-up name is forgotten, so if its mod
    /// is installed again, that set-up code counts as new.
    ///
    /// ```
    /// # use seh::prelude::*;
    /// # struct Game;
    /// # impl World for Game { type Target = u32; }
    /// # #[derive(Event)]
    /// # struct Turn;
    /// let mut modded = Hub::<Game>::new();
    /// let snow = modded.on_all().setup("frost/snow").bind(|_: &mut Turn, _| ());
    /// let json = serde_json::to_string(&modded.save()?)?;
    ///
    /// let skipped = Hub::<Game>::new().load_partial(serde_json::from_str(&json)?)?;
    /// assert_eq!((skipped.len(), skipped[0].binding), (1, snow));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the save is from a newer release, is damaged, or has a listener's name that two types
    /// claim. The hub is then unchanged. A state that a known listener cannot decode fails earlier,
    /// in the deserialiser.
    #[track_caller]
    pub fn load_partial(&mut self, partial: Partial<W>) -> Result<Vec<Skipped>, LoadError> {
        let (Partial(Saved(contents)), mut all_skipped) = (partial, Vec::new());
        let skip = |skipped: Skipped| match skipped.why {
            // A syntax error means a damaged save. Only an unknown event means a missing mod.
            LoadError::Filter { ref error, .. } if error.lookup_error().is_none() => {
                Err(skipped.why)
            }
            LoadError::TooManyHandlers { .. } => Err(skipped.why),
            _ => {
                all_skipped.push(skipped);
                Ok(())
            }
        };
        self.load_contents(contents?, skip)?;
        Ok(all_skipped)
    }

    /// Calls `skip` for each binding whose code this program lacks. Its error fails the load.
    #[track_caller]
    fn load_contents(
        &mut self,
        Contents { hub, listeners }: Contents<W>,
        mut skip: impl FnMut(Skipped) -> Result<(), LoadError>,
    ) -> Result<(), LoadError> {
        let (old, mut new) = (&self.engine.registry, Registry::new());
        let mut setups = setups(old).map_err(LoadError::DuplicateSetup)?;
        let mut known_names: BTreeSet<&str> = hub.setup_names.iter().map(|name| &**name).collect();
        let events = hub.event_paths.resolve();

        for (record, listener) in hub.bindings.iter().zip(check(&hub, listeners)?) {
            let name = record.setup.as_deref();
            let setup = || Some(copy(old, *setups.get(name?)?));
            match restore(&hub, &events, record, listener, setup, Location::caller()) {
                Ok(draft) => {
                    new.next_id = record.id;
                    new.bind(draft);
                    new.set_suspensions(record.id, record.suspensions);
                }
                Err(why) => {
                    skip(Skipped { binding: record.id, why })?;
                    if let Some(name) = name {
                        known_names.remove(name);
                    }
                }
            }
        }
        new.next_id = hub.next_binding;
        known_names.iter().for_each(|&name| new.add_setup_name(&Arc::from(name)));
        setups.retain(|name, _| !known_names.contains(&**name));
        add_new_setups(&mut new, old, setups.into_iter().collect());

        self.engine.host.forget_bindings();
        self.engine.registry = new;
        Ok(())
    }
}

/// Joins a record to its code: its saved listener, or else the program's set-up binding.
fn restore<W: World>(
    hub: &HubRecord<W::Target>,
    events: &SavedEvents<'_>,
    record: &BindingRecord<W::Target>,
    listener: SavedListener<W>,
    setup: impl FnOnce() -> Option<NewBinding<W>>,
    site: Site,
) -> Result<NewBinding<W>, LoadError> {
    let (mut target, mut options) = (record.target(), record.options());
    if let Some(listener) = listener {
        let cell = listener.map_err(LoadError::Name)?;
        if let Some(text) = &record.filter {
            options.make_mut().conditions.filter = Some(events.parse_filter(text)?);
        }
        return Ok(cell.into_binding(target, record.priority, options, site)?);
    }

    let missing = || LoadError::MissingSetup { name: record.setup.clone().unwrap_or_default() };
    let mut setup = setup().ok_or_else(missing)?;
    let has_holder = options.holder(target).is_some();
    let (own, in_code) = (options.make_mut(), mem::take(setup.options.make_mut()));
    own.conditions = in_code.conditions;
    own.method_conditions = in_code.method_conditions;
    // An update has turned an `on_all` closure into a listener, which needs a holder.
    if !has_holder && setup.names.is_some() {
        (target, own.owners) = (setup.target, in_code.owners);
        let is_rival = |other: &BindingRecord<_>| {
            other.id != record.id && other.target() == target && other.key == record.key
        };
        own.key.take_if(|_| hub.bindings.iter().any(is_rival));
    }
    Ok(NewBinding { target, priority: record.priority, options, ..setup }.with_present_hooks()?)
}

/// Binds the set-up code that is new since the save, after the saved bindings.
fn add_new_setups<W: World>(
    new: &mut Registry<W>,
    old: &Registry<W>,
    mut setups: Vec<(Arc<str>, Slot)>,
) {
    // An id that the saved hub or this hub has given out must not be reused for another binding.
    let unused = new.next_id.max(old.next_id);
    setups.sort_unstable_by_key(|&(_, slot)| old.entry(slot).id);
    for (name, slot) in setups {
        let (id, draft) = (old.entry(slot).id, copy(old, slot));
        if draft.options.key().is_some_and(|key| new.keyed(draft.target, key).is_some()) {
            // The saved binding keeps the key. Recording the name stops a later load from adding
            // this code.
            new.add_setup_name(&name);
            continue;
        }
        new.next_id = if id >= new.next_id { id } else { new.next_id.max(unused) };
        let bound = new.bind(draft);
        new.set_suspensions(bound, old.suspensions(id));
    }
    new.next_id = new.next_id.max(unused);
}

fn copy<W: World>(registry: &Registry<W>, slot: Slot) -> NewBinding<W> {
    registry.copy_of(slot, None, None).expect("no handler runs during a load")
}
