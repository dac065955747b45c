//! Narrows the commitments to those with which a tie can reach its floor.
//!
//! Under a floor that lies on the optimum, the next objective's relaxation is weak and slow. The floor's own relaxation rules
//! out nearly every other commitment in a few solves, and what is left is a linear program.

use denovo_model::System;
use denovo_model::tolerance::SOLVED_BOUND_MARGIN;

use crate::highs::{End, Relaxation};
use crate::program::{Added, Program, Role, RowName, negated};
use crate::search::best::Best;
use crate::settings::Stop;

const MOST_COMMITMENTS: usize = 60;
const MOST_NODES: usize = 600;
/// The proof rests on this step, so its margin is far beyond the solver's tolerances.
const MARGIN: f64 = 100.0 * SOLVED_BOUND_MARGIN;

/// The whole columns that settle all switches, if they are few. The first future's machines stand for those of the others.
fn commitments(system: &System, program: &Program) -> Option<Vec<usize>> {
    let mut settling = Vec::new();
    for at in program.switches() {
        match program.columns[at].role {
            Role::Owned(t, _) if system.timeline().future_of(t) > 0 => {}
            Role::Owned(..) => settling.push(at),
            role if role.is_shared(system) => settling.push(at),
            _ => return None,
        }
    }
    (1..=MOST_COMMITMENTS)
        .contains(&settling.len())
        .then_some(settling)
}

/// Narrows the columns of `program`, and keeps every plan that reaches its first floor. `None` if it leaves them as they are.
pub(in crate::search) fn narrow_commitments(
    program: &mut Program,
    best: &Best,
    stop: &Stop,
) -> Option<()> {
    let (columns, known) = (
        commitments(best.model.system(), program)?,
        best.values(program)?,
    );
    let floor = program
        .rows
        .iter()
        .find(|row| row.name == RowName::Added(Added::Floor))?;
    let mut free = Program {
        objective: negated(&floor.terms),
        offset: floor.bound,
        objective_scale: floor.scale,
        ..program.clone()
    };
    free.rows.retain(|row| row.name != floor.name);
    let sizes = floor.terms.iter().map(|&(at, c)| (c * known[at]).abs());
    let margin = MARGIN * (1.0 + sizes.sum::<f64>() / floor.scale);
    let mut relaxation = Relaxation::new(&free, stop)?;
    let mut kept = Vec::from_iter(columns.iter().map(|&at| (known[at], known[at])));
    let mut open = vec![Vec::from_iter(
        columns.iter().map(|&at| relaxation.bounds(at)),
    )];
    for _ in 0..MOST_NODES {
        let Some(ranges) = open.pop() else {
            (columns.iter().zip(kept))
                .for_each(|(&at, (low, high))| program.columns[at].restrict(low, high));
            return Some(());
        };
        let is_beyond = |&k: &usize| ranges[k].0 < kept[k].0 || ranges[k].1 > kept[k].1;
        if !(0..columns.len()).any(|k| is_beyond(&k)) {
            continue;
        }
        (columns.iter().zip(&ranges)).for_each(|(&at, &range)| relaxation.set_bounds(at, range));
        match relaxation.solve() {
            End::Solved if relaxation.score >= -margin => {}
            End::Solved | End::Infeasible => continue,
            _ => return None,
        }
        let value = |k: usize| relaxation.values[columns[k]];
        let fraction = |k: usize| (value(k) - value(k).round()).abs();
        let undecided = (0..columns.len()).filter(|&k| ranges[k].0 < ranges[k].1);
        let Some(k) = undecided.max_by(|&one, &other| fraction(one).total_cmp(&fraction(other)))
        else {
            (kept.iter_mut().zip(ranges))
                .for_each(|(kept, own)| *kept = (kept.0.min(own.0), kept.1.max(own.1)));
            continue;
        };
        let (low, high) = ranges[k];
        let below = value(k).floor().clamp(low, high - 1.0);
        for side in [(low, below), (below + 1.0, high)] {
            open.push(ranges.clone());
            open.last_mut()?[k] = side;
        }
    }
    None
}
