mod session;

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use deadpool_postgres::{Manager, Pool};
use tokio::runtime::Handle;
use tokio::sync::{Semaphore, SemaphorePermit};
use tokio::time::timeout;
use tokio_postgres::NoTls;
use tokio_postgres::types::Type;

use self::session::{LOCK_WAIT, PATIENCE, Params, Session};
use super::{Edit, PageKey, Retention, Store, StoreError};

// `IF NOT EXISTS` can still fail when two servers start at once, hence the advisory lock.
const CREATE: &str = "
    BEGIN ISOLATION LEVEL READ COMMITTED;
    SELECT pg_advisory_xact_lock(hashtext('seh_pages'));
    CREATE TABLE IF NOT EXISTS seh_pages (
        key bytea PRIMARY KEY,
        state bytea NOT NULL,
        expires timestamptz NOT NULL
    );
    CREATE INDEX IF NOT EXISTS seh_pages_by_expiry ON seh_pages (expires);
    COMMIT";
const EXISTS: &str = "SELECT WHERE to_regclass('seh_pages') IS NOT NULL";
const INSERT: &str =
    "INSERT INTO seh_pages VALUES ($1, $2, clock_timestamp() + make_interval(secs => $3))";
// Drops up to $2 pages that have expired or, unless $1 is null, are beyond the newest $1.
// A locked page is about to be renewed, so it is neither waited for nor dropped.
const TRIM: &str = "
    DELETE FROM seh_pages WHERE key = ANY(ARRAY(
        SELECT key FROM seh_pages
        WHERE expires <= greatest(now(), (
            SELECT expires FROM seh_pages WHERE $1 IS NOT NULL
            ORDER BY expires DESC OFFSET $1 LIMIT 1))
        ORDER BY expires LIMIT $2
        FOR UPDATE SKIP LOCKED))";
// Gives no row if there is no such page, and a null if it is locked.
const TRY_LOCK: &str = "
    SELECT (SELECT state FROM seh_pages WHERE key = $1 FOR UPDATE SKIP LOCKED)
    FROM seh_pages WHERE key = $1 AND expires > now()";
const LOCK: &str = "SELECT state FROM seh_pages WHERE key = $1 AND expires > now() FOR UPDATE";
const WRITE: &str = "
    UPDATE seh_pages SET state = $2, expires = clock_timestamp() + make_interval(secs => $3)
    WHERE key = $1";
const COUNT: &str = "SELECT count(*) FROM seh_pages";

/// Finding the pages beyond the cap reads as many index entries as the cap. So a server does it
/// once in every `cap / CAP_CHECKS` page loads, which costs the same at any size.
const CAP_CHECKS: usize = 1000;
/// A backlog of pages is dropped in batches, each of which ends well within the time limits.
const MIN_TRIM_BATCH: usize = 10_000;

