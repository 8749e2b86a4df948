//! The user's closures, with their types erased for storage.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::marker::PhantomData;

use smallbox::space::S4;
use smallbox::{SmallBox, smallbox};
use sync_wrapper::SyncWrapper;

use crate::binding::Slot;
use crate::dispatch::{Flight, Roster, enlist};
use crate::{AnyEvent, Cx, Result, Subject, World};

/// What a handler, rule or callback may return: `()`, [`seh::Result`](Result), or never. It is
/// sealed.
#[diagnostic::on_unimplemented(
    message = "a handler cannot return `{Self}`",
    label = "the handler returns `{Self}`",
    note = "return `()` or `seh::Result`; to discard a value, end the handler with `;`"
)]
pub trait HandlerResult: sealed::IntoResult {}

#[diagnostic::do_not_recommend]
impl HandlerResult for () {}
#[diagnostic::do_not_recommend]
impl HandlerResult for Result {}
#[diagnostic::do_not_recommend]
impl HandlerResult for sealed::Never {}

pub(crate) mod sealed {
    use crate::Result;

    pub trait IntoResult {
        fn into_result(self) -> Result;
    }

    impl IntoResult for () {
        #[inline]
        fn into_result(self) -> Result {
            Ok(())
        }
    }

    impl IntoResult for Result {
        #[inline]
        fn into_result(self) -> Result {
            self
        }
    }

    impl IntoResult for Never {
        fn into_result(self) -> Result {
            self
        }
    }

    /// `!`, which stable Rust lets us name only as a return type. `|_, _| todo!()` returns it.
    pub(super) type Never = <fn() -> ! as Returns>::Output;

    pub trait Returns {
        type Output;
    }

    impl<T> Returns for fn() -> T {
        type Output = T;
    }
}

/// A bound closure. Forks share it, which is safe because it is `Fn`.
pub(crate) type Handler<W> = Arc<dyn CallMany<W>>;

pub(crate) trait CallMany<W: World>: Send + Sync {
    fn call(&self, event: &mut dyn AnyEvent, flight: &mut Flight<'_, W>) -> Result;
    fn enlist(self: Arc<Self>, roster: &mut Option<Box<dyn Roster<W>>>, slot: Slot);
}

pub(crate) trait CallTyped<E: ?Sized, W: World>: Send + Sync {
    fn call_typed(&self, event: &mut E, flight: &mut Flight<'_, W>) -> Result;
}

trait CallOnce<W: World>: Send {
    fn call(&mut self, event: &mut dyn AnyEvent, flight: &mut Flight<'_, W>) -> Result;
}

/// A closure that takes an `E`.
struct Typed<E: ?Sized, F>(F, PhantomData<fn(&mut E)>);

pub(crate) fn handler<E, W, R, F>(f: F) -> Handler<W>
where
    E: Subject + ?Sized,
    W: World,
    R: HandlerResult,
    F: Fn(&mut E, &mut Cx<'_, E, W>) -> R + Send + Sync + 'static,
{
    Arc::new(Typed(f, PhantomData))
}

impl<E, W, R, F> CallTyped<E, W> for Typed<E, F>
where
    E: Subject + ?Sized,
    W: World,
    R: HandlerResult,
    F: Fn(&mut E, &mut Cx<'_, E, W>) -> R + Send + Sync,
{
    #[inline]
    fn call_typed(&self, event: &mut E, flight: &mut Flight<'_, W>) -> Result {
        flight.call_with(event, &self.0)
    }
}

impl<E: Subject + ?Sized, W: World, F: 'static> CallMany<W> for Typed<E, F>
where
    Self: CallTyped<E, W>,
{
    fn call(&self, event: &mut dyn AnyEvent, flight: &mut Flight<'_, W>) -> Result {
        E::__with(event, |event| self.call_typed(event, flight))
    }

    fn enlist(self: Arc<Self>, roster: &mut Option<Box<dyn Roster<W>>>, slot: Slot) {
        enlist(roster, slot, self);
    }
}

impl<E, W, R, F> CallOnce<W> for Typed<E, Option<F>>
where
    E: Subject + ?Sized,
    W: World,
    R: HandlerResult,
    F: FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send,
{
    fn call(&mut self, event: &mut dyn AnyEvent, flight: &mut Flight<'_, W>) -> Result {
        self.0.take().map_or(Ok(()), |f| E::__with(event, |event| flight.call_with(event, f)))
    }
}

/// A queued closure. Three captured words, and the `Option` around them, need no allocation.
pub(crate) struct Callback<W: World>(SyncWrapper<SmallBox<dyn CallOnce<W>, S4>>);

impl<W: World> Callback<W> {
    #[inline]
    pub(crate) fn new<E, R, F>(f: F) -> Self
    where
        E: Subject + ?Sized,
        R: HandlerResult,
        F: FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send + 'static,
    {
        Self(SyncWrapper::new(smallbox!(Typed::<E, _>(Some(f), PhantomData))))
    }

    /// What it holds on the heap, if it is too large to be kept in place.
    #[inline]
    pub(crate) fn boxed_bytes(&mut self) -> usize {
        let callback = self.0.get_mut();
        if callback.is_heap() { size_of_val(&**callback) } else { 0 }
    }

    pub(crate) fn call(&mut self, event: &mut dyn AnyEvent, flight: &mut Flight<'_, W>) -> Result {
        self.0.get_mut().call(event, flight)
    }
}
