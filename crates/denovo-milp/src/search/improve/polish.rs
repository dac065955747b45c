//! Wins back what rounding lost, by fitting whole quantities and packs to each other a few products at a time.
//!
//! The switches stay. Money that one neighbourhood sets free counts at its price, and a later one spends it.

use denovo_model::tolerance::WORTH_A_MOVE;

use super::neighbourhood::Neighbourhoods;
use super::part::Shared;
use super::shapes::Shape;
use crate::search::best::Best;
use crate::search::share::Part;
use crate::settings::Stop;

/// Switches in a neighbourhood, and how many in a row may give nothing before the next size is taken.
const STAGES: [(usize, usize); 2] = [(12, 30), (30, 12)];
/// How far a whole quantity may move at a time. Wide ranges slow HiGHS down.
const REACH: f64 = 30.0;

/// Starts from the best plan. `duals` are those of a relaxation with its switches set.
pub(super) fn polish(
    neighbourhoods: &mut Neighbourhoods,
    duals: &[f64],
    best: &mut Best,
    stop: &Stop,
) {
    let program = neighbourhoods.program;
    let Some(mut values) = best.values(program) else {
        return;
    };
    let worthwhile = WORTH_A_MOVE * best.score.abs().max(best.bound - best.score);
    for (size, most_misses) in STAGES {
        let mut misses = 0;
        while misses < most_misses && !best.is_good_enough(stop) && !stop.is_reached() {
            let shape = [Shape::Family, Shape::Competing][misses % 2];
            let mut is_free = neighbourhoods.at_random(shape, size, &values, &values);
            program
                .switches()
                .for_each(|column| is_free[column] = false);
            let part = Part::new(
                program,
                &[],
                &is_free,
                &values,
                Shared::KeptAndPriced(duals),
            );
            misses += 1;
            let Some((_, found)) = part.better_quantities(&values, REACH, worthwhile, stop) else {
                continue;
            };
            part.write(&found, &mut values);
            if best.consider(program, &values) {
                misses = 0;
                best.report(f64::NEG_INFINITY, f64::INFINITY);
            }
        }
    }
}
