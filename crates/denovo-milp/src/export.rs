//! Writes the program as text that other solvers read.
//!
//! HiGHS has writers of its own, but they use sections that CBC and GLPK refuse.

use std::collections::HashSet;
use std::fmt::Write;

use denovo_model::{Kind, Limit, LimitKind, Measure, Model};

use crate::Query;
use crate::formulation::{Audience, formulate};
use crate::program::{Added, Coefficients, Column, Program, Role, RowName, TierAt};

/// A file format for programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// CPLEX LP.
    Lp,
    /// Free MPS. It has no portable way to maximise, so a maximised objective is written negated.
    Mps,
}

/// The program that optimises one objective within `budget`. The error says which bound is missing.
pub fn export(
    model: &Model,
    objective: usize,
    budget: Option<f64>,
    format: Format,
) -> Result<String, String> {
    let count = model.objectives().len();
    let objective = model
        .objectives()
        .get(objective)
        .ok_or_else(|| format!("there is no objective {objective}; there are {count}"))?;
    let maximises = objective.sign > 0.0 && format == Format::Lp;
    let function = objective.gain.times(if maximises { 1.0 } else { -1.0 });
    let mut program = formulate(
        model.system(),
        &Query::new(function.plus(-function.constant), budget),
        Audience::Export,
    );
    if let Some(link) = program.open_links().next() {
        return Err(missing_bound(model, &program, link.quantity));
    }
    // A fixed column carries the constant, which readers do not agree on, and fills rows that would be empty.
    let one = program.columns.len();
    program
        .columns
        .push(Column::new(Role::One, 1.0, 1.0, false));
    program.objective.push((one, function.constant));
    let terms = |terms: &Coefficients, sign: f64| {
        let terms: Coefficients = terms
            .iter()
            .map(|&(j, c)| (j, readable(sign * c)))
            .filter(|&(_, c)| c != 0.0)
            .collect();
        if terms.is_empty() {
            vec![(one, 0.0)]
        } else {
            terms
        }
    };
    let mut names = Namer {
        model,
        taken: HashSet::new(),
        is_shared: false,
    };
    let columns = program
        .columns
        .iter()
        .map(|column| (names.of_column(column.role), *column))
        .collect();
    let negated = if objective.sign > 0.0 && !maximises {
        "minus"
    } else {
        "objective"
    };
    let goal = (
        names.unique(format!("{negated}_{}", objective.id)),
        terms(&program.objective, 1.0),
    );
    let rows = program.rows.iter().map(|row| {
        // Every row is held as "at most". One with only negative terms reads better the other way.
        let (sign, relation) = match (row.is_equality, row.terms.iter().all(|&(_, c)| c <= 0.0)) {
            (true, _) => (1.0, ('E', "=")),
            (false, true) => (-1.0, ('G', ">=")),
            (false, false) => (1.0, ('L', "<=")),
        };
        Line {
            name: names.of_row(row.name),
            terms: terms(&row.terms, sign),
            relation,
            bound: readable(sign * row.bound + 0.0),
        }
    });
    let listing = Listing {
        columns,
        goal,
        rows: rows.collect(),
    };
    let mut text = String::new();
    match format {
        Format::Lp => listing.write_lp(&mut text, maximises),
        Format::Mps => listing.write_mps(&mut text),
    }
    .map_err(|error| error.to_string())?;
    Ok(text)
}

fn missing_bound(model: &Model, program: &Program, column: usize) -> String {
    match program.columns[column].role {
        Role::Buy(at) | Role::Stretch(at) => {
            let source = model.source_name(at.source);
            format!("nothing limits the use of {source}; give it a `max`, or set a budget")
        }
        _ => {
            let product = &model.products()[column % model.products().len()].id;
            format!(
                "nothing limits how much of {product} is made; give it a `batch.max`, or set a budget"
            )
        }
    }
}

/// `8.370000000000001` as `8.37`.
fn readable(number: f64) -> f64 {
    format!("{number:.14e}").parse().unwrap_or(number)
}

/// Gives distinct names that every reader accepts.
struct Namer<'a> {
    model: &'a Model,
    taken: HashSet<String>,
    /// What is being named belongs to no one future.
    is_shared: bool,
}

