//! Each way into a page, against each change of user and of permission.

use axum::http::Method;
use sha2::{Digest, Sha256};

use super::*;
use crate::client::{FORM, SCRIPT};

#[derive(Clone, Copy, Debug)]
enum Way {
    Event,
    UnnumberedEvent,
    RepeatedEvent,
    Skip,
    Back,
    RefusedForm,
    PostWithoutScript,
    Copy,
    Topic,
    TaskResult,
}

const WAYS: [Way; 10] = [
    Way::Event,
    Way::UnnumberedEvent,
    Way::RepeatedEvent,
    Way::Skip,
    Way::Back,
    Way::RefusedForm,
    Way::PostWithoutScript,
    Way::Copy,
    Way::Topic,
    Way::TaskResult,
];

struct Attempt {
    answer: Answer,
    handlers_run: usize,
}

/// Opens `path` and writes note 7 as one user, and then takes `way` in as another.
async fn attempt(team: Team, path: &str, [first, then]: [Option<User>; 2], way: Way) -> Attempt {
    team.sign_in(first);
    let tab = team.open(path).await;
    let note = format!("{}/desk/Note", tab.endpoint);
    let copy = tab.visitor.post(&note, &[FORM], "number=7").await.header("location").to_owned();
    tab.start("report", Work::Quick).await;
    let task = tab.finished_task().await;
    tab.post("/desk/Note", "number=8").await;

    team.sign_in(then);
    let before = team.handlers_run();
    let answer = match way {
        Way::Event => tab.post("/desk/Note", "number=9").await,
        Way::UnnumberedEvent => tab.visitor.event(&note, "number=9").await,
        Way::RepeatedEvent => tab.post_again("/desk/Note", "number=8").await,
        Way::Skip => tab.post_again("/skip", "").await,
        Way::Back => tab.post("?year=2025", "").await,
        Way::RefusedForm => tab.post("/desk/Note", "number=many").await,
        Way::PostWithoutScript => match tab.visitor.post(&note, &[FORM], "number=9").await {
            sent if sent.status == 303 && sent.header("location") == copy => {
                tab.visitor.get(&copy).await
            }
            refused => refused,
        },
        Way::Copy => tab.visitor.get(&copy).await,
        Way::Topic => tab.refresh("news").await,
        Way::TaskResult => tab.post(&task, "").await,
    };
    Attempt { answer, handlers_run: team.handlers_run() - before }
}

#[tokio::test]
async fn every_way_in_works_for_the_owner() {
    for way in WAYS {
        for (path, user) in [("/", Some(ANN)), ("/open", None)] {
            let Attempt { answer, .. } = attempt(Team::new().await, path, [user; 2], way).await;
            assert!(answer.body.contains("note 7"), "{way:?}: {answer:?}");
        }
    }
}

#[tokio::test]
async fn for_another_owner_the_page_does_not_exist() {
    let nameless = User { name: "", ..ANN };
    let changes =
        [[Some(ANN), Some(BOB)], [Some(ANN), None], [None, Some(ANN)], [Some(nameless), None]];
    for way in WAYS {
        for users in changes {
            let Attempt { answer, handlers_run } =
                attempt(Team::new().await, "/open", users, way).await;
            // A copy that is not found becomes a fresh page.
            let status = if matches!(way, Way::Copy) { 200 } else { 410 };
            assert_eq!((answer.status, handlers_run), (status, 0), "{way:?}");
            assert!(!answer.body.contains("note"), "{way:?}: {answer:?}");
        }
    }
}

#[tokio::test]
async fn a_demoted_user_gets_no_markup_and_runs_no_handler() {
    for way in WAYS {
        let users = [Some(ANN), Some(DEMOTED_ANN)];
        let Attempt { answer, handlers_run } = attempt(Team::new().await, "/", users, way).await;
        assert_eq!((answer.status, handlers_run), (403, 0), "{way:?}");
        assert!(
            answer.body.contains("Administrators only.") && !answer.body.contains("secret"),
            "{way:?}"
        );
    }
}

