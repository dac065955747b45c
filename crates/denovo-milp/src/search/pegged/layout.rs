//! The pegged relaxation, laid out for its solver.

use std::ops::Range;

use denovo_model::{Kind, Measure};

use super::network::{Lane, Network, Peg, WIDTH};
use super::scales::Scales;
use crate::program::{Added, Program, Role, Row, RowName};

/// A column's step counts at least this share of its worth, even if it is in no dear row.
const LEAST_WEIGHT: f64 = 0.1;
/// A step keeps a column within this multiple of its size. The bound does not.
const REACH: f64 = 60.0;

/// The shares of a lane, or the needs of a node, that are worked on at once.
pub(super) type Chunk = [f32; WIDTH];

/// A column, with its lane if it has one.
#[derive(Clone, Default)]
pub(super) struct Member {
    pub(super) column: u32,
    /// Its entries in rows. Those up to `own` hold its lane too, and those from `pegged` on are in the rows of needs.
    pub(super) entries: Range<u32>,
    pub(super) own: u32,
    pub(super) pegged: u32,
    pub(super) step: f64,
    /// The most that a step lets it be for each unit of its switch.
    pub(super) reach: f64,
    /// The chunks of its shares, of its node and of the node beside it.
    pub(super) shares: Range<u32>,
    pub(super) node: u32,
    pub(super) beside: Option<u32>,
    pub(super) inputs: Range<u32>,
    pub(super) share_step: f32,
}

/// A switch with all that it lets through, or a column that has none. The switch is the first member.
#[derive(Clone)]
pub(super) struct Group {
    pub(super) members: Range<u32>,
    pub(super) is_switched: bool,
}

/// Maximises `gains` over the columns and their lanes, within `rows` and the balance of each need.
pub(super) struct Layout {
    /// Its columns say what each member stands for, and how large it may be.
    pub(super) program: Program,
    pub(super) scales: Scales,
    pub(super) switches: Vec<Option<usize>>,
    /// By column.
    pub(super) gains: Vec<f64>,
    /// The members whose range may be far beyond their size, each before those that supply what it takes.
    pub(super) wide: Vec<usize>,
    pub(super) groups: Vec<Group>,
    pub(super) members: Vec<Member>,
    pub(super) entries: Vec<(u32, f64)>,
    /// An amount, and the first chunk of `places` that says where each share takes it.
    pub(super) inputs: Vec<(f64, u32)>,
    pub(super) places: Vec<[u32; WIDTH]>,
    pub(super) needs: Vec<Chunk>,
    pub(super) need_steps: Vec<Chunk>,
    pub(super) first_prices: Vec<Chunk>,
    pub(super) rows: Vec<Limit>,
    pub(super) share_count: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub(super) bound: f64,
    /// Of its price: 0, or minus infinity for an equation.
    pub(super) lowest: f64,
    pub(super) step: f64,
}

impl Layout {
    pub(super) fn new(mut program: Program, network: &Network) -> Self {
        let mut switches = vec![None; program.columns.len()];
        (program.links.iter().rev()).for_each(|link| switches[link.quantity] = Some(link.switch));
        network
            .copies
            .iter()
            .for_each(|copied| switches[copied.copy] = switches[copied.column]);
        let gains = program.gains();
        limit_totals(&mut program, network, &switches, &gains);
        let scales = Scales::new(&program, network, &switches);
        let limit = |row: &Row| Limit {
            bound: row.bound,
            lowest: if row.is_equality {
                f64::NEG_INFINITY
            } else {
                0.0
            },
            step: 0.0,
        };
        let needs = network.needs.as_chunks().0.to_vec();
        let mut layout = Self {
            rows: program.rows.iter().map(limit).collect(),
            wide: Vec::new(),
            program,
            scales,
            switches,
            gains,
            groups: Vec::new(),
            members: Vec::new(),
            entries: Vec::new(),
            inputs: Vec::new(),
            places: Vec::new(),
            need_steps: vec![Chunk::default(); needs.len()],
            first_prices: vec![Chunk::default(); needs.len()],
            needs,
            share_count: 0,
        };
        layout.lay_out(network);
        layout.set_row_steps(network);
        layout.list_wide(network);
        layout
    }

