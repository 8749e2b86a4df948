//! What a save holds, and how it is written. `docs/saving.md` describes it for users.
//!
//! Binary formats go by position, so any change here needs a new version, and a way to read the
//! old one.

use alloc::string::String;
use alloc::vec::Vec;

use serde::ser::{self, SerializeStruct};
use serde::{Deserialize, Serialize, Serializer};

use super::Saved;
use super::filter::EventPaths;
use crate::catalogue::{ListenerInfo, LookupError};
use crate::engine::ErasedListener;
use crate::registry::{BindOptions, Flags, SharedOptions};
use crate::{Binding, World};

/// The version of the format that [`Hub::save`](crate::Hub::save) writes. Earlier versions are
/// read too.
pub const FORMAT_VERSION: u32 = 2;

/// In alphabetical order, so that the version still comes first when a tool sorts the keys.
pub(super) const FIELDS: &[&str] = &["format", "hub", "listeners"];

pub(super) struct Contents<W: World> {
    pub(super) hub: HubRecord<W::Target>,
    pub(super) listeners: Listeners<W>,
}

pub(super) struct Listeners<W: World> {
    pub(super) known: Vec<States<W>>,
    /// Each listener type that this program lacks, with its bindings. Empty except in a `Partial`.
    pub(super) unknown: Vec<(LookupError, Vec<Binding>)>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Hub", deny_unknown_fields)]
pub(super) struct HubRecord<T> {
    pub(super) next_binding: Binding,
    /// Every set-up name that the hub has known. A name that no binding has belongs to code that
    /// was spent or disconnected.
    pub(super) setup_names: Vec<String>,
    /// In bind order.
    pub(super) bindings: Vec<BindingRecord<T>>,
    // Since version 2.
    #[serde(default)]
    pub(super) event_paths: EventPaths,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Binding", deny_unknown_fields)]
pub(super) struct BindingRecord<T> {
    pub(super) id: Binding,
    pub(super) target: Option<Id<T>>,
    /// The last of its owners.
    pub(super) owner: Option<Id<T>>,
    pub(super) source: Option<Id<T>>,
    pub(super) key: Option<String>,
    pub(super) setup: Option<String>,
    pub(super) filter: Option<String>,
    pub(super) priority: i32,
    pub(super) once: bool,
    pub(super) direct: bool,
    pub(super) fallback: bool,
    // Since version 2. A plain `default` would ask for `T: Default`.
    #[serde(default = "Vec::new")]
    pub(super) earlier_owners: Vec<Id<T>>,
    #[serde(default)]
    pub(super) suspensions: u32,
}

/// Wraps a target. Without this, `Some(())` and `None` would both serialise as null.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Id<T> {
    id: T,
}

impl<T: Copy> BindingRecord<T> {
    /// The caller fills in `filter` and `suspensions`.
    pub(super) fn new<W: World<Target = T>>(
        id: Binding,
        target: Option<T>,
        priority: i32,
        options: &BindOptions<W>,
    ) -> Self {
        let wrap = |id| Id { id };
        // Listing every field makes a new option a compile error here, until it is saved.
        let BindOptions { flags, source, owners, key, setup, conditions: _, method_conditions: _ } =
            options;
        let mut owners = owners.iter().copied().map(wrap);
        Self {
            id,
            target: target.map(wrap),
            owner: owners.next_back(),
            source: source.map(wrap),
            key: key.as_deref().map(Into::into),
            setup: setup.as_deref().map(Into::into),
            filter: None,
            priority,
            once: flags.contains(Flags::ONCE),
            direct: flags.contains(Flags::DIRECT),
            fallback: flags.contains(Flags::FALLBACK),
            earlier_owners: owners.collect(),
            suspensions: 0,
        }
    }

    pub(super) fn target(&self) -> Option<T> {
        self.target.map(|target| target.id)
    }

    pub(super) fn owners(&self) -> impl Iterator<Item = T> {
        self.earlier_owners.iter().chain(&self.owner).map(|owner| owner.id)
    }

    /// The binding's options, except for its conditions.
    pub(super) fn options<W: World<Target = T>>(&self) -> SharedOptions<W> {
        let mut options = SharedOptions::<W>::NONE;
        let flags = [
            (Flags::ONCE, self.once),
            (Flags::DIRECT, self.direct),
            (Flags::FALLBACK, self.fallback),
        ];
        for (flag, _) in flags.into_iter().filter(|&(_, is_set)| is_set) {
            options.make_mut().flags |= flag;
        }
        for owner in self.owners() {
            options.make_mut().add_owner(owner);
        }
        if let Some(source) = self.source {
            options.make_mut().source = Some(source.id);
        }
        if let Some(key) = self.key.as_deref() {
            options.make_mut().key = Some(key.into());
        }
        if let Some(name) = self.setup.as_deref() {
            options.make_mut().setup = Some(name.into());
        }
        options
    }
}

/// The listeners of one type.
pub(super) struct States<W: World> {
    pub(super) info: &'static ListenerInfo,
    pub(super) cells: Vec<(Binding, ErasedListener<W>)>,
}

impl<W: World> States<W> {
    pub(super) fn new(info: &'static ListenerInfo) -> Self {
        Self { info, cells: Vec::new() }
    }
}

impl<W: World<Target: Serialize>> Serialize for Saved<W> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let contents = self.0.as_ref().map_err(ser::Error::custom)?;
        let mut saved = serializer.serialize_struct("Saved", FIELDS.len())?;
        saved.serialize_field(FIELDS[0], &FORMAT_VERSION)?;
        saved.serialize_field(FIELDS[1], &contents.hub)?;
        saved.serialize_field(FIELDS[2], &ByName(&contents.listeners.known))?;
        saved.end()
    }
}

struct ByName<'a, W: World>(&'a [States<W>]);

impl<W: World> Serialize for ByName<'_, W> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|states| (states.info.name(), states)))
    }
}

impl<W: World> Serialize for States<W> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.cells.iter().map(|(id, cell)| (id, self.info.encode(cell))))
    }
}
