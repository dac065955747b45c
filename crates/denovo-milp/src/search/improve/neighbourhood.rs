//! Picks a few related products and periods, whose columns are then solved for by themselves.

use std::ops::Range;

use denovo_model::{Decision, Kind, LimitKind, Measure, System};
use fastrand::Rng;

use super::shapes::Shape;
use crate::program::{Program, Role, Row, RowName, sum_at};

/// Whose column it is.
#[derive(PartialEq, Eq, Hash)]
pub(in crate::search) enum Owner {
    Item(usize),
    Source(usize),
    Supplier(usize),
    Resource(usize),
    Route(usize),
}

/// The owner and the period of a column.
pub(in crate::search) fn place_of(role: Role) -> Option<(Owner, usize)> {
    Some(match role {
        Role::Measure(Measure::AnyOrdered(t, supplier)) => (Owner::Supplier(supplier), t),
        Role::Owned(t, r) | Role::Measure(Measure::Overtime(t, r)) => (Owner::Resource(r), t),
        Role::Measure(Measure::Adjusted(kind, t, r)) if kind.is_of_resources() => {
            (Owner::Resource(r), t)
        }
        Role::Measure(Measure::Adjusted(Kind::Route, t, route)) => (Owner::Route(route), t),
        Role::Measure(Measure::Adjusted(Kind::Allocate, ..)) => return None,
        _ if role.is_of_query() => return None,
        Role::Measure(measure) => (Owner::Item(measure.parts().2), measure.parts().1),
        Role::Multiples(t, j) => (Owner::Item(j), t),
        Role::Packs(t, source) => (Owner::Source(source), t),
        Role::Stretch(at) | Role::Buy(at) | Role::Choose(at, _) => {
            (Owner::Source(at.source), at.period)
        }
        Role::Least(_) | Role::One | Role::Factor => return None,
    })
}

/// Whether it only takes up what the other columns of its item leave, so that it is free in every period.
fn is_slack(role: Role) -> bool {
    match role {
        Role::Measure(Measure::Adjusted(kind, ..)) => kind.is_slack(),
        _ => matches!(
            role,
            Role::Measure(Measure::Stock(..) | Measure::Missing(..))
        ),
    }
}

/// A column, with the item that it touches and the period in which it does.
#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    item: usize,
    column: usize,
    period: usize,
}

/// The periods of the calendar whose columns are free. Within one future, what is committed stays. Across all of
/// them it moves, and only their quantities follow.
struct Window {
    periods: Range<usize>,
    future: Option<usize>,
}

/// An item that is free in all futures counts as so many switches.
const SWITCHES_FOR_ALL_FUTURES: usize = 3;

pub(super) struct Neighbourhoods<'a> {
    system: &'a System,
    pub(super) program: &'a Program,
    /// Rows that tighten the program.
    pub(super) cuts: Vec<Row>,
    /// By item: its columns, each with the period in which it touches the item.
    columns: Vec<Vec<(usize, usize)>>,
    /// The suppliers' switches, with their periods.
    suppliers: Vec<(usize, usize)>,
    /// By resource: its columns, with their periods.
    resources: Vec<Vec<(usize, usize)>>,
    /// By column: all futures share it.
    is_shared: Vec<bool>,
    /// By product: those that share a small rule or a resource with it.
    rivals: Vec<Vec<usize>>,
    random: Rng,
}

/// An item of which this share of a limit is supplied is scarce.
const NEARLY_ALL: f64 = 0.9;
/// A longer rule would free too many quantities.
const LONGEST_SHARED_RULE: usize = 100;
/// A rule on more products than this makes none of them rivals.
const SMALL_RULE: usize = 12;

