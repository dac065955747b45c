//! The model that each plan of a run belongs to: that of its scenario.

use denovo_model::{Invalid, Model, Spec};

use crate::Cell;

pub(crate) struct Owners {
    models: Vec<Model>,
    /// By plan: a position in `models`, or `None` if no row has the plan.
    positions: Vec<Option<usize>>,
}

impl Owners {
    pub(crate) fn new(spec: &Spec, cells: &[Cell], plans: usize) -> Result<Self, Invalid> {
        let mut owners = Self {
            models: Vec::new(),
            positions: vec![None; plans],
        };
        if plans == 0 {
            return Ok(owners);
        }
        let base = Model::new(spec.clone())?;
        for cells in cells.chunk_by(|a, b| a.scenario == b.scenario) {
            let ids = cells
                .iter()
                .flat_map(|cell| &cell.rows)
                .filter_map(|row| row.plan);
            for id in ids.filter(|&id| id < plans) {
                owners.positions[id] = Some(owners.models.len());
            }
            owners.models.push(base.scenario(&cells[0].scenario)?);
        }
        Ok(owners)
    }

    pub(crate) fn model_of(&self, plan: usize) -> Option<&Model> {
        (*self.positions.get(plan)?).map(|position| &self.models[position])
    }
}
