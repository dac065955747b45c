//! The corners of a linear program's front, by the dual of Benson's algorithm.
//!
//! The best weighted sum is convex in the weights. So once no plan beats the known points at any vertex of their
//! envelope, none beats them at any weights, and no corner is missing.

use denovo_milp::Outcome;
use denovo_model::tolerance::CORNER_RESOLUTION;
use rayon::prelude::*;

use super::Found;
use crate::envelope::Envelope;
use crate::{Compromise, Method, Payoff, Scale, Study};

pub(super) fn search(
    study: &Study,
    payoff: &Payoff,
    limit: usize,
    progress: &(dyn Fn(usize) + Sync),
) -> Found {
    let weighted = Compromise::new(*study, &Method::Weighted, Scale::Range, payoff);
    let ideal = payoff.ideal_gains(study.model);
    let position = |point: &Outcome| -> Vec<f64> {
        let gains = point
            .plan
            .iter()
            .flat_map(|plan| study.model.system().gains(plan));
        gains
            .enumerate()
            .map(|(k, gain)| (gain - ideal[k]) / payoff.scales[k])
            .collect()
    };
    let mut points = vec![payoff.rows[0].clone()];
    let mut envelope = Envelope::new(&position(&points[0]), 1.0);
    let mut answers = payoff.rows.clone();
    let (mut stopped_by, mut is_exhausted) = (None, false);
    let mut is_checked = true;
    while !is_exhausted && points.len() <= limit {
        for answer in answers {
            is_checked &= answer.is_checked;
            if answer.is_cut_short || !answer.is_optimal() {
                stopped_by.get_or_insert(answer);
            } else if envelope.excess(&position(&answer)) > CORNER_RESOLUTION {
                envelope.add(&position(&answer));
                points.push(answer);
            }
        }
        progress(points.len());
        if stopped_by.is_some() {
            break;
        }
        let open: Vec<_> = envelope
            .vertices
            .iter_mut()
            .filter(|vertex| !vertex.is_settled)
            .collect();
        // A vertex that its answer beats is cut off when that answer is added, so the mark stays true.
        let settle = |vertex: &mut crate::envelope::Vertex| {
            vertex.is_settled = true;
            let known = points.iter().max_by(|a, b| {
                let height = |point| crate::envelope::height(&position(point), &vertex.weights);
                height(a).total_cmp(&height(b))
            });
            weighted.solve(&vertex.weights, known.and_then(|point| point.plan.as_ref()))
        };
        answers = open.into_par_iter().map(settle).collect();
        is_exhausted = answers.is_empty();
    }
    let corners = points
        .into_iter()
        .enumerate()
        .filter(|&(index, _)| envelope.is_corner(index));
    Found {
        points: corners.map(|(_, point)| point).collect(),
        resolution: payoff
            .scales
            .iter()
            .map(|scale| CORNER_RESOLUTION * scale)
            .collect(),
        gap: is_exhausted.then_some(0.0),
        is_exact: true,
        is_checked,
        stopped_by,
    }
}
