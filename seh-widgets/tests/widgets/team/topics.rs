use std::sync::atomic::AtomicBool;

use seh_widgets::Limits;
use seh_widgets::push::{Broker, BrokerError, Inbox};
use seh_widgets::store::MemoryStore;

use super::*;
use crate::probe::HOSTILE;

/// Joins servers in this process, and can be taken down.
#[derive(Default)]
struct Switch {
    inboxes: Mutex<Vec<Inbox>>,
    carried: Mutex<Vec<String>>,
    is_down: AtomicBool,
}

impl Broker for Switch {
    async fn publish(&self, topic: &str) -> Result<(), BrokerError> {
        fail_if(self.is_down.load(Ordering::SeqCst))?;
        self.carried.lock().unwrap().push(topic.into());
        self.inboxes.lock().unwrap().iter().for_each(|inbox| inbox.changed(topic));
        Ok(())
    }

    fn listen(&self, inbox: Inbox) {
        self.inboxes.lock().unwrap().push(inbox);
    }
}

async fn two_servers() -> (Arc<Switch>, Team, Team) {
    let (switch, store) = (Arc::<Switch>::default(), Arc::new(MemoryStore::new()));
    let join =
        |widgets: Widgets<App>| widgets.broker(Arc::clone(&switch)).store(Arc::clone(&store));
    let (near, far) = (Team::with(join).await, Team::with(join).await);
    (switch, near, far)
}

#[tokio::test]
async fn topics_and_tasks_work_in_memory_and_through_a_broker_of_ones_own() {
    let team = Team::new().await;
    topics_and_tasks_work(&team, &team).await;
    let (_, near, far) = two_servers().await;
    topics_and_tasks_work(&near, &far).await;
}

#[tokio::test]
async fn a_page_says_when_it_needs_a_stream() {
    let team = Team::new().await;
    assert!(team.open("/open").await.loaded.body.contains("data-seh-listen"));
    let tab = team.open("/quiet").await;
    assert!(!tab.loaded.body.contains("data-seh-listen"));
    assert_eq!(listens(&tab.post("/desk/Listen", "topics=a").await), Some(true));
    assert_eq!(listens(&tab.post("/desk/Note", "number=1").await), None);
    assert_eq!(listens(&tab.post("/desk/Listen", "").await), Some(false));
}

#[tokio::test]
async fn a_change_is_reported_to_each_stream_until_its_event_has_run() {
    let team = Team::new().await;
    team.publish("news").await;
    let tab = team.open("/quiet").await;
    tab.post("/desk/Listen", "topics=early&topics=news&topics=zz").await;
    team.publish("early").await;
    // A render is not enough, since the topic's handler may do more than render.
    tab.post("/desk/Note", "number=1").await;
    for _ in 0..2 {
        assert_eq!(heard(&mut tab.stream().await).await, "early");
    }
    tab.refresh("early").await;
    // Topics are reported in order, so this comes first only if the others are not due.
    team.publish("zz").await;
    assert_eq!(heard(&mut tab.stream().await).await, "zz");
}

#[tokio::test]
async fn a_burst_is_reported_once_or_twice() {
    let team = Team::new().await;
    let tab = team.open("/quiet").await;
    tab.post("/desk/Listen", "topics=news&topics=zz").await;
    let mut stream = tab.stream().await;
    for _ in 0..1000 {
        team.publish("news").await;
    }
    assert_eq!(heard(&mut stream).await, "news");
    for _ in 0..1000 {
        team.publish("news").await;
    }
    team.publish("zz").await;
    assert_eq!([heard(&mut stream).await, heard(&mut stream).await], ["news", "zz"]);
}

#[tokio::test]
async fn an_open_stream_follows_the_latest_render() {
    let team = Team::new().await;
    let tab = team.open("/open").await;
    let mut stream = tab.stream().await;
    team.publish("news").await;
    assert_eq!(heard(&mut stream).await, "news");

    tab.post("/desk/Listen", "topics=zz").await;
    for topic in ["news", "foreign", "zz"] {
        team.publish(topic).await;
    }
    assert_eq!(heard(&mut stream).await, "zz");
    for stale_or_forged in ["news", "foreign"] {
        assert_eq!(tab.refresh(stale_or_forged).await.json()["cause"], "stale");
    }
    assert_eq!(team.handlers_run(), 0);
}

