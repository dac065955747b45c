//! A mixed-integer program whose columns and rows remember what they stand for.

use denovo_model::tolerance::INTEGRALITY;
use denovo_model::{Limit, Measure, System};

/// The range from which a whole column slows HiGHS.
pub(crate) const WIDE: f64 = 100.0;

/// The most rows and columns that a small program has together.
const SMALL: usize = 1_000;

/// With fewer switches than this, HiGHS is quicker by itself than with our cuts and neighbourhoods.
const FEW_SWITCHES: usize = 80;

/// A tier of a source's price list in a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TierAt {
    pub(crate) period: usize,
    pub(crate) source: usize,
    pub(crate) tier: usize,
}

/// What a column stands for. Pairs are a period and a position in the model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Measure(Measure),
    /// How many of a resource are owned.
    Owned(usize, usize),
    /// How many times a product's `batch.multiple` is made.
    Multiples(usize, usize),
    /// How many packs are ordered from a source.
    Packs(usize, usize),
    /// The part of an order that lies within a tier, where prices only rise.
    Stretch(TierAt),
    /// The whole order if it falls in this tier, and otherwise 0.
    Buy(TierAt),
    /// 1 if the order falls in this tier. With the flag, no order counts as one in the first tier.
    Choose(TierAt, bool),
    /// The smallest function of one group of the score.
    Least(usize),
    /// It is fixed at 1, and carries a constant.
    One,
    /// It stands for nothing in the model, and is in no formulated program.
    Factor,
}

impl Role {
    /// The measure that it is, or is a part of.
    pub(crate) fn measure(self) -> Option<Measure> {
        match self {
            Self::Measure(measure) => Some(measure),
            Self::Multiples(t, j) => Some(Measure::Made(t, j)),
            Self::Packs(t, source) => Some(Measure::Ordered(t, source)),
            Self::Stretch(at) | Self::Buy(at) | Self::Choose(at, _) => {
                Some(Measure::Ordered(at.period, at.source))
            }
            Self::Owned(..) | Self::Least(_) | Self::One | Self::Factor => None,
        }
    }

    /// Whether all futures have this one column.
    pub(crate) fn is_shared(self, system: &System) -> bool {
        self.measure()
            .is_some_and(|measure| system.is_shared(measure))
    }

    /// Whether it is there only for what the query asks.
    pub(crate) fn is_of_query(self) -> bool {
        matches!(
            self,
            Self::Least(_) | Self::Measure(Measure::Level(_) | Measure::Shortfall(..))
        )
    }
}

/// What a row stands for. Pairs are a period and a position in the model. The words are those of docs/formulation.md.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum RowName {
    /// The budget, a rule or a condition.
    Limit(Limit),
    /// A store's balance.
    Cover(usize, usize),
    /// A product is made in its `batch.multiple`.
    Multiple(usize, usize),
    /// A product is made only after a set-up.
    SetUp(usize, usize),
    /// After a set-up, at least its smallest batch is made.
    BatchMin(usize, usize),
    /// A set-up of a product with a `batch.lot` takes a lot.
    FirstLot(usize, usize),
    /// The `max` of a source that has no columns.
    Supply(usize, usize),
    /// A source's order is whole packs.
    WholePacks(usize, usize),
    /// A source's order is decided already.
    Given(usize, usize),
    /// A source's order falls in at most one tier.
    OneTier(usize, usize),
    /// A supplier is open only with an order.
    Earned(usize, usize),
    TierFrom(TierAt),
    TierUpTo(TierAt),
    Added(Added),
}

/// A row that comes from the query or the search, and not from the model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Added {
    /// A function is at least what the query asks.
    Floor,
    /// A column is at most each function of its group.
    Least,
    /// A future's gain and its shortfall reach the level of a tail.
    Tail,
    /// The kinds of cuts.
    Served,
    Switched,
    Packs,
    /// A link that was open, and has been given a bound.
    UpTo,
    /// The score is no worse than a known plan's.
    Known,
    /// A direction gains something.
    Gain,
    /// An amount whose worth is asked for.
    Amount,
    /// In the small programs over a cone's corners.
    Behind,
    /// A column is the sum of others.
    Sum,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub(crate) role: Role,
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) is_integer: bool,
    /// One of its units in the model's units. It is 1 for whole columns.
    pub(crate) unit: f64,
}

impl Column {
    pub(crate) fn new(role: Role, low: f64, high: f64, is_integer: bool) -> Self {
        let (low, high) = if is_integer {
            (low.ceil(), high.floor())
        } else {
            (low, high)
        };
        Self {
            role,
            low,
            high,
            is_integer,
            unit: 1.0,
        }
    }

    /// Whether it is a whole number with a range that slows HiGHS, whose set-up grows with the square of it.
    pub(crate) fn is_wide(&self) -> bool {
        self.is_integer && self.high - self.low > WIDE
    }

    /// Whether it says yes or no to a set-up, a supplier or a tier, or says how many machines there are. Such choices
    /// are made first, and the quantities then follow.
    pub(crate) fn is_switch(&self) -> bool {
        match self.role {
            Role::Choose(..) | Role::Measure(Measure::AnyMade(..) | Measure::AnyOrdered(..)) => {
                true
            }
            Role::Owned(..) => self.is_integer,
            _ => false,
        }
    }

