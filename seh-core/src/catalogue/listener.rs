//! The listeners that a save can hold.

use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use core::any::{Any, TypeId, type_name};
use core::fmt;
use core::panic::Location;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{LookupError, lookup};
use crate::chain::{Line, Site};
use crate::engine::ErasedListener;
use crate::{Listener, World};

type Decode = fn(&mut dyn erased_serde::Deserializer<'_>) -> erased_serde::Result<Box<dyn Any>>;

/// Makes one error of the two traits that a saved listener needs.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be saved",
    label = "`save` needs `Serialize` and `Deserialize`",
    note = "add `#[derive(serde::Serialize, serde::Deserialize)]` to `{Self}`"
)]
pub trait Saveable: Serialize + DeserializeOwned {}

#[diagnostic::do_not_recommend]
impl<L: Serialize + DeserializeOwned> Saveable for L {}

/// A listener marked `#[seh::listener(save)]`.
pub struct ListenerInfo {
    name: &'static str,
    aliases: &'static [&'static str],
    docs: &'static str,
    site: Site,
    type_name: fn() -> &'static str,
    listener: TypeId,
    world: TypeId,
    encode: fn(&dyn Any) -> Option<&dyn erased_serde::Serialize>,
    /// Gives a boxed `ErasedListener<W>`.
    decode: Decode,
}

inventory::collect!(ListenerInfo);

/// Every linked listener that can be saved, ordered by saved name, then by where it is declared.
#[must_use]
pub fn listeners() -> Vec<&'static ListenerInfo> {
    let mut listeners: Vec<_> = inventory::iter::<ListenerInfo>.into_iter().collect();
    listeners.sort_by_key(|listener| (listener.name, listener.site));
    listeners
}

impl ListenerInfo {
    #[doc(hidden)]
    #[must_use]
    #[track_caller]
    pub const fn __new<L, W>(
        name: &'static str,
        aliases: &'static [&'static str],
        docs: &'static str,
    ) -> Self
    where
        L: Listener<W> + Saveable,
        W: World,
    {
        Self {
            name,
            aliases,
            docs,
            site: Location::caller(),
            type_name: type_name::<L>,
            listener: TypeId::of::<L>(),
            world: TypeId::of::<W>(),
            encode: |listener| Some(listener.downcast_ref::<L>()?),
            decode: |input| {
                Ok(Box::new(ErasedListener::<W>::new::<L>(erased_serde::deserialize(input)?)))
            },
        }
    }

    /// The name that it is saved under.
    #[must_use]
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// Other names that it loads from.
    #[must_use]
    pub const fn aliases(&self) -> &'static [&'static str] {
        self.aliases
    }

    /// The doc comment of its impl block, or `""`.
    #[must_use]
    pub const fn docs(&self) -> &'static str {
        self.docs
    }

    fn in_world<W: 'static>() -> impl Iterator<Item = &'static Self> {
        inventory::iter::<Self>.into_iter().filter(|info| info.world == TypeId::of::<W>())
    }

    pub(crate) fn of<W: 'static>(listener: TypeId) -> Option<&'static Self> {
        Self::in_world::<W>().find(|info| info.listener == listener)
    }

    fn names(&self) -> impl Iterator<Item = &'static str> {
        [self.name].into_iter().chain(self.aliases.iter().copied())
    }

    pub(crate) fn named<W: 'static>(name: &str) -> Result<&'static Self, LookupError> {
        lookup::only(
            "saveable listener",
            name,
            Self::in_world::<W>().filter(|info| info.names().any(|it| it == name)).collect(),
            |info| format!("{} at {}", (info.type_name)(), Line(info.site)),
            || lookup::nearest(name, Self::in_world::<W>().flat_map(Self::names)),
        )
    }

    pub(crate) fn encode<'a, W: World>(
        &self,
        cell: &'a ErasedListener<W>,
    ) -> &'a dyn erased_serde::Serialize {
        cell.listener().and_then(self.encode).expect("the cell holds this listener")
    }

    pub(crate) fn decode<W: World>(
        &self,
        input: &mut dyn erased_serde::Deserializer<'_>,
    ) -> erased_serde::Result<ErasedListener<W>> {
        Ok(*(self.decode)(input)?.downcast().expect("the listener was looked up in this world"))
    }
}

impl fmt::Debug for ListenerInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ListenerInfo")
            .field("name", &self.name)
            .field("aliases", &self.aliases)
            .finish_non_exhaustive()
    }
}
