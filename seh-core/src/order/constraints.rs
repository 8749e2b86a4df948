//! Reorders the handlers of one step, so that their `before` and `after` hold.
//!
//! Handlers are known here only by their numbers in the present order. A plain topological sort
//! would satisfy the constraints too, but it would move handlers that have none.

use alloc::vec::Vec;

use smallvec::{SmallVec, smallvec};

/// These sizes let a step of 32 handlers be ordered with no allocation.
pub(crate) type PerHandler<T> = SmallVec<[T; 32]>;
pub(crate) type PerPair<T> = SmallVec<[T; 512]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Before,
    After,
}

/// Handler `own` must run on this `side` of handler `named`.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub(crate) own: u32,
    pub(crate) side: Side,
    pub(crate) named: u32,
}

impl Pair {
    /// The handler that must run first, and the one that must run second.
    fn edge(&self) -> (u32, u32) {
        match self.side {
            Side::Before => (self.own, self.named),
            Side::After => (self.named, self.own),
        }
    }

    pub(crate) fn holds(&self) -> bool {
        let (first, second) = self.edge();
        first < second
    }
}

/// A place in the present order: that of the handler `anchor`, or just before or after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub(crate) anchor: u32,
    /// -1, 0 or 1.
    offset: i8,
}

impl Place {
    fn of(handler: u32) -> Self {
        Self { anchor: handler, offset: 0 }
    }

    /// Handlers that share a place beside an anchor are ordered by their constraints.
    fn beside(self, side: Side) -> Self {
        match (self.offset, side) {
            (0, Side::Before) => Self { offset: -1, ..self },
            (0, Side::After) => Self { offset: 1, ..self },
            _ => self,
        }
    }
}

/// The `len` handlers in their new order, each with the place that it has moved to. The error is
/// the handlers on a cycle.
pub(crate) fn satisfy(len: u32, pairs: &mut [Pair]) -> Result<PerHandler<(u32, Place)>, Vec<u32>> {
    let edges = Edges::new(pairs.iter().map(Pair::edge));
    let any_order = edges.sort(len);
    if any_order.len() < len as usize {
        return Err(edges.find_cycle(len, &any_order));
    }

    let mut places = wanted_places(len, pairs);
    keep_free_handlers_in_place(&mut places, pairs, &edges, &any_order);

    // Whatever still waits for a later handler now runs as soon as that one has.
    let mut by_place: PerHandler<u32> = (0..len).collect();
    by_place.sort_unstable_by_key(|&handler| (places[handler as usize], handler));
    let mut ranks: PerHandler<u32> = smallvec![0; by_place.len()];
    (0..).zip(&by_place).for_each(|(rank, &handler)| ranks[handler as usize] = rank);
    let ranked = edges.0.iter().map(|&(from, to)| (ranks[from as usize], ranks[to as usize]));
    let order = Edges::new(ranked).sort(len).into_iter().map(|rank| by_place[rank as usize]);
    Ok(order.map(|handler| (handler, places[handler as usize])).collect())
}

/// Moves each handler whose constraint is broken next to the handler that it names.
fn wanted_places(len: u32, pairs: &mut [Pair]) -> PerHandler<Place> {
    // A handler is placed after those that it names have been. Any that name each other go last.
    let mut order = Edges::new(pairs.iter().map(|pair| (pair.named, pair.own))).sort(len);
    let left_out = left_out_of(len, &order);
    order.extend((0..len).filter(|&handler| left_out[handler as usize]));

    pairs.sort_unstable_by_key(|pair| (pair.own, pair.side == Side::Before));
    let mut places: PerHandler<Place> = (0..len).map(Place::of).collect();
    for own in order {
        let first = pairs.partition_point(|pair| pair.own < own);
        for pair in pairs[first..].iter().take_while(|pair| pair.own == own) {
            let beside = places[pair.named as usize].beside(pair.side);
            let place = &mut places[own as usize];
            *place =
                if pair.side == Side::Before { beside.min(*place) } else { beside.max(*place) };
        }
    }
    places
}

/// Moves each constrained handler ahead of every free handler that must follow it, even through
/// others. A handler is free if it has no constraint of its own.
fn keep_free_handlers_in_place(places: &mut [Place], pairs: &[Pair], edges: &Edges, order: &[u32]) {
    let mut is_free: PerHandler<bool> = smallvec![true; places.len()];
    pairs.iter().for_each(|pair| is_free[pair.own as usize] = false);
    let mut latest: PerHandler<Place> = smallvec![Place::of(u32::MAX); places.len()];
    for &handler in order.iter().rev() {
        let nth = handler as usize;
        if is_free[nth] {
            latest[nth] = Place::of(handler).beside(Side::Before);
        } else if let Some(limit) = edges.from(handler).map(|next| latest[next as usize]).min() {
            (latest[nth], places[nth]) = (limit, limit.min(places[nth]));
        }
    }
}

/// For each handler, whether `order` lacks it.
fn left_out_of(len: u32, order: &[u32]) -> PerHandler<bool> {
    let mut left_out = smallvec![true; len as usize];
    order.iter().for_each(|&handler| left_out[handler as usize] = false);
    left_out
}

/// A directed graph, as a sorted list.
struct Edges(PerPair<(u32, u32)>);

impl Edges {
    fn new(edges: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut edges: PerPair<_> = edges.collect();
        edges.sort_unstable();
        Self(edges)
    }

    fn from(&self, node: u32) -> impl DoubleEndedIterator<Item = u32> {
        let [start, end] = [node, node + 1].map(|bound| self.0.partition_point(|it| it.0 < bound));
        self.0[start..end].iter().map(|&(_, to)| to)
    }

    /// Kahn's topological sort, which always takes the lowest node that is ready. It leaves out the
    /// nodes that are on a cycle, or after one.
    fn sort(&self, len: u32) -> PerHandler<u32> {
        let mut blockers: PerHandler<u32> = smallvec![0; len as usize];
        self.0.iter().for_each(|&(_, to)| blockers[to as usize] += 1);
        // `ready` is in descending order.
        let (mut order, mut ready) = (PerHandler::new(), PerHandler::new());
        for next in 0..len {
            ready.extend((blockers[next as usize] == 0).then_some(next));
            while let Some(node) = ready.pop() {
                order.push(node);
                for to in self.from(node).rev() {
                    blockers[to as usize] -= 1;
                    if blockers[to as usize] == 0 && to < next {
                        ready.insert(ready.partition_point(|&other| other > to), to);
                    }
                }
            }
        }
        order
    }

    /// The nodes of one cycle, lowest first, given what [`sort`](Self::sort) returned.
    fn find_cycle(&self, len: u32, sorted: &[u32]) -> Vec<u32> {
        let is_stuck = left_out_of(len, sorted);
        let mut blockers: PerHandler<u32> = smallvec![0; len as usize];
        let mut node = 0;
        for &(from, to) in self.0.iter().filter(|(from, _)| is_stuck[*from as usize]) {
            (blockers[to as usize], node) = (from, to);
        }
        // Every stuck node has a stuck blocker, so a walk of `len` steps back ends on a cycle.
        (0..len).for_each(|_| node = blockers[node as usize]);
        let blocker = |&it: &u32| Some(blockers[it as usize]).filter(|&next| next != node);
        let mut cycle: Vec<_> = core::iter::successors(Some(node), blocker).collect();
        cycle.sort_unstable();
        cycle
    }
}
