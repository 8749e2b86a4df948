//! The systems under test. Each module writes the six workloads in that system's own idiom.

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

    pub(crate) fn set_up(self, workload: Workload) -> Case {
        macro_rules! case_in {
            ($system:ident) => {
                match workload {
                    Workload::Single => self::$system::single(),
                    Workload::Damage => self::$system::damage(),
                    Workload::Bubble => self::$system::bubble(),
                    Workload::Fanout => self::$system::fanout(),
                    Workload::Crowd => self::$system::crowd(),
                    Workload::Churn => self::$system::churn(),
                }
            };
        }
        match self {
            Self::Seh => case_in!(seh),
            #[cfg(feature = "peers")]
            Self::Bevy => case_in!(bevy),
            #[cfg(feature = "peers")]
            Self::Evenio => case_in!(evenio),
            Self::Floor => case_in!(floor),
        }
    }

    pub(crate) fn order(self, workload: Workload) -> Order {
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
