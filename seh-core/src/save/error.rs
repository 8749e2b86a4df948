//! Why a hub cannot be saved or loaded.

use alloc::string::{String, ToString};
use alloc::sync::Arc;
use core::error::Error;
use core::fmt;
use core::panic::Location;

use super::FORMAT_VERSION;
use crate::catalogue::{LookupError, ParseFilterError};
use crate::chain::Line;
use crate::registry::TooManyHandlers;

/// Why [`Hub::save`](crate::Hub::save) failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SaveError {
    /// A closure is bound, and not marked as set-up code.
    #[non_exhaustive]
    Closure {
        /// Where it was bound.
        site: &'static Location<'static>,
    },
    /// A listener without `#[seh::listener(save)]` is attached, and not marked as set-up code.
    #[non_exhaustive]
    Listener {
        /// The name of its type.
        name: String,
        /// Where it was attached.
        site: &'static Location<'static>,
    },
    /// A listener was attached with a filter that has no text form. Move the filter to
    /// `#[on(when = ..)]`.
    #[non_exhaustive]
    Filter {
        /// The filter, as it displays.
        filter: String,
        /// Where it was attached.
        site: &'static Location<'static>,
    },
    /// Two listener types have the same saved name.
    Name(LookupError),
    /// Two bindings have the same set-up name.
    DuplicateSetup(DuplicateSetup),
    /// A listener marked `save`, or an event in a listener's filter, is missing from the
    /// [catalogue](crate::catalogue), so a load could not find it by name. That happens in a library
    /// that is loaded at run time, and on a platform that runs no constructors before `main`.
    #[non_exhaustive]
    NotInCatalogue {
        /// The name of its type.
        name: String,
        /// Where the listener was attached.
        site: &'static Location<'static>,
    },
}

/// Why a load failed, leaving the hub unchanged, or why a binding was [`Skipped`](super::Skipped).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadError {
    /// The save has a format version that this release does not know.
    #[non_exhaustive]
    Version {
        /// The save's version.
        found: u32,
    },
    /// A saved listener's name matches no linked listener, or for several.
    Name(LookupError),
    /// A saved filter does not parse, or names an event that cannot be found.
    ///
    /// A save holds the path of each event that its filters name. On load, a name means:
    ///
    /// 1. The event at the saved path, or else the event that has that path as an alias.
    /// 2. Otherwise, if the name was unique when it was saved, the only event with that name or
    ///    alias.
    ///
    /// A version 1 save has no paths, so each name in it must still be unique.
    #[non_exhaustive]
    Filter {
        /// Its text.
        filter: String,
        /// What is wrong with it.
        error: ParseFilterError,
    },
    /// The save holds set-up code that this hub does not have bound.
    #[non_exhaustive]
    MissingSetup {
        /// Its name.
        name: String,
    },
    /// Two of this hub's bindings have the same set-up name.
    DuplicateSetup(DuplicateSetup),
    /// The save contradicts itself: ids out of order, a repeated key, a listener with no binding,
    /// and so on.
    #[non_exhaustive]
    Inconsistent {
        /// The contradiction, in words.
        detail: String,
    },
    /// A listener's hooks give it more than 65,536 handlers.
    #[non_exhaustive]
    TooManyHandlers {
        /// The name of its type.
        name: String,
    },
}

/// Two live bindings with the same [`setup`](crate::Binder::setup) name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DuplicateSetup {
    /// The name.
    pub name: Arc<str>,
    /// Where each was bound.
    pub sites: [&'static Location<'static>; 2],
}

impl fmt::Display for SaveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Closure { site } => write!(
                f,
                "the closure bound at {} cannot be saved; make it a listener, or mark it with \
                 `.setup(name)` and bind it again before loading",
                Line(site)
            ),
            Self::Listener { name, site } => write!(
                f,
                "the `{name}` attached at {} cannot be saved; write `#[seh::listener(save)]` on its \
                 impl block, or mark the binding with `.setup(name)`",
                Line(site)
            ),
            Self::Filter { filter, site } => write!(
                f,
                "the filter `{filter}` given at {} cannot be saved: its tags must be strings, and \
                 each event must have a path of its own and not be generic; move the filter to the \
                 method, as `#[on(when = ..)]`",
                Line(site)
            ),
            Self::Name(error) => {
                write!(f, "{error}; rename one with `#[seh::listener(save = \"..\")]`")
            }
            Self::DuplicateSetup(duplicate) => duplicate.fmt(f),
            Self::NotInCatalogue { name, site } => write!(
                f,
                "the listener attached at {} cannot be saved, because `{name}` is missing from the \
                 catalogue: it is in a library that was loaded at run time, or this platform ran no \
                 constructors before `main`; link its crate into the program, or run the constructors",
                Line(site)
            ),
        }
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Version { found: 0 } => {
                f.write_str("the save has format version 0, but versions begin at 1")
            }
            Self::Version { found } => write!(
                f,
                "the save has format version {found}, and this program reads only up to version \
                 {FORMAT_VERSION}"
            ),
            Self::Name(error) => error.fmt(f),
            Self::Filter { filter, error } => {
                write!(f, "the saved filter `{filter}` cannot be read: {error}")
            }
            Self::MissingSetup { name } => write!(
                f,
                "the save needs the set-up code {name:?}, which is not bound; run the program's \
                 set-up on a new hub, then load into that"
            ),
            Self::DuplicateSetup(duplicate) => duplicate.fmt(f),
            Self::TooManyHandlers { name } => {
                write!(f, "a saved `{name}` has more than 65536 handlers, with its hooks")
            }
            Self::Inconsistent { detail } => write!(f, "the save contradicts itself: {detail}"),
        }
    }
}

impl fmt::Display for DuplicateSetup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = self.sites.map(Line);
        write!(f, "the set-up name {:?} is bound twice, at {first} and at {second}", self.name)
    }
}

impl From<TooManyHandlers> for LoadError {
    fn from(TooManyHandlers(names): TooManyHandlers) -> Self {
        Self::TooManyHandlers { name: names.name().to_string() }
    }
}

impl Error for SaveError {}

impl Error for LoadError {}
