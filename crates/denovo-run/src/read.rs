//! Reads a run's tables through polars.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use denovo_model::{Plan, Purchase, Spec, Status};
use polars::prelude::DataFrame;

use crate::columns::{Fallible, each_batch, flags, floats, plan_ids, present, texts};
use crate::owners::Owners;
use crate::table::{objective_column, weight_column};
use crate::{Cell, Design, Error, Manifest, Proof, Row, Run, Table, WorthRow};

impl Run {
    /// Reads a run folder whole.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let manifest = Manifest::open(folder)?;
        if !manifest.finished && !folder.join(Table::Results.file_name()).exists() {
            return Err(Error::refused(
                folder,
                "this run has no tables yet; run its command again to finish it",
            ));
        }
        let mut run = Self::new(manifest);
        let mut reader = TableReader {
            model: &run.manifest.model,
            plans: Vec::new(),
            cells: Vec::new(),
            filled: 0,
        };
        let hash = &run.manifest.model_hash;
        each_batch(folder, Table::Production, hash, |frame| {
            reader.production(frame)
        })?;
        each_batch(folder, Table::Purchases, hash, |frame| {
            reader.purchases(frame)
        })?;
        each_batch(folder, Table::Ideals, hash, |frame| reader.ideals(frame))?;
        each_batch(folder, Table::Results, hash, |frame| reader.results(frame))?;
        if folder.join(Table::Worth.file_name()).exists() {
            each_batch(folder, Table::Worth, hash, |frame| {
                worth(frame, &mut run.worth)
            })?;
        }
        let TableReader {
            model,
            mut plans,
            cells,
            ..
        } = reader;
        let owners = Owners::new(model, &cells, plans.len()).map_err(|invalid| {
            Error::refused(
                folder,
                format!("the model in its run.json is damaged: {invalid}"),
            )
        })?;
        crate::decisions::restore(folder, hash, &owners, &mut plans)?;
        (run.plans, run.cells) = (plans.into_iter().map(Arc::new).collect(), cells);
        if run.is_consistent() {
            Ok(run)
        } else {
            Err(Error::mismatched(folder))
        }
    }
}

fn worth(frame: &DataFrame, rows: &mut Vec<WorthRow>) -> Fallible<()> {
    let (scenarios, objectives) = (texts(frame, "scenario")?, texts(frame, "objective")?);
    let (kinds, ids, keys) = (
        texts(frame, "kind")?,
        texts(frame, "id")?,
        texts(frame, "key")?,
    );
    let (periods, statuses) = (texts(frame, "period")?, texts(frame, "status")?);
    let (budgets, values) = (floats(frame, "budget")?, floats(frame, "value")?);
    let (steps, worths) = (floats(frame, "step")?, floats(frame, "worth")?);
    let (from, to) = (floats(frame, "from")?, floats(frame, "to")?);
    // Older folders lack the bounds.
    let [least, most] = ["at_least", "at_most"].map(|name| floats(frame, name).unwrap_or_default());
    for line in 0..frame.height() {
        let status = present(statuses[line].and_then(Status::named))?;
        let (objective, kind) = (present(objectives[line])?, present(kinds[line])?);
        rows.push(WorthRow {
            scenario: present(scenarios[line])?.into(),
            budget: budgets[line],
            id: ids[line].map(Into::into),
            key: keys[line].map(Into::into),
            period: periods[line].map(Into::into),
            step: steps[line],
            worth: worths[line],
            from: from[line],
            to: to[line],
            at_least: least.get(line).copied().flatten(),
            at_most: most.get(line).copied().flatten(),
            ..WorthRow::new(objective, kind, present(values[line])?, status)
        });
    }
    Ok(())
}

struct TableReader<'a> {
    model: &'a Spec,
    plans: Vec<Plan>,
    cells: Vec<Cell>,
    /// The cell that results are going to.
    filled: usize,
}

