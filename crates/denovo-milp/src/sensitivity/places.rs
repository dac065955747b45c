//! A program in which each of the user's limits is one bound, and no other bound stands in for it.

use std::collections::HashMap;

use denovo_model::{Decision, Limit, LimitKind, Linear, Measure, Model, MovableLimit};

use crate::Query;
use crate::formulation::{Audience, formulate};
use crate::program::{Added, Coefficients, Program, Role, Row, RowName};

/// The bound of a variable that a limit is.
#[derive(Clone, Copy)]
pub(super) struct LimitBound {
    pub(super) variable: usize,
    /// 0 for the lower bound and 1 for the upper. An equation has 1, and moves both.
    pub(super) side: usize,
    pub(super) is_equation: bool,
    /// How far the bound moves for each unit added to the limit.
    pub(super) factor: f64,
}

pub(super) struct Places {
    pub(super) program: Program,
    /// A limit on something that no plan has is missing.
    pub(super) of_limit: HashMap<Limit, LimitBound>,
    columns: HashMap<Measure, Vec<usize>>,
}

impl Places {
    pub(super) fn new(model: &Model, query: &Query) -> Self {
        let mut places = Self {
            program: formulate(model.system(), query, Audience::Solver),
            of_limit: HashMap::new(),
            columns: HashMap::new(),
        };
        places.restore_bounds(model);
        let (mut named, mut supplies) = (HashMap::new(), HashMap::new());
        for (position, row) in places.program.rows.iter().enumerate() {
            match row.name {
                RowName::Limit(limit) => named.insert(limit, position),
                RowName::Supply(t, source) => supplies.insert((t, source), position),
                _ => None,
            };
        }
        for movable in model.what_if().movable_limits(query.budget) {
            let (limit, value) = (movable.limit, movable.value);
            let place = match (limit.parts(), model.system().limited_source(limit)) {
                (None | Some((LimitKind::Rule | LimitKind::Capacity, ..)), _) => {
                    (named.get(&limit)).map(|&row| places.at_row(row, movable.loosening))
                }
                (Some((_, _, t)), Some(source)) => match supplies.get(&(t, source)) {
                    Some(&row) => Some(places.at_row(row, 1.0)),
                    None => places.at_new_row(Measure::Ordered(t, source), value),
                },
                (Some((LimitKind::Min, j, t)), _) => places.at_column(model.system().sold(t, j), 0),
                (Some((LimitKind::Max, j, t)), _) => places.at_column(model.system().sold(t, j), 1),
                (Some((LimitKind::BatchMax, j, t)), _) => {
                    places.at_new_row(Measure::Made(t, j), value)
                }
                (Some((LimitKind::StorageMax, item, t)), _) => {
                    places.at_column(Measure::Stock(t, item), 1)
                }
                _ => None,
            };
            places.of_limit.extend(place.map(|place| (limit, place)));
        }
        places
    }

    /// The formulation tightens bounds by the budget and the need. Those would take duals and cut ranges short.
    fn restore_bounds(&mut self, model: &Model) {
        for (position, column) in self.program.columns.iter_mut().enumerate() {
            let (measure, high) = match column.role {
                Role::Measure(measure @ Measure::Made(t, j)) => {
                    let high = match model.system() {
                        system if system.sells_what_it_makes(j) => {
                            system.terms(t, Decision::Sell(j)).max
                        }
                        system => system.is_never_made(j).then_some(0.0),
                    };
                    (measure, high.unwrap_or(f64::INFINITY))
                }
                Role::Measure(measure) => (measure, model.system().range(measure, None).1),
                Role::Owned(t, resource) => {
                    let owned = model.system().owned(t, resource);
                    (owned, model.system().range(owned, None).1)
                }
                Role::Stretch(at) => {
                    let breaks = &model.system().price_list(at.period, at.source).breaks;
                    let from = at
                        .tier
                        .checked_sub(1)
                        .map_or(0.0, |before| breaks[before].from);
                    let width = breaks
                        .get(at.tier)
                        .map_or(f64::INFINITY, |next| next.from - from);
                    (Measure::Ordered(at.period, at.source), width)
                }
                Role::Buy(at) => (
                    Measure::Ordered(at.period, at.source),
                    column.high * column.unit,
                ),
                _ => continue,
            };
            column.high = high / column.unit;
            self.columns.entry(measure).or_default().push(position);
        }
    }

    /// A function of what is made, sold and ordered, in the program's columns.
    pub(super) fn terms(&self, linear: &Linear) -> Coefficients {
        let terms = linear.terms.iter().flat_map(|&(measure, c)| {
            let columns = self.columns.get(&measure).into_iter().flatten();
            columns.map(move |&column| (column, c * self.program.columns[column].unit))
        });
        terms.collect()
    }

    fn at_column(&self, measure: Measure, side: usize) -> Option<LimitBound> {
        let &variable = self.columns.get(&measure)?.first()?;
        let factor = 1.0 / self.program.columns[variable].unit;
        Some(LimitBound {
            variable,
            side,
            is_equation: false,
            factor,
        })
    }

    fn at_row(&self, position: usize, sign: f64) -> LimitBound {
        let row = &self.program.rows[position];
        LimitBound {
            variable: self.program.columns.len() + position,
            side: 1,
            is_equation: row.is_equality,
            factor: sign * row.scale,
        }
    }

    fn at_new_row(&mut self, measure: Measure, most: f64) -> Option<LimitBound> {
        let row = scaled_row(self.terms(&Linear::of([(measure, 1.0)])), most)?;
        self.program.rows.push(row);
        Some(self.at_row(self.program.rows.len() - 1, 1.0))
    }
}

/// Whether a limit is one bound of the program and nothing else, so that its worth is a dual.
pub fn has_shadow_price(model: &Model, limit: &MovableLimit) -> bool {
    match limit.limit.parts() {
        _ if limit.has_side_effects => false,
        Some((LimitKind::Capacity, resource, t)) => {
            model.system().capacity(t, resource).overtime == 0.0
        }
        Some((kind, ..)) => !matches!(
            kind,
            LimitKind::StorageMin
                | LimitKind::Safety
                | LimitKind::BacklogMax
                | LimitKind::OwnedMin
                | LimitKind::OwnedMax
        ),
        None => true,
    }
}

/// `terms <= most` with a largest coefficient of 1, if there are any terms.
pub(super) fn scaled_row(mut terms: Coefficients, most: f64) -> Option<Row> {
    let scale = 1.0 / terms.iter().map(|(_, c)| c.abs()).reduce(f64::max)?;
    terms.iter_mut().for_each(|(_, c)| *c *= scale);
    Some(Row {
        scale,
        ..Row::at_most(RowName::Added(Added::Amount), terms, most * scale)
    })
}
