//! `#[derive(Event)]`.

mod attr;
mod check;
mod expand;
mod model;

use proc_macro2::TokenStream;
use quote::quote;
use syn::DeriveInput;

use crate::report::Report;

pub(crate) fn derive(input: &DeriveInput) -> TokenStream {
    let report = Report::default();
    let mut event = model::Event::new(input, &report);
    check::check(&mut event, &report);
    if report.failed() {
        event.reduce_to_stub();
    }
    let items = expand::expand(&event);
    quote!(#report #items)
}
