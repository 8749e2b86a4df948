//! Holds the order that `before` and `after` give against that of the same hub without them.

use fastrand::Rng;
use seh::Error;

use crate::market::{Buy, Call, Market, Name, Quote, STAGES};
use crate::seeds;

/// The handlers of one stage, known by their places in the order without constraints.
struct Step {
    calls: Vec<Call>,
    /// Whether the first must run before the second, even through others.
    precedes: Vec<Vec<bool>>,
    /// Those with no constraint that matches anything.
    free: Vec<usize>,
}

impl Step {
    fn new(calls: Vec<Call>, market: &Market) -> Self {
        let len = calls.len();
        let effect = |place: usize| calls[place].effect.map(|nth| &market.effects[nth]);
        let (mut precedes, mut free) = (vec![vec![false; len]; len], Vec::from_iter(0..len));
        for (own, other) in pairs(len).filter(|(own, other)| own != other) {
            let (Some(it), Some(named)) = (effect(own), effect(other)) else { continue };
            let matches = |names: &[Name]| names.iter().any(|&name| named.answers_to(name));
            let (is_before, is_after) = (matches(&it.before), matches(&it.after));
            precedes[own][other] |= is_before;
            precedes[other][own] |= is_after;
            if is_before || is_after {
                free.retain(|&place| place != own);
            }
        }
        for via in 0..len {
            for (first, second) in pairs(len) {
                precedes[first][second] |= precedes[first][via] && precedes[via][second];
            }
        }
        Self { calls, precedes, free }
    }

    fn has_cycle(&self) -> bool {
        (0..self.calls.len()).any(|place| self.precedes[place][place])
    }

    /// Whether the constraints allow these to run in this order.
    fn allows(&self, places: &[usize]) -> bool {
        pairs(places.len()).all(|(a, b)| a >= b || !self.precedes[places[b]][places[a]])
    }

    fn check(&self, calls: &[Call], seed: u64) {
        let place = |call| self.calls.iter().position(|it| it == call).expect("it waited");
        let (old, new) =
            (Vec::from_iter(0..self.calls.len()), Vec::from_iter(calls.iter().map(place)));
        assert!(
            new.len() == old.len() && old.iter().all(|it| new.contains(it)),
            "seed {seed}: {new:?}"
        );
        assert!(self.allows(&new), "seed {seed}: {new:?} breaks a constraint");
        assert!(!self.allows(&old) || new == old, "seed {seed}: {new:?} moved without need");
        let keeps_order = new.iter().filter(|place| self.free.contains(place)).is_sorted();
        assert!(
            keeps_order || !self.allows(&self.free),
            "seed {seed}: {new:?} moved a free handler"
        );
    }
}

fn pairs(len: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..len).flat_map(move |first| (0..len).map(move |second| (first, second)))
}

#[test]
fn constraints_hold_and_move_no_more_than_they_must() {
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        let (mut market, quote) = (Market::random(&mut rng, true), Quote::random(&mut rng));
        let mut run = |has_constraints| {
            let result = market.hub(has_constraints).dispatch(&mut market, Buy(quote.clone()));
            let calls = market.calls.take();
            let of = |stage| Vec::from_iter(calls.iter().copied().filter(|it| it.stage == stage));
            result.map(|_| STAGES.map(of))
        };
        let (plain, constrained) = (run(false), run(true));
        let steps = plain.expect("nothing fails").map(|calls| Step::new(calls, &market));
        if steps.iter().any(Step::has_cycle) {
            assert!(matches!(constrained, Err(Error::OrderConflict { .. })), "seed {seed}");
        } else {
            let calls = constrained.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            steps.iter().zip(&calls).for_each(|(step, calls)| step.check(calls, seed));
        }
    }
}
