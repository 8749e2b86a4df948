//! What a widget type declares: the events that it accepts, its tasks' results, and its handlers.

use std::any::{TypeId, type_name};
use std::fmt;
use std::marker::PhantomData;

use seh::{EventIn, Scope};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::kind::Registry;
use super::responder::{ListensAt, Responder, declared_id};
use crate::page::format::{StoredTask, TaskState};
use crate::{Error, Invalid, On, Page, TaskFailed, Widget, WidgetId, form};

/// Collects a widget type's declarations, in [`Widget::setup`].
///
/// A set of responders that several widgets share is a function that is generic over `W`.
pub struct Setup<W, A: 'static = ()> {
    pub(crate) accepted: Vec<Accepted<A>>,
    pub(crate) task_results: Vec<TaskResult<A>>,
    pub(crate) responders: Vec<Responder<A>>,
    pub(crate) registrations: Vec<fn(&mut Registry<A>)>,
    widget: PhantomData<fn() -> W>,
}

/// An event that the browser may send.
pub(crate) struct Accepted<A: 'static> {
    pub(crate) event: TypeId,
    pub(crate) name: String,
    pub(crate) fire: Fire<A>,
}

/// Decodes the page's fields and fires the result on a widget. Returns whether it was aborted.
type Fire<A> = fn(&mut Scope<'_, Page<A>>, WidgetId) -> Result<bool, Error>;

/// An event that a task may end with.
pub(crate) struct TaskResult<A: 'static> {
    pub(crate) event: TypeId,
    pub(crate) name: String,
    pub(crate) fire: FireResult<A>,
}

/// Fires a finished task's result on a widget, or its failure. Returns whether that was aborted.
type FireResult<A> = fn(&mut Scope<'_, Page<A>>, WidgetId, StoredTask) -> Result<bool, Error>;

impl<W: Widget<A>, A: 'static> Setup<W, A> {
    pub(crate) fn new() -> Self {
        let (accepted, task_results, responders, registrations) = Default::default();
        Self { accepted, task_results, responders, registrations, widget: PhantomData }
    }

    /// Lets the browser fire `E` on this widget, with any field values that it likes. Every other
    /// event is refused. In URLs the event has its type's name, without the module.
    ///
    /// # Panics
    ///
    /// If the widget accepts another event of that name.
    pub fn accept<E: EventIn<Page<A>> + DeserializeOwned>(&mut self) {
        let (event, name) = (TypeId::of::<E>(), event_name::<E>());
        match self.accepted.iter().find(|accepted| accepted.name == name) {
            None => self.accepted.push(Accepted { event, name, fire: fire::<E, A> }),
            Some(earlier) => assert!(
                earlier.event == event,
                "`{}` accepts two events named `{name}`",
                type_name::<W>()
            ),
        }
    }

    /// Declares `E` as a result of this widget's tasks. [`Context::spawn_task`](crate::Context::spawn_task)
    /// has an example.
    ///
    /// The result waits in the stored page as JSON, under its type's name. Do not also
    /// [`accept`](Self::accept) it, or a visitor could forge one.
    ///
    /// # Panics
    ///
    /// If the widget declares another result of that name.
    pub fn task<E: EventIn<Page<A>> + Serialize + DeserializeOwned>(&mut self) {
        let (event, name) = (TypeId::of::<E>(), event_name::<E>());
        match self.task_results.iter().find(|declared| declared.name == name) {
            None => self.task_results.push(TaskResult { event, name, fire: fire_result::<E, A> }),
            Some(earlier) => assert!(
                earlier.event == event,
                "`{}` has two task results named `{name}`",
                type_name::<W>()
            ),
        }
    }

    /// Registers a type that this widget adds as a child, wherever this type is registered.
    pub fn register<Child: Widget<A>>(&mut self) {
        self.registrations.push(Registry::add::<Child>);
    }

    /// Responds to events that reach this widget: its own, and those of its descendants.
    pub fn on(&mut self) -> On<'_, W, A> {
        self.listen(ListensAt::Own)
    }

    /// Responds to events that reach the parent, and so to those of siblings. The root listens
    /// at itself.
    pub fn on_parent(&mut self) -> On<'_, W, A> {
        self.listen(ListensAt::Parent)
    }

    /// Responds to events that reach the root.
    pub fn on_root(&mut self) -> On<'_, W, A> {
        self.listen(ListensAt::Root)
    }

    /// Responds to events that reach the ancestor with this id. Without one, the widget cannot be
    /// added to a page.
    ///
    /// # Panics
    ///
    /// If `id` is not a valid [`WidgetId`].
    #[track_caller]
    pub fn on_ancestor(&mut self, id: &str) -> On<'_, W, A> {
        self.listen(ListensAt::Ancestor(declared_id(id)))
    }

    fn listen(&mut self, listens_at: ListensAt) -> On<'_, W, A> {
        On::new(&mut self.responders, listens_at)
    }
}

impl<W, A: 'static> fmt::Debug for Setup<W, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let accepted: Vec<_> = self.accepted.iter().map(|accepted| &accepted.name).collect();
        f.debug_struct("Setup").field("accepted", &accepted).finish_non_exhaustive()
    }
}

fn fire<E: EventIn<Page<A>> + DeserializeOwned, A: 'static>(
    scope: &mut Scope<'_, Page<A>>,
    source: WidgetId,
) -> Result<bool, Error> {
    match form::decode::<E>(&scope.world.request.fields)? {
        Ok(event) => Ok(scope.fire(source, event)?.is_aborted()),
        Err(errors) => {
            scope.world.response.field_errors.clone_from(&errors);
            let typed = scope.world.request.fields.clone();
            scope.fire(source, Invalid::<E>::new(errors, typed))?;
            Ok(true)
        }
    }
}

fn fire_result<E: EventIn<Page<A>> + DeserializeOwned, A: 'static>(
    scope: &mut Scope<'_, Page<A>>,
    source: WidgetId,
    task: StoredTask,
) -> Result<bool, Error> {
    if let TaskState::Done(json) = &task.state {
        match serde_json::from_str::<E>(json.get()) {
            Ok(event) => return Ok(scope.fire(source, event)?.is_aborted()),
            Err(error) => {
                tracing::error!("the result of the task {:?} cannot be read: {error}", task.name)
            }
        }
    }
    Ok(scope.fire(source, TaskFailed::<E>::new(task.name))?.is_aborted())
}

/// `app::Changed<app::Hp>` becomes `Changed-Hp`.
pub(crate) fn event_name<E>() -> String {
    let paths = type_name::<E>().split(|c: char| !(c.is_alphanumeric() || matches!(c, '_' | ':')));
    let names = paths.filter_map(|path| path.rsplit(':').next()).filter(|name| !name.is_empty());
    form::escape(&Vec::from_iter(names).join("-")).to_string()
}