impl Namer<'_> {
    fn of_column(&mut self, role: Role) -> String {
        let model = self.model;
        self.is_shared = role
            .measure()
            .is_some_and(|measure| model.system().is_shared(measure));
        match role {
            Role::Measure(Measure::Made(t, j)) => self.dated("make", model.item_id(j), t),
            Role::Measure(Measure::Sold(t, j)) => self.dated("sell", model.item_id(j), t),
            Role::Measure(Measure::Stock(t, item)) => self.dated("stock", model.item_id(item), t),
            Role::Measure(Measure::AnyMade(t, j)) => self.dated("any", model.item_id(j), t),
            Role::Measure(Measure::AnyOrdered(t, supplier)) => {
                self.dated("any", &model.suppliers()[supplier].id, t)
            }
            Role::Measure(Measure::Adjusted(kind, t, index)) => {
                let id = model.store_id(model.system().activity(kind.of(index)).store);
                if kind != Kind::Route {
                    return self.dated(kind.row().verb, id, t);
                }
                match model.system().routes()[index].way {
                    Some((_, via)) => {
                        self.dated("route", &format!("{id}_{}", model.store_id(via)), t)
                    }
                    None => self.dated("lots", id, t),
                }
            }
            Role::Measure(Measure::Missing(t, item)) => {
                self.dated("missing", model.item_id(item), t)
            }
            Role::Measure(Measure::Overtime(t, r)) => {
                self.dated("overtime", &model.resources()[r].id, t)
            }
            Role::Measure(Measure::Level(k)) => self.unique(format!("level_{}", k + 1)),
            Role::Measure(Measure::Shortfall(future, k)) => self.unique(format!(
                "shortfall_{}_{}",
                k + 1,
                model.futures()[future].id
            )),
            Role::Owned(t, r) => self.dated("own", &model.resources()[r].id, t),
            Role::Multiples(t, j) => self.dated("multiples", model.item_id(j), t),
            Role::Packs(t, source) => self.dated("packs", model.source_name(source), t),
            Role::Stretch(at) | Role::Buy(at) => self.of_tier("buy", at),
            Role::Choose(at, _) => self.of_tier("choose", at),
            Role::One => self.unique("one".into()),
            Role::Measure(_) | Role::Least(_) | Role::Factor => self.unique("other".into()),
        }
    }

    fn of_row(&mut self, name: RowName) -> String {
        let model = self.model;
        self.is_shared = false;
        let rule = |index: usize| &model.spec().constraints[index].id;
        match name {
            RowName::Limit(Limit::Rule(index)) => self.unique(format!("rule_{}", rule(index))),
            RowName::Limit(Limit::InPeriod {
                kind: LimitKind::Budget,
                period,
                ..
            }) => self.unique(format!(
                "budget_{}",
                model.future_at(period).unwrap_or_default()
            )),
            RowName::Limit(Limit::InPeriod {
                kind,
                index,
                period,
            }) => {
                let (word, id) = match kind {
                    LimitKind::Capacity => ("capacity", model.resources()[index].id.as_str()),
                    LimitKind::NormalTime => ("normal_time", model.resources()[index].id.as_str()),
                    LimitKind::Delivered => ("delivered", model.item_id(index)),
                    LimitKind::Life => ("life", model.item_id(index)),
                    LimitKind::SafetyTarget => ("safety", model.item_id(index)),
                    LimitKind::Either => (
                        "either",
                        model.item_id(model.system().routes()[index].product),
                    ),
                    LimitKind::Lot => ("lot", model.item_id(index)),
                    LimitKind::EmptyLot => ("no_empty_lot", model.item_id(index)),
                    _ => ("rule", rule(index).as_str()),
                };
                self.dated(word, id, period)
            }
            RowName::Limit(_) => self.unique("budget".into()),
            RowName::Cover(t, item) => self.dated("cover", model.store_id(item), t),
            RowName::Multiple(t, j) => self.dated("multiple", model.item_id(j), t),
            RowName::SetUp(t, j) => self.dated("set_up", model.item_id(j), t),
            RowName::BatchMin(t, j) => self.dated("batch_min", model.item_id(j), t),
            RowName::FirstLot(t, j) => self.dated("first_lot", model.item_id(j), t),
            RowName::Supply(t, source) => self.dated("supply", model.source_name(source), t),
            RowName::WholePacks(t, source) => {
                self.dated("whole_packs", model.source_name(source), t)
            }
            RowName::Given(t, source) => self.dated("given", model.source_name(source), t),
            RowName::OneTier(t, source) => self.dated("one_tier", model.source_name(source), t),
            RowName::Earned(t, supplier) => {
                self.dated("earned", &model.suppliers()[supplier].id, t)
            }
            RowName::TierFrom(at) => self.of_tier("from", at),
            RowName::TierUpTo(at) => self.of_tier("up_to", at),
            RowName::Added(Added::Tail) => self.unique("tail".into()),
            RowName::Added(_) => self.unique("other".into()),
        }
    }

    fn of_tier(&mut self, word: &str, at: TierAt) -> String {
        self.dated(
            word,
            &format!("{}_tier{}", self.model.source_name(at.source), at.tier + 1),
            at.period,
        )
    }

    fn dated(&mut self, word: &str, id: &str, period: usize) -> String {
        let future = self.model.future_at(period).filter(|_| !self.is_shared);
        let places = [self.model.period_name(period), future]
            .into_iter()
            .flatten();
        self.unique(Vec::from_iter([word, id].into_iter().chain(places)).join("_"))
    }

    fn unique(&mut self, wanted: String) -> String {
        let plain: String = wanted
            .chars()
            .take(80)
            .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
            .collect();
        let name = if self.taken.contains(&plain) {
            format!("{plain}.{}", self.taken.len())
        } else {
            plain
        };
        self.taken.insert(name.clone());
        name
    }
}