impl<'a> Neighbourhoods<'a> {
    pub(super) fn new(system: &'a System, program: &'a Program, cuts: Vec<Row>, seed: u64) -> Self {
        let (mut columns, mut suppliers) = (vec![Vec::new(); system.item_count()], Vec::new());
        let mut resources = vec![Vec::new(); system.resources().len()];
        for (position, column) in program.columns.iter().enumerate() {
            match place_of(column.role) {
                Some((Owner::Item(item), t)) => columns[item].push((position, t)),
                Some((Owner::Source(source), t)) => {
                    let order = system.activity(Decision::Order(source));
                    columns[order.store].push((position, t + order.lead_time()));
                }
                Some((Owner::Route(route), t)) => {
                    columns[system.routes()[route].product].push((position, t))
                }
                Some((Owner::Supplier(_), t)) => suppliers.push((position, t)),
                Some((Owner::Resource(r), t)) => resources[r].push((position, t)),
                None => {}
            }
        }
        let mut rivals = vec![Vec::new(); system.product_count()];
        let rules = system
            .rules()
            .iter()
            .filter(|rule| rule.period.unwrap_or(0) == 0);
        let shared = rules
            .map(|rule| rule.left.clone())
            .chain(system.resources().map(|r| system.load(0, r)));
        for shared in shared.filter(|shared| shared.terms.len() <= SMALL_RULE) {
            let products = shared
                .terms
                .iter()
                .filter_map(|&(measure, _)| match measure {
                    Measure::Made(_, j) | Measure::Sold(_, j) | Measure::AnyMade(_, j) => Some(j),
                    Measure::Adjusted(Kind::Route, _, route) => {
                        Some(system.routes()[route].product)
                    }
                    _ => None,
                });
            products
                .clone()
                .for_each(|j| rivals[j].extend(products.clone().filter(|&other| other != j)));
        }
        Self {
            system,
            program,
            cuts,
            columns,
            suppliers,
            resources,
            is_shared: (program.columns.iter())
                .map(|column| column.role.is_shared(system))
                .collect(),
            rivals,
            random: Rng::with_seed(1 + seed),
        }
    }

    /// At most `length` periods from `before` ahead of period `t`, in its future or `across` all.
    fn window(&self, t: usize, before: usize, length: usize, across: bool) -> Window {
        let timeline = self.system.timeline();
        let first = timeline.in_calendar(t).saturating_sub(before);
        Window {
            periods: first..first + length,
            future: (!across).then(|| timeline.future_of(t)),
        }
    }

    /// Whether a column of period `t` may move within `window`, whatever its periods.
    fn may_move(&self, (column, t): (usize, usize), window: &Window) -> bool {
        match window.future {
            Some(future) => {
                !self.is_shared[column] && self.system.timeline().future_of(t) == future
            }
            None => self.is_shared[column] || !self.program.columns[column].is_switch(),
        }
    }

    fn is_within(&self, (column, t): (usize, usize), window: &Window) -> bool {
        let is_in_time = window
            .periods
            .contains(&self.system.timeline().in_calendar(t));
        self.may_move((column, t), window)
            && (is_in_time || is_slack(self.program.columns[column].role))
    }

    /// Which columns are free to make `column` whole: about `size` switches around it, over `length` periods.
    pub(super) fn for_repair(&mut self, cell: Cell, size: usize, length: usize) -> Vec<bool> {
        let window = self.window(cell.period, 1, length, self.is_shared[cell.column]);
        self.around(cell.item, window, size, None)
    }

    /// Which columns are free: those of related products and of all that goes into them, with about `size` switches.
    fn around(
        &mut self,
        seed: usize,
        mut window: Window,
        size: usize,
        values: Option<&[f64]>,
    ) -> Vec<bool> {
        let (system, program) = (self.system, self.program);
        let (periods, products) = (system.timeline().length(), system.product_count());
        let length = window.periods.len().min(periods);
        let first = window.periods.start.min(periods - length);
        window.periods = first..first + length;

        let (mut is_free, mut is_taken) = (
            vec![false; program.columns.len()],
            vec![false; self.columns.len()],
        );
        let (mut switches, mut taken, mut due, mut related) = (0, 0, vec![seed], Vec::new());
        while taken < is_taken.len() {
            let item = match due.pop() {
                Some(item) => item,
                None if switches >= size => break,
                None if related.is_empty() => self.random.usize(..is_taken.len()),
                // The earlier a product was met, the nearer it is to the seed.
                None => related.remove(self.random.usize(..related.len().min(4))),
            };
            if std::mem::replace(&mut is_taken[item], true) {
                continue;
            }
            taken += 1;
            switches += window.future.map_or(SWITCHES_FOR_ALL_FUTURES, |_| 0);
            for &(column, t) in &self.columns[item] {
                is_free[column] = self.is_within((column, t), &window);
                switches += usize::from(is_free[column] && program.columns[column].is_switch());
            }
            if item < products {
                due.extend(
                    system
                        .making_with_routes(item)
                        .flat_map(|activity| activity.side_flows())
                        .map(|flow| flow.store),
                );
                match self.rivals[item][..] {
                    [only] => due.push(only),
                    _ => self.rivals[item]
                        .iter()
                        .for_each(|&rival| related.insert(0, rival)),
                }
            }
            let store = &system.stores()[item];
            let neighbours = store.uses().chain(store.yields());
            related.extend(
                neighbours
                    .filter_map(|flow| flow.maker)
                    .filter(|&j| !is_taken[j]),
            );
        }
        self.free_suppliers(&window, &mut is_free);
        if let Some(values) = values {
            self.free_competitors(is_taken, &window, values, &mut is_free);
        }
        self.free_resources(&window, &mut is_free);
        is_free
    }

