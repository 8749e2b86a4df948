//! The records of version 1. They must never change.
//!
//! A format that finds fields by position needs them, because it cannot tell that the fields of
//! version 2 are absent.

use alloc::string::String;
use alloc::vec::Vec;

use serde::Deserialize;

use super::filter::EventPaths;
use super::format::{self, Id};
use crate::Binding;

#[derive(Deserialize)]
#[serde(rename = "Hub", deny_unknown_fields)]
pub(super) struct HubRecord<T> {
    next_binding: Binding,
    setup_names: Vec<String>,
    bindings: Vec<BindingRecord<T>>,
}

#[derive(Deserialize)]
#[serde(rename = "Binding", deny_unknown_fields)]
struct BindingRecord<T> {
    id: Binding,
    target: Option<Id<T>>,
    owner: Option<Id<T>>,
    source: Option<Id<T>>,
    key: Option<String>,
    setup: Option<String>,
    filter: Option<String>,
    priority: i32,
    once: bool,
    direct: bool,
    fallback: bool,
}

impl<T> HubRecord<T> {
    pub(super) fn upgrade(self) -> format::HubRecord<T> {
        format::HubRecord {
            next_binding: self.next_binding,
            setup_names: self.setup_names,
            bindings: self.bindings.into_iter().map(BindingRecord::upgrade).collect(),
            event_paths: EventPaths::default(),
        }
    }
}

impl<T> BindingRecord<T> {
    fn upgrade(self) -> format::BindingRecord<T> {
        format::BindingRecord {
            id: self.id,
            target: self.target,
            owner: self.owner,
            source: self.source,
            key: self.key,
            setup: self.setup,
            filter: self.filter,
            priority: self.priority,
            once: self.once,
            direct: self.direct,
            fallback: self.fallback,
            earlier_owners: Vec::new(),
            suspensions: 0,
        }
    }
}
