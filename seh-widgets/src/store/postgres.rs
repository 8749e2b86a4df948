use std::fmt;
use std::time::Duration;

use deadpool_postgres::tokio_postgres::NoTls;
use deadpool_postgres::{Manager, Pool, Runtime};
use tokio::runtime::Handle;

use super::{Edit, PageKey, Retention, Store, StoreError};

// `IF NOT EXISTS` can still fail when two servers start at once, hence the advisory lock.
const CREATE: &str = "
    BEGIN;
    SELECT pg_advisory_xact_lock(hashtext('seh_pages'));
    CREATE TABLE IF NOT EXISTS seh_pages (
        key bytea PRIMARY KEY,
        state bytea NOT NULL,
        expires timestamptz NOT NULL
    );
    CREATE INDEX IF NOT EXISTS seh_pages_by_expiry ON seh_pages (expires);
    COMMIT";
const EXISTS: &str = "SELECT to_regclass('seh_pages') IS NOT NULL";
const INSERT: &str =
    "INSERT INTO seh_pages VALUES ($1, $2, clock_timestamp() + make_interval(secs => $3))";
// A locked page is about to be renewed, so it is neither waited for nor dropped.
const TRIM: &str = "
    DELETE FROM seh_pages WHERE key IN (
        SELECT key FROM seh_pages
        WHERE expires <= greatest(
            now(),
            (SELECT expires FROM seh_pages ORDER BY expires DESC OFFSET $1 LIMIT 1))
        FOR UPDATE SKIP LOCKED)";
const LOCK: &str = "SELECT state FROM seh_pages WHERE key = $1 AND expires > now() FOR UPDATE";
const WRITE: &str = "
    UPDATE seh_pages SET state = $2, expires = clock_timestamp() + make_interval(secs => $3)
    WHERE key = $1";
const COUNT: &str = "SELECT count(*) FROM seh_pages";

/// Keeps pages in the PostgreSQL table `seh_pages`, which several servers can share.
///
/// A page's row is locked while its handlers run, and expiry follows the database's clock.
/// Needs the `postgres` feature.
pub struct PostgresStore {
    pool: Pool,
    runtime: Handle,
}

impl PostgresStore {
    /// Connects without TLS, with up to 16 connections, and creates the table if need be.
    ///
    /// `config` is a `postgres://` URL or a list of `key=value` settings.
    ///
    /// # Errors
    ///
    /// If `config` is malformed, the database cannot be reached, or the table cannot be created.
    pub async fn connect(config: &str) -> Result<Self, StoreError> {
        let patience = Some(Duration::from_secs(10));
        let pool = Pool::builder(Manager::new(config.parse()?, NoTls))
            .max_size(16)
            .create_timeout(patience)
            .wait_timeout(patience)
            .runtime(Runtime::Tokio1)
            .build()?;
        Self::with_pool(pool).await
    }

    /// Like [`connect`](Self::connect), with a [`deadpool_postgres`] pool for TLS or another size.
    ///
    /// Each running event holds a connection. Handlers that drew on the same pool could wait
    /// for one for ever, so give the store its own.
    pub async fn with_pool(pool: Pool) -> Result<Self, StoreError> {
        let client = pool.get().await?;
        // Asking first lets a role that may not create tables use one that was made for it.
        if !client.query_one(EXISTS, &[]).await?.try_get::<_, bool>(0)? {
            client.batch_execute(CREATE).await?;
        }
        Ok(Self { pool, runtime: Handle::current() })
    }
}

impl Store for PostgresStore {
    fn insert(&self, key: PageKey, state: Vec<u8>, retention: Retention) -> Result<(), StoreError> {
        self.runtime.block_on(async {
            let client = self.pool.get().await?;
            let (key, idle) = (key.0.as_slice(), retention.max_idle.as_secs_f64());
            client.execute(&client.prepare_cached(INSERT).await?, &[&key, &state, &idle]).await?;
            let cap = i64::try_from(retention.max_pages).unwrap_or(i64::MAX - 1);
            client.execute(&client.prepare_cached(TRIM).await?, &[&cap]).await?;
            Ok(())
        })
    }

    fn update(&self, key: PageKey, retention: Retention, edit: Edit<'_>) -> Result<(), StoreError> {
        let (key, idle) = (key.0.as_slice(), retention.max_idle.as_secs_f64());
        let mut client = self.runtime.block_on(self.pool.get())?;
        let (transaction, row) = self.runtime.block_on(async {
            let transaction = client.transaction().await?;
            let lock = transaction.prepare_cached(LOCK).await?;
            let row = transaction.query_opt(&lock, &[&key]).await?;
            Ok::<_, StoreError>((transaction, row))
        })?;

        // Outside `block_on`, so that handlers may call it themselves. Returning rolls back.
        let Some(row) = row else { return Ok(()) };
        let Some(next) = edit(row.try_get(0)?) else { return Ok(()) };

        self.runtime.block_on(async {
            let write = transaction.prepare_cached(WRITE).await?;
            transaction.execute(&write, &[&key, &next, &idle]).await?;
            Ok(transaction.commit().await?)
        })
    }

    fn page_count(&self) -> Result<usize, StoreError> {
        self.runtime.block_on(async {
            let row = self.pool.get().await?.query_one(COUNT, &[]).await?;
            Ok(row.try_get::<_, i64>(0)?.try_into()?)
        })
    }
}

impl fmt::Debug for PostgresStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PostgresStore").field("pool", &self.pool.status()).finish_non_exhaustive()
    }
}
