//! Follows each sale back through its recipe, to the batches and orders that can serve it.
//!
//! A *need* is what one sale takes of one item, at most. Each supply of that item gets a *lane*, with a share for each
//! need that it can serve, and each need has a balance of its own in each period. The supply's own column is left with
//! what serves no sale, and so is the item's balance.

use denovo_model::{Kind, Measure, System};

use crate::program::{Added, Column, Program, Role, Row, RowName};

/// So many needs are worked on at once. Each item's are filled up to a multiple of it with needs of 0.
pub(super) const WIDTH: usize = 8;

/// The needs for one item in one period, as a range of all.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub(super) first: usize,
    pub(super) count: usize,
    /// The item in its future.
    pub(super) family: usize,
    /// Its balance in the program.
    pub(super) row: Option<usize>,
}

pub(super) struct Lane {
    pub(super) column: usize,
    /// The node that it supplies.
    pub(super) node: usize,
    /// For stock and backlog: the same item's node that it takes from, whose needs are in the same order.
    pub(super) beside: Option<usize>,
    /// For a batch: each node that it takes from, the amount, and for each of its own needs the one there.
    pub(super) inputs: Vec<(usize, f64, Vec<u32>)>,
}

/// A column of sales, and the need that it takes so much of for each unit, with that need's node.
pub(super) struct Peg {
    pub(super) column: usize,
    pub(super) node: usize,
    pub(super) need: usize,
    pub(super) amount: f64,
}

/// One future's copy of a committed supply, and the row that makes the two equal.
#[derive(Clone, Copy)]
pub(super) struct Copied {
    pub(super) copy: usize,
    pub(super) column: usize,
    pub(super) row: usize,
}

#[derive(Default)]
pub(super) struct Network {
    /// By period, and then by item.
    pub(super) nodes: Vec<Node>,
    pub(super) needs: Vec<f32>,
    /// Inputs come after what they go into.
    pub(super) lanes: Vec<Lane>,
    pub(super) pegs: Vec<Peg>,
    pub(super) copies: Vec<Copied>,
    /// By item: its place among those whose recipes form no circle, users first.
    pub(super) ranks: Vec<Option<usize>>,
}

#[derive(Clone, Copy)]
struct Need {
    sale: usize,
    most: f64,
    /// The last period of the calendar in which it can be served.
    last: usize,
}

/// A column's entries in the balances of items.
type Entries = Vec<(usize, f64)>;

impl Network {
    /// Adds to `program` what its lanes need. `None` if there would be more shares than `most_shares`.
    pub(super) fn new(system: &System, program: &mut Program, most_shares: usize) -> Option<Self> {
        let mut tracer = Tracer::new(system, program);
        tracer.follow_sales(most_shares)?;
        tracer.lay_lanes(program);
        Some(tracer.network)
    }

    pub(super) fn needs_at(&self, node: usize) -> &[f32] {
        let Node { first, count, .. } = self.nodes[node];
        &self.needs[first..first + count]
    }

    /// The sum of the needs in a lane.
    pub(super) fn served(&self, lane: &Lane) -> f64 {
        self.needs_at(lane.node)
            .iter()
            .copied()
            .map(f64::from)
            .sum()
    }
}

struct Tracer<'a> {
    system: &'a System,
    network: Network,
    /// By column.
    entries: Vec<Entries>,
    /// By node: the columns that can have a lane there.
    supplies: Vec<Vec<usize>>,
    sales: Vec<(usize, f64)>,
    /// By family: its needs, the longest-lived first, and by sale their positions.
    needs: Vec<Vec<Need>>,
    by_sale: Vec<Vec<(usize, usize)>>,
}

impl<'a> Tracer<'a> {
    fn new(system: &'a System, program: &Program) -> Self {
        let (items, timeline) = (system.item_count(), system.timeline());
        let node = |at: usize| Node {
            family: timeline.future_of(at / items) * items + at % items,
            ..Node::default()
        };
        let mut nodes = Vec::from_iter((0..system.periods().len() * items).map(node));
        let mut ranks = vec![None; items];
        (system.users_first().enumerate()).for_each(|(rank, item)| ranks[item] = Some(rank));
        let mut entries = vec![Entries::new(); program.columns.len()];
        let mut supplies = vec![Vec::new(); nodes.len()];
        for (position, row) in program.rows.iter().enumerate() {
            let RowName::Cover(t, item) = row.name else {
                continue;
            };
            if ranks.get(item).is_none_or(Option::is_none) {
                continue;
            }
            nodes[t * items + item].row = Some(position);
            for &(column, c) in &row.terms {
                entries[column].push((t * items + item, c));
                let is_own = match program.columns[column].role {
                    Role::Buy(_) | Role::Stretch(_) => true,
                    Role::Measure(
                        Measure::Made(_, j)
                        | Measure::Stock(_, j)
                        | Measure::Adjusted(Kind::Owe, _, j),
                    ) => j == item,
                    _ => false,
                };
                supplies[t * items + item].extend((is_own && c == -1.0).then_some(column));
            }
        }
        let is_sale = |(_, column): &(usize, &Column)| match column.role {
            _ if !(column.high > 0.0 && column.high.is_finite()) => false,
            Role::Measure(Measure::Made(_, j)) => system.sells_what_it_makes(j),
            role => matches!(role, Role::Measure(Measure::Sold(..))),
        };
        let sales = program.columns.iter().enumerate().filter(is_sale);
        let families = timeline.paths().len() * items;
        Self {
            system,
            network: Network {
                nodes,
                ranks,
                ..Network::default()
            },
            entries,
            supplies,
            sales: sales.map(|(at, column)| (at, column.high)).collect(),
            needs: vec![Vec::new(); families],
            by_sale: vec![Vec::new(); families],
        }
    }

