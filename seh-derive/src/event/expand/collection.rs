//! The collection in a `targets` or `tags` field, which may be behind pointers.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::{Ident, Type};

use crate::event::attr::Count;
use crate::event::model::{Event, Field};
use crate::syntax::{arguments_of, at, bare_type};

/// How many pointers are followed inside a type alias.
const MAX_HIDDEN_POINTERS: usize = 3;

/// The collection's type. A borrow of the field coerces to a borrow of it.
pub(super) fn collection(event: &Event<'_>, field: &Field<'_>) -> TokenStream {
    let ty = behind_written_pointers(field.ty);
    let Some((index, _)) = unknown(event).enumerate().find(|(_, other)| std::ptr::eq(*other, ty))
    else {
        return quote!(#ty);
    };
    let alias = alias(index, MAX_HIDDEN_POINTERS, ty);
    quote!(#alias)
}

/// Declares the aliases that `seh-core/src/support/pointer.rs` explains. Rustdoc gets the plain
/// type, to show.
pub(super) fn aliases(event: &Event<'_>) -> TokenStream {
    let seh = &event.seh;
    let support = quote!(#seh::__private);
    let chains = unknown(event).enumerate().map(|(index, ty)| {
        let steps = (0..MAX_HIDDEN_POINTERS).map(|depth| {
            let (outer, inner) = (alias(index, depth, ty), alias(index, depth + 1, ty));
            quote_spanned! {at(ty)=>
                #[cfg(doc)]
                type #inner = #outer;
                #[cfg(not(doc))]
                type #inner = #support::Behind<#outer, {
                    use #support::ProbeDefaults as _;
                    <#support::Probe<#outer>>::IS_POINTER
                        && !<#support::Probe<#outer>>::IS_COLLECTION
                }>;
            }
        });
        let first = alias(index, 0, ty);
        quote!(type #first = #ty; #(#steps)*)
    });
    chains.collect()
}

fn alias(index: usize, depth: usize, ty: &Type) -> Ident {
    format_ident!("__Collection{index}Depth{depth}", span = at(ty))
}

/// The collections' types that may be pointers after all, and that the compiler can be asked about.
fn unknown<'a>(event: &'a Event<'a>) -> impl Iterator<Item = &'a Type> {
    let is_plain = |ty: &Type| {
        matches!(bare_type(ty), Type::Array(_) | Type::Slice(_))
            || arguments_of(ty, &["Vec", "Option"]).is_some()
    };
    let is_many = |role: &Option<(Ident, Count)>| matches!(role, Some((_, Count::Many)));
    (event.fields())
        .filter(move |field| is_many(&field.attrs.target) || is_many(&field.attrs.tag))
        .map(|field| behind_written_pointers(field.ty))
        .filter(move |ty| !is_plain(ty) && !event.is_open(ty))
}

fn behind_written_pointers(ty: &Type) -> &Type {
    pointee(ty).map_or(ty, behind_written_pointers)
}

/// What `ty` points at, if it is written as one of std's pointers.
pub(super) fn pointee(ty: &Type) -> Option<&Type> {
    match (bare_type(ty), arguments_of(ty, &["Arc", "Rc", "Cow", "Box"]).as_deref()) {
        (Type::Reference(reference), _) => Some(&reference.elem),
        (_, Some([inner])) => Some(inner),
        _ => None,
    }
}
