//! `impl EventIn<W>` or `impl QueryIn<W>`: an event's targets, guards and rules.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Generics;

use super::{
    Parent, collection, for_each_field, method_unless_empty, parents, self_type,
    trait_as_if_by_hand,
};
use crate::event::attr::{Count, Function};
use crate::event::model::{Event, Field};
use crate::syntax::{at, is_closure, support_at};
use crate::world::World;

pub(super) fn event_in_impl(event: &Event<'_>, generics: &Generics) -> TokenStream {
    let (seh, ty) = (&event.seh, self_type(event));
    let mut world = World::new(event.attrs.world.as_ref(), generics, seh);
    // Otherwise the bodies check all that there is to know, and their errors point at the field.
    if (world.is_open || event.is_generic()) && !event.is_stub {
        let inherited =
            parents(event).map(|Parent { ty, .. }| (ty.clone(), parent_in(event, &ty, &world)));
        let own = event.fields().filter_map(|field| target_bound(event, field, &world));
        for (ty, bound) in inherited.chain(own).collect::<Vec<_>>() {
            world.require(quote!(#ty: #bound));
        }
    }
    let methods = (!event.is_stub).then(|| {
        let methods = [targets(event, &world), guard(event, &world), rule(event, &world)];
        quote!(#(#methods)*)
    });
    let name = if event.is_query() { quote!(QueryIn) } else { quote!(EventIn) };
    let event_in = trait_as_if_by_hand(event, &name, &quote!(#world));
    let (params, _, bounds) = world.generics.split_for_impl();
    let declarations = &world.declarations;
    quote! {
        #declarations

        #[automatically_derived]
        impl #params #event_in for #ty #bounds {
            #methods
        }
    }
}

/// The trait through which `event` calls its `parent`.
fn parent_in(event: &Event<'_>, parent: &TokenStream, world: &World) -> TokenStream {
    let seh = &event.seh;
    if event.is_query() {
        quote!(#seh::QueryIn<#world>)
    } else {
        quote!(#seh::__private::ParentIn<#world, <#parent as #seh::Event>::__Kind>)
    }
}

/// For a target field, the type that must fit the world and the trait that says so.
fn target_bound(
    event: &Event<'_>,
    field: &Field<'_>,
    world: &World,
) -> Option<(TokenStream, TokenStream)> {
    let (ty, relation) = match field.attrs.target.as_ref()? {
        (_, Count::One) => (field.ty.to_token_stream(), quote!(TargetId)),
        (_, Count::Many) => (collection(event, field), quote!(TargetList)),
    };
    let span = at(&ty);
    let (support, id) = (support_at(&event.seh, span), &world.target);
    Some((ty, quote_spanned!(span=> #support::#relation<#id>)))
}

fn targets(event: &Event<'_>, world: &World) -> Option<TokenStream> {
    let seh = &event.seh;
    let inherited = parents(event).map(|Parent { member, ty, .. }| {
        let parent_in = parent_in(event, &ty, world);
        quote!(<#ty as #parent_in>::__targets(&self.#member, __route);)
    });
    let own = for_each_field(
        event,
        |_| None,
        |field, value| {
            let (ty, bound) = target_bound(event, field, world)?;
            Some(quote!(<#ty as #bound>::append_to(#value, __route);))
        },
    );
    let id = &world.target;
    let route = if event.is_query() {
        quote!(impl #seh::__private::Targets<#id>)
    } else {
        quote!(#seh::__private::Vec<#id>)
    };
    let signature = quote!(fn __targets(&self, __route: &mut #route));
    method_unless_empty(&signature, &quote!(#(#inherited)* #own))
}

fn guard(event: &Event<'_>, world: &World) -> Option<TokenStream> {
    let arms = event.attrs.stages.iter().enumerate().filter_map(|(index, stage)| {
        let (index, guard) = (Literal::usize_unsuffixed(index), &stage.guard.as_ref()?.expr);
        let call = world.ask(guard, &quote!(Self), &quote!(self, __world));
        Some(quote!(#index => return #call,))
    });
    let inherited = parents(event).map(|Parent { member, ty, .. }| {
        let parent_in = parent_in(event, &ty, world);
        quote!(<#ty as #parent_in>::__guard(&self.#member, __owner, __stage, __world))
    });
    let own = if_owner(&quote!(__stage), &arms.collect(), &quote!(true));
    let inherited: Vec<_> = inherited.collect();
    let body = match (own, &inherited[..]) {
        (None, []) => return None,
        (own, []) => quote!(#own true),
        (own, _) => quote!(#own #(#inherited)&&*),
    };
    Some(quote! {
        #[inline]
        fn __guard(
            &self,
            __owner: ::core::any::TypeId,
            __stage: ::core::primitive::u16,
            __world: &#world,
        ) -> ::core::primitive::bool {
            #body
        }
    })
}

fn rule(event: &Event<'_>, world: &World) -> Option<TokenStream> {
    let Event { seh, attrs, .. } = event;
    let in_stages = attrs.stages.iter().enumerate().map(|(index, stage)| {
        let index = Literal::usize_unsuffixed(index);
        (quote!(Stage(#index)), &stage.rule)
    });
    let steps = in_stages.chain([(quote!(Start), &attrs.start), (quote!(Finish), &attrs.finish)]);
    let arms = steps.filter_map(|(step, rule)| {
        let Function { expr: rule, .. } = rule.as_ref()?;
        let support = support_at(seh, at(rule));
        let call = match (event.is_query(), is_closure(rule)) {
            (false, true) => quote_spanned!(at(rule)=> __access.call_with::<Self, _>(self, #rule)),
            (false, false) => quote_spanned! {at(rule)=>
                #support::run_rule::<Self, #world, _>(self, __access, #rule)
            },
            (true, true) => quote_spanned! {at(rule)=>
                #support::adjust_with::<Self, #world, _>(self, __access, #rule)
            },
            (true, false) => quote_spanned! {at(rule)=>
                #support::run_query_rule::<Self, #world, _>(self, __access, #rule)
            },
        };
        Some(quote!(#seh::__private::Step::#step => return #call,))
    });
    let done = quote!(::core::result::Result::Ok(()));
    let own = if_owner(&quote!(__step), &arms.collect(), &done);
    let inherited: Vec<_> = parents(event)
        .map(|Parent { member, ty, .. }| {
            let parent_in = parent_in(event, &ty, world);
            quote!(<#ty as #parent_in>::__rule(&mut self.#member, __owner, __step, __access))
        })
        .collect();
    let body = match (own, &inherited[..]) {
        (None, []) => return None,
        (own, []) => quote!(#own #done),
        (own, [others @ .., last]) => quote!(#own #(#others?;)* #last),
    };
    let access = if event.is_query() { quote!(QueryCx) } else { quote!(__private::Access) };
    Some(quote! {
        #[inline]
        fn __rule(
            &mut self,
            __owner: ::core::any::TypeId,
            __step: #seh::__private::Step,
            __access: &mut #seh::#access<'_, #world>,
        ) -> #seh::Result {
            #body
        }
    })
}

/// Returns from one of `arms`, or with `otherwise`, if the question is about this event's own step.
fn if_owner(
    step: &TokenStream,
    arms: &TokenStream,
    otherwise: &TokenStream,
) -> Option<TokenStream> {
    (!arms.is_empty()).then(|| {
        quote! {
            if __owner == ::core::any::TypeId::of::<Self>() {
                match #step {
                    #arms
                    _ => return #otherwise,
                }
            }
        }
    })
}