    /// Lists the members group by group. Until `set_row_steps`, a row's step is the size of all that is in it.
    fn lay_out(&mut self, network: &Network) {
        let count = self.gains.len();
        let mut entries = vec![Vec::new(); count];
        for (position, row) in self.program.rows.iter().enumerate() {
            row.terms
                .iter()
                .for_each(|&(column, c)| entries[column].push((position as u32, c)));
        }
        let (mut lanes, mut pegs, mut linked) = (
            vec![None; count],
            vec![Vec::new(); count],
            vec![Vec::new(); count],
        );
        network
            .lanes
            .iter()
            .for_each(|lane| lanes[lane.column] = Some(lane));
        network
            .pegs
            .iter()
            .for_each(|peg| pegs[peg.column].push(peg));
        for (column, switch) in self.switches.iter().enumerate() {
            switch
                .iter()
                .for_each(|&switch| linked[switch].push(column));
        }
        // Future by future, so that the prices in use stay in the processor's cache.
        let future = |first: usize| {
            let mut lanes = [first]
                .into_iter()
                .chain(linked[first].iter().copied())
                .filter_map(|column| lanes[column]);
            lanes
                .next()
                .map(|lane| lane.node)
                .or(pegs[first].first().map(|peg| peg.node))
                .map(|node| network.nodes[node].family / network.ranks.len())
        };
        let (mut order, mut latest) = (
            Vec::from_iter((0..count).map(|first| (future(first), first))),
            None,
        );
        for (future, _) in &mut order {
            latest = future.or(latest);
            *future = latest;
        }
        order.sort_unstable();
        for (_, first) in order {
            let is_idle =
                entries[first].is_empty() && self.gains[first] == 0.0 && linked[first].is_empty();
            if self.switches[first].is_some() || is_idle {
                continue;
            }
            let start = self.members.len() as u32;
            for &column in [first].iter().chain(&linked[first]) {
                self.add_member(
                    column,
                    std::mem::take(&mut entries[column]),
                    lanes[column],
                    &pegs[column],
                    network,
                );
            }
            self.groups.push(Group {
                members: start..self.members.len() as u32,
                is_switched: !linked[first].is_empty(),
            });
        }
    }

    fn add_member(
        &mut self,
        column: usize,
        mut entries: Vec<(u32, f64)>,
        lane: Option<&Lane>,
        pegs: &[&Peg],
        network: &Network,
    ) {
        let (scales, size) = (&self.scales, self.scales.sizes[column]);
        let is_balance = |row: u32, node: usize| network.nodes[node].row == Some(row as usize);
        let value = |node: usize| scales.values[network.nodes[node].family];
        entries.retain(|entry| !pegs.iter().any(|peg| is_balance(entry.0, peg.node)));
        let nodes = lane.iter().flat_map(|lane| {
            [lane.node]
                .into_iter()
                .chain(lane.beside)
                .chain(lane.inputs.iter().map(|input| input.0))
        });
        let own = Vec::from_iter(entries.extract_if(.., |entry| {
            nodes.clone().any(|node| is_balance(entry.0, node))
        }));
        let weight = |entries: &[(u32, f64)]| {
            entries
                .iter()
                .map(|&(row, c)| scales.prices[row as usize] * c.abs())
                .sum::<f64>()
        };
        let of_pegs: f64 = pegs.iter().map(|peg| peg.amount * value(peg.node)).sum();
        let least_weight = (LEAST_WEIGHT * scales.worths[column]).max(f64::MIN_POSITIVE.sqrt());
        let start = self.entries.len() as u32;
        let mut member = Member {
            column: column as u32,
            own: start + entries.len() as u32,
            pegged: start + (entries.len() + own.len()) as u32,
            step: size.max(f64::EPSILON)
                / (weight(&entries) + weight(&own) + of_pegs).max(least_weight),
            reach: self.program.columns[column]
                .high
                .min(REACH * scales.whole_size(column)),
            ..Member::default()
        };
        entries.iter().for_each(|&(row, c)| {
            self.rows[row as usize].step += c.abs() * scales.whole_size(column)
        });
        own.iter()
            .for_each(|&(row, c)| self.rows[row as usize].step += c.abs() * size);
        let loads = self.need_steps.as_flattened_mut();
        pegs.iter()
            .for_each(|peg| loads[peg.need] += (peg.amount * size) as f32);
        if let Some(lane) = lane {
            let (node, needs) = (network.nodes[lane.node], network.needs_at(lane.node));
            let chunk_of = |node: usize| (network.nodes[node].first / WIDTH) as u32;
            let mut weight = weight(&entries);
            for side in [lane.node].into_iter().chain(lane.beside) {
                weight += value(side);
                let loads = loads[network.nodes[side].first..].iter_mut();
                loads.zip(needs).for_each(|(load, need)| *load += need);
            }
            let first_input = self.inputs.len() as u32;
            for (input, amount, places) in &lane.inputs {
                weight += amount * value(*input);
                self.inputs.push((*amount, self.places.len() as u32));
                self.places.extend(places.as_chunks::<WIDTH>().0);
                (places.iter().zip(needs))
                    .for_each(|(&place, need)| loads[place as usize] += *amount as f32 * need);
            }
            let first = self.share_count as u32;
            self.share_count += node.count / WIDTH;
            member.shares = first..self.share_count as u32;
            (member.node, member.beside) = (chunk_of(lane.node), lane.beside.map(chunk_of));
            member.inputs = first_input..self.inputs.len() as u32;
            member.share_step = (1.0 / weight) as f32;
        }
        self.entries.extend(entries.into_iter().chain(own));
        self.entries
            .extend(pegs.iter().map(|peg| (peg.need as u32, peg.amount)));
        member.entries = start..self.entries.len() as u32;
        self.members.push(member);
    }

