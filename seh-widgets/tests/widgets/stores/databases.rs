//! Scratch databases, on the servers that `tests/with-postgres.sh` starts.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use seh_widgets::store::PostgresStore;
use tokio::runtime::Runtime;
use tokio_postgres::{Client, NoTls};

pub(crate) async fn client(config: &str) -> Client {
    let (client, connection) = tokio_postgres::connect(config, NoTls).await.unwrap();
    tokio::spawn(connection);
    client
}

/// A store on the settings that `config` gives, with the runtime that must outlive it.
pub(super) fn open(config: impl Future<Output = String>) -> (Runtime, PostgresStore) {
    let runtime = Runtime::new().unwrap();
    let store = runtime.block_on(async { PostgresStore::connect(&config.await).await.unwrap() });
    (runtime, store)
}

/// Connection settings for an empty schema of the test's own.
pub(crate) async fn empty_schema() -> String {
    let (config, schema) = (server("SEH_TEST_POSTGRES"), own_name());
    let reset = format!("DROP SCHEMA IF EXISTS {schema} CASCADE; CREATE SCHEMA {schema}");
    client(&config).await.batch_execute(&reset).await.unwrap();
    format!("{config} options=-csearch_path={schema}")
}

/// Like [`empty_schema`], where transactions are serializable unless they say otherwise.
pub(super) async fn serializable() -> String {
    let config = empty_schema().await.replace("options=", "options='");
    format!("{config} -cdefault_transaction_isolation=serializable'")
}

/// Settings that lead through PgBouncer. It passes on no `options`, so this is a whole database.
pub(crate) async fn pooled() -> String {
    let (admin, database) = (client(&server("SEH_TEST_POSTGRES")).await, own_name());
    admin.batch_execute(&format!("DROP DATABASE IF EXISTS {database} (FORCE)")).await.unwrap();
    admin.batch_execute(&format!("CREATE DATABASE {database}")).await.unwrap();
    format!("{} dbname={database}", server("SEH_TEST_PGBOUNCER"))
}

fn server(variable: &str) -> String {
    std::env::var(variable).unwrap_or_else(|_| {
        panic!("set {variable} to a scratch server, as in `host=127.0.0.1 port=5432 user=postgres`")
    })
}

/// The harness runs each test on a thread that has the test's name.
fn own_name() -> String {
    let hasher = BuildHasherDefault::<DefaultHasher>::new();
    format!("seh_test_{:x}", hasher.hash_one(std::thread::current().name()))
}
