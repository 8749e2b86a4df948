//! Saves a hub's bindings in any serde format, and loads them again.
//!
//! ```
//! # use seh::prelude::*;
//! # struct Game;
//! # impl World for Game { type Target = u32; }
//! # #[derive(Event)]
//! # struct Turn;
//! #[derive(Clone, serde::Serialize, serde::Deserialize)]
//! struct Poison {
//!     turns: u32,
//! }
//!
//! #[seh::listener(save = "poison")]
//! impl Poison {
//!     #[on(all)]
//!     fn fade(&mut self, _holder: u32, _: &mut Turn, _: &mut Cx<Turn, Game>) {
//!         self.turns -= 1;
//!     }
//! }
//!
//! let mut hub = Hub::<Game>::new();
//! let poison = hub.attach(1, Poison { turns: 3 });
//! hub.dispatch(&mut Game, Turn)?;
//! let json = serde_json::to_string(&hub.save()?)?;
//!
//! let mut loaded = Hub::<Game>::new();
//! loaded.load(serde_json::from_str(&json)?)?;
//! assert_eq!(loaded.listener::<Poison>(poison).map(|poison| poison.turns), Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod any_listener;
mod check;
mod decode;
mod error;
mod filter;
mod format;
mod load;
mod record;
mod version_1;

use core::fmt;

pub use error::{DuplicateSetup, LoadError, SaveError};
pub use format::FORMAT_VERSION;

use self::format::Contents;
use crate::{Binding, World};

/// A copy of a hub's bindings, from [`Hub::save`](crate::Hub::save), that serialises and
/// deserialises.
///
/// It can be a field of your own save file, and should be the last one.
///
/// A newer version or an unknown listener usually fails in the deserialiser, with Seh's message in
/// the format's own error. But some formats, such as postcard, discard messages. With those,
/// deserialising stops at the fault and *succeeds*, and [`Hub::load`](crate::Hub::load) returns the
/// error. The rest of the `Saved` is left unread, so a field after it would decode from the wrong
/// bytes.
#[must_use]
pub struct Saved<W: World>(Result<Contents<W>, LoadError>);

/// A save that may hold listeners which this program lacks, for
/// [`Hub::load_partial`](crate::Hub::load_partial). It deserialises from what a [`Saved`] wrote.
///
/// Only a format that describes its own data, such as JSON or CBOR, can skip an unknown listener.
/// With postcard or bincode, an unknown listener is an error. Every format can leave out missing
/// set-up code and filters.
#[must_use]
pub struct Partial<W: World>(Saved<W>);

/// A binding that [`Hub::load_partial`](crate::Hub::load_partial) left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skipped {
    /// The id that it had. That id is never reused.
    pub binding: Binding,
    /// What this program lacks: a [`Name`](LoadError::Name), [`Filter`](LoadError::Filter) or
    /// [`MissingSetup`](LoadError::MissingSetup).
    ///
    /// A listener's name of more than 256 bytes is whole only for the first binding that has it.
    /// For the others it is cut to that length, and ends in `…`.
    pub why: LoadError,
}

impl<W: World> fmt::Debug for Saved<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bindings = self.0.as_ref().map(|contents| contents.hub.bindings.len());
        f.debug_struct("Saved").field("bindings", &bindings).finish()
    }
}

impl<W: World> fmt::Debug for Partial<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Partial").field(&self.0).finish()
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "binding {} was left out: {}", self.binding.0, self.why)
    }
}