#[tokio::test]
async fn without_an_owner_a_user_who_has_signed_out_is_redirected() {
    for way in WAYS {
        let team = Team::with(|widgets| widgets.owner(|_| None)).await;
        let Attempt { answer, handlers_run } = attempt(team, "/", [Some(ANN), None], way).await;
        assert_eq!(handlers_run, 0, "{way:?}");
        match way {
            // It is sent from the event's URL, so it must not stay relative.
            Way::PostWithoutScript => {
                assert_eq!((answer.status, answer.header("location")), (303, "/login"))
            }
            Way::Copy => assert_eq!((answer.status, answer.header("location")), (303, "login")),
            _ => {
                let change = serde_json::json!({ "op": "redirect", "value": "login" });
                assert_eq!(
                    (answer.status, &answer.json()["updates"][0]["change"]),
                    (403, &change),
                    "{way:?}"
                );
                assert!(!answer.body.contains("secret"), "{way:?}");
            }
        }
    }
}

#[tokio::test]
async fn a_page_works_again_when_its_owner_is_back_with_the_permission() {
    let team = Team::new().await;
    let tab = team.open("/").await;
    for (user, status) in [(BOB, 410), (DEMOTED_ANN, 403)] {
        team.sign_in(Some(user));
        assert_eq!(tab.post("/desk/Note", "number=1").await.status, status);
    }
    team.sign_in(Some(ANN));
    assert_eq!(tab.post_again("/desk/Note", "number=1").await.status, 403, "the receipt stands");
    assert_eq!(tab.post("/desk/Note", "number=2").await.text("output"), "note 2");
}

#[tokio::test]
async fn a_stream_gives_another_owner_or_visitor_nothing() {
    let team = Team::new().await;
    let tab = team.open("/open").await;
    tab.start("report", Work::Quick).await;
    tab.finished_task().await;
    team.publish("news").await;

    let stranger = Tab::open(&Visitor::new(&team.visitor.origin), "/open").await.visitor;
    for (visitor, user) in [(&tab.visitor, Some(BOB)), (&tab.visitor, None), (&stranger, Some(ANN))]
    {
        team.sign_in(user);
        let mut stream = visitor.stream(&[&tab.endpoint]).await;
        assert_eq!([heard(&mut stream).await, heard(&mut stream).await], ["gone", "end"]);
    }
}

#[tokio::test]
async fn the_frame_names_the_owner_only_by_a_hash() {
    let (team, other_server) = (Team::new().await, Team::new().await);
    let token = |tab: Tab| tab.loaded.attribute("[data-seh-page]", "data-seh-owner");
    let anns = token(team.open("/open").await);
    assert_eq!((anns.len(), &anns), (32, &token(other_server.open("/quiet").await)));
    team.sign_in(Some(BOB));
    assert_ne!(token(team.open("/open").await), anns);
    team.sign_in(None);
    assert!(!team.open("/open").await.loaded.body.contains("data-seh-owner"));
}

/// The next user of a browser knows its cookie, the page's id, and perhaps the owner's id.
#[tokio::test]
async fn a_hashed_key_cannot_be_sent_as_a_cookie_and_a_page_id() {
    let store = Arc::new(seh_widgets::store::MemoryStore::new());
    let team = Team::with(|widgets| widgets.store(Arc::clone(&store))).await;
    let tab = team.open("/open").await;
    let visitor = &tab.loaded.cookies()[0]["seh-visitor=".len()..][..32];
    let bytes = |hex| u128::from_str_radix(hex, 16).unwrap().to_be_bytes();
    let plain = [bytes(visitor), bytes(&tab.endpoint["/_seh/".len()..])].concat();
    let mut key: [u8; 32] =
        Sha256::new_with_prefix(plain).chain_update("/_seh\nann").finalize().into();
    key[..8].copy_from_slice(b"seh-hash");

    // This also pins the key, which a deployment must not change.
    let mut found = false;
    let look = Box::new(|_: &[u8]| {
        found = true;
        None
    });
    let page_key = seh_widgets::store::PageKey::from_bytes(key);
    seh_widgets::store::Store::update(&store, page_key, Default::default(), look).unwrap();
    assert!(found);

    team.sign_in(None);
    let hex = String::from_iter(key.map(|byte| format!("{byte:02x}")));
    let (cookie, url) = (format!("seh-visitor={}", &hex[..32]), format!("/_seh/{}", &hex[32..]));
    let forger = Visitor::new(&team.visitor.origin);
    assert_eq!(
        forger.send(Method::POST, &url, &[SCRIPT, ("cookie", &cookie)], "").await.unwrap().status,
        410
    );
}
