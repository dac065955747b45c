//! Guesses how large each column gets, and what each row's unit is worth. They set the steps, and no bound rests on them.

use denovo_model::{LimitKind, Measure};

use super::network::{Copied, Lane, Network};
use crate::program::{Added, Program, Role, Row, RowName};

/// The scale of a price: of a balance by what is in it, of an item by its sale, and of a switch by what it serves.
const OF_BALANCE: f64 = 1.2;
const OF_SALE: f64 = 0.5;
const OF_SWITCH: f64 = 0.03;
/// The size of what serves no sale, as a share of what does.
const LEFT_OVER: f64 = 0.2;
/// The size of a column, as a share of what would make up for the rest of its row.
const MACHINES: f64 = 0.075;
const OVERTIME: f64 = 0.06;
const OTHER: f64 = 0.1;
/// The same for overtime with a limit, as a share of that.
const LIMITED_OVERTIME: f64 = 0.6;

/// The share of a worth or a size that goes to what seldom binds.
const MINOR: f64 = 0.3;

pub(super) struct Scales {
    /// By column: its size, apart from its lane.
    pub(super) sizes: Vec<f64>,
    /// By column: the sum of the needs in its lane.
    pub(super) served: Vec<f64>,
    /// By column: what a unit of it is worth, in units of the score.
    pub(super) worths: Vec<f64>,
    /// By row.
    pub(super) prices: Vec<f64>,
    /// By family: what a unit costs to get, and the scale of its price.
    pub(super) costs: Vec<f64>,
    pub(super) values: Vec<f64>,
}

fn limits_overtime(program: &Program, row: &Row) -> bool {
    let is_overtime = |term: &(usize, f64)| {
        matches!(
            program.columns[term.0].role,
            Role::Measure(Measure::Overtime(..))
        )
    };
    let is_capacity = matches!(row.name, RowName::Limit(limit) if matches!(limit.parts(), Some((LimitKind::Capacity, ..))));
    is_capacity && row.terms.len() <= 2 && row.terms.iter().any(is_overtime)
}

impl Scales {
    pub(super) fn new(program: &Program, network: &Network, switches: &[Option<usize>]) -> Self {
        let (sizes, served) = sizes(program, network);
        let families = network
            .nodes
            .iter()
            .map(|node| node.family + 1)
            .max()
            .unwrap_or(0);
        let mut scales = Self {
            sizes,
            served,
            worths: vec![0.0; program.columns.len()],
            prices: vec![0.0; program.rows.len()],
            costs: vec![0.0; families],
            values: vec![0.0; families],
        };
        scales.weigh_by_score(program);
        scales.value_items(program, network, switches);
        for (position, row) in program.rows.iter().enumerate() {
            // The row before it is that of normal time, whose hours are worth as much.
            if position > 0 && limits_overtime(program, row) {
                scales.prices[position] = scales.prices[position - 1];
            }
            if scales.prices[position] == 0.0 {
                scales.prices[position] = scales.mean_worth(row)
                    * match row.name {
                        RowName::Cover(..) => OF_BALANCE,
                        RowName::OneTier(..) => MINOR / 2.0,
                        _ => MINOR,
                    };
            }
        }
        scales
    }

    pub(super) fn whole_size(&self, column: usize) -> f64 {
        self.sizes[column] + self.served[column]
    }

    /// What the columns of a row are worth, for each unit that they put into it.
    fn mean_worth(&self, row: &Row) -> f64 {
        let sum = |weight: &dyn Fn(usize, f64) -> f64| -> f64 {
            row.terms
                .iter()
                .map(|&(column, c)| weight(column, c) * self.whole_size(column))
                .sum()
        };
        let mean = sum(&|column, _| self.worths[column]) / sum(&|_, c| c.abs());
        if mean.is_finite() { mean } else { 0.0 }
    }

