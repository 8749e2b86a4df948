//! `#[seh::listener]`.

mod attr;
mod cfg;
mod constraint;
mod expand;
mod model;
mod recover;
mod signature;

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::{Item, ItemImpl};

use crate::report::{Report, unless_already_reported};

pub(crate) fn attribute(options: TokenStream, item: TokenStream) -> TokenStream {
    let report = Report::default();
    let Some(mut block) = impl_block(&item, &report) else {
        return quote!(#report #item);
    };
    let attrs = attr::BlockAttrs::parse(options.clone(), &report);
    if !report.failed()
        && let Some(branches) = cfg::branch(&mut block, &options, &attrs.seh())
    {
        return branches;
    }
    let listener = model::Listener::take_from(&mut block, attrs, &report);
    let items = expand::expand(&listener);
    let is_broken = block.items.iter().any(recover::is_broken);
    let guard = is_broken.then(|| unless_already_reported(&listener.seh));
    quote!(#report #block #items #guard)
}

fn impl_block(item: &TokenStream, report: &Report) -> Option<ItemImpl> {
    match syn::parse2(item.clone()) {
        Ok(Item::Impl(block)) if !block.items.iter().any(recover::is_broken) => return Some(block),
        Ok(Item::Impl(_)) => return recover::impl_block(item),
        Err(error) => return report.ok(recover::impl_block(item).ok_or(error)),
        Ok(_) => {}
    }
    let message =
        "`#[seh::listener]` belongs on an `impl` block: move it to the one with the handlers";
    let keyword = item.clone().into_iter().find(|token| matches!(token, TokenTree::Ident(_)));
    report.error(keyword, message);
    None
}
