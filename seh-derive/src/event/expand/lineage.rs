//! `impl Is`, and the checks that no ancestor is reached twice.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Generics, Type, parse_quote};

use super::{free_generics, self_type};
use crate::event::model::{Event, Field};
use crate::syntax::{at, bare_type};

pub(super) fn is_impls(event: &Event<'_>, generics: &Generics) -> TokenStream {
    let (seh, child) = (&event.seh, self_type(event));
    let impls = event.parents().enumerate().map(|(index, Field { member, ty, .. })| {
        let generics = forwarding(generics, ty, &quote!(#seh::Is));
        let (params, _, bounds) = generics.split_for_impl();
        quote! {
            #[automatically_derived]
            #[diagnostic::do_not_recommend]
            impl #params #seh::Is<__A, #seh::__private::Via<#index, __P>> for #child #bounds {
                #[inline]
                fn __upcast(&self) -> &__A {
                    <#ty as #seh::Is<__A, __P>>::__upcast(&self.#member)
                }

                #[inline]
                fn __upcast_mut(&mut self) -> &mut __A {
                    <#ty as #seh::Is<__A, __P>>::__upcast_mut(&mut self.#member)
                }
            }
        }
    });
    impls.collect()
}

/// Generics for an impl that holds for each ancestor `__A` that `parent` has along a path `__P`.
fn forwarding(generics: &Generics, parent: &Type, relation: &TokenStream) -> Generics {
    let mut generics = generics.clone();
    generics.params.extend::<[syn::GenericParam; 2]>([parse_quote!(__A), parse_quote!(__P)]);
    generics.make_where_clause().predicates.push(parse_quote!(#parent: #relation<__A, __P>));
    generics
}

/// Both halves of the check that `support::lineage` explains.
pub(super) fn diamond_checks(event: &Event<'_>) -> TokenStream {
    let (seh, ty) = (&event.seh, self_type(event));
    let mut items = lineage_impls(event);
    if event.parents().count() < 2 || event.is_stub {
        return items;
    }
    if !event.is_generic() {
        let assertions = assertions(event, &quote!(<#ty as #seh::Event>::INFO));
        items.extend(quote!(#(const _: () = #assertions;)*));
    }
    let (params, bounds) = free_generics(event);
    let check = quote_spanned! {at(&event.input.ident)=>
        #seh::__private::Ancestry::<#ty>::NEW.__no_ancestor_is_reached_twice();
    };
    items.extend(quote! {
    fn __check_ancestors #params () #bounds {
    use #seh::__private::CheckAncestry as _;
    #check
    }
    });
    items
}

/// For each parent after the first, a const expression that fails if it repeats an ancestor.
pub(super) fn assertions(event: &Event<'_>, info: &TokenStream) -> Vec<TokenStream> {
    let seh = &event.seh;
    let assertions = event.parents().enumerate().skip(1).map(|(index, parent)| {
        let span = at(parent.ty);
        let seh = crate::syntax::relocate(seh, span);
        quote_spanned!(span=> #seh::__private::assert_no_diamond(#info, #index))
    });
    assertions.collect()
}

fn lineage_impls(event: &Event<'_>) -> TokenStream {
    let (seh, ty) = (&event.seh, self_type(event));
    let once = quote!(#seh::__private::InheritsOnce);
    let mut items = TokenStream::new();
    for (index, parent) in event.parents().enumerate() {
        let generics = forwarding(&event.input.generics, parent.ty, &once);
        let (params, _, bounds) = generics.split_for_impl();
        items.extend(quote_spanned! {at(parent.ty)=>
            #[automatically_derived]
            impl #params #once<__A, #seh::__private::Via<#index, __P>> for #ty #bounds {}
        });
    }

    let mut generics = event.input.generics.clone();
    generics.params.push(parse_quote!(__Heir));
    let mut paths = Vec::new();
    let mut require = |bound: &dyn Fn(&syn::Ident) -> syn::WherePredicate| {
        let path = quote::format_ident!("__P{}", paths.len());
        generics.params.push(parse_quote!(#path));
        generics.make_where_clause().predicates.push(bound(&path));
        paths.push(path);
    };
    if event.is_generic() {
        require(&|path| parse_quote!(__Heir: #once<Self, #path>));
    }
    for Field { ty, .. } in event.parents().filter(|parent| !is_opaque(event, parent.ty)) {
        require(&|path| parse_quote!(#ty: #seh::__private::Lineage<__Heir, #path>));
    }
    let (params, _, bounds) = generics.split_for_impl();
    items.extend(quote! {
        #[automatically_derived]
        impl #params #seh::__private::Lineage<__Heir, (#(#paths,)*)> for #ty #bounds {}
    });
    items
}

/// Whether `ty` is a parameter or one's associated type, whose ancestors no generic code can list.
fn is_opaque(event: &Event<'_>, ty: &Type) -> bool {
    let Type::Path(path) = bare_type(ty) else { return event.is_open(ty) };
    let is_parameter = |first: &syn::PathSegment| {
        event.input.generics.type_params().any(|param| param.ident == first.ident)
    };
    match path.qself {
        Some(_) => event.is_open(ty),
        None => path.path.segments.first().is_some_and(is_parameter),
    }
}