#[tokio::test]
async fn one_stream_serves_several_pages_and_outlasts_one_that_is_gone() {
    let team = Team::new().await;
    let (a, b) = (team.open("/open").await, team.open("/open").await);
    let mut stream =
        team.visitor.stream(&[&a.endpoint, &format!("/_seh/{:032}", 0), &b.endpoint]).await;
    assert_eq!(
        stream.next().await,
        serde_json::json!({ "type": "gone", "page": format!("{:032}", 0) })
    );
    team.publish("news").await;
    let pages = [stream.next().await, stream.next().await];
    let pages = pages.map(|it| format!("/_seh/{}", it["page"].as_str().unwrap()));
    assert!(pages.contains(&a.endpoint) && pages.contains(&b.endpoint));

    for query in
        ["", "?pages=", "?pages=news", &format!("?pages={}", vec![&a.endpoint[6..]; 65].join(","))]
    {
        assert_eq!(team.visitor.get(&format!("/_seh/stream{query}")).await.status, 400);
    }
}

#[tokio::test]
async fn a_stream_is_unbuffered_and_ends_by_itself() {
    let team = Team::new().await;
    let mut stream = team.open("/open").await.stream().await;
    let headers =
        ["content-type", "x-accel-buffering", "cache-control"].map(|name| &stream.headers[name]);
    assert_eq!(headers, ["text/event-stream", "no", "no-store, no-transform"]);
    assert_eq!([heard(&mut stream).await, heard(&mut stream).await], ["end", "nothing"]);
}

#[tokio::test]
async fn any_text_is_a_topic_unless_it_is_empty_long_or_reserved() {
    let team = Team::new().await;
    let tab = team.open("/quiet").await;
    let form = serde_qs::Config::new()
        .use_form_encoding(true)
        .serialize_string(&Listen { topics: vec![HOSTILE.into()] });
    let pairs =
        tab.post("/desk/Listen", &form.unwrap()).await.attribute("output", "data-seh-topics");
    let [(topic, url)]: [(String, String); 1] = serde_json::from_str(&pairs).unwrap();
    team.publish(HOSTILE).await;
    assert_eq!([topic, heard(&mut tab.stream().await).await], [HOSTILE; 2]);
    assert_eq!(tab.visitor.event(&url, "").await.text("output"), "refresh");

    for topic in ["", "seh:all", &"x".repeat(1001)] {
        assert!(team.publisher.publish(topic).await.is_err());
        assert_eq!(tab.post("/desk/Publish", &format!("topic={topic}")).await.status, 500);
        assert_eq!(tab.post("/desk/Listen", &format!("topics=a&topics={topic}")).await.status, 500);
    }
}

#[tokio::test]
async fn a_topic_goes_out_once_and_only_if_its_event_is_stored() {
    let (switch, near, far) = two_servers().await;
    let tab = near.open("/open").await;
    tab.post("/desk/Publish", "topic=failed&then_fail=on").await;
    tab.post("/desk/Publish", "topic=stored").await;
    tab.post_again("/desk/Publish", "topic=stored").await;
    until(async || !switch.carried.lock().unwrap().is_empty()).await;
    assert_eq!(*switch.carried.lock().unwrap(), ["stored"]);

    // The first server may have died between storing the page and publishing.
    tab.at(&far.visitor.origin).post_again("/desk/Publish", "topic=stored").await;
    until(async || *switch.carried.lock().unwrap() == ["stored"; 2]).await;
}

#[tokio::test]
async fn nothing_is_missed_while_the_broker_is_down() {
    let (switch, near, far) = two_servers().await;
    let (here, there) = (near.open("/open").await, far.open("/open").await);
    let (mut near_stream, mut far_stream) = (here.stream().await, there.stream().await);
    for others in [0, 1500] {
        switch.is_down.store(true, Ordering::SeqCst);
        assert_eq!(here.post("/desk/Publish", "topic=news").await.status, 200);
        assert_eq!(heard(&mut near_stream).await, "news");
        for other in 0..others {
            let error = near.publisher.publish(other.to_string()).await.unwrap_err();
            assert_eq!(error.to_string(), "the broker failed: as asked");
        }
        switch.is_down.store(false, Ordering::SeqCst);
        assert_eq!(heard(&mut far_stream).await, "news");
    }
    switch.inboxes.lock().unwrap()[1].all_changed();
    assert_eq!(heard(&mut far_stream).await, "news");
}

#[tokio::test]
async fn past_the_limits_on_topics_and_streams_come_refusals_and_the_rest_goes_on() {
    let mut limits = Limits::default();
    (limits.topics, limits.streams) = (2, 1);
    let team = Team::with(|widgets| widgets.limits(limits)).await;
    let tab = team.open("/open").await;
    let refusal = tab.post("/desk/Listen", "topics=a&topics=b&topics=c").await.refusal();
    assert_eq!(refusal, "409 The page listens to too many topics: the limit is 2.");

    let (mut first, second) = (tab.stream().await, tab.stream().await);
    assert_eq!((second.status, second.headers["retry-after"].as_bytes()), (503, &b"5"[..]));
    team.open("/open").await.post("/desk/Publish", "topic=news").await;
    assert_eq!(heard(&mut first).await, "news");
    drop(first);
    until(async || tab.stream().await.status == 200).await;
}
