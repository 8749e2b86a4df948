//! Reads the event and the world from a method's signature.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{
    Error, FnArg, GenericParam, Ident, Receiver, ReceiverKind, Result, ReturnType, Safety, Type,
};

use crate::syntax::{arguments_of, bare_type, find_ident, with_static_lifetimes, written};

const SHAPE: &str = "`(&mut self, holder: Id, event: &mut MyEvent, cx: &mut Cx<MyEvent, MyWorld>)`";

const HOOKED_SHAPE: &str = "`(&mut self, holder: Id, hook: Hook, event: &mut dyn AnyEvent, \
                            cx: &mut Cx<dyn AnyEvent, MyWorld>)`";

/// The parts of `fn name(&self, holder: Id, event: &mut E, cx: &mut Cx<E, W>) -> R`.
pub(super) struct Signature {
    pub(super) name: Ident,
    pub(super) is_exclusive: bool,
    pub(super) holder: Type,
    /// The type of the parameter after the holder, if the method has four.
    pub(super) hook: Option<Type>,
    pub(super) event: Type,
    /// The whole type of `cx`.
    pub(super) cx: Type,
    pub(super) takes_query_cx: bool,
    pub(super) output: Option<Type>,
    pub(super) world: MethodWorld,
}

/// What a method says about the world.
pub(super) enum MethodWorld {
    Named(Box<Type>),
    /// The method's own type parameter, or an `impl Trait`, with the predicates that bound it.
    Open {
        param: Option<Ident>,
        predicates: Vec<TokenStream>,
    },
    /// `cx` is not written as a `Cx`.
    Hidden,
}

impl Signature {
    pub(super) fn read(sig: &syn::Signature, is_hooked: bool) -> Result<Self> {
        check_qualifiers(sig)?;
        let is_exclusive = is_exclusive(sig)?;
        let types = sig.inputs.iter().filter_map(|input| match input {
            FnArg::Typed(typed) => Some(&*typed.ty),
            FnArg::Receiver(_) => None,
        });
        let (holder, hook, event, cx) = match types.collect::<Vec<_>>()[..] {
            [holder, event, cx] if !is_hooked => (holder, None, event, cx),
            [holder, hook, event, cx] if is_hooked => (holder, Some(hook.clone()), event, cx),
            _ if is_hooked => {
                let message = format!("a method with `hooks` takes the hook too: {HOOKED_SHAPE}");
                return Err(Error::new(sig.paren_token.span.join(), message));
            }
            _ => {
                let message =
                    format!("an `#[on]` method takes the holder, the event and `cx`: {SHAPE}");
                return Err(Error::new(sig.paren_token.span.join(), message));
            }
        };
        if matches!(bare_type(holder), Type::Reference(to) if to.mutability.is_some()) {
            return Err(Error::new_spanned(
                holder,
                format!("the holder's id comes first: {SHAPE}"),
            ));
        }
        let event = referent(event, "the event")?;
        if arguments_of(event, &["Cx", "QueryCx"]).is_some() {
            return Err(Error::new_spanned(event, format!("the event comes before `cx`: {SHAPE}")));
        }
        if is_hooked && !matches!(event, Type::TraitObject(_)) {
            let message = "a hook can name any event: write `&mut dyn AnyEvent`";
            return Err(Error::new_spanned(event, message));
        }
        let context = referent(cx, "`cx`")?;
        let world = MethodWorld::read(context, sig)?;
        let takes_query_cx = arguments_of(context, &["QueryCx"]).is_some();
        if takes_query_cx && is_exclusive {
            let message = "a query cannot change its listeners: take `&self`";
            return Err(Error::new_spanned(sig.receiver(), message));
        }
        if let Some(keyword) = find_ident(&quote!(#holder #event), &|ident| ident == "impl") {
            return Err(generic_method(&keyword));
        }
        let output = match &sig.output {
            ReturnType::Default => None,
            ReturnType::Type(_, ty) => Some((**ty).clone()),
        };
        let (holder, event, cx) = (holder.clone(), with_static_lifetimes(event), cx.clone());
        let name = sig.ident.clone();
        Ok(Self { name, is_exclusive, holder, hook, event, cx, takes_query_cx, output, world })
    }
}

impl MethodWorld {
    fn read(cx: &Type, sig: &syn::Signature) -> Result<Self> {
        let world = match (arguments_of(cx, &["Cx"]), arguments_of(cx, &["QueryCx"])) {
            (Some(arguments), _) if arguments.len() == 2 => Some(bare_type(arguments[1])),
            (_, Some(arguments)) if arguments.len() == 1 => Some(bare_type(arguments[0])),
            _ => None,
        };
        let mut param = None;
        let mut predicates = Vec::new();
        for generic in &sig.generics.params {
            match generic {
                GenericParam::Lifetime(_) => {}
                GenericParam::Type(ty) if world.is_some_and(|world| ty.ident == written(world)) => {
                    let (ident, bounds) = (&ty.ident, &ty.bounds);
                    predicates.push(quote!(#ident: #bounds));
                    param = Some(ident.clone());
                }
                _ => return Err(generic_method(generic)),
            }
        }
        let clauses = sig.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        predicates.extend(clauses.map(ToTokens::to_token_stream));
        Ok(match world {
            None => Self::Hidden,
            Some(Type::ImplTrait(world)) => {
                let bounds = &world.bounds;
                predicates.push(quote!(__W: #bounds));
                Self::Open { param, predicates }
            }
            Some(_) if param.is_some() => Self::Open { param, predicates },
            Some(world) => Self::Named(Box::new(with_static_lifetimes(world))),
        })
    }
}

fn generic_method(at: &impl ToTokens) -> Error {
    let message = "an `#[on]` method can be generic over the world only: name one type here \
                   (`dyn AnyEvent` hears every event), or move the parameter to the `impl`";
    Error::new_spanned(at, message)
}

fn check_qualifiers(sig: &syn::Signature) -> Result<()> {
    if let Some(keyword) = sig.asyncness {
        let message = "an `#[on]` method cannot be `async`, because dispatch is synchronous";
        return Err(Error::new_spanned(keyword, message));
    }
    if let Safety::Unsafe(keyword) = sig.safety {
        let message = "an `#[on]` method cannot be `unsafe`, because safe code calls it";
        return Err(Error::new_spanned(keyword, message));
    }
    Ok(())
}

fn is_exclusive(sig: &syn::Signature) -> Result<bool> {
    let message = "an `#[on]` method takes `&self` or `&mut self`";
    let Some(receiver @ Receiver { kind, .. }) = sig.receiver() else {
        return Err(Error::new_spanned(&sig.ident, format!("{message} first: {SHAPE}")));
    };
    match kind {
        ReceiverKind::Reference(_, _, mutability) => return Ok(mutability.is_some()),
        ReceiverKind::Typed(_, ty) => {
            if let Type::Reference(reference) = bare_type(ty) {
                return Ok(reference.mutability.is_some());
            }
        }
        _ => {}
    }
    Err(Error::new_spanned(receiver, format!("{message}, because the hub keeps the listener")))
}

fn referent<'a>(ty: &'a Type, what: &str) -> Result<&'a Type> {
    match bare_type(ty) {
        Type::Reference(reference) => Ok(bare_type(&reference.elem)),
        _ => Err(Error::new_spanned(
            ty,
            format!("{what} is passed by reference: write `&mut {}`", written(ty)),
        )),
    }
}
