//! The tables as vectors.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Comment, FIRST_ISSUES, Issue, USERS, User};

pub(in super::super) struct Tables(Mutex<Rows>);

#[derive(Default)]
struct Rows {
    users: Vec<User>,
    issues: Vec<Issue>,
    comments: Vec<Comment>,
}

impl Tables {
    pub(super) fn new() -> Self {
        let users = USERS.map(|(name, is_admin)| User { name: name.into(), is_admin }).into();
        let tables = Self(Mutex::new(Rows { users, ..Rows::default() }));
        for (title, description) in FIRST_ISSUES {
            tables.add_issue(title, description);
        }
        tables
    }

    fn rows(&self) -> MutexGuard<'_, Rows> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn users(&self) -> Vec<User> {
        self.rows().users.clone()
    }

    pub(super) fn set_admin(&self, name: &str, is_admin: bool) {
        if let Some(user) = self.rows().users.iter_mut().find(|user| user.name == name) {
            user.is_admin = is_admin;
        }
    }

    pub(super) fn issues(&self) -> Vec<Issue> {
        self.rows().issues.clone()
    }

    pub(super) fn issue(&self, id: i32) -> Option<Issue> {
        self.rows().issues.iter().find(|issue| issue.id == id).cloned()
    }

    pub(super) fn add_issue(&self, title: &str, description: &str) {
        let issues = &mut self.rows().issues;
        let id = issues.last().map_or(1, |last| last.id + 1);
        issues.push(Issue { id, title: title.into(), description: description.into(), version: 1 });
    }

    pub(super) fn save_issue(&self, edited: &Issue) -> bool {
        let issues = &mut self.rows().issues;
        let is_base = |issue: &&mut Issue| (issue.id, issue.version) == (edited.id, edited.version);
        let Some(issue) = issues.iter_mut().find(is_base) else { return false };
        *issue = Issue { version: edited.version + 1, ..edited.clone() };
        true
    }

    pub(super) fn comments(&self, issue: i32) -> Vec<Comment> {
        self.rows().comments.iter().filter(|comment| comment.issue == issue).cloned().collect()
    }

    pub(super) fn add_comment(&self, comment: &Comment) {
        self.rows().comments.push(comment.clone());
    }

    pub(super) fn count_comments_by(&self, author: &str) -> i64 {
        self.rows().comments.iter().map(|comment| i64::from(comment.author == author)).sum()
    }
}