    pub(crate) fn restrict(&mut self, low: f64, high: f64) {
        (self.low, self.high) = (self.low.max(low), self.high.min(high));
    }
}

/// A sum of columns times coefficients.
pub(crate) type Coefficients = Vec<(usize, f64)>;

pub(crate) fn is_fraction(value: f64) -> bool {
    (value - value.round()).abs() > INTEGRALITY
}

pub(crate) fn negated(terms: &[(usize, f64)]) -> Coefficients {
    terms.iter().map(|&(column, c)| (column, -c)).collect()
}

pub(crate) fn sum_at(terms: &[(usize, f64)], values: &[f64]) -> f64 {
    terms.iter().map(|&(column, c)| c * values[column]).sum()
}

/// `terms <= bound`, or `terms = bound`.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) name: RowName,
    pub(crate) terms: Coefficients,
    pub(crate) bound: f64,
    pub(crate) is_equality: bool,
    /// The row as it was stated, times this.
    pub(crate) scale: f64,
}

impl Row {
    pub(crate) fn at_most(name: RowName, terms: Coefficients, bound: f64) -> Self {
        Self {
            name,
            terms,
            bound,
            is_equality: false,
            scale: 1.0,
        }
    }

    pub(crate) fn equal(name: RowName, terms: Coefficients, bound: f64) -> Self {
        Self {
            is_equality: true,
            ..Self::at_most(name, terms, bound)
        }
    }

    /// Whether it is the budget, or a row of the query.
    pub(crate) fn ties_all_products(&self) -> bool {
        match self.name {
            RowName::Limit(limit) => limit.is_budget(),
            name => matches!(
                name,
                RowName::Added(Added::Floor | Added::Tail | Added::Least)
            ),
        }
    }

    /// Keeps the solutions of `program` whose score is at least `least`.
    pub(crate) fn scoring_at_least(program: &Program, least: f64) -> Self {
        let loss = negated(&program.objective);
        let bound = program.offset - least * program.objective_scale;
        Self::at_most(RowName::Added(Added::Known), loss, bound)
    }
}

/// `quantity` must be 0 unless `switch` is 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) quantity: usize,
    pub(crate) switch: usize,
    /// The row that says so. An open link has none, for want of a safe bound: a search branches on it instead.
    pub(crate) row: Option<usize>,
    /// The largest safe bound, in the model's units.
    pub(crate) safe: f64,
    /// The most that demand can use, in the model's units. More may pay, as a way to be rid of stock.
    pub(crate) useful: f64,
}

/// A maximisation. What futures share has a column only in the first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Row>,
    pub(crate) links: Vec<Link>,
    pub(crate) objective: Coefficients,
    pub(crate) offset: f64,
    /// The objective is the query's score times this.
    pub(crate) objective_scale: f64,
    /// A few of its columns run through the rows of every future.
    pub(crate) has_futures: bool,
}

impl Program {
    pub(crate) fn has_integers(&self) -> bool {
        self.columns.iter().any(|column| column.is_integer)
    }

    pub(crate) fn size(&self) -> usize {
        self.columns.len() + self.rows.len()
    }

    pub(crate) fn is_small(&self) -> bool {
        self.size() <= SMALL
    }

    /// The positions of the columns that are switches.
    pub(crate) fn switches(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|&column| self.columns[column].is_switch())
    }

    pub(crate) fn has_few_switches(&self) -> bool {
        self.switches().count() < FEW_SWITCHES
    }

    /// By column: the switch that it is linked to.
    pub(crate) fn switch_of_each(&self) -> Vec<Option<usize>> {
        let mut switches = vec![None; self.columns.len()];
        for link in &self.links {
            switches[link.quantity] = Some(link.switch);
        }
        switches
    }

    /// By column: its coefficient in the objective.
    pub(crate) fn gains(&self) -> Vec<f64> {
        let mut gains = vec![0.0; self.columns.len()];
        (self.objective.iter()).for_each(|&(column, c)| gains[column] += c);
        gains
    }

    pub(crate) fn open_links(&self) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(|link| link.row.is_none())
    }

    /// Whether `values` give a fraction to a whole column.
    pub(crate) fn has_fractions(&self, values: &[f64]) -> bool {
        (self.columns.iter().zip(values))
            .any(|(column, &value)| column.is_integer && is_fraction(value))
    }

    /// The score of these values of the columns.
    pub(crate) fn score(&self, values: &[f64]) -> f64 {
        (self.offset + sum_at(&self.objective, values)) / self.objective_scale
    }

    /// Lets the quantity of a link be at most `most`, in the model's units, when its switch is on.
    pub(crate) fn tie(&mut self, position: usize, most: f64) {
        let link = &mut self.links[position];
        let quantity = &mut self.columns[link.quantity];
        let most = most / quantity.unit;
        quantity.restrict(0.0, most);
        let mut terms = vec![(link.quantity, 1.0), (link.switch, -most)];
        terms.sort_by_key(|&(column, _)| column);
        match link.row {
            Some(row) => self.rows[row].terms = terms,
            None => {
                link.row = Some(self.rows.len());
                self.rows
                    .push(Row::at_most(RowName::Added(Added::UpTo), terms, 0.0));
            }
        }
    }
}
