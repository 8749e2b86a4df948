//! The default limit on nesting is reached before a small stack runs out.

use std::thread;

use seh::Error;
use seh::prelude::*;

use crate::world::*;

#[derive(Clone, Debug, Event)]
#[event(stages(Answer))]
struct Volley {
    #[event(target)]
    to: Id,
    ballast: [u8; 248],
}

#[derive(Clone)]
struct Answerer;

#[seh::listener]
impl Answerer {
    #[on(VolleyStage::Answer)]
    fn answer(&self, holder: Id, volley: &mut Volley, cx: &mut Cx<Volley, Arena>) -> seh::Result {
        cx.dispatch(Volley { to: holder ^ 1, ..*volley })?;
        Ok(())
    }
}

type Bind = fn(&mut Hub<Arena>, Id) -> Binding;

fn answer(volley: &mut Volley, cx: &mut Cx<Volley, Arena>) -> seh::Result {
    cx.dispatch(Volley { to: volley.to ^ 1, ..*volley })?;
    Ok(())
}

#[test]
fn events_of_256_bytes_nest_to_the_limit_in_one_mebibyte() {
    let ways: [Bind; 5] = [
        |hub, id| hub.attach(id, Answerer),
        |hub, id| hub.on(id).bind(answer),
        |hub, id| hub.on(id).bind(|_: &mut Volley, cx| cx.finish(answer)),
        |hub, id| {
            hub.on(id).bind_any(|_, _| ());
            hub.on(id).direct().bind(answer)
        },
        |hub, id| {
            hub.on(id).finish(|volley: &mut Volley, cx| {
                cx.prepare(Volley { to: volley.to ^ 1, ..*volley }).tag("echo").dispatch()?;
                Ok(())
            })
        },
    ];
    for (bind, is_traced) in ways.into_iter().flat_map(|bind| [(bind, false), (bind, true)]) {
        let rally = move || {
            let (mut hub, mut arena) = fresh();
            if is_traced {
                hub.start_trace();
            }
            bind(&mut hub, HERO);
            bind(&mut hub, GUARD);
            let error = hub.dispatch(&mut arena, Volley { to: HERO, ballast: [0; _] }).unwrap_err();
            (error, hub.stop_trace().to_string())
        };
        let (error, _) =
            thread::Builder::new().stack_size(1 << 20).spawn(rally).unwrap().join().unwrap();
        assert!(matches!(error, Error::Nesting { limit: 128, .. }), "{error}");
    }
}
