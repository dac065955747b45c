//! The part of objective space where nondominated points may still lie, after Klamroth, Lacour and Vanderpooten.
//!
//! Coordinates are gains in whole steps. A zone holds the vectors above its corner in every coordinate, and together
//! the zones hold exactly the vectors that no known point matches or beats. A bound is a vector that no plan is
//! above in every coordinate. Minus infinity in either means that the coordinate is free.

use denovo_model::dominance::covers;

#[derive(Clone, Debug)]
pub(super) struct Zone {
    pub(super) corner: Vec<f64>,
    /// No plan lies deeper in the zone than this share of the ranges, in all coordinates at once.
    pub(super) gap: f64,
    /// How often a probe of it found nothing.
    pub(super) misses: u32,
}

pub(super) struct Zones {
    open: Vec<Zone>,
    bounds: Vec<Vec<f64>>,
    ranges: Vec<f64>,
}

impl Zones {
    /// All of objective space up to the ideal, which is the origin.
    pub(super) fn new(ranges: Vec<f64>) -> Self {
        let free = vec![f64::NEG_INFINITY; ranges.len()];
        Self::below(
            (0..ranges.len()).map(|k| with(&free, k, 0.0)).collect(),
            ranges,
        )
    }

    /// All of objective space that is above none of `bounds`.
    pub(super) fn below(bounds: Vec<Vec<f64>>, ranges: Vec<f64>) -> Self {
        let free = vec![f64::NEG_INFINITY; ranges.len()];
        Self {
            open: vec![Zone {
                corner: free,
                gap: f64::INFINITY,
                misses: 0,
            }],
            bounds,
            ranges,
        }
    }

    pub(super) fn open(&self) -> &[Zone] {
        &self.open
    }

    pub(super) fn largest_gap(&self) -> f64 {
        self.open.iter().map(|zone| zone.gap).fold(0.0, f64::max)
    }

    /// Splits the zones that hold `point`. Returns whether there were any.
    pub(super) fn add_point(&mut self, point: &[f64]) -> bool {
        let has_split = self.add_unproven_point(point);
        self.add_bound(point.to_vec());
        has_split
    }

    /// The same for a point that another plan may dominate.
    pub(super) fn add_unproven_point(&mut self, point: &[f64]) -> bool {
        let holds = |zone: &mut Zone| {
            zone.corner
                .iter()
                .zip(point)
                .all(|(corner, value)| corner < value)
        };
        let split: Vec<Zone> = self.open.extract_if(.., holds).collect();
        let mut added = Vec::new();
        for (k, &value) in point.iter().enumerate() {
            let children: Vec<Vec<f64>> = split
                .iter()
                .map(|zone| with(&zone.corner, k, value))
                .collect();
            let neighbours: Vec<_> = self
                .open
                .iter()
                .map(|zone| &zone.corner)
                .filter(|corner| corner[k] == value)
                .collect();
            for (index, child) in children.iter().enumerate() {
                let covers = |other: &Vec<f64>| covers(child, other);
                let by_sibling = children
                    .iter()
                    .enumerate()
                    .any(|(i, other)| covers(other) && (other != child || i < index));
                if !by_sibling && !neighbours.iter().any(|other| covers(other)) {
                    let depths = self
                        .bounds
                        .iter()
                        .map(|bound| depth(child, bound, &self.ranges));
                    added.push(Zone {
                        corner: child.clone(),
                        gap: depths.fold(f64::INFINITY, f64::min),
                        misses: 0,
                    });
                }
            }
        }
        self.open.extend(added);
        !split.is_empty()
    }

    /// Narrows every zone, and closes those that lie wholly above `bound`.
    pub(super) fn add_bound(&mut self, bound: Vec<f64>) {
        self.open.retain_mut(|zone| {
            zone.gap = zone.gap.min(depth(&zone.corner, &bound, &self.ranges));
            zone.gap > 0.0
        });
        self.bounds.push(bound);
    }

    pub(super) fn note_miss(&mut self, corner: &[f64]) {
        self.open
            .iter_mut()
            .filter(|zone| zone.corner == corner)
            .for_each(|zone| zone.misses += 1);
    }
}

/// How far `corner` can rise, in shares of the ranges, before it is above `bound`.
fn depth(corner: &[f64], bound: &[f64], ranges: &[f64]) -> f64 {
    let bounded = (0..corner.len()).filter(|&k| bound[k].is_finite());
    bounded
        .map(|k| (bound[k] - corner[k]) / ranges[k])
        .fold(f64::NEG_INFINITY, f64::max)
}

pub(super) fn with(vector: &[f64], k: usize, value: f64) -> Vec<f64> {
    let mut changed = vector.to_vec();
    changed[k] = value;
    changed
}
