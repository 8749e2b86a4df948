//! A bound closure, and what any of the user's code may return.

use alloc::sync::Arc;

use crate::engine::state::frame::Frame;
use crate::engine::{Access, Stack};
use crate::{AnyEvent, Cx, QueryCx, Result, Subject, World};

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
    pub(crate) type Never = <fn() -> ! as Returns>::Output;

    pub trait Returns {
        type Output;
    }

    impl<T> Returns for fn() -> T {
        type Output = T;
    }
}

/// Forks share a closure, which is safe because it is `Fn`.
pub(crate) type Closure<W> =
    Arc<dyn Fn(&mut dyn AnyEvent, &mut Frame<'_, W>, &Stack<'_, W>) -> Result + Send + Sync>;

pub(crate) fn closure<E, W, R, F>(f: F) -> Closure<W>
where
    E: Subject + ?Sized,
    W: World,
    R: HandlerResult,
    F: Fn(&mut E, &mut Cx<'_, E, W>) -> R + Send + Sync + 'static,
{
    Arc::new(move |event, frame, stack| {
        E::__with(event, |event| Access { stack, ..frame.access() }.call_with(event, &f))
    })
}

/// A closure that is bound to a query.
pub(crate) type Adjuster<W> =
    Arc<dyn Fn(&mut dyn AnyEvent, &mut QueryCx<'_, W>) -> Result + Send + Sync>;

pub(crate) fn adjuster<Q, W, R, F>(f: F) -> Adjuster<W>
where
    Q: Subject,
    W: World,
    R: HandlerResult,
    F: Fn(&mut Q, &mut QueryCx<'_, W>) -> R + Send + Sync + 'static,
{
    Arc::new(move |query, cx| Q::__with(query, |query| f(query, cx).into_result()))
}
