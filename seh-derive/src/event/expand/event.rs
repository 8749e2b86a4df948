//! `impl Event`: what an event is in any world.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Expr, Generics};

use super::{
    Parent, assertions, for_each_field, method_unless_empty, parent_infos, parents, placement,
    self_type, tags,
};
use crate::docs;
use crate::event::attr::Function;
use crate::event::model::{Event, Field};
use crate::syntax::{bare_expr, name_of};

pub(super) fn event_impl(event: &Event<'_>, generics: &Generics) -> TokenStream {
    let (seh, ty) = (&event.seh, self_type(event));
    let (params, _, bounds) = generics.split_for_impl();
    let info = info(event);
    let find = find(event, &quote!(__find), &quote!(&));
    let find_mut = self::find(event, &quote!(__find_mut), &quote!(&mut));
    let (paths, tags, fields) = (paths(event), tags(event), fields(event));
    let kind = if event.is_query() { quote!(QueryKind) } else { quote!(OrdinaryKind) };
    let expose = event.attrs.exposes.method(seh);
    quote! {
        #[automatically_derived]
        impl #params #seh::Event for #ty #bounds {
            const INFO: &'static #seh::EventInfo = #info;
            const __PATHS: &'static ::core::primitive::str = #paths;
            type __Kind = #seh::__private::#kind;
            #expose
            #find
            #find_mut
            #tags
            #fields
        }
    }
}

fn info(event: &Event<'_>) -> TokenStream {
    let Event { seh, name, attrs, .. } = event;
    let aliases = attrs.aliases.iter().map(|alias| alias.checked(seh));
    let docs = docs::text(&event.input.attrs);
    let site = quote_spanned!(event.input.ident.span()=> ::core::panic::Location::caller());
    let (generic, is_query) = (event.is_generic(), event.is_query());
    let has_tag_fields = event.fields().any(|field| field.attrs.tag.is_some());
    let parents = parent_infos(event);
    let stages = attrs.stages.iter().map(|stage| {
        let (name, docs) = (name_of(&stage.ident), docs::text(&stage.attrs));
        let (guarded, rule) = (stage.guard.is_some(), rule_name(event, stage.rule.as_ref()));
        let place = placement::place(event, stage);
        quote!(#seh::StageInfo::__new(#name, #docs, #guarded, #rule, #place))
    });
    let start_rule = rule_name(event, attrs.start.as_ref());
    let finish_rule = rule_name(event, attrs.finish.as_ref());
    let info = quote! {
        &#seh::EventInfo::__new::<Self>(#seh::__private::Declaration {
            name: #name,
            aliases: &[#(#aliases),*],
            module: ::core::module_path!(),
            docs: #docs,
            site: #site,
            generic: #generic,
            is_query: #is_query,
            has_tag_fields: #has_tag_fields,
            parents: #parents,
            stages: &[#(#stages),*],
            start_rule: #start_rule,
            finish_rule: #finish_rule,
        })
    };
    // A generic event's ancestors are known only once it is instantiated.
    let checks = if generic { assertions(event, &quote!(__info)) } else { Vec::new() };
    if checks.is_empty() { info } else { quote!({ let __info = #info; #(#checks;)* __info }) }
}

/// The name under which a trace shows the rule, as an `Option<&str>` expression.
fn rule_name(event: &Event<'_>, rule: Option<&Function>) -> TokenStream {
    let Some(rule) = rule else { return quote!(::core::option::Option::None) };
    let name = match bare_expr(&rule.expr) {
        Expr::Path(function) => (function.path.segments.iter())
            .map(|segment| name_of(&segment.ident))
            .map(|name| if name == "Self" { event.name.clone() } else { name })
            .collect::<Vec<_>>()
            .join("::"),
        _ => format!("{}'s rule", event.name),
    };
    quote!(::core::option::Option::Some(#name))
}

fn find(event: &Event<'_>, method: &TokenStream, borrow: &TokenStream) -> TokenStream {
    let seh = &event.seh;
    let ask_parents = parents(event).map(|Parent { member, ty, .. }| {
        quote! {
            if let __found @ ::core::option::Option::Some(_) =
                <#ty as #seh::Event>::#method(#borrow self.#member, __id)
            {
                return __found;
            }
        }
    });
    quote! {
        #[inline]
        fn #method(
            #borrow self,
            __id: ::core::any::TypeId,
        ) -> ::core::option::Option<#borrow dyn #seh::AnyEvent> {
            if __id == ::core::any::TypeId::of::<Self>() {
                return ::core::option::Option::Some(self);
            }
            #(#ask_parents)*
            ::core::option::Option::None
        }
    }
}

fn tags(event: &Event<'_>) -> Option<TokenStream> {
    let seh = &event.seh;
    let inherited = parents(event).map(
        |Parent { member, ty, .. }| quote!(<#ty as #seh::Event>::__tags(&self.#member, __visit);),
    );
    let own = for_each_field(event, |_| None, |field, value| tags::visit(event, field, &value));
    let signature = quote! {
        fn __tags(&self, __visit: &mut dyn ::core::ops::FnMut(&dyn #seh::__private::ErasedTag))
    };
    method_unless_empty(&signature, &quote!(#(#inherited)* #own))
}

/// A const expression for the list that `seh-core/src/support/paths.rs` explains.
fn paths(event: &Event<'_>) -> TokenStream {
    let seh = &event.seh;
    let is_enum = event.variants.iter().any(|variant| variant.ident.is_some());
    let own = event.fields().filter(|field| field.attrs.parent.is_none()).map(Field::name);
    let own: String = own.chain(is_enum.then(|| "variant".into())).map(|name| name + " ").collect();
    if event.parents().next().is_none() || event.is_stub {
        return quote!(#own);
    }
    let lists = parents(event).map(|Parent { field, ty, .. }| {
        let name = field.name();
        quote!((#name, <#ty as #seh::Event>::__PATHS))
    });
    let new = quote!(new(#own, &[#(#lists),*]));
    let len = if event.parents().any(|field| event.is_open(field.ty)) {
        quote!(#seh::__private::GENERIC_PATHS_LEN)
    } else {
        quote!(#seh::__private::Paths::<0>::#new.needed())
    };
    quote!(const { &#seh::__private::Paths::<{ #len }>::#new }.as_str())
}

fn fields(event: &Event<'_>) -> Option<TokenStream> {
    let seh = &event.seh;
    let body = for_each_field(
        event,
        |variant| Some(quote!(#seh::__private::visit_variant(#variant, __visit);)),
        |field, value| {
            if field.attrs.hide.is_some() {
                return None;
            }
            let name = field.name();
            Some(match parents(event).find(|parent| *parent.member == field.member) {
                Some(Parent { ty, .. }) => quote! {
                    #seh::__private::visit_parent(<Self as #seh::Event>::__PATHS, #name, __visit, &|__visit| {
                        <#ty as #seh::Event>::__fields(#value, __visit);
                    });
                },
                None => quote!(#seh::__private::Field(#value).__visit_if_debug(#name, __visit);),
            })
        },
    );
    let signature = quote!(fn __fields(&self, __visit: &mut #seh::__private::FieldVisitor<'_>));
    method_unless_empty(&signature, &body)
}
