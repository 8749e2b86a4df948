//! What is derived from a page's visitor, id and owner.

use sha2::{Digest, Sha256};

use super::token::Token;
use super::{ROUTES, Settings};
use crate::push::OWN_TOPICS;
use crate::store::PageKey;

/// Starts each hashed key, and no visitor's token. Otherwise anyone who can work out the hash could
/// send its halves as a cookie and a page id, and reach the page as nobody.
const HASHED: &[u8; 8] = b"seh-hash";

impl Settings {
    /// The visitor and the owner are part of the key, so for anyone else the page does not exist.
    pub(super) fn page_key(&self, visitor: Token, page: Token, owner: Option<&str>) -> PageKey {
        let mut key = [0; 32];
        key[..16].copy_from_slice(&visitor.to_bytes());
        key[16..].copy_from_slice(&page.to_bytes());
        // Other pages keep the plain key, which released servers have stored them under.
        if owner.is_some() || self.routes != ROUTES {
            let mut hash = Sha256::new_with_prefix(key).chain_update(&self.routes);
            if let Some(owner) = owner {
                // No path holds a line break.
                hash = hash.chain_update("\n").chain_update(owner);
            }
            key = hash.finalize().into();
            key[..HASHED.len()].copy_from_slice(HASHED);
        }
        PageKey::from_bytes(key)
    }
}

pub(super) fn can_be_visitor(token: Token) -> bool {
    !token.to_bytes().starts_with(HASHED)
}

/// Lets the script tell whose draft it holds, without the owner's id being in the page.
pub(super) fn owner_token(owner: &str) -> Token {
    let hash = Sha256::new_with_prefix("seh-owner\n").chain_update(owner).finalize();
    Token::from_bytes(std::array::from_fn(|at| hash[at]))
}

/// Published when a page's topics or tasks change, so that its stream reads it again. It has only
/// half of the id, since brokers may log it.
pub(super) fn page_topic(page: Token) -> String {
    format!("{OWN_TOPICS}page/{:.16}", page.to_string())
}
