//! The board's data. It is behind async functions, as a real application's would be.

mod memory;
#[cfg(feature = "postgres")]
mod postgres;

use std::sync::Arc;

/// The name of each demo user, and whether they start as an administrator.
const USERS: [(&str, bool); 2] = [("Ann", true), ("Bob", false)];
const FIRST_ISSUES: [(&str, &str); 2] = [
    ("The export drops the last row", "It happens only when the file has no final line break."),
    ("Add a dark theme", "The night shift has asked twice."),
];

#[derive(Clone)]
pub(super) struct User {
    pub(super) name: String,
    pub(super) is_admin: bool,
}

#[derive(Clone)]
pub(super) struct Issue {
    pub(super) id: i32,
    pub(super) title: String,
    pub(super) description: String,
    /// Each save adds one.
    pub(super) version: i32,
}

#[derive(Clone)]
pub(super) struct Comment {
    pub(super) issue: i32,
    pub(super) author: String,
    pub(super) text: String,
}

#[derive(Clone)]
pub(super) enum Database {
    Memory(Arc<memory::Tables>),
    #[cfg(feature = "postgres")]
    Postgres(postgres::Tables),
}

/// Calls the same method on whichever tables the database has.
macro_rules! on_tables {
    ($db:ident.$($call:tt)*) => {
        match $db {
            Self::Memory(tables) => Ok(tables.$($call)*),
            #[cfg(feature = "postgres")]
            Self::Postgres(tables) => tables.$($call)*.await,
        }
    };
}

#[cfg_attr(not(feature = "postgres"), expect(clippy::unused_async))]
impl Database {
    pub(super) fn in_memory() -> Self {
        Self::Memory(Arc::new(memory::Tables::new()))
    }

    #[cfg(feature = "postgres")]
    pub(super) async fn on_postgres(url: &str) -> seh::Result<Self> {
        Ok(Self::Postgres(postgres::Tables::connect(url).await?))
    }

    pub(super) async fn users(&self) -> seh::Result<Vec<User>> {
        on_tables!(self.users())
    }

    pub(super) async fn set_admin(&self, name: &str, is_admin: bool) -> seh::Result {
        on_tables!(self.set_admin(name, is_admin))
    }

    pub(super) async fn issues(&self) -> seh::Result<Vec<Issue>> {
        on_tables!(self.issues())
    }

    pub(super) async fn issue(&self, id: i32) -> seh::Result<Option<Issue>> {
        on_tables!(self.issue(id))
    }

    pub(super) async fn add_issue(&self, title: &str) -> seh::Result {
        on_tables!(self.add_issue(title, ""))
    }

    /// Saves `edited` if its version is still the current one, and says whether it was.
    pub(super) async fn save_issue(&self, edited: &Issue) -> seh::Result<bool> {
        on_tables!(self.save_issue(edited))
    }

    pub(super) async fn comments(&self, issue: i32) -> seh::Result<Vec<Comment>> {
        on_tables!(self.comments(issue))
    }

    pub(super) async fn add_comment(&self, comment: &Comment) -> seh::Result {
        on_tables!(self.add_comment(comment))
    }

    pub(super) async fn count_comments_by(&self, author: &str) -> seh::Result<i64> {
        on_tables!(self.count_comments_by(author))
    }
}
