//! The unguessable names of visitors and pages.

use std::fmt;

use crate::random_bytes;

/// 128 random bits, written in hexadecimal.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Token(u128);

impl Token {
    pub(super) fn random() -> Self {
        Self::from_bytes(random_bytes())
    }

    pub(super) fn from_bytes(bytes: [u8; 16]) -> Self {
        Self(u128::from_be_bytes(bytes))
    }

    pub(super) fn to_bytes(self) -> [u8; 16] {
        self.0.to_be_bytes()
    }

    pub(super) fn parse(text: impl AsRef<[u8]>) -> Option<Self> {
        let digits = <[u8; 32]>::try_from(text.as_ref()).ok()?;
        let push = |bits, digit| Some(bits << 4 | u128::from(char::from(digit).to_digit(16)?));
        digits.into_iter().try_fold(0, push).map(Self)
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}
