//! The user's closures, with their types erased for storage.

use alloc::sync::Arc;
use core::marker::PhantomData;
use core::panic::Location;

use smallbox::space::S4;
use smallbox::{SmallBox, smallbox};
use sync_wrapper::SyncWrapper;

use crate::chain::Site;
use crate::engine::{Frame, Result};
use crate::{AnyEvent, Cx, Subject, World};

/// What a handler, rule or callback may return: `()`, [`seh::Result`](crate::Result), or never. It is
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
impl HandlerResult for crate::Result {}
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
    pub(crate) type Never = <fn() -> ! as Returns>::Output;

    pub trait Returns {
        type Output;
    }

    impl<T> Returns for fn() -> T {
        type Output = T;
    }
}

/// A bound closure. Forks share it, which is safe because it is `Fn`.
pub(crate) type Closure<W> = Arc<dyn CallMany<W>>;

pub(crate) trait CallMany<W: World>: Send + Sync {
    fn call(&self, event: &mut dyn AnyEvent, frame: &mut Frame<'_, W>) -> Result;

    /// The same, while the registry has given up `stored`, which holds this closure.
    fn call_stored(
        &self,
        stored: &Closure<W>,
        event: &mut dyn AnyEvent,
        frame: &mut Frame<'_, W>,
    ) -> Result;
}

trait CallOnce<W: World>: Send {
    fn call(&mut self, event: &mut dyn AnyEvent, frame: &mut Frame<'_, W>) -> Result;
}

/// A closure that takes an `E`.
struct Typed<E: ?Sized, F>(F, PhantomData<fn(&mut E)>);

pub(crate) fn closure<E, W, R, F>(f: F) -> Closure<W>
where
    E: Subject + ?Sized,
    W: World,
    R: HandlerResult,
    F: Fn(&mut E, &mut Cx<'_, E, W>) -> R + Send + Sync + 'static,
{
    Arc::new(Typed(f, PhantomData))
}

impl<E, W, R, F> CallMany<W> for Typed<E, F>
where
    E: Subject + ?Sized,
    W: World,
    R: HandlerResult,
    F: Fn(&mut E, &mut Cx<'_, E, W>) -> R + Send + Sync,
{
    fn call(&self, event: &mut dyn AnyEvent, frame: &mut Frame<'_, W>) -> Result {
        E::__with(event, |event| frame.lend(|access| access.call_with(event, &self.0)))
    }

    fn call_stored(
        &self,
        stored: &Closure<W>,
        event: &mut dyn AnyEvent,
        frame: &mut Frame<'_, W>,
    ) -> Result {
        E::__with(event, |event| {
            frame.lend_sharing(stored, |access| access.call_with(event, &self.0))
        })
    }
}

impl<E, W, R, F> CallOnce<W> for Typed<E, Option<F>>
where
    E: Subject + ?Sized,
    W: World,
    R: HandlerResult,
    F: FnOnce(&mut E, &mut Cx<'_, E, W>) -> R + Send,
{
    fn call(&mut self, event: &mut dyn AnyEvent, frame: &mut Frame<'_, W>) -> Result {
        self.0.take().map_or(Ok(()), |f| {
            E::__with(event, |event| frame.lend(|access| access.call_with(event, f)))
        })
    }
}

/// A queued closure. Three captured words, and the `Option` around them, need no allocation.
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