/// Keeps pages in the PostgreSQL table `seh_pages`, which several servers can share. It works
/// under any default isolation level, and through a pooler in transaction mode.
///
/// A page's row is locked while its handlers run, and expiry follows the database's clock. Each
/// server may overshoot a cap of 2,000 pages or more by 0.1%, so ten stay within 1%.
///
/// | An event fails if | Takes over |
/// |---|--:|
/// | Waiting for a page that another server holds, or for a turn to wait | 3 s each |
/// | Getting a connection, or any one answer from the database | 10 s |
/// | Running its handlers, unless [`event_timeout`](Self::event_timeout) says otherwise | 30 s |
///
/// Needs the `postgres` feature.
pub struct PostgresStore {
    pool: Pool,
    runtime: Handle,
    event_timeout: Duration,
    /// Only a quarter of the pool may wait for locked pages, so the rest serves everyone else.
    lock_waiters: Semaphore,
    /// Events hold a connection while their handlers run, so a quarter is kept for page loads.
    updates: Semaphore,
    page_loads: AtomicUsize,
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
        let pool = Pool::builder(Manager::new(config.parse()?, NoTls)).max_size(16).build()?;
        Self::with_pool(pool).await
    }

    /// Like [`connect`](Self::connect), with a [`deadpool_postgres`] pool for TLS or another size.
    ///
    /// Each running event holds a connection, and a quarter of the pool is kept for page loads.
    /// Handlers that drew on the same pool could wait for one for ever, so give the store its own.
    ///
    /// # Errors
    ///
    /// If the database cannot be reached, or the table cannot be created.
    pub async fn with_pool(pool: Pool) -> Result<Self, StoreError> {
        let size = pool.status().max_size;
        let quarter = (size / 4).max(1);
        let store = Self {
            runtime: Handle::current(),
            event_timeout: Duration::from_secs(30),
            lock_waiters: Semaphore::new(quarter),
            updates: Semaphore::new(size.saturating_sub(quarter).max(1)),
            page_loads: AtomicUsize::new(0),
            pool,
        };
        let mut session = store.session().await?;
        // Asking first lets a role that may not create tables use one that was made for it.
        if session.run(EXISTS, &[]).await?.is_empty() {
            session.run_script(CREATE).await?;
        }
        Ok(store)
    }

    /// Sets how long one event may hold its page. The default is 30 s.
    ///
    /// After that the database frees the page for other servers, and the event is not stored. So
    /// this is the longest that a stalled server can block a visitor.
    #[must_use]
    pub fn event_timeout(mut self, timeout: Duration) -> Self {
        self.event_timeout = timeout;
        self
    }

    async fn session(&self) -> Result<Session, StoreError> {
        Session::open(&self.pool, self.event_timeout).await
    }

    /// A connection from the share that events may take.
    async fn update_session(&self) -> Result<(Session, SemaphorePermit<'_>), StoreError> {
        let permit = timeout(PATIENCE, self.updates.acquire()).await;
        let permit =
            permit.map_err(|_| "slow handlers hold every connection that events may use")??;
        Ok((self.session().await?, permit))
    }

    /// Locks a page in a new transaction, and reads it.
    async fn lock(
        &self,
        key: &[u8],
    ) -> Result<Option<(Session, SemaphorePermit<'_>, Vec<u8>)>, StoreError> {
        let params: Params<'_> = &[(&key, Type::BYTEA)];
        let (mut session, mut permit) = self.update_session().await?;
        let mut row = session.begin(TRY_LOCK, params).await?.pop();
        if let Some(found) = &row
            && found.try_get::<_, Option<&[u8]>>(0)?.is_none()
        {
            session.roll_back().await;
            drop(permit);
            let turn = timeout(LOCK_WAIT, self.lock_waiters.acquire()).await;
            let _turn = turn.map_err(|_| "another server holds the page, and many others")??;
            (session, permit) = self.update_session().await?;
            row = session.begin(LOCK, params).await?.pop();
        }
        let Some(row) = row else {
            session.roll_back().await;
            return Ok(None);
        };
        Ok(Some((session, permit, row.try_get(0)?)))
    }

    async fn trim(&self, session: &mut Session, max_pages: usize) -> Result<(), StoreError> {
        let period = (max_pages / CAP_CHECKS).max(1);
        let checks_cap = self.page_loads.fetch_add(1, Ordering::Relaxed).is_multiple_of(period);
        // `OFFSET` and `LIMIT` are added up, and no table has this many rows.
        let bigint = |count| i64::try_from(count).unwrap_or(i64::MAX).min(i64::MAX / 2);
        let cap = checks_cap.then(|| bigint(max_pages));
        let batch = bigint(MIN_TRIM_BATCH.max(max_pages / 50));
        session.run(TRIM, &[(&cap, Type::INT8), (&batch, Type::INT8)]).await.map(drop)
    }
}

impl Store for PostgresStore {
    fn insert(&self, key: PageKey, state: Vec<u8>, retention: Retention) -> Result<(), StoreError> {
        let (key, idle) = (key.0.as_slice(), retention.max_idle.as_secs_f64());
        self.runtime.block_on(async {
            let mut session = self.session().await?;
            session
                .run(INSERT, &[(&key, Type::BYTEA), (&state, Type::BYTEA), (&idle, Type::FLOAT8)])
                .await?;
            // Apart from the insert, so that the last of several page loads counts all of them.
            self.trim(&mut session, retention.max_pages).await
        })
    }

    fn update(&self, key: PageKey, retention: Retention, edit: Edit<'_>) -> Result<(), StoreError> {
        let (key, idle) = (key.0.as_slice(), retention.max_idle.as_secs_f64());
        let Some((session, _permit, state)) = self.runtime.block_on(self.lock(key))? else {
            return Ok(());
        };
        // Outside `block_on`, so that handlers may call it themselves.
        let Some(next) = edit(&state) else {
            self.runtime.block_on(session.roll_back());
            return Ok(());
        };
        let params: Params<'_> =
            &[(&key, Type::BYTEA), (&next, Type::BYTEA), (&idle, Type::FLOAT8)];
        self.runtime.block_on(session.commit(WRITE, params))
    }

    fn page_count(&self) -> Result<usize, StoreError> {
        self.runtime.block_on(async {
            let row = self.session().await?.run(COUNT, &[]).await?.pop();
            Ok(row.ok_or("`count` gave no row")?.try_get::<_, i64>(0)?.try_into()?)
        })
    }
}

impl fmt::Debug for PostgresStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PostgresStore").field("pool", &self.pool.status()).finish_non_exhaustive()
    }
}