struct Line {
    name: String,
    terms: Vec<(usize, f64)>,
    /// As MPS and LP spell it.
    relation: (char, &'static str),
    bound: f64,
}

struct Listing {
    columns: Vec<(String, Column)>,
    goal: (String, Vec<(usize, f64)>),
    rows: Vec<Line>,
}

impl Listing {
    fn sum(&self, terms: &[(usize, f64)]) -> String {
        let term = |&(j, c): &(usize, f64)| {
            format!(
                " {} {} {}",
                if c < 0.0 { '-' } else { '+' },
                c.abs(),
                self.columns[j].0
            )
        };
        terms
            .chunks(4)
            .map(|line| line.iter().map(term).collect::<String>())
            .collect::<Vec<_>>()
            .join("\n  ")
    }

    fn write_lp(&self, text: &mut String, maximises: bool) -> std::fmt::Result {
        writeln!(
            text,
            "{}\n {}:{}",
            if maximises { "Maximize" } else { "Minimize" },
            self.goal.0,
            self.sum(&self.goal.1)
        )?;
        writeln!(text, "Subject To\n fix_one: one = 1")?;
        for row in &self.rows {
            writeln!(
                text,
                " {}:{} {} {}",
                row.name,
                self.sum(&row.terms),
                row.relation.1,
                row.bound
            )?;
        }
        writeln!(text, "Bounds")?;
        for (name, column) in &self.columns {
            match column.high.is_finite() {
                true => writeln!(text, " {} <= {name} <= {}", column.low, column.high)?,
                false => writeln!(text, " {name} >= {}", column.low)?,
            }
        }
        let integers: Vec<_> = self
            .columns
            .iter()
            .filter(|(_, column)| column.is_integer)
            .map(|(name, _)| &**name)
            .collect();
        if !integers.is_empty() {
            writeln!(text, "Generals\n {}", integers.join("\n "))?;
        }
        writeln!(text, "End")
    }

    fn write_mps(&self, text: &mut String) -> std::fmt::Result {
        writeln!(text, "NAME denovo FREE\nROWS\n N {}", self.goal.0)?;
        let mut entries = vec![Vec::new(); self.columns.len()];
        self.goal
            .1
            .iter()
            .for_each(|&(j, c)| entries[j].push((&self.goal.0, c)));
        for row in &self.rows {
            writeln!(text, " {} {}", row.relation.0, row.name)?;
            row.terms
                .iter()
                .for_each(|&(j, c)| entries[j].push((&row.name, c)));
        }
        writeln!(text, "COLUMNS")?;
        for ((name, column), entries) in self.columns.iter().zip(entries) {
            let marker = |word| {
                if column.is_integer {
                    format!(" marker 'MARKER' '{word}'\n")
                } else {
                    String::new()
                }
            };
            text.push_str(&marker("INTORG"));
            for (row, coefficient) in if entries.is_empty() {
                vec![(&self.goal.0, 0.0)]
            } else {
                entries
            } {
                writeln!(text, " {name} {row} {coefficient}")?;
            }
            text.push_str(&marker("INTEND"));
        }
        writeln!(text, "RHS")?;
        self.rows
            .iter()
            .try_for_each(|row| writeln!(text, " rhs {} {}", row.name, row.bound))?;
        writeln!(text, "BOUNDS")?;
        for (name, column) in &self.columns {
            writeln!(text, " LO bound {name} {}", column.low)?;
            match column.high.is_finite() {
                true => writeln!(text, " UP bound {name} {}", column.high)?,
                false => writeln!(text, " PL bound {name}")?,
            }
        }
        writeln!(text, "ENDATA")
    }
}
