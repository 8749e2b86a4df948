//! The code that `#[seh::listener]` generates.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::Expr;

use super::attr::{FieldPath, On, Phase, Time};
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
    let [mut aliases, mut names, mut plans, mut calls, mut checks] = [const { Vec::new() }; 5];
    for (index, Method { signature, ons }) in methods.iter().enumerate() {
        let name = format!("{}::{}", listener.name, name_of(&signature.name));
        let mut event = signature.in_world(&signature.event, &world);
        let is_generic = depends_on(&event, &world.generics);
        if !is_generic {
            let alias = format_ident!("__Event{index}", span = at(&event));
            aliases.extend(checked_alias(&alias, &event, &quote!(is_subject), seh));
            event = quote!(#alias);
        }
        if let Some(check) = cx_check(listener, signature, &event) {
            if is_generic {
                checks.push(quote!(const { #check };));
            } else {
                aliases.push(quote!(const _: () = #check;));
            }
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
    let (hooks, expose) = (hooks(listener), listener.attrs.exposes.method(seh));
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
                #(#checks)*
                [#(#plans),*]
            }

            #hooks
            #expose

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

/// A const expression that fails unless the method takes `QueryCx` for a query, and `Cx` otherwise.
fn cx_check(
    listener: &Listener,
    signature: &Signature,
    event: &TokenStream,
) -> Option<TokenStream> {
    let Signature { hook, cx, takes_query_cx, .. } = signature;
    let (seh, support) = (&listener.seh, support_at(&listener.seh, at(cx)));
    let info = quote!(<#event as #seh::Subject>::__KIND);
    hook.is_none()
        .then(|| quote_spanned!(at(cx)=> #support::assert_right_cx(#info, #takes_query_cx)))
}

/// The items that list the hooks of each `#[on(hooks = ..)]`, if there is one.
fn hooks(listener: &Listener) -> Option<TokenStream> {
    let seh = &listener.seh;
    let ons = listener.methods.iter().flat_map(|method| &method.ons);
    let arms = ons.enumerate().filter_map(|(number, on)| {
        let Some(Time::Hooks(function)) = &on.time else { return None };
        let (number, support) = (Literal::usize_unsuffixed(number), support_at(seh, at(function)));
        let hooks = quote_spanned!(at(function)=> #support::hooks_of(__this, #function));
        Some(quote!(#number => ::core::option::Option::Some(#hooks),))
    });
    let arms: TokenStream = arms.collect();
    (!arms.is_empty()).then(|| {
        quote! {
            const __HAS_HOOKS: ::core::primitive::bool = true;

            fn __hooks(
                &self,
                __method: ::core::primitive::u8,
            ) -> ::core::option::Option<
                #seh::__private::Vec<(#seh::__private::Hook, ::core::primitive::i32)>,
            > {
                let __this = self;
                match __method {
                    #arms
                    _ => ::core::option::Option::None,
                }
            }
        }
    })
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
        // Each hook replaces the time with its own.
        None | Some(Time::Hooks(_)) => in_phase(Phase::Collect),
        Some(Time::Phase(phase)) => in_phase(*phase),
        Some(Time::Path(stage)) => quote!(#method::at::<#event>(#stage)),
    };
    let flags = &on.flags;
    let (priority, filter) = (on.priority.iter(), on.filter.iter());
    let test = on.test.iter().map(|test| condition(listener, test, event, world));
    let constraints = &on.constraints;
    let holds = on.holder_is.iter().map(|FieldPath(field)| {
        let support = support_at(seh, at(field));
        quote_spanned!(at(field)=> #support::holder_in(__holder, &__event.#field).__holds())
    });
    quote! {
        #plan #(.#flags())* #(.priority(#priority))* #(.when(#filter))* #(#constraints)*
            #(.holder_is::<#event>(|__holder, __event| #holds))*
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
    let id = &world.target;
    let holder = signature.in_world(&signature.holder, world);
    let cx = quote_spanned!(at(&signature.cx)=> __cx);
    let output = signature.output.as_ref().map_or_else(|| at(name), at);
    let hook = signature.hook.as_ref().map(|ty| quote_spanned!(at(ty)=> __hook,));
    let method = quote_spanned! {output=>
        |__event, __cx| Self::#name(__this, __holder, #hook __event, #cx)
    };
    let (kind, hooked, run) = if signature.takes_query_cx {
        let support = support_at(seh, output);
        let run = quote_spanned! {output=>
            #support::adjust_with::<#event, #world, _>(__event, __access, #method)
        };
        (quote!(Query), quote!(hooked_query), run)
    } else {
        let kind = if signature.is_exclusive { quote!(Exclusive) } else { quote!(Shared) };
        let run = quote_spanned!(output=> __access.call_with::<#event, _>(__event, #method));
        (kind, quote!(hooked_event), run)
    };
    let find_hook =
        hook.map(|_| quote!(let (__hook, __event) = #seh::__private::#hooked(__event, __access);));
    quote! {
        #seh::__private::Call::#kind(|__this, __holder, __event, __access| {
            let __holder = <#holder as #seh::__private::HolderId<#id>>::of(__holder);
            #find_hook
            <#event as #seh::Subject>::__with(__event, |__event| #run)
        })
    }
}
