//! The least a dispatcher can do: one indirect call for each effect, with no type lookup, no
//! inheritance and no changes during dispatch.

mod basic;
mod campaign;
mod realistic;

use super::cases;
use crate::workload::{Case, Workload};

pub(super) fn set_up(workload: Workload) -> Case {
    cases!(workload, super::call,
        Workload::Hooked => realistic::listener(),
        Workload::Fork => realistic::fork(),
        Workload::Redirected => realistic::redirected(),
        Workload::Reordered => realistic::reordered(),
    )
}
