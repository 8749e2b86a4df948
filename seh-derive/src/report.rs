//! The one error that a macro reports.

use std::cell::OnceCell;
use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Path;

/// Keeps the first error only: parsing goes on by guesswork, so later ones may be its echoes.
#[derive(Default)]
pub(crate) struct Report(OnceCell<syn::Error>);

impl Report {
    pub(crate) fn error(&self, at: impl ToTokens, message: impl Display) {
        self.push(syn::Error::new_spanned(at, message));
    }

    pub(crate) fn push(&self, error: syn::Error) {
        self.0.get_or_init(|| error);
    }

    pub(crate) fn ok<T>(&self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    pub(crate) fn failed(&self) -> bool {
        self.0.get().is_some()
    }
}

/// For input that does not parse, which the compiler reports before it calls a macro. Should it be
/// valid syntax that is new to `syn`, this fails the build, once everything else has compiled.
pub(crate) fn unless_already_reported(seh: &Path) -> TokenStream {
    quote! {
        const _: () = {
            #[used]
            static __UNREAD: fn() = #seh::__private::unknown_syntax::<()>;
        };
    }
}

impl ToTokens for Report {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.0.get().map(syn::Error::to_compile_error));
    }
}