    /// Gives each column the worth that it has in the score, the floors and the budget.
    fn weigh_by_score(&mut self, program: &Program) {
        (program.objective.iter()).for_each(|&(column, c)| self.worths[column] = c.abs());
        let least_in = |row: &Row| {
            row.terms
                .iter()
                .map(|term| term.0)
                .find(|&column| matches!(program.columns[column].role, Role::Least(_)))
        };
        let money = || {
            program
                .rows
                .iter()
                .enumerate()
                .filter(|(_, row)| row.ties_all_products())
        };
        let rows_of_least =
            Vec::from_iter(money().filter_map(|(position, row)| Some((position, least_in(row)?))));
        for &(position, least) in &rows_of_least {
            let rivals = rows_of_least
                .iter()
                .filter(|other| other.1 == least)
                .count();
            self.prices[position] = self.worths[least] / rivals as f64;
        }
        let spread = |scales: &mut Self, position: usize, share: f64| {
            for &(column, c) in &program.rows[position].terms {
                scales.worths[column] += share * scales.prices[position] * c.abs();
            }
        };
        rows_of_least
            .iter()
            .for_each(|&(position, _)| spread(self, position, 1.0));
        let whole = (0..self.worths.len())
            .map(|column| self.worths[column] * self.whole_size(column))
            .sum::<f64>();
        let limits = Vec::from_iter(money().filter(|(_, row)| least_in(row).is_none()));
        for &(position, row) in &limits {
            // A limit on what the score does not count is worth a share of the whole score.
            let size: f64 = row
                .terms
                .iter()
                .map(|&(column, c)| c.abs() * self.whole_size(column))
                .sum();
            let own = self.mean_worth(row);
            let by_size = whole / limits.len() as f64 / size.max(f64::MIN_POSITIVE);
            self.prices[position] = MINOR * if own > 0.0 { own } else { by_size };
        }
        limits
            .iter()
            .for_each(|&(position, _)| spread(self, position, MINOR));
    }

    /// Works up from the materials to what each item costs, and lets the columns that move it be worth as much.
    fn value_items(&mut self, program: &Program, network: &Network, switches: &[Option<usize>]) {
        let family = |node: usize| network.nodes[node].family;
        for lanes in network
            .lanes
            .chunk_by(|one, other| family(one.node) == family(other.node))
            .rev()
        {
            let (mut prices, mut overhead, mut keeping) = (Vec::new(), f64::INFINITY, 0.0);
            for lane in lanes {
                let own = self.worths[lane.column];
                match program.columns[lane.column].role {
                    Role::Factor => {}
                    Role::Measure(Measure::Stock(..)) => keeping += own,
                    Role::Measure(Measure::Adjusted(..)) => {}
                    _ => {
                        let inputs = lane
                            .inputs
                            .iter()
                            .map(|(node, amount, _)| amount * self.costs[family(*node)]);
                        prices.push(own + inputs.sum::<f64>());
                        let fixed = switches[lane.column].map_or(0.0, |switch| self.worths[switch]);
                        overhead = overhead.min(fixed / self.served[lane.column]);
                    }
                }
            }
            let own = family(lanes[0].node);
            self.costs[own] = prices.iter().sum::<f64>() / prices.len().max(1) as f64;
            self.values[own] = self.costs[own].max(
                keeping
                    + if overhead.is_finite() {
                        2.0 * overhead
                    } else {
                        0.0
                    },
            );
        }
        for peg in &network.pegs {
            let value = &mut self.values[family(peg.node)];
            if matches!(
                program.columns[peg.column].role,
                Role::Measure(Measure::Sold(..))
            ) {
                *value = value.max(OF_SALE * self.worths[peg.column]);
            }
        }
        // What seems to be worth nothing still needs a step.
        let flow = |lane: &Lane| self.values[family(lane.node)] * self.served[lane.column];
        let mean_flow =
            network.lanes.iter().map(flow).sum::<f64>() / network.lanes.len().max(1) as f64;
        for lane in &network.lanes {
            if self.values[family(lane.node)] == 0.0 {
                self.values[family(lane.node)] =
                    0.01 * mean_flow.max(f64::MIN_POSITIVE) / self.served[lane.column];
            }
        }
        for node in &network.nodes {
            let Some(row) = node.row else { continue };
            self.prices[row] = MINOR / 2.0 * self.values[node.family];
        }
        for lane in network.lanes.iter().filter(|lane| lane.beside.is_none()) {
            let value = self.values[family(lane.node)];
            self.worths[lane.column] = self.worths[lane.column].max(value);
            if let Some(switch) = switches[lane.column] {
                self.worths[switch] += OF_SWITCH * value * self.served[lane.column];
            }
        }
        network
            .copies
            .iter()
            .for_each(|copied| self.worths[copied.column] = 0.0);
        for &Copied { copy, column, row } in &network.copies {
            self.prices[row] = MINOR * self.worths[copy];
            self.worths[column] += self.worths[copy];
        }
    }
}

