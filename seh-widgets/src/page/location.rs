//! The page's URL, and the parameters in its query.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::form::{self, Fields};
use crate::update::scheme;
use crate::{Error, Limits, Param, WidgetId};

/// Starts the parameter with which a post without JavaScript is redirected back to its state.
const RESUME: &str = "seh.";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Location {
    path: String,
    pub(crate) query: String,
}

impl Location {
    pub(crate) fn new(path_and_query: &str) -> Self {
        let (path, query) = path_and_query.split_once('?').unwrap_or((path_and_query, ""));
        Self { path: local_path(path), query: query.to_owned() }
    }

    /// This URL, made to lead back to the page instance `page`, whose root widget is `root`.
    pub(crate) fn resuming(&self, root: WidgetId, page: impl fmt::Display) -> Self {
        self.with_pairs(&format!("{RESUME}{root}"), &format!("{RESUME}{root}={page}"))
    }

    /// The page instance that [`resuming`](Self::resuming) named.
    pub(crate) fn resumes(&self, root: &str) -> Option<&str> {
        self.pairs()
            .find_map(|pair| pair.strip_prefix(RESUME)?.strip_prefix(root)?.strip_prefix('='))
    }

    /// Whether the two differ at most in the instances that they resume.
    pub(crate) fn is_same_page(&self, other: &Self) -> bool {
        let own = |pair: &&str| !pair.starts_with(RESUME);
        self.path == other.path && self.pairs().filter(own).eq(other.pairs().filter(own))
    }

    /// What `url` means on this page, for a redirect that is sent from another path.
    pub(crate) fn resolve(&self, url: &str) -> String {
        let directory = self.path.rsplit_once('/').map_or("", |(directory, _)| directory);
        match url.chars().next() {
            None | Some('#') => format!("{self}{url}"),
            Some('?') => format!("{}{url}", self.path),
            Some(first) if first == '/' || scheme(url).is_some() => url.to_owned(),
            Some(_) => local_path(&format!("{directory}/{url}")),
        }
    }

    /// A value that does not decode counts as absent: URLs get mistyped and outlive code.
    pub(crate) fn get<T: DeserializeOwned>(&self, name: &str, limits: &Limits) -> Option<T> {
        let mut fields = Fields::default();
        for pair in self.pairs().filter(|pair| is_for(pair, name)) {
            fields.extend_from_query(pair.as_bytes(), limits).ok()?;
        }
        fields.get(name)
    }

    pub(crate) fn with<T: Serialize>(&self, param: Param<T>, value: &T) -> Result<Self, Error> {
        let pairs = form::encode(&BTreeMap::from([(param.name(), value)]));
        Ok(self.with_pairs(param.name(), &pairs.map_err(|error| param.unwritable(error))?))
    }

    /// Puts the encoded `pairs` in place of those for `name`, and leaves the rest as it was typed.
    fn with_pairs(&self, name: &str, pairs: &str) -> Self {
        let mut query: Vec<_> = self.pairs().filter(|pair| !is_for(pair, name)).collect();
        let position = self.pairs().position(|pair| is_for(pair, name)).unwrap_or(query.len());
        // `None` is written as the bare name.
        if pairs.contains('=') {
            query.insert(position, pairs);
        }
        Self { path: self.path.clone(), query: query.join("&") }
    }

    fn pairs(&self) -> impl Iterator<Item = &str> {
        self.query.split('&').filter(|pair| !pair.is_empty())
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.query.is_empty() { "" } else { "?" };
        write!(f, "{}{mark}{}", self.path, self.query)
    }
}

/// Browsers read `//host` and `/\host` as another site, so the path starts with one slash.
pub(crate) fn local_path(path: &str) -> String {
    ["/", path.trim_start_matches(['/', '\\'])].concat()
}

fn is_for(pair: &str, param: &str) -> bool {
    let name = pair.split_once('=').map_or(pair, |(name, _)| name);
    form::unescape(name.as_bytes()).is_ok_and(|name| form::is_within(&name, param))
}
