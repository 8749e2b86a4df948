//! Bubbling: a complaint climbs the reporting line until somebody stops it.
//!
//! ```text
//! Director
//! └ Manager
//!   ├ Accountant
//!   └ Lead
//!     ├ Engineer
//!     └ Intern
//! ```

use std::io::{self, ErrorKind, Write};

use seh::prelude::*;

use Staff::{Accountant, Director, Engineer, Intern, Lead, Manager};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Staff {
    Director,
    Manager,
    Accountant,
    Lead,
    Engineer,
    Intern,
}

struct Company {
    budget: u32,
    minutes: Vec<String>,
}

impl World for Company {
    type Target = Staff;

    fn parent(&self, of: Staff) -> Option<Staff> {
        match of {
            Director => None,
            Manager => Some(Director),
            Accountant | Lead => Some(Manager),
            Engineer | Intern => Some(Lead),
        }
    }
}

#[derive(Event)]
struct Complaint {
    #[event(tag)]
    about: &'static str,
}

#[derive(Event)]
struct Purchase {
    item: &'static str,
    price: u32,
}

impl Purchase {
    fn review(&mut self, cx: &mut Cx<Self, Company>) {
        let Self { item, price } = *self;
        if let Some(left) = cx.world.budget.checked_sub(price) {
            cx.world.budget = left;
            note(cx, &format!("pays {price} for {item}, which leaves {left}"));
        } else {
            note(cx, &format!("cannot find {price} for {item}"));
            cx.abort();
        }
    }
}

fn assign_duties(hub: &mut Hub<Company>) {
    // A source filter: the lead looks after the intern, and lets the engineer's complaints pass.
    hub.on(Lead).from(Intern).bind(|_: &mut Complaint, cx| note(cx, "promises to pass it on"));

    // A stop: this goes no higher.
    hub.on(Manager).when(tag("the coffee")).bind(|_: &mut Complaint, cx| {
        note(cx, "descales the machine");
        cx.stop();
    });

    // A nested fire: the purchase climbs and is settled while the complaint waits.
    hub.on(Manager).when(tag("slow builds")).bind(|_: &mut Complaint, cx| {
        note(cx, "asks for a build server");
        let purchase = cx.fire(Manager, Purchase { item: "a build server", price: 3000 })?;
        if !purchase.is_aborted() {
            note(cx, "closes the complaint");
            cx.stop();
        }
        Ok(())
    });

    // A fallback: it runs only if none of the manager's other handlers did.
    hub.on(Manager).fallback().bind(|_: &mut Complaint, cx| note(cx, "has no answer"));

    // A method as a handler.
    hub.on(Director).bind(Purchase::review);

    hub.on(Director).bind(|complaint: &mut Complaint, cx| {
        note(cx, &format!("forms a committee on {}", complaint.about));
    });
}

/// Records what the running handler's target did.
fn note<E>(cx: &mut Cx<E, Company>, deed: &str) {
    if let Some(who) = cx.target() {
        cx.world.minutes.push(format!("  {who:?} {deed}."));
    }
}

fn main() -> seh::Result {
    let mut company = Company { budget: 5000, minutes: Vec::new() };
    let mut hub = Hub::new();
    assign_duties(&mut hub);

    for (who, about) in [
        (Intern, "the coffee"),
        (Engineer, "the coffee"),
        (Accountant, "parking"),
        (Engineer, "slow builds"),
        (Intern, "slow builds"),
    ] {
        company.minutes.push(format!("{who:?} complains about {about}."));
        hub.fire(&mut company, who, Complaint { about })?;
    }

    match writeln!(io::stdout(), "{}", company.minutes.join("\n")) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
