use std::any::Any;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::push::BrokerError;
use crate::store::StoreError;
use crate::{Denied, IllegalTransition, Limit};

/// Why a page could not be opened, or an event was refused. The page stays as it was.
///
/// As an axum response, a visitor's mistake is explained. A fault of the application is logged
/// through `tracing`, and the visitor learns only that something went wrong.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text cannot be a widget's id.
    #[error("{0:?} cannot be a widget's id: use 1 to 64 ASCII letters, digits, `-` and `_`")]
    InvalidId(String),
    /// The page already has a widget with this id.
    #[error("the page already has a widget with the id `{0}`")]
    DuplicateId(String),
    /// No widget, or none of the type asked for, has this id or path.
    #[error("the page has no such widget as `{0}`; it may have been removed")]
    NoSuchWidget(String),
    /// A widget of this type was added, but the type was never registered.
    #[error("`{0}` is not registered: pass it to `Widgets::register` or `Setup::register`")]
    Unregistered(&'static str),
    /// The browser sent an event that the widget does not accept, or no longer waits for.
    #[error("the widget `{widget}` does not accept `{event}` from the browser")]
    #[non_exhaustive]
    NotAccepted {
        /// The widget's id.
        widget: String,
        /// The event's name.
        event: String,
    },
    /// A handler failed with a transition that its states do not declare.
    #[error(transparent)]
    IllegalTransition(#[from] IllegalTransition),
    /// One of the [`Limits`](crate::Limits) was passed.
    #[error("{}", limit.refusal(*max))]
    #[non_exhaustive]
    TooLarge {
        /// Which limit.
        limit: Limit,
        /// Its value.
        max: usize,
    },
    /// The request cannot be read as a form.
    #[error("the request cannot be read: {0}")]
    Malformed(String),
    /// The page has expired, or is another visitor's or another owner's.
    #[error("this page has expired")]
    Expired,
    /// A widget asked for something that cannot be done, such as a button for an event that it
    /// does not accept, or a redirect to a `javascript:` URL.
    #[error("{0}")]
    Misuse(String),
    /// A handler or [`Widget::mount`](crate::Widget::mount) returned this error, or
    /// events went on firing each other until a [`seh::Limits`] stopped them.
    #[error("a handler failed: {0}")]
    Handler(Box<dyn std::error::Error + Send + Sync>),
    /// A handler or a view panicked, with this message.
    #[error("a widget panicked: {0}")]
    Panic(String),
    /// The store failed.
    #[error("the page store failed: {0}")]
    Store(StoreError),
    /// An access check, [`Widget::mount`](crate::Widget::mount) or a handler denied the request.
    #[error(transparent)]
    Denied(#[from] Denied),
    /// The [`Broker`](crate::push::Broker) failed.
    #[error("the broker failed: {0}")]
    Broker(BrokerError),
}

impl Error {
    /// Recovers this crate's own errors from a handler that passed them on with `?`.
    pub(crate) fn from_handler(error: Box<dyn std::error::Error + Send + Sync>) -> Self {
        error
            .downcast::<Self>()
            .map(|own| *own)
            .or_else(|error| error.downcast::<seh::Error>().map(|nested| Self::from(*nested)))
            .or_else(|error| error.downcast().map(|illegal| Self::IllegalTransition(*illegal)))
            .or_else(|error| error.downcast().map(|denied| Self::Denied(*denied)))
            .unwrap_or_else(Self::Handler)
    }
}

impl From<seh::Error> for Error {
    fn from(error: seh::Error) -> Self {
        match error {
            seh::Error::Handler(error) => Self::from_handler(error),
            limit => Self::Handler(limit.into()),
        }
    }
}

/// The first mistake made where no error can be returned, as in a view. It fails the request.
#[derive(Default)]
pub(crate) struct Fault(RefCell<Option<Error>>);

impl Fault {
    pub(crate) fn note<T>(&self, result: Result<T, Error>) -> Option<T> {
        result.map_err(|error| _ = self.0.borrow_mut().get_or_insert(error)).ok()
    }

    /// Fails if the request has been denied. No handler runs after that.
    pub(crate) fn check_not_denied(&self) -> Result<(), Denied> {
        match &*self.0.borrow() {
            Some(Error::Denied(denied)) => Err(denied.clone()),
            _ => Ok(()),
        }
    }

    /// Notes a denial as it is passed on, so that a caller who ignores the error cannot undo it.
    pub(crate) fn note_denial(&self, error: &(dyn std::error::Error + 'static)) {
        let denied = match error.downcast_ref() {
            Some(Error::Denied(denied)) => Some(denied),
            _ => error.downcast_ref::<Denied>(),
        };
        if let Some(denied) = denied {
            self.0.borrow_mut().get_or_insert_with(|| denied.clone().into());
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        self.0.take().map_or(Ok(()), Err)
    }
}

/// A panic leaves nothing half changed, since the page that it ran on is dropped.
pub(crate) fn catching<T>(run: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| Err(panicked(&*panic)))
}

pub(crate) fn panicked(panic: &(dyn Any + Send)) -> Error {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    Error::Panic(text.or(panic.downcast_ref().copied()).unwrap_or("no message").to_owned())
}

/// The errors behind `error`, for the log. A database driver's own message is often just "db error".
pub(crate) fn causes(error: &Error) -> String {
    let (Error::Handler(inner) | Error::Store(inner) | Error::Broker(inner)) = error else {
        return String::new();
    };
    std::iter::successors(inner.source(), |cause| cause.source())
        .map(|cause| format!(": {cause}"))
        .collect()
}
