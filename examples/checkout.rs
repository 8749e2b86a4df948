//! A shop's checkout, whose discounts, shipping, tax and fraud check know nothing of each other.
//!
//! A `Quote` is a query: it works out a price, and cannot spend anything. A `Purchase` has a `Quote`
//! as its parent, so the same rules price it. Only then is it screened and paid for, and its coupon
//! used.

use anstream::println;
use seh::QueryCx;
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

#[derive(Clone, Event)]
#[event(query, world = Shop, stages(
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
    /// Whether the coupon was accepted.
    redeemed: bool,
}

impl Quote {
    fn mugs(quantity: u64, customer: Id, coupon: Option<Id>) -> Self {
        Self {
            customer,
            coupon,
            quantity,
            unit_price: 1_250,
            goods: 0,
            shipping: 0,
            tax: 0,
            redeemed: false,
        }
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

#[seh::listener]
impl Coupon {
    // After any percentage, so that the coupon is worth its face value.
    #[on(QuoteStage::Discount, priority = -1, only_if = Self::qualifies)]
    fn deduct(&self, _: Id, quote: &mut Quote, _: &mut QueryCx<Shop>) {
        quote.goods = quote.goods.saturating_sub(self.off);
        quote.redeemed = true;
    }

    fn qualifies(&self, _: Id, quote: &Quote, _: &Shop) -> bool {
        quote.goods >= self.minimum
    }

    // A bare quote is no `Purchase`, and a vetoed purchase never finishes.
    #[on(finish)]
    fn spend(&mut self, _: Id, sale: &mut Purchase, cx: &mut Cx<Purchase, Shop>) {
        if sale.quote.redeemed {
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
    (hub.on(Id::Store).key("Bulk price").only_if(|quote: &Quote, _| quote.quantity >= 10))
        .adjust(QuoteStage::UnitPrice, |quote, _| {
            quote.unit_price -= percent(20, quote.unit_price)
        });
    hub.on(MEMBER)
        .key("Membership")
        .adjust(QuoteStage::Discount, |quote, _| quote.goods -= percent(10, quote.goods));
    hub.attach(WELCOME, Coupon { off: 500, minimum: 2_000, uses: 2 });
    (hub.on(Id::Store).key("Shipping").only_if(|quote: &Quote, _| quote.goods < 10_000))
        .adjust(QuoteStage::Shipping, |quote, _| quote.shipping = 495);
    hub.on(Id::Store)
        .key("Tax")
        .adjust(QuoteStage::Tax, |quote, _| quote.tax = percent(8, quote.goods));
    (hub.on(Id::Store).only_if(|sale: &Purchase, _| sale.quote.total() > 50_000))
        .at(PurchaseStage::Screen, |_, cx| cx.abort_with(SuspectedFraud));
    (hub, Shop { takings: 0 })
}

/// A line for each discount and charge, and one for the total.
fn breakdown(hub: &Hub<Shop>, shop: &Shop, quote: Quote) -> seh::Result<Vec<String>> {
    let explanation = hub.explain(shop, quote)?;
    let lines = explanation.steps.iter().map(|step| {
        let (before, after) = (&step.before, &step.after);
        if step.binding.is_none() {
            format!("{} at {}: {}", after.quantity, after.unit_price, after.goods)
        } else if before.unit_price != after.unit_price {
            format!("{}: {} each, not {}", step.label, after.unit_price, before.unit_price)
        } else {
            format!("{}: {:+}", step.label, i128::from(after.total()) - i128::from(before.total()))
        }
    });
    Ok(lines.chain([format!("Total: {}", explanation.outcome.event.total())]).collect())
}

fn main() -> seh::Result {
    let (mut hub, mut shop) = open_shop();
    let order = |quantity| Quote::mugs(quantity, MEMBER, Some(WELCOME));

    println!("Ten mugs would cost, in cents:");
    for line in breakdown(&hub, &shop, order(10))? {
        println!("  {line}");
    }
    println!("\nBuying them:\n");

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
        let (hub, shop) = open_shop();
        let total = |quote: Quote| hub.query(&shop, quote).map(|o| o.event.total());
        assert_eq!(total(Quote::mugs(9, GUEST, None))?, 11_250 + 900);
        assert_eq!(total(Quote::mugs(10, GUEST, None))?, 10_000 + 800);
        // The discounts take this order below the threshold for free shipping.
        assert_eq!(total(Quote::mugs(10, MEMBER, Some(WELCOME)))?, 8_500 + 495 + 680);
        Ok(())
    }

    #[test]
    fn the_breakdown_names_each_discount_and_charge() -> seh::Result {
        let (hub, shop) = open_shop();
        let expected = [
            "Bulk price: 1000 each, not 1250",
            "10 at 1000: 10000",
            "Membership: -1000",
            "Coupon: -500",
            "Shipping: +495",
            "Tax: +680",
            "Total: 9675",
        ];
        assert_eq!(breakdown(&hub, &shop, Quote::mugs(10, MEMBER, Some(WELCOME)))?, expected);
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

        assert!(hub.query(&shop, order(2))?.event.redeemed);
        let vetoed = hub.dispatch(&mut shop, Purchase { quote: order(99) })?;
        assert_eq!((vetoed.reason(), shop.takings), (Some(&SuspectedFraud), 0));
        hub.dispatch(&mut shop, Purchase { quote: order(1) })?;
        assert_eq!(shop.takings, 1_250 + 495 + 100);

        assert_eq!(hub.listeners::<Coupon>(WELCOME).next().map(|(_, coupon)| coupon.uses), Some(2));
        Ok(())
    }
}
