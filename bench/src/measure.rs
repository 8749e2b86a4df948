//! The clock, and the way rivals share it.

use std::fmt;
use std::time::Duration;

use crate::Error;

/// Times `work`, with allocation counting off so that it burdens no system.
pub(crate) fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    uncounted(|| {
        let start = now();
        let output = work();
        (output, now() - start)
    })
}

/// This thread's CPU time. On a busy machine the wall clock flatters the faster system, whose
/// shorter samples are interrupted less often.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn now() -> Duration {
    use rustix::time::{ClockId, clock_gettime};
    clock_gettime(ClockId::ThreadCPUTime).try_into().expect("CPU time is never negative")
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn now() -> Duration {
    use std::{sync::LazyLock, time::Instant};
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

/// Nanoseconds for each of `units`.
pub(crate) fn nanos_each(elapsed: Duration, units: u32) -> f64 {
    elapsed.as_secs_f64() * 1e9 / f64::from(units)
}

/// Samples every rival once a round, and returns the median of each.
///
/// A machine's speed drifts, so the rivals take turns, and a different one opens each round.
/// The medians are already rounded as [`Nanos`] prints them, so a ratio of two of them agrees with
/// the times that are printed beside it.
pub(crate) fn interleave<R>(
    rivals: &mut [R],
    rounds: u32,
    mut sample: impl FnMut(&mut R) -> Result<f64, Error>,
) -> Result<Vec<f64>, Error> {
    let mut samples = vec![Vec::new(); rivals.len()];
    for round in 0..rounds as usize {
        for turn in 0..rivals.len() {
            let rival = (round + turn) % rivals.len();
            samples[rival].push(sample(&mut rivals[rival])?);
        }
    }
    Ok(samples.into_iter().map(|samples| Nanos(median(samples)).rounded()).collect())
}

/// A time, which displays to a tenth of a nanosecond, or to a hundredth if it is below 10.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nanos(pub(crate) f64);

impl Nanos {
    fn rounded(self) -> f64 {
        self.to_string().parse().expect("it displays as a number")
    }
}

impl fmt::Display for Nanos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = if self.0 < 10.0 { 2 } else { 1 };
        write!(f, "{:.decimals$}", self.0)
    }
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[(samples.len() - 1) / 2].midpoint(samples[samples.len() / 2])
}

/// The items in a random order that depends only on their number.
///
/// The list is the benchmark's own, so it does not count towards any system's heap.
pub(crate) fn shuffled<T: Copy>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = items.into_iter();
    let mut list = uncounted(|| items.by_ref().collect::<Vec<_>>());
    fastrand::Rng::with_seed(0x5e4).shuffle(&mut list);
    list
}

fn uncounted<T>(work: impl FnOnce() -> T) -> T {
    let mut output = None;
    allocation_counter::opt_out(|| output = Some(work()));
    output.expect("`opt_out` calls its closure")
}
