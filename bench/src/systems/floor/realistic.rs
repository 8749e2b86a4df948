//! The realistic workloads: lists of boxed closures, already in running order.

use std::hint::black_box;

use rustc_hash::FxHashMap;

use crate::checksum::Checksum;
use crate::workload::{Case, instances, light_blow, scattered_ids};

/// Takes the event's amount, one more detail of the event, and the checksum.
type Hook = Box<dyn FnMut(&mut u32, u32, &mut Checksum)>;

fn hook(f: impl FnMut(&mut u32, u32, &mut Checksum) + 'static) -> Hook {
    Box::new(f)
}

fn ping<const N: u32>() -> Hook {
    hook(|value, _, sum| sum.mark(*value ^ N))
}

fn shield(mut state: u32) -> Hook {
    hook(move |amount, _, _| {
        state += 1;
        *amount -= state & 7;
    })
}

fn run(hooks: &mut [Hook], mut amount: u32, detail: u32, sum: &mut Checksum) -> u32 {
    hooks.iter_mut().for_each(|hook| hook(&mut amount, detail, sum));
    amount
}

/// Runs the hooks, then the rule, which marks the amount.
fn apply(hooks: &mut [Hook], amount: u32, detail: u32, sum: &mut Checksum) {
    let amount = run(hooks, amount, detail, sum);
    sum.mark(amount);
}

fn repeat<S: 'static>(state: S, step: impl Fn(&mut S, &mut Checksum, u32) + 'static) -> Case {
    let (mut state, mut sum) = (black_box(state), Checksum::default());
    Box::new(move |iterations| {
        (0..iterations).for_each(|i| step(&mut state, &mut sum, i));
        sum.take()
    })
}

/// An event with no rule, for one target.
fn tell(hooks: Vec<Hook>) -> Case {
    repeat(vec![hooks], |targets, sum, i| _ = run(&mut targets[black_box(0)], i, 0, sum))
}

/// An event with a rule, for one target.
fn modify(hooks: Vec<Hook>) -> Case {
    repeat(vec![hooks], |targets, sum, i| {
        apply(&mut targets[black_box(0)], light_blow(i), i & 1, sum)
    })
}

pub(super) fn tapped() -> Case {
    tell(vec![ping::<0>()])
}

pub(super) fn listener() -> Case {
    modify(vec![shield(0)])
}

/// The detail is the element: 0 for fire.
pub(super) fn options() -> Case {
    modify(vec![
        hook(|amount, _, _| *amount *= 2),
        hook(|amount, _, _| {
            if *amount > 50 {
                *amount -= 3;
            }
        }),
        hook(|amount, element, _| {
            if element == 0 {
                *amount += 5;
            }
        }),
    ])
}

/// Three events, one after another.
pub(super) fn nested() -> Case {
    repeat([(); 3].map(|()| vec![vec![ping::<0>()]]), |events, sum, i| {
        let mut value = i;
        for targets in events {
            value = run(&mut targets[black_box(0)], value, 0, sum) + 1;
        }
    })
}

/// The logger marks the length of "Ping".
pub(super) fn global() -> Case {
    let hearers = (1..=3).map(|k| hook(move |value, _, sum| sum.mark(*value + k)));
    tell(hearers.chain([hook(|_, _, sum| sum.mark(4))]).collect())
}

/// Each target has a list for each step. The detail is the victim.
pub(super) fn battle() -> Case {
    const HOSTILE: usize = 0;
    const AIM: usize = 1;
    const MODIFY: usize = 2;
    const LATE_MODIFY: usize = 3;
    const FINISH: usize = 4;
    const ROOM: usize = 2;

    let mut lists: [[Vec<Hook>; 5]; 3] = Default::default();
    for holder in 0..2 {
        let (mut rage, mut armour) = (0_u32, 0_u32);
        lists[holder as usize][AIM].push(hook(move |amount, victim, _| {
            if victim != holder {
                rage += 1;
                *amount += rage & 3;
            }
        }));
        lists[holder as usize][LATE_MODIFY].push(hook(move |amount, victim, _| {
            if victim == holder {
                armour += 1;
                *amount -= armour & 7;
            }
        }));
    }
    lists[0][FINISH].push(hook(|_, victim, sum| {
        if victim == 0 {
            sum.mark(3);
        }
    }));
    lists[ROOM][HOSTILE].push(hook(|_, _, sum| sum.mark(9)));
    lists[ROOM][MODIFY].push(hook(|amount, _, _| *amount *= 2));
    let mut total = 0_u32;
    lists[ROOM][FINISH].push(hook(move |amount, _, sum| {
        total = total.wrapping_add(*amount);
        sum.mark(total);
    }));

    repeat(lists, |lists, sum, i| {
        let (route, victim) = (black_box([i as usize & 1, !i as usize & 1, ROOM]), !i & 1);
        let mut run_step = |amount, step: usize, sum: &mut Checksum| {
            route.iter().fold(amount, |amount, &at| run(&mut lists[at][step], amount, victim, sum))
        };
        let steps = [HOSTILE, AIM, HOSTILE, MODIFY, LATE_MODIFY];
        let amount = steps.iter().fold(light_blow(i), |amount, &step| run_step(amount, step, sum));
        sum.mark(amount);
        run_step(amount, FINISH, sum);
    })
}