    fn period_of(&self, node: usize) -> usize {
        self.system
            .timeline()
            .in_calendar(node / self.system.item_count())
    }

    fn nodes_of(&self, family: usize) -> impl Iterator<Item = usize> + use<> {
        let items = self.system.item_count();
        let periods = self.system.timeline().path(family / items);
        periods.map(move |t| t * items + family % items)
    }

    /// Each item in each future, users first.
    fn families(&self) -> Vec<usize> {
        let items = self.system.item_count();
        let of_future = |future| {
            self.system
                .users_first()
                .map(move |item| future * items + item)
        };
        (0..self.system.timeline().paths().len())
            .flat_map(of_future)
            .collect()
    }

    /// What a supply of `node` takes of the nodes in its future that come after it or beside it.
    fn taken(&self, column: usize, node: usize) -> impl Iterator<Item = (usize, f64)> {
        let (items, own) = (self.system.item_count(), self.network.nodes[node].family);
        self.entries[column]
            .iter()
            .copied()
            .filter(move |&(other, c)| {
                let family = self.network.nodes[other].family;
                let is_input = self.network.ranks[family % items] > self.network.ranks[own % items]
                    && other / items <= node / items;
                c > 0.0 && family / items == own / items && (is_input || family == own && c == 1.0)
            })
    }

    fn follow_sales(&mut self, most_shares: usize) -> Option<()> {
        for &(sale, most) in &self.sales {
            for &(node, c) in self.entries[sale].iter().filter(|entry| entry.1 > 0.0) {
                let last = self.period_of(node);
                self.needs[self.network.nodes[node].family].push(Need {
                    sale,
                    most: c * most,
                    last,
                });
            }
        }
        let mut shares = 0;
        for family in self.families() {
            let mut needs = std::mem::take(&mut self.needs[family]);
            needs.sort_by_key(|need| need.sale);
            needs.dedup_by(|later, first| {
                if later.sale == first.sale {
                    (first.most, first.last) =
                        (first.most + later.most, first.last.max(later.last));
                }
                later.sale == first.sale
            });
            // By family: the most that a unit takes of it.
            let (mut inputs, mut is_late) = (Vec::new(), false);
            for node in self.nodes_of(family) {
                for &column in &self.supplies[node] {
                    let mut own = Vec::new();
                    for (other, c) in self.taken(column, node) {
                        match self.network.nodes[other].family {
                            same if same == family => is_late |= other > node,
                            input => own.push((input, c)),
                        }
                    }
                    inputs.extend(super::plain::merged(own));
                }
            }
            inputs.sort_by(|one, other| one.0.cmp(&other.0).then(other.1.total_cmp(&one.1)));
            inputs.dedup_by_key(|input| input.0);
            // Where a sale can be owed, any period can serve it.
            let end = self.system.timeline().length() - 1;
            needs
                .iter_mut()
                .filter(|_| is_late)
                .for_each(|need| need.last = end);
            for (input, amount) in inputs {
                let taken = needs.iter().map(|&need| Need {
                    most: amount * need.most,
                    ..need
                });
                self.needs[input].extend(taken);
            }
            needs.sort_by_key(|need| std::cmp::Reverse(need.last));
            for node in self.nodes_of(family) {
                let (period, first) = (self.period_of(node), self.network.needs.len());
                let open = needs.iter().take_while(|need| need.last >= period);
                // Rounded up, since a need is an upper bound.
                self.network
                    .needs
                    .extend(open.map(|need| (need.most as f32).next_up()));
                self.network
                    .needs
                    .resize(self.network.needs.len().next_multiple_of(WIDTH), 0.0);
                let count = self.network.needs.len() - first;
                (
                    self.network.nodes[node].first,
                    self.network.nodes[node].count,
                ) = (first, count);
                shares += count * self.supplies[node].len();
            }
            (shares <= most_shares).then_some(())?;
            self.by_sale[family] = needs
                .iter()
                .zip(0..)
                .map(|(need, at)| (need.sale, at))
                .collect();
            self.by_sale[family].sort_unstable();
            self.needs[family] = needs;
        }
        Some(())
    }

