use std::convert::Infallible;
use std::fmt;
use std::future::poll_fn;
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use tokio::sync::Notify;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_postgres::tls::{MakeTlsConnect, TlsConnect};
use tokio_postgres::types::Type;
use tokio_postgres::{AsyncMessage, Client, Config, NoTls, Socket};

use super::{Broker, BrokerError, Inbox, OWN_TOPICS};
use crate::{lock, random_bytes};

const LISTEN: &str = "LISTEN seh_topics";
const NOTIFY: &str = "SELECT pg_notify('seh_topics', $1)";
/// A payload cannot hold NUL, and the database's encoding may hold only ASCII.
const ESCAPED: &AsciiSet = &CONTROLS.add(b'%');

/// How long to wait for a connection or an answer, and how often a connection is tested.
const PATIENCE: Duration = Duration::from_secs(10);
const RECONNECT_PAUSE: Duration = Duration::from_secs(1);

/// Carries topics between servers with PostgreSQL's `LISTEN` and `NOTIFY`.
///
/// It keeps one connection of its own, which must lead straight to PostgreSQL: a pooler in
/// transaction mode cannot carry `LISTEN`. The store may still go through one. When the connection
/// breaks or goes silent, the broker connects again, and every listening page refreshes.
///
/// The channel is `seh_topics`, so a trigger can publish with `pg_notify('seh_topics', 'issue/7')`.
/// Write a `%` in the topic as `%25` there.
///
/// Needs the `postgres` feature.
pub struct PostgresBroker {
    shared: Arc<Shared>,
    /// Ends the connection when the broker is dropped.
    _reconnecting: JoinSet<Infallible>,
}

struct Shared {
    /// `None` between connections.
    client: Mutex<Option<Arc<Client>>>,
    inboxes: Mutex<Vec<Inbox>>,
    /// A topic that tests whether notifications arrive.
    probe: String,
    probe_arrived: Notify,
}

/// A connection, with the task that reads it and ends when it does.
struct Link {
    client: Arc<Client>,
    reader: JoinSet<()>,
}

impl PostgresBroker {
    /// Connects without TLS. `config` is a `postgres://` URL or a list of `key=value` settings.
    ///
    /// # Errors
    ///
    /// If `config` is malformed, the database cannot be reached, or a test notification does not
    /// arrive within 10 s, as behind PgBouncer in transaction mode.
    ///
    /// ```
    /// # #[tokio::main] async fn main() {
    /// assert!(seh_widgets::push::PostgresBroker::connect("no settings").await.is_err());
    /// # }
    /// ```
    pub async fn connect(config: &str) -> Result<Self, BrokerError> {
        Self::connect_with_tls(config, NoTls).await
    }

