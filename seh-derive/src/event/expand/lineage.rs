//! The impls behind `Is`, and the checks that no ancestor is reached twice.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::{PathSegment, Type, parse_quote};

use super::{Parent, free_generics, parents, self_type, trait_as_if_by_hand};
use crate::event::model::Event;
use crate::syntax::{at, bare_type, support_at};

pub(super) fn inherits_impls(event: &Event<'_>) -> TokenStream {
    let (seh, child) = (&event.seh, self_type(event));
    let inherits = quote!(#seh::__private::InheritsOnce);
    let impls = parents(event).enumerate().map(|(index, Parent { field, member, ty })| {
        let mut generics = event.input.generics.clone();
        generics.params.push(parse_quote!(__A));
        generics.params.push(parse_quote!(__P));
        generics.make_where_clause().predicates.push(parse_quote!(#ty: #inherits<__A, __P>));
        let (params, _, bounds) = generics.split_for_impl();
        quote_spanned! {at(field.ty)=>
            #[automatically_derived]
            #[doc(hidden)]
            impl #params #inherits<__A, #seh::__private::Via<#index, __P>> for #child #bounds {
                const __WAY: #seh::__private::Way =
                    #seh::__private::Way::Via(#index, &<#ty as #inherits<__A, __P>>::__WAY);

                #[inline]
                fn __upcast(&self) -> &__A {
                    <#ty as #inherits<__A, __P>>::__upcast(&self.#member)
                }

                #[inline]
                fn __upcast_mut(&mut self) -> &mut __A {
                    <#ty as #inherits<__A, __P>>::__upcast_mut(&mut self.#member)
                }
            }
        }
    });
    impls.collect()
}

/// The type checker's half of the check that `seh-core/src/support/lineage.rs` explains.
pub(super) fn diamond_checks(event: &Event<'_>) -> TokenStream {
    let (seh, ty) = (&event.seh, self_type(event));
    let items = lineage_impl(event);
    if event.parents().count() < 2 || event.is_stub {
        return items;
    }
    let (params, bounds) = free_generics(event);
    let span = at(&event.input.ident);
    let support = support_at(seh, span);
    let check = quote_spanned!(span=> #support::no_ancestor_is_reached_twice::<#ty, _>());
    quote!(#items fn __check_ancestors #params () #bounds { #check; })
}

/// For each parent after the first, a const expression that fails if it repeats an ancestor.
pub(super) fn assertions(event: &Event<'_>, info: &TokenStream) -> Vec<TokenStream> {
    let assertions = event.parents().enumerate().skip(1).map(|(index, parent)| {
        let support = support_at(&event.seh, at(parent.ty));
        quote_spanned!(at(parent.ty)=> #support::assert_no_diamond(#info, #index))
    });
    assertions.collect()
}

fn lineage_impl(event: &Event<'_>) -> TokenStream {
    let (seh, ty) = (&event.seh, self_type(event));
    // Each is a predicate without its last argument, which is a path for the compiler to infer.
    let own = event.is_generic().then(|| quote!(__Heir: #seh::__private::InheritsOnce<Self,));
    let inherited = parents(event)
        .filter(|parent| !is_opaque(event, parent.field.unboxed().0))
        .map(|Parent { ty, .. }| quote!(#ty: #seh::__private::Lineage<__Heir,));

    let mut generics = event.input.generics.clone();
    generics.params.push(parse_quote!(__Heir));
    let mut paths = Vec::new();
    for (index, predicate) in own.into_iter().chain(inherited).enumerate() {
        let path = format_ident!("__P{index}");
        generics.params.push(parse_quote!(#path));
        generics.make_where_clause().predicates.push(parse_quote!(#predicate #path>));
        paths.push(path);
    }
    let lineage =
        trait_as_if_by_hand(event, &quote!(__private::Lineage), &quote!(__Heir, (#(#paths,)*)));
    let (params, _, bounds) = generics.split_for_impl();
    quote! {
        #[automatically_derived]
        #[doc(hidden)]
        impl #params #lineage for #ty #bounds {}
    }
}

/// Whether `ty` is a parameter or one's associated type, whose ancestors no generic code can list.
fn is_opaque(event: &Event<'_>, ty: &Type) -> bool {
    let is_parameter = |first: &PathSegment| {
        event.input.generics.type_params().any(|param| param.ident == first.ident)
    };
    match bare_type(ty) {
        Type::Path(ty) if ty.qself.is_none() => ty.path.segments.first().is_some_and(is_parameter),
        _ => event.is_open(ty),
    }
}
