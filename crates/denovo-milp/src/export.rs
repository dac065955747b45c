//! Writes the program as text that other solvers read.
//!
//! HiGHS has writers of its own, but they use sections that CBC and GLPK refuse.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use denovo_model::{Linear, Model};
use good_lp::{Expression, IntoAffineExpression, Variable};

use crate::Query;
use crate::formulation::{Reader, formulate};
use crate::program::{Column, Name};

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
    let objective = &model.objectives()[objective];
    let maximises = objective.sign > 0.0 && format == Format::Lp;
    let function = objective.gain.times(if maximises { 1.0 } else { -1.0 });
    let mut program = formulate(
        model,
        &Query::new(function.plus(-function.constant), budget),
        None,
        Reader::Export,
    );
    if let Some(Name::Tier(_, i, _)) = program
        .open_tiers
        .first()
        .map(|tier| program.columns[tier.quantity].name)
    {
        let material = &model.materials()[i].id;
        return Err(format!(
            "nothing limits the use of {material}; give it a `max`, or set a budget"
        ));
    }
    // A fixed column carries the constant, which readers do not agree on, and fills rows that would be empty.
    let Linear { constant, .. } = function;
    let one = program.continuous(Name::Other("one"), 1.0, 1.0, 1.0);
    let positions: HashMap<Variable, usize> = program
        .columns
        .iter()
        .map(|column| column.variable)
        .zip(0..)
        .collect();
    let terms = |expression: &Expression, sign: f64| {
        let mut terms: Vec<_> = expression
            .linear_coefficients()
            .map(|(v, c)| (positions[&v], readable(sign * c)))
            .collect();
        terms.retain(|&(_, c)| c != 0.0);
        terms.sort_by_key(|&(position, _)| position);
        if terms.is_empty() {
            vec![(positions[&one], 0.0)]
        } else {
            terms
        }
    };
    let mut names = Names {
        model,
        taken: HashSet::new(),
    };
    let columns = program
        .columns
        .iter()
        .map(|column| (names.of(column.name), *column))
        .collect();
    let negated = if objective.sign > 0.0 && !maximises {
        "minus"
    } else {
        "objective"
    };
    let goal = (
        names.unique(format!("{negated}_{}", objective.id)),
        terms(&(program.objective + constant * one), 1.0),
    );
    let rows = program.rows.iter().map(|(name, row)| {
        // good_lp turns every row into "at most". One with only negative terms reads better the other way.
        let is_negative = row
            .expression()
            .linear_coefficients()
            .all(|(_, c)| c <= 0.0);
        let (sign, relation) = match (row.is_equality(), is_negative) {
            (true, _) => (1.0, ('E', "=")),
            (false, true) => (-1.0, ('G', ">=")),
            (false, false) => (1.0, ('L', "<=")),
        };
        let bound = readable(0.0 - sign * row.expression().constant());
        Line {
            name: names.of(*name),
            terms: terms(row.expression(), sign),
            relation,
            bound,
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

/// `8.370000000000001` as `8.37`.
fn readable(number: f64) -> f64 {
    format!("{number:.14e}").parse().unwrap_or(number)
}

/// Gives distinct names that every reader accepts.
struct Names<'a> {
    model: &'a Model,
    taken: HashSet<String>,
}

impl Names<'_> {
    fn of(&mut self, name: Name) -> String {
        let spec = self.model.spec();
        self.unique(match name {
            Name::Product(j) => format!("make_{}", spec.products[j].id),
            Name::Material(word, i) => format!("{word}_{}", spec.materials[i].id),
            Name::Tier(word, i, t) => format!("{word}_{}_tier{}", spec.materials[i].id, t + 1),
            Name::Rule(r) => format!("rule_{}", spec.constraints[r].id),
            Name::Other(word) => word.into(),
        })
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