    /// Frees the resources that free batches use, in all periods, since one that is added stays.
    fn free_resources(&self, window: &Window, is_free: &mut [bool]) {
        for (resource, columns) in self.resources.iter().enumerate() {
            let users = self
                .system
                .loads(resource)
                .iter()
                .filter_map(|load| load.maker);
            let is_batch = |column: usize| {
                matches!(
                    self.program.columns[column].role,
                    Role::Measure(Measure::Made(..))
                )
            };
            if users
                .flat_map(|j| &self.columns[j])
                .any(|&(column, _)| is_free[column] && is_batch(column))
            {
                for &(column, t) in columns {
                    is_free[column] = window.future.is_none() || self.may_move((column, t), window);
                }
            }
        }
    }

    /// A scarce item can go to one product only if it is taken from another. So the quantities of all that it goes
    /// into are freed too, with what goes into those. Their switches stay.
    fn free_competitors(
        &self,
        mut is_taken: Vec<bool>,
        window: &Window,
        values: &[f64],
        is_free: &mut [bool],
    ) {
        let (system, columns) = (self.system, &self.program.columns);
        let is_scarce = |item: usize| {
            let at_limit = |&(column, t): &(usize, usize)| {
                let (supplied, most) = match columns[column].role {
                    Role::Measure(Measure::Made(t, j)) => {
                        (values[column], self.system.terms(t, Decision::Make(j)).max)
                    }
                    Role::Buy(at) | Role::Stretch(at) => (
                        values[column],
                        self.system.price_list(at.period, at.source).max,
                    ),
                    _ => return false,
                };
                self.is_within((column, t), window)
                    && most.is_some_and(|most| supplied * columns[column].unit >= NEARLY_ALL * most)
            };
            self.columns[item].iter().any(at_limit)
        };
        let mut above: Vec<usize> = (0..is_taken.len())
            .filter(|&item| is_taken[item] && is_scarce(item))
            .collect();
        let (mut is_above, mut due) = (
            vec![false; is_taken.len()],
            self.sharing_full_rules(values, is_free),
        );
        while let Some(item) = above.pop() {
            let users = system.stores()[item].users().map(|(user, _)| user);
            above.extend(users.filter(|&user| !std::mem::replace(&mut is_above[user], true)));
            due.push(item);
        }
        while let Some(item) = due.pop() {
            if !std::mem::replace(&mut is_taken[item], true) {
                for &(column, t) in self.columns[item]
                    .iter()
                    .filter(|&&(column, _)| !columns[column].is_switch())
                {
                    is_free[column] = self.is_within((column, t), window);
                }
                if item < system.product_count() {
                    due.extend(system.inputs_of(item).map(|flow| flow.store));
                }
            }
        }
    }

    /// The items in each rule that is nearly full and has a free column.
    fn sharing_full_rules(&self, values: &[f64], is_free: &[bool]) -> Vec<usize> {
        let is_full = |row: &&Row| {
            let RowName::Limit(limit) = row.name else {
                return false;
            };
            let size = || match limit.parts()?.0 {
                LimitKind::Rule => Some(row.bound.abs()),
                LimitKind::Capacity => Some(
                    row.terms
                        .iter()
                        .map(|&(column, c)| (c * values[column]).max(0.0))
                        .sum(),
                ),
                _ => None,
            };
            row.terms.len() <= LONGEST_SHARED_RULE
                && row.terms.iter().any(|term| is_free[term.0])
                && size().is_some_and(|size| {
                    sum_at(&row.terms, values) >= row.bound - (1.0 - NEARLY_ALL) * size
                })
        };
        let item =
            |&(column, _): &(usize, f64)| match place_of(self.program.columns[column].role)?.0 {
                Owner::Item(item) => Some(item),
                Owner::Source(source) => Some(self.system.store_of(source)),
                Owner::Route(route) => Some(self.system.routes()[route].product),
                Owner::Supplier(_) | Owner::Resource(_) => None,
            };
        let full = self.program.rows.iter().filter(is_full);
        full.flat_map(|row| row.terms.iter().filter_map(item))
            .collect()
    }

