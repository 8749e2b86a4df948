//! Runs one workload on Seh alone, for callgrind and perf.

use crate::Error;
use crate::checksum::Checksum;
use crate::measure::{nanos_each, timed};
use crate::systems::System;
use crate::workload::{Case, Order, Workload};

/// Nanoseconds per unit of the workload.
pub(crate) fn run(workload: Workload, iterations: u32) -> Result<f64, Error> {
    let mut case = System::Seh.set_up(workload);
    case(1);
    let (checksum, elapsed) = timed(|| measured(&mut case, iterations));
    checksum.verify(workload.expected(iterations, Order::Promised), workload)?;
    Ok(nanos_each(elapsed, iterations) / f64::from(workload.units_per_iteration()))
}

/// Lets `--toggle-collect='*::measured'` leave out the setup and the check.
#[inline(never)]
fn measured(case: &mut Case, iterations: u32) -> Checksum {
    // Without `black_box` this is a tail call, and the frame is gone while the case runs.
    std::hint::black_box(case(iterations))
}