/// Three hooks on the attacker, and two on the victim.
pub(super) fn deep() -> Case {
    let boost = |mut state: u32| {
        hook(move |amount, _, _| {
            state += 1;
            *amount += state & 7;
        })
    };
    repeat([0..3, 3..5].map(|states| Vec::from_iter(states.map(boost))), |targets, sum, i| {
        let amount = run(&mut targets[black_box(0)], light_blow(i), 0, sum);
        apply(&mut targets[black_box(1)], amount, 0, sum);
    })
}

/// The additions, then the multiplications.
pub(super) fn query() -> Case {
    let plus = (1..=3).map(|k| hook(move |speed, _, _| *speed += k));
    let times = (2..=3).map(|k| hook(move |speed, _, _| *speed *= k));
    modify(plus.chain(times).collect())
}

/// A hash map from id to hook.
fn hit_crowd(effect: fn(u32) -> Hook) -> Case {
    let (ids, order) = scattered_ids();
    let hooks: FxHashMap<_, _> = ids.iter().zip(0..).map(|(&id, k)| (id, [effect(k)])).collect();
    let ids: Vec<_> = order.iter().map(|&k| ids[k]).collect();
    repeat(hooks, move |hooks, sum, i| {
        apply(hooks.get_mut(&ids[i as usize]).expect("every id has a hook"), light_blow(i), 0, sum);
    })
}

pub(super) fn scattered() -> Case {
    hit_crowd(shield)
}

pub(super) fn scattered_fn() -> Case {
    hit_crowd(|k| hook(move |amount, _, _| *amount -= k & 7))
}

/// One vector of plain data, searched in full for each event.
pub(super) fn fork() -> Case {
    #[derive(Clone, Copy)]
    struct Card {
        id: u32,
        target: u32,
        state: u32,
        boost: fn(&mut u32, &mut u32),
    }

    /// The even ones change their state.
    fn boost<const N: u32>(state: &mut u32, amount: &mut u32) {
        *state += !N & 1;
        *amount += *state + N;
    }

    let boosts: [fn(&mut u32, &mut u32); 12] = instances!(boost: 0 1 2 3 4 5 6 7 8 9 10 11);
    let card =
        move |id, target, k: u32| Card { id, target, state: k, boost: boosts[k as usize % 12] };
    repeat(Vec::from_iter((0..40).map(|k| card(k, k % 10, k))), move |cards, sum, i| {
        let mut fork = cards.clone();
        for turn in 0..10 {
            let mut amount = light_blow(i);
            for card in fork.iter_mut().filter(|card| card.target == turn) {
                (card.boost)(&mut card.state, &mut amount);
            }
            sum.mark(amount);
            if turn % 3 == 2 {
                fork.retain(|card| card.id != turn + 1);
                fork.push(card(40 + turn, turn + 1, turn));
            }
        }
    })
}

/// A table of targets for each event type.
pub(super) fn many_types() -> Case {
    repeat(instances!(ping).map(|new| vec![vec![new()]]), |events, sum, i| {
        run(&mut events[i as usize % 50][black_box(0)], i, 0, sum);
    })
}

/// Push a hook, run it, and clear the list.
pub(super) fn summon() -> Case {
    repeat(Vec::new(), |hooks, sum, i| {
        hooks.push(shield(i));
        apply(black_box(hooks), light_blow(i), 0, sum);
        hooks.clear();
    })
}

/// A first list may change the target, whose hooks then run.
pub(super) fn redirected() -> Case {
    let aim = vec![hook(|target, _, _| *target = 1)];
    let targets = [vec![shield(0)], vec![shield(3)]];
    let all = vec![hook(|amount, _, _| *amount *= 2)];
    repeat((aim, targets, all), |(aim, targets, all), sum, i| {
        let target = run(aim, black_box(0), 0, sum);
        let amount = run(&mut targets[target as usize], light_blow(i), 0, sum);
        apply(all, amount, 0, sum);
    })
}

/// The target's hooks, then the others, sorted by age for each event.
pub(super) fn reordered() -> Case {
    let hooks = [1, 3, 0, 2].map(|age| (age, hook(move |_, _, sum| sum.mark(age))));
    repeat(hooks, |hooks, sum, _| {
        let mut order = black_box([0, 1, 2, 3]);
        order.sort_by_key(|&index| hooks[index].0);
        order.into_iter().for_each(|index| hooks[index].1(&mut 0, 0, sum));
    })
}
