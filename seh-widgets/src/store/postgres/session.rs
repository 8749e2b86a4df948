//! A connection from the pool, on which nothing waits for ever.
//!
//! It keeps nothing on the server between transactions: no named statement and no setting. So it
//! also works through a pooler such as PgBouncer, which may give each transaction to another
//! connection.

use std::time::Duration;

use deadpool_postgres::{Object, Pool};
use tokio::time::timeout;
use tokio_postgres::types::{ToSql, Type};
use tokio_postgres::{Client, Error, Row};

use crate::store::StoreError;

/// How long to wait for a connection, and for each answer.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);
/// How long to wait for a page that another server holds.
pub(super) const LOCK_WAIT: Duration = Duration::from_secs(3);

pub(super) type Params<'a> = &'a [(&'a (dyn ToSql + Sync), Type)];

type Rows = Result<Vec<Row>, StoreError>;

pub(super) struct Session {
    connection: Option<Object>,
    /// Whether a transaction may be open, or an answer outstanding.
    is_busy: bool,
    begin: String,
}

impl Session {
    /// The database ends a transaction of this session that is idle for longer than `max_idle`.
    pub(super) async fn open(pool: &Pool, max_idle: Duration) -> Result<Self, StoreError> {
        let connection = timeout(PATIENCE, pool.get()).await;
        let connection = connection.map_err(|_| timed_out("no connection was free"))??;
        // A stricter isolation would fail each transaction that had to wait for a row.
        let begin = format!(
            "BEGIN ISOLATION LEVEL READ COMMITTED;
            SET LOCAL lock_timeout = {};
            SET LOCAL statement_timeout = {};
            SET LOCAL idle_in_transaction_session_timeout = {}",
            LOCK_WAIT.as_millis(),
            PATIENCE.as_millis(),
            // To PostgreSQL, 0 means no limit.
            max_idle.as_millis().clamp(1, i32::MAX as u128),
        );
        Ok(Self { connection: Some(connection), is_busy: false, begin })
    }

    /// Runs one statement as a transaction of its own.
    pub(super) async fn run(&mut self, sql: &str, params: Params<'_>) -> Rows {
        self.is_busy = true;
        let client = self.client();
        // Joined requests are sent together and in order, which saves round trips.
        let (begin, commit) = (client.batch_execute(&self.begin), client.batch_execute("COMMIT"));
        let ((), rows, ()) = answer(async {
            tokio::try_join!(biased; begin, client.query_typed(sql, params), commit)
        })
        .await?;
        self.is_busy = false;
        Ok(rows)
    }

    /// Starts a transaction with this statement.
    pub(super) async fn begin(&mut self, sql: &str, params: Params<'_>) -> Rows {
        self.is_busy = true;
        let client = self.client();
        let (begin, query) = (client.batch_execute(&self.begin), client.query_typed(sql, params));
        Ok(answer(async { tokio::try_join!(biased; begin, query) }).await?.1)
    }

    /// Ends the transaction with this statement.
    pub(super) async fn commit(mut self, sql: &str, params: Params<'_>) -> Result<(), StoreError> {
        let client = self.client();
        let (query, commit) = (client.execute_typed(sql, params), client.batch_execute("COMMIT"));
        answer(async { tokio::try_join!(biased; query, commit) }).await?;
        self.is_busy = false;
        Ok(())
    }

    /// A failure here loses nothing: the connection is closed, which rolls back as well.
    pub(super) async fn roll_back(mut self) {
        self.is_busy = answer(self.client().batch_execute("ROLLBACK")).await.is_err();
    }

    /// Runs statements that start and end their own transaction.
    pub(super) async fn run_script(mut self, sql: &str) -> Result<(), StoreError> {
        self.is_busy = true;
        answer(self.client().batch_execute(sql)).await?;
        self.is_busy = false;
        Ok(())
    }

    fn client(&self) -> &Client {
        self.connection.as_ref().expect("only `drop` takes the connection")
    }
}

impl Drop for Session {
    /// After an error, a timeout or a panic, the connection is closed and not used again.
    fn drop(&mut self) {
        drop(self.connection.take_if(|_| self.is_busy).map(Object::take));
    }
}

async fn answer<T>(request: impl Future<Output = Result<T, Error>>) -> Result<T, StoreError> {
    Ok(timeout(PATIENCE, request).await.map_err(|_| timed_out("PostgreSQL did not answer"))??)
}

fn timed_out(what: &str) -> String {
    format!("{what} within {PATIENCE:?}")
}
