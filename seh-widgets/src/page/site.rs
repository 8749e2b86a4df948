//! The settings that all of an application's pages share.

use crate::Limits;
use crate::widget::kind::Registry;

pub(crate) struct Site<A: 'static> {
    pub(crate) app: A,
    pub(crate) kinds: Registry<A>,
    pub(crate) limits: Limits,
    pub(crate) https: bool,
}

impl<A: 'static> Site<A> {
    pub(crate) fn new(app: A) -> Self {
        Self { app, kinds: Registry::new(), limits: Limits::default(), https: false }
    }
}
