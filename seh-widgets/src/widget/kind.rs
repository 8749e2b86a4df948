//! Widget types with their types erased, so that a stored page can be brought back to life.

use std::any::{Any, TypeId, type_name};
use std::collections::HashMap;
use std::sync::Arc;

use maud::Markup;
use seh::Scope;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::value::{RawValue, to_raw_value};

use crate::controls::EventNames;
use crate::page::tree::{Place, State};
use crate::widget::context::EventStatus;
use crate::widget::responder::Responder;
use crate::widget::setup::{Accepted, TaskResult};
use crate::{Context, Denied, FastHash, Page, Setup, View, Widget};

pub(crate) struct Kind<A: 'static> {
    pub(crate) name: &'static str,
    pub(crate) tag: &'static str,
    pub(crate) accepted: Vec<Accepted<A>>,
    pub(crate) task_results: Vec<TaskResult<A>>,
    pub(crate) responders: Vec<Responder<A>>,
    pub(crate) default: fn() -> State,
    pub(crate) load: fn(&RawValue) -> serde_json::Result<State>,
    pub(crate) save: fn(&dyn Any) -> serde_json::Result<Box<RawValue>>,
    pub(crate) view: fn(&dyn Any, &View<'_, A>) -> Markup,
    pub(crate) mount: fn(Scope<'_, Page<A>>, Place) -> seh::Result,
    pub(crate) check_access: fn(&dyn Any, &View<'_, A>) -> Result<(), Denied>,
    pub(crate) param_for: fn(&dyn Any, &str) -> Option<String>,
}

impl<A: 'static> EventNames for Kind<A> {
    fn name_of(&self, event: TypeId) -> Option<&str> {
        Some(&self.accepted.iter().find(|accepted| accepted.event == event)?.name)
    }
}

pub(crate) struct Registry<A: 'static> {
    by_type: HashMap<TypeId, Arc<Kind<A>>, FastHash>,
    by_name: HashMap<&'static str, Arc<Kind<A>>, FastHash>,
}

impl<A: 'static> Registry<A> {
    pub(crate) fn new() -> Self {
        Self { by_type: HashMap::default(), by_name: HashMap::default() }
    }

    pub(crate) fn add<W: Widget<A>>(&mut self) {
        if self.by_type.contains_key(&TypeId::of::<W>()) {
            return;
        }
        let widget = type_name::<W>();
        assert!(
            !self.by_name.contains_key(W::KIND),
            "`{widget}` has the KIND {:?}, which another widget type already has",
            W::KIND
        );
        assert!(
            !W::TAG.is_empty() && W::TAG.chars().all(|c| c.is_ascii_alphanumeric() || c == '-'),
            "`{widget}` has the TAG {:?}, which is not an element's name",
            W::TAG
        );

        let mut setup = Setup::new();
        W::setup(&mut setup);
        let kind = Arc::new(Kind {
            name: W::KIND,
            tag: W::TAG,
            accepted: setup.accepted,
            task_results: setup.task_results,
            responders: setup.responders,
            default: || Box::new(W::default()),
            load: |json| Ok(Box::new(serde_json::from_str::<W>(json.get())?)),
            save: |state| save(downcast::<W>(state)),
            view: |state, view| downcast::<W>(state).view(view),
            check_access: |state, view| downcast::<W>(state).check_access(view),
            param_for: |state, name| downcast::<W>(state).param_for(name),
            mount: |scope, place| {
                W::mount(&mut Context::new(scope, place, &mut EventStatus::default()))
            },
        });
        self.by_name.insert(W::KIND, Arc::clone(&kind));
        self.by_type.insert(TypeId::of::<W>(), kind);
        for register in setup.registrations {
            register(self);
        }
    }

    pub(crate) fn by_type(&self, widget: TypeId) -> Option<Arc<Kind<A>>> {
        self.by_type.get(&widget).cloned()
    }

    pub(crate) fn by_name(&self, name: &str) -> Option<Arc<Kind<A>>> {
        self.by_name.get(name).cloned()
    }
}

/// JSON writes NaN and infinity as `null`, and the widget would lose its state at the next event.
fn save<W: Serialize + DeserializeOwned>(widget: &W) -> serde_json::Result<Box<RawValue>> {
    let json = to_raw_value(widget)?;
    if json.get().contains("null") {
        serde_json::from_str::<W>(json.get())?;
    }
    Ok(json)
}

fn downcast<W: 'static>(state: &dyn Any) -> &W {
    state.downcast_ref().expect("a widget's state has its kind's type")
}
