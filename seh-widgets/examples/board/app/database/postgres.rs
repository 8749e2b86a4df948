//! The tables in PostgreSQL.

use deadpool_postgres::{Manager, Pool};
use tokio_postgres::types::ToSql;
use tokio_postgres::{NoTls, Row};

use super::{Comment, FIRST_ISSUES, Issue, USERS, User};

/// The lock lets several servers start at once.
const SCHEMA: &str = "
    SELECT pg_advisory_xact_lock(hashtext('board'));
    CREATE TABLE IF NOT EXISTS board_users (name text PRIMARY KEY, is_admin bool NOT NULL);
    CREATE TABLE IF NOT EXISTS board_issues (
        id serial PRIMARY KEY,
        title text NOT NULL,
        description text NOT NULL,
        version int NOT NULL DEFAULT 1
    );
    CREATE TABLE IF NOT EXISTS board_comments (
        id serial PRIMARY KEY,
        issue int NOT NULL REFERENCES board_issues,
        author text NOT NULL REFERENCES board_users,
        text text NOT NULL
    )";
const ADD_ISSUE: &str = "INSERT INTO board_issues (title, description) VALUES ($1, $2)";

#[derive(Clone)]
pub(in super::super) struct Tables(Pool);

impl Tables {
    pub(super) async fn connect(url: &str) -> seh::Result<Self> {
        let pool = Pool::builder(Manager::new(url.parse()?, NoTls)).build()?;
        let mut client = pool.get().await?;
        let setup = client.transaction().await?;
        setup.batch_execute(SCHEMA).await?;
        if setup.query("SELECT FROM board_users", &[]).await?.is_empty() {
            for (name, is_admin) in USERS {
                setup
                    .execute("INSERT INTO board_users VALUES ($1, $2)", &[&name, &is_admin])
                    .await?;
            }
            for (title, description) in FIRST_ISSUES {
                setup.execute(ADD_ISSUE, &[&title, &description]).await?;
            }
        }
        setup.commit().await?;
        Ok(Self(pool))
    }

    async fn query(&self, sql: &str, values: &[&(dyn ToSql + Sync)]) -> seh::Result<Vec<Row>> {
        Ok(self.0.get().await?.query(sql, values).await?)
    }

    pub(super) async fn users(&self) -> seh::Result<Vec<User>> {
        let rows = self.query("SELECT * FROM board_users ORDER BY name", &[]).await?;
        let user = |row: &Row| User { name: row.get("name"), is_admin: row.get("is_admin") };
        Ok(rows.iter().map(user).collect())
    }

    pub(super) async fn set_admin(&self, name: &str, is_admin: bool) -> seh::Result {
        let sql = "UPDATE board_users SET is_admin = $2 WHERE name = $1";
        self.query(sql, &[&name, &is_admin]).await.map(drop)
    }

    pub(super) async fn issues(&self) -> seh::Result<Vec<Issue>> {
        let rows = self.query("SELECT * FROM board_issues ORDER BY id", &[]).await?;
        Ok(rows.iter().map(issue).collect())
    }

    pub(super) async fn issue(&self, id: i32) -> seh::Result<Option<Issue>> {
        Ok(self.query("SELECT * FROM board_issues WHERE id = $1", &[&id]).await?.first().map(issue))
    }

    pub(super) async fn add_issue(&self, title: &str, description: &str) -> seh::Result {
        self.query(ADD_ISSUE, &[&title, &description]).await.map(drop)
    }

    pub(super) async fn save_issue(&self, edited: &Issue) -> seh::Result<bool> {
        let Issue { id, title, description, version } = edited;
        let sql = "UPDATE board_issues SET title = $3, description = $4, version = version + 1
            WHERE id = $1 AND version = $2 RETURNING id";
        Ok(!self.query(sql, &[id, version, title, description]).await?.is_empty())
    }

    pub(super) async fn comments(&self, issue: i32) -> seh::Result<Vec<Comment>> {
        let sql = "SELECT * FROM board_comments WHERE issue = $1 ORDER BY id";
        let comment =
            |row: &Row| Comment { issue, author: row.get("author"), text: row.get("text") };
        Ok(self.query(sql, &[&issue]).await?.iter().map(comment).collect())
    }

    pub(super) async fn add_comment(&self, comment: &Comment) -> seh::Result {
        let sql = "INSERT INTO board_comments (issue, author, text) VALUES ($1, $2, $3)";
        self.query(sql, &[&comment.issue, &comment.author, &comment.text]).await.map(drop)
    }

    pub(super) async fn count_comments_by(&self, author: &str) -> seh::Result<i64> {
        let sql = "SELECT count(*) FROM board_comments WHERE author = $1";
        Ok(self.query(sql, &[&author]).await?[0].get(0))
    }
}

fn issue(row: &Row) -> Issue {
    Issue {
        id: row.get("id"),
        title: row.get("title"),
        description: row.get("description"),
        version: row.get("version"),
    }
}
