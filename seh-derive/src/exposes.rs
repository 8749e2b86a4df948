//! `exposes = dyn Trait`, which events and listeners share.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::{Error, Path, Result, Type};

use crate::options::Key;
use crate::syntax::{at, bare_type, support_at, written};

/// The traits as which a value can be seen once its type is erased.
#[derive(Default)]
pub(crate) struct Exposes(Vec<Type>);

impl Exposes {
    pub(crate) fn parse<K>(&mut self, key: &Key<K>, input: ParseStream<'_>) -> Result<()> {
        let ty = key.code(input, Type::parse)?;
        let name = written(&ty);
        let message = if !matches!(bare_type(&ty), Type::TraitObject(_)) {
            format!("`exposes` takes a trait object, as in `{}`", key.spec.usage)
        } else if self.0.iter().any(|earlier| written(earlier) == name) {
            format!("`{name}` is already exposed: remove one")
        } else {
            self.0.push(ty);
            return Ok(());
        };
        Err(Error::new_spanned(ty, message))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The method `__expose`, unless the trait's default serves.
    pub(crate) fn method(&self, seh: &Path) -> Option<TokenStream> {
        let offers = self.0.iter().map(|ty| {
            let support = support_at(seh, at(ty));
            quote_spanned! {at(ty)=>
                #support::Cast::<#ty>::offer(
                    __wanted,
                    |__value| ::core::option::Option::Some(__value.downcast_ref::<Self>()?),
                    |__value| ::core::option::Option::Some(__value.downcast_mut::<Self>()?),
                );
            }
        });
        (!self.is_empty())
            .then(|| quote!(fn __expose(__wanted: &mut dyn ::core::any::Any) { #(#offers)* }))
    }
}
