//! Along a sweep of budgets: what each further sum acquires, and what that earns in the first objective.

use denovo_model::format::number;
use denovo_model::{Model, Plan};
use denovo_tables::plan::capacity;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{
    Drawn, GRID, MAIN, MUTED, OTHER, TEXT, anchored, bold, brief, extent, fit, font, width,
};

use crate::frame::Frame;
use crate::legend::{Legend, Mark};
use crate::scenario::{ScenarioRun, is_same};
use crate::worth::signed;

const MOST_ROWS: usize = 11;
const LONGEST_LABEL: i32 = 520;
const TALLEST_ROW: i32 = 130;

/// The best plan at one budget.
struct Stage {
    budget: f64,
    value: f64,
    is_proven: bool,
    /// By resource.
    plant: Vec<Holding>,
}

/// What a plan does with one resource, over all periods.
#[derive(Clone, Copy, PartialEq)]
struct Holding {
    acquired: f64,
    released: f64,
    /// The sum over the periods, which tells an earlier purchase from a later one.
    owned: f64,
}

pub(super) fn has_steps(scenario: &ScenarioRun) -> bool {
    let is_designed = !scenario.model.resources().is_empty();
    is_designed
        && stages(scenario)
            .windows(2)
            .any(|pair| pair[0].plant != pair[1].plant)
}

fn stages(scenario: &ScenarioRun) -> Vec<Stage> {
    let plant = |plan: &Plan| {
        let capacity = capacity(&scenario.model, plan);
        let holding = |r: usize| Holding {
            acquired: capacity.total(r, "acquired"),
            released: capacity.total(r, "released"),
            owned: capacity.total(r, "owned"),
        };
        (0..scenario.model.resources().len()).map(holding).collect()
    };
    let stages = scenario.cells.iter().filter_map(|cell| {
        let point = scenario.points(cell).pop()?;
        Some(Stage {
            budget: cell.budget?,
            value: point.plan.values[0],
            is_proven: point.is_proven,
            plant: plant(point.plan),
        })
    });
    stages.collect()
}

/// The stages at which a row starts or ends. Steps that leave the plant as it is share a row.
fn telling(stages: &[Stage]) -> Vec<&Stage> {
    let is_within_a_run = |at: usize| {
        let around = stages.get(at.wrapping_sub(1)..at + 2);
        around.is_some_and(|three| three.iter().all(|stage| stage.plant == three[0].plant))
    };
    let kept: Vec<_> = (0..stages.len())
        .filter(|&at| !is_within_a_run(at))
        .collect();
    let (steps, rows) = (kept.len() - 1, (kept.len() - 1).min(MOST_ROWS));
    (0..=rows)
        .map(|row| &stages[kept[row * steps / rows]])
        .collect()
}

fn difference(model: &Model, before: &Stage, after: &Stage) -> Vec<String> {
    let pairs = model
        .resources()
        .iter()
        .zip(before.plant.iter().zip(&after.plant));
    let mut changes: Vec<_> = pairs
        .filter(|(_, (old, new))| {
            !is_same(old.owned, new.owned) || !is_same(old.acquired, new.acquired)
        })
        .collect();
    changes.sort_by(|(_, a), (_, b)| {
        (b.1.acquired - b.0.acquired).total_cmp(&(a.1.acquired - a.0.acquired))
    });
    let text = |(resource, (old, new)): (&denovo_model::Resource, (&Holding, &Holding))| {
        let name = resource.label();
        match (new.acquired - old.acquired, new.released - old.released) {
            (0.0, 0.0) if new.released > 0.0 => format!("{name} at other times"),
            (0.0, 0.0) if new.owned > old.owned => format!("{name} earlier"),
            (0.0, 0.0) => format!("{name} later"),
            (0.0, released) if released < 0.0 => {
                format!("{} more of {name} kept", number(-released))
            }
            (0.0, released) => format!("{} more of {name} released", number(released)),
            (acquired, _) => format!("{} {name}", signed(acquired)),
        }
    };
    changes.into_iter().map(text).collect()
}

pub(super) fn draw(root: &Frame, legend: &mut Legend, scenario: &ScenarioRun) -> Drawn {
    let plot = root.headings(
        "What each further sum buys, and what it earns",
        &scenario.subtitle(None),
    )?;
    let (all, objective) = (stages(scenario), &scenario.model.objectives()[0]);
    let stages = telling(&all);
    let steps = || stages.windows(2).map(|pair| (pair[0], pair[1]));
    let sums = |(before, after): (&Stage, &Stage)| {
        format!("{} to {}", brief(before.budget), brief(after.budget))
    };
    let left = steps()
        .map(|step| width(&sums(step), &font(TEXT)))
        .chain([width(&scenario.in_currency("Budget"), &bold(TEXT))])
        .max()
        .unwrap_or(0)
        + 50;
    let (across, down) = (
        plot.dim_in_pixel().0 as i32 - left - 30,
        plot.dim_in_pixel().1 as i32,
    );
    let height = ((down - 50) / steps().count() as i32).min(TALLEST_ROW);
    let largest = extent(steps().map(|(before, after)| (after.value - before.value).abs())).end;
    let write = |text: &str, style, (x, y): (i32, i32)| {
        let style = anchored(style, HPos::Left);
        plot.draw_text(&fit(text, &style, left + across - x), &style, (x, y))
    };
    write(&scenario.in_currency("Budget"), bold(TEXT), (10, 20))?;
    write(
        &format!(
            "Investment, and the change in {}",
            scenario.objective_name(0)
        ),
        bold(TEXT),
        (left, 20),
    )?;
    for ((before, after), top) in steps().zip((50..).step_by(height as usize)) {
        let (bought, gain) = (
            difference(&scenario.model, before, after),
            after.value - before.value,
        );
        let middle = top + height / 2;
        plot.draw(&PathElement::new(
            [(10, top), (left + across, top)],
            GRID.stroke_width(2),
        ))?;
        write(&sums((before, after)), font(TEXT), (10, middle))?;
        match bought.is_empty() {
            true => write(
                "The same plant",
                font(TEXT).color(&MUTED),
                (left, middle - 20),
            )?,
            false => write(&bought.join(", "), bold(28), (left, middle - 20))?,
        }
        let share = (objective.sign * gain / largest).max(0.0);
        let end = left
            + (f64::from((across - LONGEST_LABEL).clamp(100, across.max(200) / 2)) * share) as i32;
        let colour = if bought.is_empty() { OTHER } else { MAIN };
        plot.draw(&Rectangle::new(
            [(left, middle + 4), (end, middle + 34)],
            colour.filled(),
        ))?;
        let rate = gain / (after.budget - before.budget);
        let doubt = if before.is_proven && after.is_proven {
            ""
        } else {
            ", not proven"
        };
        let sign = if gain > 0.0 { "+" } else { "" };
        let label = format!(
            "{sign}{}, or {} per unit of budget{doubt}",
            brief(gain),
            brief(rate)
        );
        write(&label, font(26), (end + 12, middle + 19))?;
    }
    legend.entry(Mark::Swatch(MAIN), "With another plant");
    legend.entry(Mark::Swatch(OTHER), "With the same plant");
    legend.note(&format!("Each row compares the best plans in {} at two budgets. The sum also pays for materials and work.", objective.label()));
    Ok(())
}
