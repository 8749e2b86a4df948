//! Each page of the manual, as doctests.

/// Pages whose Rust blocks each stand alone.
macro_rules! pages {
    ($($page:ident),* $(,)?) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../../docs/", stringify!($page), ".md"))]
        mod $page {}
    )*};
}

/// Pages whose Rust blocks, in order, are the body of one `main`. `build.rs` joins them.
macro_rules! programs {
    ($($page:ident),* $(,)?) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!(env!("OUT_DIR"), "/", stringify!($page), ".md"))]
        mod $page {}
    )*};
}

programs! {
    catalogue,
    dispatch,
    limits,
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
