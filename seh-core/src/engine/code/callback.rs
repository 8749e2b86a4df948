//! A closure that is queued for one step of one event.

use core::any::TypeId;
use core::marker::PhantomData;
use core::panic::Location;

use smallbox::space::S4;
use smallbox::{SmallBox, smallbox};
use sync_wrapper::SyncWrapper;

use crate::chain::Site;
use crate::engine::state::frame::Frame;
use crate::{AnyEvent, Cx, HandlerResult, Result, Subject, World};

/// Three captured words, and the `Option` around them, need no allocation.
pub(crate) struct Callback<W: World> {
    closure: SyncWrapper<SmallBox<dyn CallOnce<W>, S4>>,
    /// Where it was queued.
    pub(crate) site: Site,
}

impl<W: World> Callback<W> {
    #[track_caller]
    pub(crate) fn new<E, R, F>(f: F) -> Self
    where
        E: Subject + ?Sized,
        R: HandlerResult,
        F: FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    {
        let closure = Typed::<E, _>(Some(f), PhantomData);
        Self { closure: SyncWrapper::new(smallbox!(closure)), site: Location::caller() }
    }

    /// What it holds on the heap, if it is too large to be kept in place.
    pub(crate) fn boxed_bytes(&mut self) -> usize {
        let closure = self.closure.get_mut();
        if closure.is_heap() { size_of_val(&**closure) } else { 0 }
    }

    pub(crate) fn call(&mut self, event: &mut dyn AnyEvent, frame: &mut Frame<'_, W>) -> Result {
        self.closure.get_mut().call(event, frame)
    }
}

trait CallOnce<W: World>: Send {
    fn call(&mut self, event: &mut dyn AnyEvent, frame: &mut Frame<'_, W>) -> Result;
}

/// A closure that takes an `E`, until it is called.
struct Typed<E: ?Sized, F>(Option<F>, PhantomData<fn(&mut E)>);

impl<E, W, R, F> CallOnce<W> for Typed<E, F>
where
    E: Subject + ?Sized,
    W: World,
    R: HandlerResult,
    F: FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send,
{
    fn call(&mut self, event: &mut dyn AnyEvent, frame: &mut Frame<'_, W>) -> Result {
        let Some(f) = self.0.take() else { return Ok(()) };
        let takes_any = TypeId::of::<E>() == TypeId::of::<dyn AnyEvent>();
        let event = if takes_any { part_for_callback(event, frame) } else { event };
        E::__with(event, |event| frame.access().call_with(event, f))
    }
}

/// The callback of a hooked method gets the part that the method got. Any other gets the whole.
fn part_for_callback<'e, W: World>(
    event: &'e mut dyn AnyEvent,
    frame: &Frame<'_, W>,
) -> &'e mut dyn AnyEvent {
    let (caller, registry) = (&frame.progress.caller, &frame.engine.registry);
    let spec = caller.origin.handler().and_then(|it| Some(registry.data_of(it.slot)?.spec(it)));
    match spec {
        Some(spec) if spec.is_hook && spec.event != caller.event => {
            event.erased_find_mut(spec.event.id).expect("the hook names an ancestor")
        }
        _ => event,
    }
}