    /// Like [`connect`](Self::connect), through one of [`tokio_postgres`]'s TLS connectors.
    ///
    /// # Errors
    ///
    /// As for `connect`, or if TLS cannot be set up.
    ///
    /// ```
    /// # #[tokio::main] async fn main() {
    /// use seh_widgets::push::PostgresBroker;
    ///
    /// let tls = tokio_postgres::NoTls; // Or the connector of `postgres-native-tls`, say.
    /// assert!(PostgresBroker::connect_with_tls("no settings", tls).await.is_err());
    /// # }
    /// ```
    pub async fn connect_with_tls<T>(config: &str, tls: T) -> Result<Self, BrokerError>
    where
        T: MakeTlsConnect<Socket, Stream: Send, TlsConnect: Send> + Clone + Send + 'static,
        <T::TlsConnect as TlsConnect<Socket>>::Future: Send,
    {
        let config: Config = config.parse()?;
        let shared = Arc::new(Shared {
            client: Mutex::default(),
            inboxes: Mutex::default(),
            probe: format!("{OWN_TOPICS}probe/{}", u64::from_ne_bytes(random_bytes())),
            probe_arrived: Notify::new(),
        });
        let mut link = Link::open(&config, tls.clone(), Arc::downgrade(&shared)).await?;
        link.listen(&shared).await?;

        // From a second connection, since a pooler does pass on a client's own notification.
        let sender = Link::open(&config, tls.clone(), Weak::new()).await?;
        timeout(PATIENCE, notify(&sender.client, &shared.probe)).await??;
        timeout(PATIENCE, shared.probe_arrived.notified()).await.map_err(|_| {
            "PostgreSQL's notifications do not arrive: connect the broker directly, not through a pooler"
        })?;

        let (mut reconnecting, own) = (JoinSet::new(), Arc::clone(&shared));
        reconnecting.spawn(async move {
            loop {
                link.until_broken().await;
                *lock(&own.client) = None;
                tracing::warn!("the broker has lost its connection to PostgreSQL");
                link = loop {
                    sleep(RECONNECT_PAUSE).await;
                    match Link::open(&config, tls.clone(), Arc::downgrade(&own)).await {
                        Ok(link) if link.listen(&own).await.is_ok() => break link,
                        Ok(_) => {}
                        Err(error) => tracing::debug!("the broker cannot connect: {error}"),
                    }
                };
                tracing::info!("the broker is connected to PostgreSQL again");
            }
        });
        Ok(Self { shared, _reconnecting: reconnecting })
    }
}

impl Link {
    /// Notifications go to `shared`, if there is one.
    async fn open<T>(config: &Config, tls: T, shared: Weak<Shared>) -> Result<Self, BrokerError>
    where
        T: MakeTlsConnect<Socket, Stream: Send + 'static>,
    {
        let (client, mut connection) = timeout(PATIENCE, config.connect(tls)).await??;
        let mut reader = JoinSet::new();
        reader.spawn(async move {
            while let Some(Ok(message)) = poll_fn(|cx| connection.poll_message(cx)).await {
                if let AsyncMessage::Notification(notification) = message
                    && let Some(shared) = shared.upgrade()
                {
                    shared.receive(&percent_decode_str(notification.payload()).decode_utf8_lossy());
                }
            }
        });
        Ok(Self { client: Arc::new(client), reader })
    }

    /// Makes this the broker's connection.
    async fn listen(&self, shared: &Shared) -> Result<(), BrokerError> {
        timeout(PATIENCE, self.client.batch_execute(LISTEN)).await??;
        *lock(&shared.client) = Some(Arc::clone(&self.client));
        lock(&shared.inboxes).iter().for_each(Inbox::all_changed);
        Ok(())
    }

    async fn until_broken(mut self) {
        let silence = async {
            while let Ok(Ok(())) = timeout(PATIENCE, self.client.batch_execute("")).await {
                sleep(PATIENCE).await;
            }
        };
        tokio::select! {
            () = silence => {}
            _ = self.reader.join_next() => {}
        }
    }
}

impl Shared {
    fn receive(&self, topic: &str) {
        if topic == self.probe {
            self.probe_arrived.notify_one();
        }
        lock(&self.inboxes).iter().for_each(|inbox| inbox.changed(topic));
    }
}

async fn notify(client: &Client, topic: &str) -> Result<(), BrokerError> {
    let payload = utf8_percent_encode(topic, ESCAPED).to_string();
    client.execute_typed(NOTIFY, &[(&payload, Type::TEXT)]).await?;
    Ok(())
}

impl Broker for PostgresBroker {
    async fn publish(&self, topic: &str) -> Result<(), BrokerError> {
        let client = lock(&self.shared.client).clone();
        notify(&*client.ok_or("it has no connection to PostgreSQL")?, topic).await
    }

    fn listen(&self, inbox: Inbox) {
        lock(&self.shared.inboxes).push(inbox);
    }
}

impl fmt::Debug for PostgresBroker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let connected = lock(&self.shared.client).is_some();
        f.debug_struct("PostgresBroker").field("connected", &connected).finish_non_exhaustive()
    }
}
