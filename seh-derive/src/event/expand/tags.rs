//! The tags in a `tag` or `tags` field, found as `seh-core/src/support/tags.rs` explains.

use std::iter::successors;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Type, WherePredicate, parse_quote};

use super::collection;
use crate::event::attr::Count;
use crate::event::model::{Event, Field};
use crate::syntax::{arguments_of, bare_type, find_ident};

/// How many pointers and collections are followed inside a type that is not known by its name.
const MAX_HIDDEN_LAYERS: usize = 4;

/// A statement that visits the tags in `field`, which `value` borrows.
pub(super) fn visit(
    event: &Event<'_>,
    field: &Field<'_>,
    value: &TokenStream,
) -> Option<TokenStream> {
    let (seh, (_, count)) = (&event.seh, field.attrs.tag.as_ref()?);
    let layer = quote!(#seh::__private::Layer);
    let itself = quote!(#layer::of(__value).__visit_if_tag(__visit));
    let depth = layers(field.ty).count() + MAX_HIDDEN_LAYERS;
    let walk = (1..depth).fold(
        itself.clone(),
        |inner, _| quote!(#itself.or(#layer::of(__value).__for_each(|__value| #inner))),
    );
    Some(match count {
        Count::One => {
            let ty = field.ty;
            quote!({ let __value = #value; #walk.or_visit_tag::<#ty>(__value, __visit); })
        }
        Count::Many => {
            let ty = collection(event, field);
            quote! {
                #layer::<#ty>::of(#value)
                    .__for_each(|__value| #walk)
                    .or_visit_tags::<#ty>(#value, __visit);
            }
        }
    })
}

/// The bound under which a field that depends on the event's parameters holds tags.
pub(super) fn bound(event: &Event<'_>, field: &Field<'_>) -> Option<WherePredicate> {
    let (seh, (_, count)) = (&event.seh, field.attrs.tag.as_ref()?);
    // An `Arc<T>` is a tag where `T` is `str`, but that `T` is not.
    let generics = &event.input.generics;
    let bounds = &generics.where_clause;
    let may_be_unsized = find_ident(&quote!(#generics #bounds), &|it| it == "Sized").is_some();
    let innermost = layers(field.ty).last().filter(|ty| {
        !may_be_unsized && event.is_open(ty) && !matches!(bare_type(ty), Type::TraitObject(_))
    });
    let has_collection = layers(field.ty).any(|ty| item(ty).is_some());
    Some(match count {
        Count::Many if innermost.is_none() || !has_collection => {
            let ty = collection(event, field);
            parse_quote!(#ty: #seh::__private::TagList)
        }
        _ => {
            let ty = innermost.unwrap_or(field.ty);
            parse_quote!(#ty: #seh::Tag)
        }
    })
}

/// `ty`, and then each type that is written inside one of std's pointers or collections.
fn layers(ty: &Type) -> impl Iterator<Item = &Type> {
    successors(Some(ty), |ty| collection::pointee(ty).or_else(|| item(ty)))
}

fn item(ty: &Type) -> Option<&Type> {
    const COLLECTIONS: &[&str] =
        &["Option", "Vec", "VecDeque", "LinkedList", "BinaryHeap", "BTreeSet", "HashSet"];
    match bare_type(ty) {
        Type::Array(array) => Some(&array.elem),
        Type::Slice(slice) => Some(&slice.elem),
        _ => arguments_of(ty, COLLECTIONS)?.first().copied(),
    }
}