    fn list_wide(&mut self, network: &Network) {
        let mut roles = Vec::from_iter(self.program.columns.iter().map(|column| column.role));
        network
            .copies
            .iter()
            .for_each(|copied| roles[copied.copy] = roles[copied.column]);
        let order = |(at, member): (usize, &Member)| {
            let (column, rank) = (member.column as usize, |item: usize| network.ranks[item]);
            let place = match roles[column] {
                Role::Least(_) => (None, 0, 0),
                Role::Measure(Measure::Made(_, j)) => (rank(j), 1, column),
                Role::Measure(
                    Measure::Stock(t, item) | Measure::Adjusted(Kind::Discard, t, item),
                ) => (rank(item), 0, usize::MAX - t),
                Role::Measure(Measure::Adjusted(Kind::Owe, t, item)) => (rank(item), 0, t),
                Role::Measure(Measure::Adjusted(kind, ..)) if kind.is_of_resources() => {
                    (None, 0, 1)
                }
                Role::Owned(t, _) => (None, 1, usize::MAX - t),
                Role::Measure(Measure::Overtime(..) | Measure::Missing(..)) => (None, 2, 0),
                _ => return None,
            };
            Some((place, at))
        };
        let mut wide = Vec::from_iter(self.members.iter().enumerate().filter_map(order));
        wide.sort_unstable();
        self.wide = wide.into_iter().map(|wide| wide.1).collect();
    }

    fn set_row_steps(&mut self, network: &Network) {
        for (row, price) in self.rows.iter_mut().zip(&self.scales.prices) {
            row.step = if row.step > 0.0 {
                price / row.step
            } else {
                0.0
            };
        }
        let (steps, prices) = (
            self.need_steps.as_flattened_mut(),
            self.first_prices.as_flattened_mut(),
        );
        for node in &network.nodes {
            let (value, cost) = (
                self.scales.values[node.family],
                self.scales.costs[node.family],
            );
            for need in
                (node.first..node.first + node.count).filter(|&need| network.needs[need] > 0.0)
            {
                steps[need] = if steps[need] > 0.0 {
                    value as f32 / steps[need]
                } else {
                    0.0
                };
                prices[need] = cost as f32;
            }
        }
    }
}

/// A column with a lane keeps only what serves no sale, so limits on its total become rows where they can bind.
fn limit_totals(
    program: &mut Program,
    network: &Network,
    switches: &[Option<usize>],
    gains: &[f64],
) {
    let name = RowName::Added(Added::UpTo);
    for lane in &network.lanes {
        let (at, column) = (lane.column, program.columns[lane.column]);
        let served = network.served(lane);
        // An order that overruns its tier only pays more than it must.
        let is_cheaper_above = match (
            column.role,
            program.columns.get(at + 2).map(|next| next.role),
        ) {
            (Role::Buy(own), Some(Role::Buy(next))) => {
                (own.period, own.source) == (next.period, next.source) && gains[at + 2] > gains[at]
            }
            _ => false,
        };
        if column.high < (1.0 - 1e-3) * served && !is_cheaper_above && column.role != Role::Factor {
            program.rows.push(match switches[at] {
                Some(switch) => Row::at_most(name, vec![(at, 1.0), (switch, -column.high)], 0.0),
                None => Row::at_most(name, vec![(at, 1.0)], column.high),
            });
        }
    }
    let mut is_total = Vec::from_iter(switches.iter().map(Option::is_some));
    network
        .lanes
        .iter()
        .for_each(|lane| is_total[lane.column] = true);
    for (at, column) in program
        .columns
        .iter_mut()
        .enumerate()
        .filter(|(at, column)| is_total[*at] && column.low > 0.0)
    {
        program
            .rows
            .push(Row::at_most(name, vec![(at, -1.0)], -column.low));
        column.low = 0.0;
    }
}
