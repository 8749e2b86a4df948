//! The systems under test. Each module writes the workloads in that system's own idiom.

#[cfg(feature = "peers")]
mod bevy;
#[cfg(feature = "peers")]
mod evenio;
mod floor;
pub(crate) mod seh;

use std::fmt;

use crate::workload::{Case, Order, Workload};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum System {
    Seh,
    #[cfg(feature = "peers")]
    Bevy,
    #[cfg(feature = "peers")]
    Evenio,
    Floor,
}

/// Matches each workload that every system has to its function in the caller's `campaign`,
/// `basic` or `realistic` module. `$start` runs a realistic one, and the caller's arms cover the rest.
macro_rules! cases {
    ($workload:expr, $start:expr, $($rest:tt)*) => {
        match $workload {
            Workload::Campaign => campaign::play($crate::campaign::Script::campaign()),
            Workload::Truce => campaign::play($crate::campaign::Script::truce()),
            Workload::Single => basic::single(),
            Workload::Damage => basic::damage(),
            Workload::Bubble => basic::bubble(),
            Workload::Fanout => basic::fanout(),
            Workload::Crowd => basic::crowd(),
            Workload::Churn => basic::churn(),
            Workload::Tapped => $start(realistic::tapped),
            Workload::Listener => $start(realistic::listener),
            Workload::Options => $start(realistic::options),
            Workload::Nested => $start(realistic::nested),
            Workload::Global => $start(realistic::global),
            Workload::Battle => $start(realistic::battle),
            Workload::Deep => $start(realistic::deep),
            Workload::Query => $start(realistic::query),
            Workload::Scattered => $start(realistic::scattered),
            Workload::ScatteredFn => $start(realistic::scattered_fn),
            Workload::ManyTypes => $start(realistic::many_types),
            Workload::Summon => $start(realistic::summon),
            $($rest)*
        }
    };
}

use cases;

/// The `$start` of a system whose workloads need nothing made for them.
fn call(workload: fn() -> Case) -> Case {
    workload()
}

impl System {
    pub(crate) const ALL: &[Self] = &[
        Self::Seh,
        #[cfg(feature = "peers")]
        Self::Bevy,
        #[cfg(feature = "peers")]
        Self::Evenio,
        Self::Floor,
    ];

    pub(crate) fn is_peer(self) -> bool {
        !matches!(self, Self::Seh | Self::Floor)
    }

    /// `None` if the system cannot express the workload.
    pub(crate) fn set_up(self, workload: Workload) -> Option<Case> {
        let case = match self {
            Self::Seh => seh::set_up(workload),
            #[cfg(feature = "peers")]
            Self::Bevy => bevy::set_up(workload)?,
            #[cfg(feature = "peers")]
            Self::Evenio => evenio::set_up(workload)?,
            Self::Floor => floor::set_up(workload),
        };
        Some(workload.in_laps(case))
    }

    /// A case that gives the right checksums, if it is run in step with this system's.
    pub(crate) fn referee(self, workload: Workload) -> Case {
        let (order, mut floor) = (self.order(workload), None);
        Box::new(move |iterations| {
            workload.expected(iterations, order).unwrap_or_else(|| {
                floor.get_or_insert_with(|| workload.in_laps(floor::set_up(workload)))(iterations)
            })
        })
    }

    fn order(self, workload: Workload) -> Order {
        match (self, workload) {
            // Bevy keeps an entity's observers in a hash map.
            #[cfg(feature = "peers")]
            (Self::Bevy, Workload::Fanout) => Order::Unspecified,
            _ => Order::Promised,
        }
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Seh => "seh",
            #[cfg(feature = "peers")]
            Self::Bevy => "bevy",
            #[cfg(feature = "peers")]
            Self::Evenio => "evenio",
            Self::Floor => "floor",
        })
    }
}
