//! An overview in a few sentences, which every output leads with.

use std::collections::HashSet;

use denovo_model::format::{count, number};
use denovo_model::{ExceptionKind, FirstStep, Kind, Model, Overview, Service};
use indexmap::IndexMap;

const MOST_CAUSES: usize = 4;

pub(super) fn sentences(model: &Model, overview: &Overview, headings: &[String]) -> Vec<String> {
    let account = &overview.account;
    let subject = if model.futures().len() > 1 {
        "On average over the futures, it"
    } else {
        "It"
    };
    let of_which = (account.owed_revenue > 0.0).then(|| {
        format!(
            ", of which {} is for what is still owed at the end",
            model.money(account.owed_revenue)
        )
    });
    let (verb, profit) = if account.profit < 0.0 {
        ("loses", -account.profit)
    } else {
        ("earns", account.profit)
    };
    let earnings = match account.revenue > 0.0 {
        true => format!(
            "{subject} {verb} {} on a revenue of {}{}.",
            model.money(profit),
            model.money(account.revenue),
            of_which.unwrap_or_default()
        ),
        false if account.has_prices => format!(
            "{subject} has no revenue, and costs {}.",
            model.money(account.revaluation - account.profit)
        ),
        false => format!("{subject} costs {}.", model.money(0.0 - account.profit)),
    };
    let service = overview
        .service
        .map(|service| served(model, &service, overview));
    let all = [
        Some(earnings),
        service,
        causes(overview, headings),
        exceptions_in_brief(model, overview),
        Some(first_steps(model, overview)),
    ];
    all.into_iter().flatten().collect()
}

/// Never 0% or 100% unless it is exactly that.
fn share(share: f64) -> String {
    match 100.0 * share {
        percent if percent > 0.0 && percent < 1.0 => "under 1%".into(),
        percent if percent > 99.0 && percent < 100.0 - 1e-9 => "over 99%".into(),
        percent => format!("{}%", percent.round()),
    }
}

fn served(model: &Model, service: &Service, overview: &Overview) -> String {
    let part = |units: f64| share(units / service.demand);
    let is_short = !overview.shortfalls.is_empty();
    if !is_short && service.owed == 0.0 {
        return match service.late > 0.0 {
            true => format!("It serves all demand, {} of it late.", part(service.late)),
            false => "It serves all demand.".into(),
        };
    }
    let by_value = service
        .share_by_value
        .map(|value| format!(", or {} by value", share(value)));
    let mut text = format!(
        "It serves {} of the units in demand{}.",
        share(service.share),
        by_value.as_deref().unwrap_or_default()
    );
    if service.late > 0.0 {
        text += &format!(" That includes {} served late.", part(service.late));
    }
    if service.owed > 0.0 {
        text += &format!(
            " Another {} are sold, but still owed at the end.",
            part(service.owed)
        );
    }
    if is_short && by_value.is_some() {
        text += &format!(
            " The rest would sell for {}.",
            model.money(service.lost_revenue)
        );
    }
    text
}

/// Which items have each kind of exception, in one sentence.
pub fn exceptions_in_brief(model: &Model, overview: &Overview) -> Option<String> {
    let clauses = overview
        .exceptions
        .chunk_by(|a, b| a.kind == b.kind)
        .map(|rows| {
            let subject = match rows.chunk_by(|a, b| a.item_index == b.item_index).count() {
                1 => format!("{} is", model.item_label(rows[0].item_index)),
                items => format!("{} are", count(items, "item")),
            };
            let state = match rows[0].kind {
                ExceptionKind::Owed => "owed at the end",
                ExceptionKind::Late => "delivered late",
                ExceptionKind::BelowSafety => "below the safety stock",
                _ => "thrown away in part",
            };
            format!("{subject} {state}")
        });
    let clauses = Vec::from_iter(clauses);
    (!clauses.is_empty()).then(|| format!("Exceptions: {}.", clauses.join("; ")))
}

/// The shares are by value, or by units where nothing that is short has a price.
fn causes(overview: &Overview, headings: &[String]) -> Option<String> {
    let has_value = overview.shortfalls.iter().any(|row| row.lost_revenue > 0.0);
    let mut causes = IndexMap::<_, f64>::new();
    for (row, heading) in overview.shortfalls.iter().zip(headings) {
        *causes.entry(heading).or_default() += if has_value {
            row.lost_revenue
        } else {
            row.quantity
        };
    }
    causes.retain(|_, size| *size > 0.0);
    causes.sort_by(|_, a, _, b| b.total_cmp(a));
    let total: f64 = causes.values().sum();
    let parts = causes.iter().take(MOST_CAUSES);
    let parts = parts.map(|(heading, size)| format!("{} {heading}", share(size / total)));
    let others = (causes.len() > MOST_CAUSES).then(|| "the rest for other reasons".into());
    let parts: Vec<_> = parts.chain(others).collect();
    let whole = if has_value {
        "lost revenue"
    } else {
        "unserved units"
    };
    (total > 0.0).then(|| format!("Of the {whole}: {}.", parts.join("; ")))
}

fn first_steps(model: &Model, overview: &Overview) -> String {
    let of = |kinds: &'static [&str]| {
        overview
            .now
            .iter()
            .filter(|step| kinds.contains(&step.decision))
    };
    let is_change =
        |step: &&FirstStep| Kind::of_resources().any(|kind| kind.row().verb == step.decision);
    let changes = overview.now.iter().filter(is_change).map(|step| {
        format!(
            "{} {} of {}",
            step.decision,
            number(step.quantity),
            step.name
        )
    });
    let mut parts: Vec<String> = changes.collect();
    if parts.len() > 3 {
        parts = vec![format!(
            "change the number of {}",
            count(parts.len(), "resource")
        )];
    }
    if let orders @ 1.. = of(&["order"]).count() {
        let suppliers: HashSet<_> = of(&["order"])
            .filter_map(|step| step.supplier.as_ref())
            .collect();
        let places = (!suppliers.is_empty())
            .then(|| format!(" with {}", count(suppliers.len(), "supplier")));
        let cost = model.money(of(&["order", "charge"]).map(|step| step.cost).sum());
        parts.push(format!(
            "place {}{} for {cost}",
            count(orders, "order"),
            places.unwrap_or_default()
        ));
    }
    if let products @ 1.. = of(&["make"]).count() {
        parts.push(format!("start {}", count(products, "product")));
    }
    let when = model
        .period_name(0)
        .map_or("Now".into(), |name| format!("In {name}"));
    match parts.pop() {
        None if model.futures().len() > 1 => format!("{when}, nothing needs to be committed."),
        None => format!("{when}, there is nothing to order or start."),
        Some(last) if parts.is_empty() => format!("{when}, {last}."),
        Some(last) => format!("{when}, {}, and {last}.", parts.join(", ")),
    }
}
