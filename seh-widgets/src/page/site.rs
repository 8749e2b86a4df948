//! The settings that all of an application's pages share.

use axum::http::Extensions;

use crate::limits::Slots;
use crate::widget::kind::Registry;
use crate::{Limits, Publisher};

pub(crate) struct Site<A: 'static> {
    pub(crate) app: A,
    pub(crate) kinds: Registry<A>,
    pub(crate) limits: Limits,
    pub(crate) https: bool,
    pub(crate) owner: OwnerOf,
    pub(crate) publisher: Publisher,
    pub(crate) running_tasks: Slots,
}

type OwnerOf = Box<dyn Fn(&Extensions) -> Option<String> + Send + Sync>;

impl<A: 'static> Site<A> {
    pub(crate) fn new(app: A) -> Self {
        Self {
            app,
            kinds: Registry::new(),
            limits: Limits::default(),
            https: false,
            owner: Box::new(|_| None),
            publisher: Publisher::new(),
            running_tasks: Slots::default(),
        }
    }
}
