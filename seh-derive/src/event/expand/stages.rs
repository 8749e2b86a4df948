//! The enum of an event's stages.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::{Ident, Visibility};

use super::{free_generics, self_type};
use crate::event::attr::Stage;
use crate::event::model::Event;
use crate::syntax::{at, name_of};

fn enum_name(event: &Event<'_>) -> Option<Ident> {
    let span = at(&event.input.ident);
    (!event.attrs.stages.is_empty()).then(|| format_ident!("{}Stage", event.name, span = span))
}

/// Its tokens are marked as the macro's, so that an unused stage draws no warning.
pub(super) fn stage_enum(event: &Event<'_>) -> Option<TokenStream> {
    let (ident, name) = (enum_name(event)?, &event.name);
    let mut visibility = event.input.vis.clone();
    match &mut visibility {
        Visibility::Public(token) => token.span = ident.span(),
        Visibility::Restricted(restricted) => restricted.pub_token.span = ident.span(),
        Visibility::Inherited => {}
    }
    // Users cannot mark the enum `non_exhaustive`, as this lint would ask of them.
    let exhaustive = matches!(visibility, Visibility::Public(_))
        .then(|| quote!(#[allow(clippy::exhaustive_enums)]));
    let summary = format!("The stages of `{name}`, in the order that they run.");
    let variants = event.attrs.stages.iter().map(|Stage { attrs, ident, .. }| {
        let summary = format!("The `{}` stage of `{name}`.", name_of(ident));
        let has_docs = attrs.iter().any(|attr| attr.path().is_ident("doc"));
        let summary = (!has_docs).then(|| quote!(#[doc = #summary]));
        let mut ident = ident.clone();
        ident.set_span(at(&ident));
        quote!(#summary #(#attrs)* #ident)
    });
    let derives = &event.attrs.stage_derives;
    Some(quote_spanned! {ident.span()=>
        #[doc = #summary]
        #exhaustive
        #[derive(
            ::core::clone::Clone,
            ::core::marker::Copy,
            ::core::fmt::Debug,
            ::core::cmp::PartialEq,
            ::core::cmp::Eq,
            ::core::cmp::PartialOrd,
            ::core::cmp::Ord,
            ::core::hash::Hash,
            #(#derives,)*
        )]
        #visibility enum #ident {
            #(#variants,)*
        }
    })
}

pub(super) fn stage_impl(event: &Event<'_>) -> TokenStream {
    let Some(ident) = enum_name(event) else { return TokenStream::new() };
    let (seh, ty) = (&event.seh, self_type(event));
    let (params, bounds) = free_generics(event);
    quote! {
        #[automatically_derived]
        impl #params #seh::Stage<#ty> for #ident #bounds {
            #[inline]
            fn __index(self) -> ::core::primitive::u16 {
                self as ::core::primitive::u16
            }
        }
    }
}
