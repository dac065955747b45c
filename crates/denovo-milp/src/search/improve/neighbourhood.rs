//! Picks a few related products and periods, whose columns are then solved for by themselves.

use std::ops::Range;

use denovo_model::{Decision, LimitKind, Measure, System};
use fastrand::Rng;

use super::shapes::Shape;
use crate::program::{Program, Role, Row, RowName, sum_at};

/// Whose column it is.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Owner {
    Item(usize),
    Source(usize),
    Supplier(usize),
    Resource(usize),
}

/// The owner and the period of a column.
pub(super) fn place_of(role: Role) -> Option<(Owner, usize)> {
    Some(match role {
        Role::Measure(Measure::AnyOrdered(t, supplier)) => (Owner::Supplier(supplier), t),
        Role::Owned(t, r)
        | Role::Measure(
            Measure::Acquired(t, r) | Measure::Released(t, r) | Measure::Overtime(t, r),
        ) => (Owner::Resource(r), t),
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
    matches!(
        role,
        Role::Measure(Measure::Stock(..) | Measure::Late(..) | Measure::Discarded(..))
    )
}

pub(super) struct Neighbourhoods<'a> {
    system: &'a System,
    pub(super) program: &'a Program,
    /// Rows that tighten the program.
    pub(super) cuts: Vec<Row>,
    /// By item: its columns, each with the period in which it touches the item.
    columns: Vec<Vec<(usize, usize)>>,
    /// The suppliers' switches, with their periods.
    suppliers: Vec<(usize, usize)>,
    /// By resource: its columns.
    resources: Vec<Vec<usize>>,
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
                Some((Owner::Supplier(_), t)) => suppliers.push((position, t)),
                Some((Owner::Resource(r), _)) => resources[r].push(position),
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
            rivals,
            random: Rng::with_seed(1 + seed),
        }
    }

    /// Which columns are free: those of related products and of all that goes into them, with about `size` switches.
    pub(super) fn around(
        &mut self,
        (seed, centre): (usize, usize),
        size: usize,
        length: usize,
        values: Option<&[f64]>,
    ) -> Vec<bool> {
        let (system, periods, products) = (
            self.system,
            self.system.periods().len(),
            self.system.product_count(),
        );
        let (program, length) = (self.program, length.min(periods));
        let first = centre.min(periods - length);
        let window = first..first + length;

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
            for &(column, t) in &self.columns[item] {
                is_free[column] = window.contains(&t) || is_slack(program.columns[column].role);
                switches += usize::from(is_free[column] && program.columns[column].is_switch());
            }
            if item < products {
                due.extend(
                    system
                        .activity(Decision::Make(item))
                        .side_flows()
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
                    .map(|flow| system.activity(flow.cause).store)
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

    /// Frees the resources that free batches use, in all periods, since one that is acquired stays.
    fn free_resources(&self, window: &Range<usize>, is_free: &mut [bool]) {
        let products = self.system.product_count();
        for (resource, columns) in self.resources.iter().enumerate() {
            let mut users = self
                .system
                .loads(resource)
                .iter()
                .map(|load| self.system.activity(load.cause).store);
            if users.any(|j| is_free[window.start * products + j]) {
                columns.iter().for_each(|&column| is_free[column] = true);
            }
        }
    }

    /// A scarce item can go to one product only if it is taken from another. So the quantities of all that it goes
    /// into are freed too, with what goes into those. Their switches stay.
    fn free_competitors(
        &self,
        mut is_taken: Vec<bool>,
        window: &Range<usize>,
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
                window.contains(&t)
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
                    is_free[column] = window.contains(&t) || is_slack(columns[column].role);
                }
                if item < system.product_count() {
                    let inputs = system.activity(Decision::Make(item)).inputs();
                    due.extend(inputs.map(|flow| flow.store));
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
                Owner::Supplier(_) | Owner::Resource(_) => None,
            };
        let full = self.program.rows.iter().filter(is_full);
        full.flat_map(|row| row.terms.iter().filter_map(item))
            .collect()
    }

    /// The orders of the items that a supplier of `seed` sells, from any source, with about `size` switches.
    fn of_supplier(&mut self, seed: usize, window: Range<usize>, size: usize) -> Option<Vec<bool>> {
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
                let is_order =
                    matches!(place_of(role), Some((Owner::Source(_), _))) && window.contains(&t);
                switches +=
                    usize::from(is_order && columns[column].is_switch() && !is_free[column]);
                is_free[column] = is_order || is_slack(role);
            }
        }
        self.free_suppliers(&window, &mut is_free);
        Some(is_free)
    }

    fn free_suppliers(&self, window: &Range<usize>, is_free: &mut [bool]) {
        for &(column, t) in &self.suppliers {
            is_free[column] = t < window.end && t + 1 >= window.start;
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
            .filter(|&(_, column, _)| self.program.columns[column].is_switch());
        let (_, item, t) = switches
            .map(|(item, column, t)| (draw(column), item, t))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or_default();
        let length = self.random.usize(match shape {
            Shape::Long => (size / 6).max(2)..=(size / 3).max(2),
            Shape::Wide => 2..=(size / 16).max(3),
            _ => 2..=(size / 8).max(2),
        });
        let first = t.saturating_sub(self.random.usize(..length));
        let of_supplier =
            (shape == Shape::Supplier).then(|| self.of_supplier(item, first..first + length, size));
        let competing = Some(values).filter(|_| ![Shape::Family, Shape::Supplier].contains(&shape));
        of_supplier
            .flatten()
            .unwrap_or_else(|| self.around((item, first), size, length, competing))
    }

    /// The item and period of the first column that `is_wanted`: by period, and products before what goes into them.
    pub(super) fn first(&self, is_wanted: impl Fn(usize) -> bool) -> Option<(usize, usize)> {
        let wanted = self.cells().filter(|&(_, column, _)| is_wanted(column));
        wanted
            .min_by_key(|&(_, _, t)| t)
            .map(|(item, _, t)| (item, t))
    }

    /// Whether a column touches this item in this period.
    pub(super) fn is_at(&self, column: usize, (item, t): (usize, usize)) -> bool {
        self.columns[item].contains(&(column, t))
    }

    fn cells(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.system.users_first().flat_map(|item| {
            self.columns[item]
                .iter()
                .map(move |&(column, t)| (item, column, t))
        })
    }
}
