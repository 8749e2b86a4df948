//! Seh, through its public API.

pub(crate) mod basic;
mod battle;
mod campaign;
mod course;
mod deep;
mod fork;
mod game;
mod realistic;

use super::cases;
use crate::workload::{Case, Workload};

pub(crate) const NO_FAILURE: &str = "no handler fails, and no limit is near";

pub(super) fn set_up(workload: Workload) -> Case {
    cases!(workload, super::call,
        Workload::Hooked => realistic::hooked(),
        Workload::Fork => fork::fork(),
        Workload::Redirected => course::redirected(),
        Workload::Reordered => course::reordered(),
    )
}
