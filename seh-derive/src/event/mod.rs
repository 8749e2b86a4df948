//! `#[derive(Event)]`.

mod attr;
mod check;
mod expand;
mod model;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::DeriveInput;

use crate::report::{Report, unless_already_reported};
use crate::syntax::refilled;

pub(crate) fn derive(item: TokenStream) -> TokenStream {
    let (input, is_broken) = match syn::parse2(item.clone()) {
        Ok(input) => (input, false),
        Err(error) => match without_fields(item) {
            Some(input) => (input, true),
            None => return error.to_compile_error(),
        },
    };
    let report = Report::default();
    let mut event = model::Event::new(&input, &report);
    check::check(&mut event, &report);
    if report.failed() || is_broken {
        event.reduce_to_stub();
    }
    let items = expand::expand(&event);
    let error = if is_broken { unless_already_reported(&event.seh) } else { quote!(#report) };
    quote!(#error #items)
}

/// What can be read of a type that has a syntax error among its fields or variants.
fn without_fields(item: TokenStream) -> Option<DeriveInput> {
    let mut tokens: Vec<_> = item.into_iter().collect();
    let fields = tokens.iter_mut().rev().find_map(|token| match token {
        TokenTree::Group(group) if group.delimiter() != Delimiter::Bracket => Some(group),
        _ => None,
    })?;
    *fields = refilled(fields, TokenStream::new());
    syn::parse2(tokens.into_iter().collect()).ok()
}
