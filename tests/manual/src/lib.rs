//! The README and each page of the manual, as doctests. `build.rs` prepares the pages.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
mod readme {}

/// Pages whose Rust blocks each stand alone.
macro_rules! pages {
    ($($page:ident),* $(,)?) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!(env!("OUT_DIR"), "/", stringify!($page), ".separate"))]
        mod $page {}
    )*};
}

/// Pages whose Rust blocks, in order, are the body of one `main`.
macro_rules! programs {
    ($($page:ident),* $(,)?) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!(env!("OUT_DIR"), "/", stringify!($page), ".joined"))]
        mod $page {}
    )*};
}

programs! {
    catalogue,
    choices,
    dispatch,
    limits,
    mods,
    queries,
    recipes,
    saving,
    tracing,
    tutorial,
}

pages! {
    derive,
    ecosystem,
    terms,
    troubleshooting,
}

#[cfg(feature = "bevy_0_20")]
pages! { bevy }