    /// The orders of the items that a supplier of `seed` sells, from any source, with about `size` switches.
    fn of_supplier(&mut self, seed: usize, window: &Window, size: usize) -> Option<Vec<bool>> {
        let (system, columns) = (self.system, &self.program.columns);
        let suppliers = system.stores()[seed]
            .sources()
            .filter_map(|source| system.activity(Decision::Order(source)).supplier);
        let supplier = self.random.choice(suppliers.collect::<Vec<_>>())?;
        let mut sources = system.sources_by_supplier()[supplier].clone();
        self.random.shuffle(&mut sources);
        let (mut is_free, mut switches) = (vec![false; columns.len()], 0);
        for item in [seed]
            .into_iter()
            .chain(sources.into_iter().map(|source| system.store_of(source)))
        {
            for &(column, t) in self.columns[item]
                .iter()
                .filter(|_| switches < size)
                .collect::<Vec<_>>()
            {
                let role = columns[column].role;
                let is_open = self.is_within((column, t), window);
                let is_order = is_open && matches!(place_of(role), Some((Owner::Source(_), _)));
                switches +=
                    usize::from(is_order && columns[column].is_switch() && !is_free[column]);
                is_free[column] = is_order || (is_open && is_slack(role));
            }
        }
        self.free_suppliers(window, &mut is_free);
        Some(is_free)
    }

    fn free_suppliers(&self, window: &Window, is_free: &mut [bool]) {
        for &(column, t) in &self.suppliers {
            let may_move = window.future.is_none() || self.may_move((column, t), window);
            let t = self.system.timeline().in_calendar(t);
            is_free[column] = may_move && t < window.periods.end && t + 1 >= window.periods.start;
        }
    }

    /// Around an item whose switches differ from those of the relaxation.
    pub(super) fn at_random(
        &mut self,
        shape: Shape,
        size: usize,
        values: &[f64],
        relaxed: &[f64],
    ) -> Vec<bool> {
        let mut random = self.random.fork();
        // Weighted sampling by the least exponential draw.
        let mut draw =
            |column: usize| -random.f64().ln() / (0.02 + (values[column] - relaxed[column]).abs());
        let switches = self
            .cells()
            .filter(|cell| self.program.columns[cell.column].is_switch());
        let draws = switches.map(|cell| (draw(cell.column), cell));
        let (_, seed) = draws.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let length = self.random.usize(match shape {
            Shape::Long => (size / 6).max(2)..=(size / 3).max(2),
            Shape::Wide => 2..=(size / 16).max(3),
            _ => 2..=(size / 8).max(2),
        });
        let before = self.random.usize(..length);
        let window = self.window(seed.period, before, length, self.is_shared[seed.column]);
        let of_supplier =
            (shape == Shape::Supplier).then(|| self.of_supplier(seed.item, &window, size));
        let competing = Some(values).filter(|_| ![Shape::Family, Shape::Supplier].contains(&shape));
        of_supplier
            .flatten()
            .unwrap_or_else(|| self.around(seed.item, window, size, competing))
    }

    /// The first column that `is_wanted`: by period, and products before what goes into them.
    pub(super) fn first(&self, is_wanted: impl Fn(usize) -> bool) -> Option<Cell> {
        self.cells()
            .filter(|cell| is_wanted(cell.column))
            .min_by_key(|cell| cell.period)
    }

    /// Whether a column touches the item of `cell` in its period.
    pub(super) fn is_at(&self, column: usize, cell: Cell) -> bool {
        self.columns[cell.item].contains(&(column, cell.period))
    }

    fn cells(&self) -> impl Iterator<Item = Cell> {
        self.system.users_first().flat_map(|item| {
            self.columns[item]
                .iter()
                .map(move |&(column, period)| Cell {
                    item,
                    column,
                    period,
                })
        })
    }
}
