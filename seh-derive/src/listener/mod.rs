//! `#[seh::listener]`.

mod attr;
mod expand;
mod model;
mod signature;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Item, ItemImpl};

use crate::report::Report;

pub(crate) fn attribute(options: TokenStream, item: TokenStream) -> TokenStream {
    let report = Report::default();
    let Some(mut block) = impl_block(item.clone(), &report) else {
        return quote!(#report #item);
    };
    let listener = model::Listener::take_from(&mut block, options, &report);
    let items = if report.failed() { expand::stub(&listener) } else { expand::expand(&listener) };
    quote!(#report #block #items)
}

fn impl_block(item: TokenStream, report: &Report) -> Option<ItemImpl> {
    // The compiler has reported any syntax error before it calls the macro.
    if let Item::Impl(block) = report.ok(syn::parse2(item))? {
        return Some(block);
    }
    let message = "`#[seh::listener]` belongs on the `impl` block that has the `#[on(..)]` methods";
    report.push(syn::Error::new(proc_macro2::Span::call_site(), message));
    None
}
