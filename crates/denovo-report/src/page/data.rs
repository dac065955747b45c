//! A run in the compact form that the page reads. Neighbouring rows mostly share a plan, so rows are run-length coded.

use std::collections::HashMap;

use denovo_model::{Change, Limit, Plan, Status, tolerance};
use denovo_run::{Cell, Manifest, Row, Run};
use denovo_tables::read_back::Kind;
use indexmap::{IndexMap, IndexSet};
use serde_json::{Value, json};

use super::edges::edges;
use super::fronts::Fronts;
use super::limits::{binding, worth};
use super::overview::at_budget;
use super::plans::Plans;
use crate::findings::Rated;
use crate::scenario::{ScenarioRun, caveats};

#[derive(serde::Serialize)]
pub(super) struct Page<'a> {
    about: Value,
    tables: Value,
    /// Lists of weight vectors, for cells that do not hold the whole grid.
    weight_lists: Vec<Vec<&'a [f64]>>,
    scenarios: Vec<ScenarioData<'a>>,
    /// Sentences that rows refer to by position.
    texts: IndexSet<String>,
}

#[derive(serde::Serialize)]
struct ScenarioData<'a> {
    id: &'a str,
    changes: String,
    futures: Vec<Value>,
    /// The position of the cell to show first.
    focus: usize,
    mixable: bool,
    limits: Vec<Value>,
    cells: Vec<CellData<'a>>,
    plans: Plans<'a>,
}

#[derive(serde::Serialize)]
struct CellData<'a> {
    budget: Option<f64>,
    ideal: Vec<f64>,
    nadir: &'a [f64],
    scales: Vec<f64>,
    proven: bool,
    weight_list: Option<usize>,
    /// Those of the rows, and then one for each rated plan that no row has.
    outcomes: Vec<RowResult<'a>>,
    /// In turn a number of rows, and the position of their outcome.
    runs: Vec<usize>,
    fronts: Value,
    worth: Value,
    choices: Option<Value>,
    edges: Vec<Value>,
}

#[derive(serde::Serialize)]
struct RowResult<'a> {
    plan: Option<usize>,
    status: Status,
    gap: Option<f64>,
    reason: Option<&'a str>,
    pareto: bool,
    /// Positions in the scenario's limits.
    binds: Vec<usize>,
    overview: Option<Value>,
}

impl<'a> Page<'a> {
    pub(super) fn new(run: &'a Run, scenarios: &'a [ScenarioRun<'a>]) -> Self {
        let mut page = Self {
            about: about(run, scenarios),
            tables: super::tables::declared(),
            weight_lists: Vec::new(),
            scenarios: Vec::new(),
            texts: IndexSet::new(),
        };
        for scenario in scenarios {
            let (mut limits, mut fronts) = (IndexMap::new(), Fronts::new(scenario));
            let cells = scenario
                .cells
                .iter()
                .map(|cell| page.cell(scenario, cell, fronts.next(cell), &mut limits))
                .collect();
            page.scenarios.push(ScenarioData {
                id: scenario.id,
                changes: run.manifest.model.changes_of(scenario.id),
                futures: (scenario.model.futures().iter())
                    .map(|future| json!({"id": future.id, "chance": future.chance, "changes": Change::summary(&future.changes)}))
                    .collect(),
                focus: scenario.position(scenario.focus),
                mixable: scenario.is_mixable,
                limits: limits
                    .into_iter()
                    .map(|(limit, bound)| binding(&scenario.model, limit, bound))
                    .collect(),
                cells,
                plans: Plans(scenario),
            });
        }
        page
    }

    fn cell(
        &mut self,
        scenario: &ScenarioRun<'a>,
        cell: &'a Cell,
        fronts: Value,
        limits: &mut IndexMap<Limit, f64>,
    ) -> CellData<'a> {
        let best = scenario.best(cell);
        let key = |row: &Row| (row.plan, row.status, row.gap.map(f64::to_bits));
        let (mut positions, mut outcomes, mut runs) = (HashMap::new(), Vec::new(), Vec::new());
        let (model, mut corners) = (&scenario.model, IndexMap::new());
        let mut outcome = |plan: Option<(usize, &Plan)>, status: Status| {
            let usage = plan
                .iter()
                .flat_map(|(_, plan)| model.usage(plan, cell.budget));
            let binds = usage.filter(|usage| usage.binds);
            RowResult {
                plan: plan.map(|(id, _)| id),
                status,
                gap: None,
                reason: None,
                pareto: true,
                binds: binds
                    .map(|usage| limits.insert_full(usage.limit, usage.bound).0)
                    .collect(),
                overview: plan
                    .map(|(_, plan)| at_budget(model, plan, cell.budget, &best, &mut self.texts)),
            }
        };
        for alike in cell.rows.chunk_by(|a, b| key(a) == key(b)) {
            let row = &alike[0];
            let position = *positions.entry(key(row)).or_insert_with(|| {
                let plan = row.plan.map(|id| (id, &*scenario.run.plans[id]));
                corners.extend(plan.map(|(id, plan)| (id, (outcomes.len(), plan))));
                let (gap, reason, pareto) = (row.gap, row.reason.as_deref(), row.pareto);
                outcomes.push(RowResult {
                    gap,
                    reason,
                    pareto,
                    ..outcome(plan, row.status)
                });
                outcomes.len() - 1
            });
            runs.extend([alike.len(), position]);
        }
        let found = scenario.found;
        let choices = found.choices.get(&scenario.position(cell));
        let mut position_of = |corners: &mut IndexMap<_, _>, rated: &'a Rated| {
            let added = || {
                outcomes.push(outcome(Some((rated.id, &rated.plan)), rated.status));
                (outcomes.len() - 1, &*rated.plan)
            };
            corners.entry(rated.id).or_insert_with(added).0
        };
        let choices = choices.map(|choices| {
            let winners = choices.winners.iter().map(|rated| sent(rated, position_of(&mut corners, rated), rated.is_share_proven));
            let winners = Value::from_iter(winners);
            // The safest plan is no corner, unless it wins somewhere.
            let safest = sent(&choices.safest, position_of(&mut corners.clone(), &choices.safest), choices.is_safest_proven);
            json!({"winners": winners, "safest": safest, "complete": choices.is_complete, "scales": choices.scales})
        });
        let weights: Vec<&[f64]> = cell
            .rows
            .iter()
            .filter_map(|row| row.weights.as_deref())
            .collect();
        let is_whole_grid = scenario.run.manifest.settings["weight_steps"].is_u64()
            && scenario.run.manifest.shard.is_none();
        let weight_list = (!weights.is_empty() && !is_whole_grid).then(|| {
            if self.weight_lists.last() != Some(&weights) {
                self.weight_lists.push(weights);
            }
            self.weight_lists.len() - 1
        });
        let Cell {
            budget,
            nadir,
            is_proven,
            ..
        } = cell;
        CellData {
            budget: *budget,
            ideal: best,
            nadir,
            scales: scenario.scales(cell),
            proven: *is_proven,
            weight_list,
            outcomes,
            runs,
            fronts,
            choices,
            edges: edges(
                scenario,
                &Vec::from_iter(corners.into_values()),
                cell.budget,
            ),
            worth: worth(&scenario.model, scenario.worth(cell)),
        }
    }
}

