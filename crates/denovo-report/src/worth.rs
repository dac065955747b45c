//! Ranks limits by what loosening them would gain, and names them as the model does.

use denovo_model::format::number;
use denovo_model::{Model, Status};
use denovo_run::WorthRow;
use serde::Serialize;

/// Shadow prices have each their own unit, so they are compared over this share of the limit, or over one unit.
const USUAL_STEP: f64 = 0.01;

/// What loosening one limit by one step gains.
#[derive(Serialize)]
pub(crate) struct Gain {
    pub(crate) limit: String,
    pub(crate) value: f64,
    /// What is added to the limit.
    pub(crate) step: f64,
    /// The objective's change per unit added.
    pub(crate) worth: f64,
    /// The objective's change over the step.
    pub(crate) change: f64,
    pub(crate) is_proven: bool,
}

/// The limits that are worth something, the largest gain first.
pub(crate) fn ranked(model: &Model, rows: &[WorthRow]) -> Vec<Gain> {
    let mut gains: Vec<_> = rows.iter().filter_map(|row| gain(model, row)).collect();
    gains.sort_by(|a, b| b.change.abs().total_cmp(&a.change.abs()));
    gains
}

/// How many limits have no figure, or none that tells them from being worthless.
pub(crate) fn unknown(rows: &[WorthRow]) -> usize {
    let is_open = |row: &WorthRow| row.worth == Some(0.0) && row.status != Status::Optimal;
    let rows = rows.iter();
    rows.filter(|row| row.worth.is_none() || is_open(row))
        .count()
}

fn gain(model: &Model, row: &WorthRow) -> Option<Gain> {
    let worth = row.worth.filter(|&worth| worth != 0.0)?;
    let mut objectives = model.objectives().iter();
    let sign = objectives
        .find(|objective| objective.id == row.objective)?
        .sign;
    let step = row.step.unwrap_or_else(|| {
        let direction = (sign * worth).signum();
        // A shadow price holds only as far as the end of its range.
        let end = if direction > 0.0 { row.to } else { row.from };
        let room = end.map_or(f64::INFINITY, |end| (end - row.value).abs());
        direction * (USUAL_STEP * row.value.abs()).max(1.0).min(room)
    });
    // One more of a resource brings its upkeep with it, and so can do harm.
    let is_harmful = row.key.as_deref() == Some("count") && sign * worth < 0.0;
    ((worth * step).is_finite() && !is_harmful).then(|| Gain {
        limit: name(model, row),
        value: row.value,
        step,
        worth,
        change: worth * step,
        is_proven: row.status == Status::Optimal,
    })
}

fn name(model: &Model, row: &WorthRow) -> String {
    let id = row.id.as_deref().unwrap_or_default();
    let key = denovo_model::format::capitalised(row.key.as_deref().unwrap_or("limit"));
    let product = || Some(model.products().iter().find(|p| p.id == id)?.label());
    let material = || Some(model.materials().iter().find(|m| m.id == id)?.label());
    let resource = || Some(model.resources().iter().find(|r| r.id == id)?.label());
    let name = match row.kind.as_str() {
        "budget" => "Budget".into(),
        "constraint" => format!("Rule {id}"),
        "product" => format!("{key} of {}", product().unwrap_or(id)),
        "material" => format!("{key} of {}", material().unwrap_or(id)),
        "resource" => format!("{} of {}", key.replace('_', " "), resource().unwrap_or(id)),
        _ => {
            let mut sources = model.sources().iter();
            let offer = sources.position(|source| source.id.as_deref() == Some(id));
            format!(
                "{key} of {}",
                offer.map_or(id.into(), |offer| model.source_label(offer))
            )
        }
    };
    match &row.period {
        Some(period) => format!("{name} in {period}"),
        None => name,
    }
}

/// `+1,200` or `-3`.
pub(crate) fn signed(value: f64) -> String {
    format!("{}{}", if value > 0.0 { "+" } else { "" }, number(value))
}
