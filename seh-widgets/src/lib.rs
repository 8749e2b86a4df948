#![doc = include_str!("../README.md")]
// Rustdoc does not copy the README's picture.
#![doc = "<style>img[src='board.png'] { display: none }</style>"]
#![warn(missing_docs)]

mod controls;
mod error;
mod form;
mod http;
mod limits;
mod page;
pub mod push;
pub mod store;
#[cfg(feature = "testing")]
pub mod testing;
mod update;
mod widget;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// The crate whose `Cookie` [`Context::set_cookie`] takes.
#[doc(no_inline)]
pub use cookie;

pub use self::controls::{Button, Form, Key, Link, LiveElement};
pub use self::error::Error;
pub use self::form::{FieldError, Invalid, Upload};
pub use self::http::{Visit, Widgets};
pub use self::limits::{Limit, Limits};
pub use self::page::{Navigated, Page};
pub use self::push::publisher::Publisher;
pub use self::push::task::TaskFailed;
pub use self::update::{Selector, Update};
pub use self::widget::{
    Context, Denied, IllegalTransition, Machine, Node, On, Param, Setup, States, View, Widget,
    WidgetId,
};

/// What it takes to write and serve a widget.
pub mod prelude {
    pub use seh::Event;

    pub use crate::{
        Context, Machine, Node, Param, Setup, States, Update, View, Visit, Widget, Widgets,
    };
}

/// Seeded at random like std's, and faster: SipHash took 3% of a click's instructions.
type FastHash = foldhash::fast::RandomState;

/// No widget's code runs under this crate's mutexes, so poison says nothing about their data.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn random_bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("the operating system has no random numbers");
    bytes
}

/// Runs the Rust blocks of the manual's pages.
macro_rules! manual {
    ($($(#[$only:meta])? $page:ident = $file:literal,)*) => {$(
        #[cfg(doctest)]
        $(#[$only])?
        #[doc = include_str!(concat!("../../docs/widgets/", $file))]
        mod $page {}
    )*};
}

manual! {
    manual_basics = "README.md",
    manual_browser = "browser.md",
    manual_databases = "databases.md",
    manual_forms = "forms.md",
    manual_live = "live.md",
    #[cfg(feature = "postgres")]
    manual_push = "push.md",
    manual_security = "security.md",
    manual_serving = "serving.md",
    manual_signing_in = "signing-in.md",
    manual_tasks = "tasks.md",
    manual_testing = "testing.md",
}
