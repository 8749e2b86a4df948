//! The engine's behaviours, one a test, by subject. `tests/model` checks how they combine.
//!
//! The catalogue lists every event of this program. So give a new event a name that no event in
//! `world.rs` or `catalogue/` has.

mod world;

mod hub;
mod program;

mod bindings {
    mod copy;
    mod drops;
    mod filters;
    mod lifetimes;
    mod listeners;
    mod owners;
    mod suspend;
    mod transfer;
}

mod catalogue {
    mod filter_text;
    pub(crate) mod names;
}

mod failures {
    mod blame;
    mod endless;
    mod errors;
    mod leftovers;
    mod limits;
    mod long_loops;
    mod stack;
    mod work;
}

mod forks {
    mod attempt;
    mod choices;
    mod clone;
    mod replay;
}

mod mods {
    mod exposes;
    mod hooks;
}

mod plugins {
    mod constraints;
    mod defer_front;
    mod has_handlers;
    mod host;
}

mod queries {
    mod children;
    mod conditions;
    mod copies;
    mod explain;
    mod nesting;
    mod options;
    mod stats;
    mod steps;
}

mod routes {
    mod lookup;
    mod many;
    mod reroute;
    mod route;
}

mod saving {
    mod load_errors;
    mod memory;
    mod save;
    mod updates;
}

mod sending {
    mod defer;
    mod nesting;
    mod prepare;
    mod reports;
}

mod steps {
    mod abort;
    mod collect;
    mod execute;
    mod order;
    mod replace;
    mod stages;
}

mod traces {
    mod course;
    mod html;
    mod paths;
    mod records;
    mod sent;
    #[cfg(feature = "tracing")]
    mod spans;
}
