//! A shop's checkout, whose discounts, shipping, tax and fraud check know nothing of each other.
//!
//! A `Quote` works out a price and spends nothing. A `Purchase` has a `Quote` as its parent, so the
//! same rules price it. Only then is it screened and paid for, and its coupon used.

use anstream::println;
use seh::prelude::*;

type Cents = u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Id {
    Store,
    Customer(u32),
    Coupon(u32),
}

const MEMBER: Id = Id::Customer(1);
const WELCOME: Id = Id::Coupon(1);

struct Shop {
    takings: Cents,
}

impl World for Shop {
    type Target = Id;

    fn observers(&self, of: Id) -> impl IntoIterator<Item = Id> {
        matches!(of, Id::Customer(_)).then_some(Id::Store)
    }
}

#[derive(Event)]
#[event(world = Shop, stages(
    UnitPrice,
    Subtotal(run = |quote, _| quote.goods = quote.unit_price * quote.quantity),
    Discount,
    Shipping,
    Tax,
))]
struct Quote {
    #[event(target)]
    customer: Id,
    #[event(targets)]
    coupon: Option<Id>,
    quantity: u64,
    unit_price: Cents,
    goods: Cents,
    shipping: Cents,
    tax: Cents,
}

impl Quote {
    fn mugs(quantity: u64, customer: Id, coupon: Option<Id>) -> Self {
        Self { customer, coupon, quantity, unit_price: 1_250, goods: 0, shipping: 0, tax: 0 }
    }

    fn total(&self) -> Cents {
        self.goods + self.shipping + self.tax
    }
}

// A stage runs to its end even if aborted, so the veto needs a stage before the payment's.
#[derive(Event)]
#[event(world = Shop, stages(Screen, Pay(run = |sale, cx| cx.world.takings += sale.quote.total())))]
struct Purchase {
    #[event(parent)]
    quote: Quote,
}

#[derive(Clone)]
struct Coupon {
    off: Cents,
    minimum: Cents,
    uses: u32,
}

/// Tags a quote whose coupon was accepted.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Redeemed;

#[seh::listener]
impl Coupon {
    // After any percentage, so that the coupon is worth its face value.
    #[on(QuoteStage::Discount, priority = -1, only_if = Self::qualifies)]
    fn deduct(&self, _: Id, quote: &mut Quote, cx: &mut Cx<Quote, Shop>) {
        quote.goods = quote.goods.saturating_sub(self.off);
        cx.add_tag(Redeemed);
    }

    fn qualifies(&self, _: Id, quote: &Quote, _: &Shop) -> bool {
        quote.goods >= self.minimum
    }

    // A bare quote is no `Purchase`, and a vetoed purchase never finishes.
    #[on(finish)]
    fn spend(&mut self, _: Id, _: &mut Purchase, cx: &mut Cx<Purchase, Shop>) {
        if cx.has_tag(Redeemed) {
            self.uses -= 1;
            if self.uses == 0 {
                cx.detach();
            }
        }
    }
}

#[derive(Debug, PartialEq)]
struct SuspectedFraud;

/// Rounds half a cent up.
fn percent(rate: u64, of: Cents) -> Cents {
    (of * rate + 50) / 100
}

fn open_shop() -> (Hub<Shop>, Shop) {
    let mut hub = Hub::new();
    (hub.on(Id::Store).only_if(|quote: &Quote, _| quote.quantity >= 10))
        .at(QuoteStage::UnitPrice, |quote, _| quote.unit_price -= percent(20, quote.unit_price));
    hub.on(MEMBER).at(QuoteStage::Discount, |quote, _| quote.goods -= percent(10, quote.goods));
    hub.attach(WELCOME, Coupon { off: 500, minimum: 2_000, uses: 2 });
    (hub.on(Id::Store).only_if(|quote: &Quote, _| quote.goods < 10_000))
        .at(QuoteStage::Shipping, |quote, _| quote.shipping = 495);
    hub.on(Id::Store).at(QuoteStage::Tax, |quote, _| quote.tax = percent(8, quote.goods));
    (hub.on(Id::Store).only_if(|sale: &Purchase, _| sale.quote.total() > 50_000))
        .at(PurchaseStage::Screen, |_, cx| cx.abort_with(SuspectedFraud));
    (hub, Shop { takings: 0 })
}

fn main() -> seh::Result {
    let (mut hub, mut shop) = open_shop();
    let order = |quantity| Quote::mugs(quantity, MEMBER, Some(WELCOME));

    let preview = hub.dispatch(&mut shop, order(10))?.event;
    println!("Ten mugs would cost {} cents. Buying them:\n", preview.total());

    hub.start_trace();
    hub.dispatch(&mut shop, Purchase { quote: order(10) })?;
    println!("{}", hub.stop_trace());

    if let Some(reason) = hub.dispatch(&mut shop, Purchase { quote: order(99) })?.reason_debug() {
        println!("An order for 99 is refused: {reason:?}.");
    }
    println!("The shop has taken {} cents.", shop.takings);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const GUEST: Id = Id::Customer(2);

    #[test]
    fn the_rules_combine() -> seh::Result {
        let (mut hub, mut shop) = open_shop();
        let mut total = |quote: Quote| hub.dispatch(&mut shop, quote).map(|o| o.event.total());
        assert_eq!(total(Quote::mugs(9, GUEST, None))?, 11_250 + 900);
        assert_eq!(total(Quote::mugs(10, GUEST, None))?, 10_000 + 800);
        // The discounts take this order below the threshold for free shipping.
        assert_eq!(total(Quote::mugs(10, MEMBER, Some(WELCOME)))?, 8_500 + 495 + 680);
        Ok(())
    }

    #[test]
    fn a_coupon_runs_out() -> seh::Result {
        let (mut hub, mut shop) = open_shop();
        for total in [2_655, 2_655, 3_195] {
            let sale = Purchase { quote: Quote::mugs(2, GUEST, Some(WELCOME)) };
            assert_eq!(hub.dispatch(&mut shop, sale)?.event.quote.total(), total);
        }
        assert_eq!(shop.takings, 8_505);
        Ok(())
    }

    #[test]
    fn a_preview_a_veto_and_a_small_order_leave_the_coupon_unspent() -> seh::Result {
        let (mut hub, mut shop) = open_shop();
        let order = |quantity| Quote::mugs(quantity, GUEST, Some(WELCOME));

        assert!(hub.dispatch(&mut shop, order(2))?.has_tag(Redeemed));
        let vetoed = hub.dispatch(&mut shop, Purchase { quote: order(99) })?;
        assert_eq!((vetoed.reason(), shop.takings), (Some(&SuspectedFraud), 0));
        hub.dispatch(&mut shop, Purchase { quote: order(1) })?;
        assert_eq!(shop.takings, 1_250 + 495 + 100);

        assert_eq!(hub.listeners::<Coupon>(WELCOME).next().map(|(_, coupon)| coupon.uses), Some(2));
        Ok(())
    }
}
