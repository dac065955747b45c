//! A rule that limits several quantities behind one switch, such as a supplier's capacity, holds for the switch's
//! share of it.

use std::collections::BTreeMap;

use crate::program::{Added, Coefficients, Program, Row, RowName};

/// One row for each rule and each switch that two or more of its quantities are behind.
pub(crate) fn switched_rules(program: &Program) -> Vec<Row> {
    let switches = program.switch_of_each();
    // A tier is on only if its supplier is.
    let mut above: Vec<usize> = (0..switches.len()).collect();
    for row in program
        .rows
        .iter()
        .filter(|row| matches!(row.name, RowName::OneTier(..)))
    {
        if let Some(&(supplier, _)) = row.terms.iter().find(|term| term.1 < 0.0) {
            row.terms
                .iter()
                .for_each(|&(tier, _)| above[tier] = supplier);
        }
    }
    let mut rows = Vec::new();
    for row in program
        .rows
        .iter()
        .filter(|row| matches!(row.name, RowName::Limit(limit) if !limit.is_budget()))
    {
        let least = |&(column, c): &(usize, f64)| {
            let column = &program.columns[column];
            c * if c > 0.0 { column.low } else { column.high }
        };
        let room = row.bound - row.terms.iter().map(least).sum::<f64>();
        let mut groups: BTreeMap<usize, Coefficients> = BTreeMap::new();
        for &term in row
            .terms
            .iter()
            .filter(|term| term.1 > 0.0 && least(term) == 0.0)
        {
            if let Some(switch) = switches[term.0] {
                groups.entry(above[switch]).or_default().push(term);
            }
        }
        for (switch, mut terms) in groups {
            let most: f64 = terms
                .iter()
                .map(|&(column, c)| c * program.columns[column].high)
                .sum();
            if terms.len() > 1 && (0.0..most).contains(&room) {
                terms.push((switch, -room));
                terms.sort_by_key(|term| term.0);
                rows.push(Row::at_most(RowName::Added(Added::Switched), terms, 0.0));
            }
        }
    }
    rows
}