    /// The position among all needs of that of a sale at a node.
    fn need_of(&self, sale: usize, node: usize) -> usize {
        let Node { first, family, .. } = self.network.nodes[node];
        let by_sale = &self.by_sale[family];
        first + by_sale[by_sale.partition_point(|known| known.0 < sale)].1
    }

    fn lay_lanes(&mut self, program: &mut Program) {
        for &(column, _) in &self.sales {
            for &(node, amount) in self.entries[column].iter().filter(|entry| entry.1 > 0.0) {
                let need = self.need_of(column, node);
                self.network.pegs.push(Peg {
                    column,
                    node,
                    need,
                    amount,
                });
            }
        }
        let nodes = self
            .families()
            .into_iter()
            .flat_map(|family| self.nodes_of(family));
        let nodes = Vec::from_iter(nodes.filter(|&node| self.network.nodes[node].count > 0));
        let pools = Vec::from_iter(
            nodes
                .iter()
                .map(|&node| self.pool_other_supplies(node, program)),
        );
        for (node, pool) in nodes.into_iter().zip(pools) {
            let mut lanes = Vec::from_iter(
                self.supplies[node]
                    .iter()
                    .map(|&column| self.lane(column, node)),
            );
            lanes
                .iter_mut()
                .for_each(|lane| self.copy_if_committed(lane, program));
            let pool = pool.map(|column| Lane {
                column,
                node,
                beside: None,
                inputs: Vec::new(),
            });
            self.network.lanes.extend(lanes.into_iter().chain(pool));
        }
    }

    /// Whatever else comes of an item, as stock on hand or a by-product does, reaches its balance by one new column.
    fn pool_other_supplies(&self, node: usize, program: &mut Program) -> Option<usize> {
        let (pool, balance) = (
            program.columns.len(),
            &mut program.rows[self.network.nodes[node].row?],
        );
        let is_other =
            |term: &mut (usize, f64)| term.1 < 0.0 && !self.supplies[node].contains(&term.0);
        let mut terms = Vec::from_iter(balance.terms.extract_if(.., is_other));
        let free = balance.bound.max(0.0);
        if terms.is_empty() && free == 0.0 {
            return None;
        }
        balance.terms.push((pool, -1.0));
        balance.bound -= free;
        let most = free
            - terms
                .iter()
                .map(|&(column, c)| c * program.columns[column].high)
                .sum::<f64>();
        terms.push((pool, 1.0));
        program
            .columns
            .push(Column::new(Role::Factor, 0.0, most, false));
        program.rows.push(equation(terms, free));
        Some(pool)
    }

    fn lane(&self, column: usize, node: usize) -> Lane {
        let own = self.network.nodes[node];
        let mut lane = Lane {
            column,
            node,
            beside: None,
            inputs: Vec::new(),
        };
        for (other, amount) in self.taken(column, node) {
            if self.network.nodes[other].family == own.family {
                lane.beside = Some(other);
                continue;
            }
            let open = self.needs[own.family]
                .iter()
                .zip(self.network.needs_at(node));
            let open = open.take_while(|(_, most)| **most > 0.0);
            let mut there =
                Vec::from_iter(open.map(|(need, _)| self.need_of(need.sale, other) as u32));
            there.resize(own.count, self.network.nodes[other].first as u32);
            lane.inputs.push((other, amount, there));
        }
        lane
    }

    /// Each future shares out a committed supply in its own way, so each gets a copy of it.
    fn copy_if_committed(&mut self, lane: &mut Lane, program: &mut Program) {
        let (nodes, column, copy) = (&self.network.nodes, lane.column, program.columns.len());
        let future = |node: usize| nodes[node].family / self.system.item_count();
        let (here, elsewhere): (Entries, Entries) = self.entries[column]
            .iter()
            .partition(|entry| future(entry.0) == future(lane.node));
        if elsewhere.is_empty() {
            return;
        }
        for row in here.iter().filter_map(|entry| nodes[entry.0].row) {
            let terms = program.rows[row].terms.iter_mut();
            terms
                .filter(|term| term.0 == column)
                .for_each(|term| term.0 = copy);
        }
        program.columns.push(Column::new(
            Role::Factor,
            0.0,
            program.columns[column].high,
            false,
        ));
        self.network.copies.push(Copied {
            copy,
            column,
            row: program.rows.len(),
        });
        program
            .rows
            .push(equation(vec![(copy, 1.0), (column, -1.0)], 0.0));
        lane.column = copy;
    }
}

fn equation(terms: Vec<(usize, f64)>, bound: f64) -> Row {
    Row::equal(RowName::Added(Added::Sum), terms, bound)
}
