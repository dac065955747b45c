//! From decided switches to a plan in whole quantities.

use super::dive::round_quantities;
use super::is_fraction;
use super::neighbourhood::Neighbourhoods;
use super::part::Part;
use crate::search::best::Best;
use crate::settings::Stop;

/// Switches in the neighbourhood of a quantity that could not be rounded.
const SIZE: usize = 12;
/// A neighbourhood with no solution is tried this often, each time twice as large.
const TRIES: u32 = 3;
/// The share of the score that one neighbourhood may fall short of its best by.
const ALLOWANCE: f64 = 3e-5;

/// Offers a plan with the switches of `values`, or where those allow no whole quantities, with switches near them.
pub(super) fn decide_quantities(
    neighbourhoods: &mut Neighbourhoods,
    values: &[f64],
    best: &mut Best,
    stop: &Stop,
) -> Option<()> {
    let (program, mut values) = (neighbourhoods.program, values.to_vec());
    let mut is_free: Vec<bool> = program
        .columns
        .iter()
        .map(|column| !column.is_switch())
        .collect();
    for link in &program.links {
        values[link.switch] = values[link.switch].round();
        if values[link.switch] == 0.0 {
            (is_free[link.quantity], values[link.quantity]) = (false, 0.0);
        }
    }
    let part = Part::new(program, &[], &is_free, &values, None);
    part.write(&round_quantities(&part.program, stop)?, &mut values);
    let allowance = ALLOWANCE * program.score(&values).abs();
    while let Some(seed) = neighbourhoods
        .first(|column| program.columns[column].is_integer && is_fraction(values[column]))
    {
        (0..=TRIES).find(|&failures| {
            let is_free = neighbourhoods.around(
                (seed.0, seed.1.saturating_sub(1)),
                SIZE << failures,
                2 + failures as usize,
                None,
            );
            Part::new(program, &[], &is_free, &values, None).make_whole(
                &mut values,
                allowance,
                stop,
            )
        })?;
    }
    best.consider(program, &values);
    best.report(f64::NEG_INFINITY, f64::INFINITY);
    Some(())
}