/// By column: its own size, and the sum of the needs in its lane.
fn sizes(program: &Program, network: &Network) -> (Vec<f64>, Vec<f64>) {
    let mut served = vec![0.0; program.columns.len()];
    let range = |column: usize| program.columns[column].high - program.columns[column].low;
    let is_known = |column: usize| match program.columns[column].role {
        Role::Owned(..) => false,
        Role::Measure(Measure::Sold(..)) => range(column).is_finite(),
        _ => range(column) <= 1.0,
    };
    let mut sizes = Vec::from_iter(
        (0..served.len()).map(|column| is_known(column).then(|| range(column).max(0.0))),
    );
    for peg in &network.pegs {
        sizes[peg.column] = Some(program.columns[peg.column].high);
    }
    for lane in &network.lanes {
        served[lane.column] = network.served(lane);
        sizes[lane.column] = Some((LEFT_OVER * served[lane.column]).min(range(lane.column)));
    }
    for &Copied { copy, column, .. } in &network.copies {
        let size = (served[copy]).min(range(column));
        sizes[column] = Some(sizes[column].map_or(size, |known| known.max(size)));
    }
    for row in program
        .rows
        .iter()
        .filter(|row| matches!(row.name, RowName::TierFrom(_) | RowName::BatchMin(..)))
    {
        if let [first, second] = row.terms[..] {
            let (quantity, least) = if first.1 < 0.0 {
                (first.0, second.1)
            } else {
                (second.0, first.1)
            };
            sizes[quantity] = sizes[quantity].map(|size| size.max(least));
        }
    }
    for &Copied { copy, column, .. } in &network.copies {
        sizes[copy] = sizes[column].map(|size| MINOR * size);
    }
    // Any other is as large as it must be to make up for the rest of a row.
    for _ in 0..3 {
        let mut found = vec![f64::INFINITY; sizes.len()];
        for row in program.rows.iter().filter(|row| !row.ties_all_products()) {
            let known = row
                .terms
                .iter()
                .filter_map(|&(column, c)| Some(c.abs() * (sizes[column]? + served[column])));
            let known: f64 = known.sum();
            for &(column, c) in row
                .terms
                .iter()
                .filter(|term| sizes[term.0].is_none() && known > 0.0)
            {
                found[column] = found[column].min(known / c.abs());
            }
        }
        for (column, size) in sizes
            .iter_mut()
            .enumerate()
            .filter(|(column, _)| found[*column].is_finite())
        {
            let share = match program.columns[column].role {
                Role::Owned(..) => MACHINES,
                Role::Measure(Measure::Overtime(..)) => OVERTIME,
                Role::Measure(Measure::Adjusted(kind, ..)) if kind.is_of_resources() => 1.0,
                _ => OTHER,
            };
            *size = Some((share * found[column]).min(range(column)));
        }
    }
    for (size, column) in sizes.iter_mut().zip(&program.columns) {
        if matches!(column.role, Role::Measure(Measure::Overtime(..))) && column.high.is_finite() {
            *size = Some(LIMITED_OVERTIME * column.high);
        }
    }
    // A resource has one size in all periods, since what is owned stays.
    let resource = |column: usize| match program.columns[column].role {
        Role::Owned(_, resource) => Some(resource),
        Role::Measure(Measure::Adjusted(kind, _, resource)) if kind.is_of_resources() => {
            Some(resource)
        }
        _ => None,
    };
    let mut largest = std::collections::HashMap::<usize, f64>::new();
    for (column, size) in program.columns.iter().zip(&sizes) {
        if let Role::Owned(_, resource) = column.role {
            let known = largest.entry(resource).or_default();
            *known = known.max(size.unwrap_or(0.0));
        }
    }
    for (column, size) in sizes.iter_mut().enumerate() {
        *size = resource(column)
            .map(|resource| largest[&resource])
            .or(*size);
    }
    let whole = |row: &Row| {
        row.terms
            .iter()
            .map(|&(column, c)| c.abs() * sizes[column].unwrap_or(0.0))
            .sum::<f64>()
    };
    let of_least = program
        .rows
        .iter()
        .filter(|row| row.name == RowName::Added(Added::Least))
        .map(whole)
        .fold(1.0, f64::max);
    let size = |(column, size): (usize, &Option<f64>)| match program.columns[column].role {
        Role::Least(_) => MINOR * of_least,
        _ => size.unwrap_or(range(column).clamp(0.0, 1.0)),
    };
    (sizes.iter().enumerate().map(size).collect(), served)
}
