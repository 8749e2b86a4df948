//! `impl EventIn<W>`: an event's targets, guards and rules.

use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};
use syn::{Expr, Generics, Type};

use super::{collection, for_each_field, method_unless_empty, self_type};
use crate::event::attr::{Count, Function};
use crate::event::model::{Event, Field};
use crate::syntax::{at, bare_expr};
use crate::world::World;

pub(super) fn event_in_impl(event: &Event<'_>, generics: &Generics) -> TokenStream {
    let (seh, ty) = (&event.seh, self_type(event));
    let mut world = World::new(event.attrs.world.as_ref(), generics, seh);
    // What is known here is checked in the bodies, where an error points at the field.
    for field in event.fields().filter(|_| !event.is_stub) {
        if let Some((ty, bound)) = requirement(event, field, &world)
            && (world.is_open || event.is_generic())
        {
            world.require(quote_spanned!(at(ty)=> #ty: #bound));
        }
    }
    let methods = (!event.is_stub).then(|| {
        let methods = [targets(event, &world), guard(event, &world), rule(event, &world)];
        quote!(#(#methods)*)
    });
    let (params, _, bounds) = world.generics.split_for_impl();
    quote! {
        #[automatically_derived]
        impl #params #seh::EventIn<#world> for #ty #bounds {
            #methods
        }
    }
}

/// The trait through which a parent or target field fits the world, and the type that needs it.
fn requirement<'a>(
    event: &Event<'_>,
    field: &Field<'a>,
    world: &World,
) -> Option<(&'a Type, TokenStream)> {
    let seh = &event.seh;
    if field.attrs.parent.is_some() {
        return Some((field.ty, quote!(#seh::EventIn<#world>)));
    }
    let id = quote!(<#world as #seh::World>::Target);
    Some(match field.attrs.target.as_ref()? {
        (_, Count::One) => (field.ty, quote!(#seh::__private::TargetId<#id>)),
        (_, Count::Many) => (collection(field.ty), quote!(#seh::__private::TargetList<#id>)),
    })
}

fn targets(event: &Event<'_>, world: &World) -> Option<TokenStream> {
    let seh = &event.seh;
    let inherited = event.parents().map(|Field { member, ty, .. }| {
        quote!(<#ty as #seh::EventIn<#world>>::__targets(&self.#member, __route);)
    });
    let own = for_each_field(
        event,
        |_| None,
        |field, value| {
            field.attrs.target.as_ref()?;
            let (ty, bound) = requirement(event, field, world)?;
            Some(quote!(<#ty as #bound>::append_to(#value, __route);))
        },
    );
    let signature = quote! {
        fn __targets(&self, __route: &mut #seh::__private::Vec<<#world as #seh::World>::Target>)
    };
    method_unless_empty(&signature, &quote!(#(#inherited)* #own))
}

fn guard(event: &Event<'_>, world: &World) -> Option<TokenStream> {
    let seh = &event.seh;
    let arms = event.attrs.stages.iter().enumerate().filter_map(|(index, stage)| {
        let (index, guard) = (Literal::usize_unsuffixed(index), &stage.guard.as_ref()?.expr);
        let ask = if is_closure(guard) { quote!(ask_closure) } else { quote!(ask_guard) };
        let call = quote_spanned! {at(guard)=>
            #seh::__private::#ask::<Self, #world, _>(#guard, self, __world)
        };
        Some(quote!(#index => return #call,))
    });
    let inherited = event.parents().map(|Field { member, ty, .. }| {
        quote!(<#ty as #seh::EventIn<#world>>::__guard(&self.#member, __owner, __stage, __world))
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
        let call = if is_closure(rule) {
            quote_spanned!(at(rule)=> __flight.call_with::<Self, _>(self, #rule))
        } else {
            quote_spanned! {at(rule)=>
                #seh::__private::run_rule::<Self, #world, _>(#rule, self, __flight)
            }
        };
        Some(quote!(#seh::__private::Step::#step => return #call,))
    });
    let done = quote!(::core::result::Result::Ok(()));
    let own = if_owner(&quote!(__step), &arms.collect(), &done);
    let inherited: Vec<_> = (event.parents())
        .map(|Field { member, ty, .. }| {
            quote! {
                <#ty as #seh::EventIn<#world>>::__rule(&mut self.#member, __owner, __step, __flight)
            }
        })
        .collect();
    let body = match (own, &inherited[..]) {
        (None, []) => return None,
        (own, []) => quote!(#own #done),
        (own, [others @ .., last]) => quote!(#own #(#others?;)* #last),
    };
    Some(quote! {
        #[inline]
        fn __rule(
            &mut self,
            __owner: ::core::any::TypeId,
            __step: #seh::__private::Step,
            __flight: &mut #seh::__private::Flight<'_, #world>,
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

/// A closure takes its parameters' types from an `Fn` bound only, which has no message of its own.
fn is_closure(function: &Expr) -> bool {
    matches!(bare_expr(function), Expr::Closure(_))
}