/// `outcome` is the position of its outcome.
fn sent(rated: &Rated, outcome: usize, is_proven: bool) -> Value {
    let mean = |k: usize| {
        rated.corners.iter().map(|corner| corner[k]).sum::<f64>() / rated.corners.len() as f64
    };
    let weights = rated
        .corners
        .first()
        .map(|first| Vec::from_iter((0..first.len()).map(mean)));
    json!({"outcome": outcome, "share": rated.share, "proven": is_proven, "rates": rated.rates, "weights": weights, "regret": rated.regret})
}

fn about(run: &Run, scenarios: &[ScenarioRun]) -> Value {
    let (manifest, spec) = (&run.manifest, &run.manifest.model);
    let objectives = scenarios
        .iter()
        .take(1)
        .flat_map(|scenario| scenario.model.objectives());
    let objectives = objectives.map(
        |goal| json!({"id": goal.id, "name": goal.label(), "sign": goal.sign, "unit": goal.unit, "money": goal.is_money, "tail": goal.tail}),
    );
    let materials = spec
        .materials
        .iter()
        .map(|m| json!({"id": m.id, "name": m.label(), "unit": m.unit}));
    let suppliers = scenarios
        .iter()
        .take(1)
        .flat_map(|scenario| scenario.model.suppliers());
    let suppliers = suppliers.map(|s| json!({"id": s.id, "name": s.label()}));
    let Manifest {
        program_version,
        solver_version,
        model_hash,
        ..
    } = manifest;
    json!({
        "name": spec.name,
        "currency": spec.currency,
        "method": run.method,
        "rows": run.row_count(),
        "stored_plans": run.plans.len(),
        "is_one_plan": run.method == crate::ONE_PLAN,
        "steps": manifest.settings["weight_steps"],
        "front": manifest.front,
        "caveats": caveats(run, &run.cells),
        "same_value": tolerance::SAME_IN_A_REPORT,
        "periods": spec.periods,
        "suppliers": suppliers.collect::<Value>(),
        "warnings": manifest.warnings,
        "assumptions": spec.assumptions,
        "source": format!("denovo {program_version}, {solver_version}, model {model_hash:.12}"),
        "objectives": objectives.collect::<Value>(),
        "products": spec.products.iter().map(|p| json!({"id": p.id, "name": p.label(), "lead_time": p.batch.and_then(|batch| batch.lead_time)})).collect::<Vec<_>>(),
        "materials": materials.collect::<Value>(),
        "resources": spec.resources.iter().map(|r| json!({"id": r.id, "name": r.label(), "unit": r.unit})).collect::<Value>(),
        "expressions": spec.objectives.iter().map(|goal| json!([goal.maximize, goal.minimize]).to_string()).collect::<Value>(),
        "changes": Kind::of_resources().map(|kind| kind.row().stored_in.1).collect::<Value>(),
        "has_backlog": spec.products.iter().any(|p| p.backlog.is_some()),
    })
}
