//! Each page of the manual, as doctests.

macro_rules! pages {
    ($($page:ident),* $(,)?) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../../docs/", stringify!($page), ".md"))]
        mod $page {}
    )*};
}

pages! {
    derive,
    ecosystem,
    troubleshooting,
}

#[cfg(feature = "bevy_0_20")]
pages! { bevy }
