//! The code that `#[seh::listener]` generates.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::Expr;

use super::attr::{On, Phase, Time};
use super::model::{Listener, Method};
use super::signature::Signature;
use crate::name::Name;
use crate::syntax::{
    at, checked_alias, closure_arity, depends_on, name_of, substitute, support_at,
};
use crate::world::World;

pub(super) fn expand(listener: &Listener) -> TokenStream {
    let world = listener.world();
    let items = listener_impl(listener, listener.world());
    let registration = registration(listener, &world);
    let (declarations, lint_levels) = (&world.declarations, &listener.lint_levels);
    quote! {
        #lint_levels
        const _: () = {
            #declarations
            #items
            #registration
        };
    }
}

/// Enters a listener that is saved in the catalogue.
fn registration(listener: &Listener, world: &World) -> Option<TokenStream> {
    let Listener { seh, ty, docs, attrs, .. } = listener;
    // A name may be one of the type's constants, and is used outside its impl.
    let spell = |name: &Name| substitute(&name.checked(seh), "Self", &quote!(__Self));
    let (name, aliases) = (spell(&listener.saved_name()?), attrs.aliases.iter().map(spell));
    Some(quote! {
        type __Self = #ty;
        #seh::__private::register_listener!(#ty, #world, #name, [#(#aliases),*], #docs);
    })
}

fn listener_impl(listener: &Listener, mut world: World) -> TokenStream {
    let Listener { seh, ty, methods, .. } = listener;
    if !listener.generics.params.is_empty() {
        world.require(quote! {
            Self: ::core::clone::Clone + ::core::marker::Send + ::core::marker::Sync + 'static
        });
    }
    let [mut aliases, mut names, mut plans, mut calls] = [const { Vec::new() }; 4];
    for (index, Method { signature, ons }) in methods.iter().enumerate() {
        let name = format!("{}::{}", listener.name, name_of(&signature.name));
        let mut event = signature.in_world(&signature.event, &world);
        if !depends_on(&event, &world.generics) {
            let alias = format_ident!("__Event{index}", span = at(&event));
            aliases.extend(checked_alias(&alias, &event, &quote!(is_subject), seh));
            event = quote!(#alias);
        }
        let call = call(listener, signature, &event, &world);
        for on in ons {
            let plan = plan(listener, on, &event, &world);
            names.push(quote!(#name));
            plans.push(plan);
            calls.push(call.clone());
        }
    }
    // The last method takes the default arm, so that a lone one needs no test.
    let last_call = calls.pop().unwrap_or_else(|| quote!(::core::unreachable!()));
    let numbers = (0..calls.len()).map(Literal::usize_unsuffixed);
    let method = quote!(#seh::__private::Method<#world>);
    let (params, _, bounds) = world.generics.split_for_impl();
    let save = listener.attrs.save.is_some();
    quote! {
        #(#aliases)*

        // As a constant, this crashes rustc 1.95 if the world is not a `World`.
        static __NAMES: &[&::core::primitive::str] = &[#(#names),*];

        #[automatically_derived]
        impl #params #seh::Listener<#world> for #ty #bounds {
            const __SAVE: ::core::primitive::bool = #save;

            fn __names() -> &'static [&'static ::core::primitive::str] {
                __NAMES
            }

            fn __methods() -> impl ::core::iter::IntoIterator<Item = #method> {
                [#(#plans),*]
            }

            #[inline]
            fn __call(__method: ::core::primitive::u8) -> #seh::__private::Call<Self, #world> {
                match __method {
                    #(#numbers => #calls,)*
                    _ => #last_call,
                }
            }
        }
    }
}

/// The `Method` that says when one `#[on]` runs.
fn plan(listener: &Listener, on: &On, event: &TokenStream, world: &World) -> TokenStream {
    let seh = &listener.seh;
    let method = quote!(#seh::__private::Method::<#world>);
    let step = |step| quote!(::core::option::Option::Some(#seh::__private::Step::#step));
    let in_phase = |phase| {
        let step = match phase {
            Phase::Collect => quote!(::core::option::Option::None),
            Phase::Start => step(quote!(Start)),
            Phase::Finish => step(quote!(Finish)),
            Phase::Abort => step(quote!(Abort)),
        };
        quote!(#method::new::<#event>(#step))
    };
    let plan = match &on.time {
        None => in_phase(Phase::Collect),
        Some(Time::Phase(phase)) => in_phase(*phase),
        Some(Time::Path(stage)) => quote!(#method::at::<#event>(#stage)),
    };
    let flags = &on.flags;
    let (priority, filter) = (on.priority.iter(), on.filter.iter());
    let test = on.test.iter().map(|test| condition(listener, test, event, world));
    quote! {
        #plan #(.#flags())* #(.priority(#priority))* #(.when(#filter))*
            #(.only_if::<Self, #event>(|__listener, __holder, __event, __world| #test))*
    }
}

/// Asks a method's `only_if`, which may take the holder and the listener as well.
fn condition(listener: &Listener, test: &Expr, event: &TokenStream, world: &World) -> TokenStream {
    let support = support_at(&listener.seh, at(test));
    let span = at(test);
    match closure_arity(test) {
        Some(2) => world.ask(test, event, &quote!(__event, __world)),
        Some(3) => {
            let arguments = quote!(__holder, __event, __world);
            quote_spanned!(span=> #support::ask_holder_closure::<#event, #world>(#arguments, #test))
        }
        arity => {
            let ask = match arity {
                Some(_) => quote_spanned!(span=> ask_method_closure::<Self, #event, #world>),
                None => quote_spanned!(span=> ask_method_guard::<Self, #event, #world, _>),
            };
            let arguments = quote!(__listener, __holder, __event, __world);
            quote_spanned!(span=> #support::#ask(#arguments, #test))
        }
    }
}

/// The `Call` that runs a method. Each argument is placed on its parameter's type, for errors.
fn call(
    listener: &Listener,
    signature: &Signature,
    event: &TokenStream,
    world: &World,
) -> TokenStream {
    let (seh, name) = (&listener.seh, &signature.name);
    let kind = if signature.is_exclusive { quote!(Exclusive) } else { quote!(Shared) };
    let id = &world.target;
    let holder = signature.in_world(&signature.holder, world);
    let cx = quote_spanned!(at(&signature.cx)=> __cx);
    let output = signature.output.as_ref().map_or_else(|| at(name), at);
    let run = quote_spanned! {output=>
        __access.call_with::<#event, _>(__event, |__event, __cx| {
            Self::#name(__this, __holder, __event, #cx)
        })
    };
    quote! {
        #seh::__private::Call::#kind(|__this, __holder, __event, __access| {
            let __holder = <#holder as #seh::__private::HolderId<#id>>::of(__holder);
            <#event as #seh::Subject>::__with(__event, |__event| #run)
        })
    }
}