impl TableReader<'_> {
    fn production(&mut self, frame: &DataFrame) -> Fallible<()> {
        let (products, quantities) = (texts(frame, "product")?, floats(frame, "quantity")?);
        for (line, id) in plan_ids(frame)?.into_iter().enumerate() {
            if id == Some(self.plans.len()) {
                self.plans.push(Plan::default());
            }
            let made = &mut present(self.plans.get_mut(present(id)?))?.quantities;
            present(
                self.model
                    .products
                    .get(made.len())
                    .filter(|next| products[line] == Some(&next.id)),
            )?;
            made.push(present(quantities[line])?);
        }
        Ok(())
    }

    fn purchases(&mut self, frame: &DataFrame) -> Fallible<()> {
        let materials = texts(frame, "material")?;
        let (used, bought, cost) = (
            floats(frame, "used")?,
            floats(frame, "bought")?,
            floats(frame, "cost")?,
        );
        for (line, id) in plan_ids(frame)?.into_iter().enumerate() {
            let list = &mut present(self.plans.get_mut(present(id)?))?.purchases;
            present(
                self.model
                    .materials
                    .get(list.len())
                    .filter(|next| materials[line] == Some(&next.id)),
            )?;
            list.push(Purchase::new(
                present(used[line])?,
                present(bought[line])?,
                present(cost[line])?,
            ));
        }
        Ok(())
    }

    fn ideals(&mut self, frame: &DataFrame) -> Fallible<()> {
        let (budgets, proven) = (floats(frame, "budget")?, flags(frame, "proven")?);
        let (ideal, nadir) = (floats(frame, "ideal")?, floats(frame, "nadir")?);
        // Older folders lack these.
        let scales = floats(frame, "scale").unwrap_or_default();
        let nadirs_proven = flags(frame, "nadir_proven").unwrap_or_default();
        let is_pair = self.model.objectives.len() <= 2;
        for (line, scenario) in texts(frame, "scenario")?.into_iter().enumerate() {
            let (scenario, budget) = (present(scenario)?, budgets[line]);
            if !self
                .cells
                .last()
                .is_some_and(|cell| cell.scenario == scenario && cell.budget == budget)
            {
                self.cells.push(Cell {
                    scenario: scenario.into(),
                    budget,
                    is_proven: proven[line],
                    is_nadir_proven: *nadirs_proven
                        .get(line)
                        .unwrap_or(&(proven[line] && is_pair)),
                    ..Cell::default()
                });
            }
            let cell = present(self.cells.last_mut())?;
            cell.ideal.extend(ideal[line]);
            cell.nadir.extend(nadir[line]);
            cell.scales.extend(scales.get(line).copied().flatten());
        }
        Ok(())
    }

    fn results(&mut self, frame: &DataFrame) -> Fallible<()> {
        let per_objective = |name: fn(&str) -> String| -> Fallible<Vec<_>> {
            self.model
                .objectives
                .iter()
                .map(|goal| floats(frame, &name(&goal.id)))
                .collect()
        };
        let (weights, values) = (
            per_objective(weight_column)?,
            per_objective(objective_column)?,
        );
        let (scenarios, statuses) = (texts(frame, "scenario")?, texts(frame, "status")?);
        let (proofs, reasons, pareto) = (
            texts(frame, "proof")?,
            texts(frame, "reason")?,
            flags(frame, "pareto")?,
        );
        let (budgets, gaps, spends) = (
            floats(frame, "budget")?,
            floats(frame, "gap")?,
            floats(frame, "spend")?,
        );
        let (metaoptimal, ratios) = (
            floats(frame, "metaoptimal_budget")?,
            floats(frame, "ratio")?,
        );
        let attainments = floats(frame, "attainment")?;
        // Earlier releases checked no proof, and have no such column.
        let checked = flags(frame, "checked").unwrap_or_else(|_| vec![false; frame.height()]);
        let scores = floats(frame, "score").unwrap_or_default();
        let mut shared_reasons: HashMap<&str, Arc<str>> = HashMap::new();
        for (line, id) in plan_ids(frame)?.into_iter().enumerate() {
            let is_home = |cell: &Cell| {
                scenarios[line] == Some(&cell.scenario) && budgets[line] == cell.budget
            };
            self.filled += present(self.cells[self.filled..].iter().position(is_home))?;
            if let Some(id) = id {
                let plan = present(self.plans.get_mut(id))?;
                if plan.values.is_empty() {
                    plan.spend = present(spends[line])?;
                    plan.values = present(values.iter().map(|column| column[line]).collect())?;
                }
            }
            let cell = &mut self.cells[self.filled];
            cell.design = Design {
                metaoptimal_budget: metaoptimal[line],
                ratio: ratios[line],
                attainment: attainments[line],
            };
            cell.rows.push(Row {
                weights: weights.iter().map(|column| column[line]).collect(),
                status: present(statuses[line].and_then(Status::named))?,
                gap: gaps[line],
                score: scores.get(line).copied().flatten(),
                plan: id,
                proof: proofs[line].and_then(Proof::named),
                checked: checked[line],
                pareto: pareto[line],
                reason: reasons[line].map(|text| {
                    Arc::clone(shared_reasons.entry(text).or_insert_with(|| text.into()))
                }),
            });
        }
        Ok(())
    }
}
