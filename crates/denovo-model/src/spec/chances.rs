//! Chances as people type them, which are rounded.

use super::Spec;
use crate::tolerance::SPARE_CHANCE;

impl Spec {
    /// Scales chances that add up to 1 but for their rounding, so that no speck of a further future is left.
    pub(crate) fn scale_rounded_chances(&mut self) {
        let chances = Vec::from_iter(
            self.futures()
                .map(|(.., chance)| chance)
                .filter(|&chance| chance != 0.0),
        );
        let sum: f64 = chances.iter().sum();
        if (sum - 1.0).abs() > SPARE_CHANCE && is_rounding(&chances, 1.0 - sum) {
            let all = self
                .scenarios
                .iter_mut()
                .filter_map(|scenario| scenario.chance.as_mut());
            all.for_each(|chance| *chance /= sum);
        }
    }
}

/// Whether what these chances leave of 1 is only their rounding, and not meant for the unchanged model.
fn is_rounding(chances: &[f64], rest: f64) -> bool {
    let fits = |digits: &i32| {
        let mut scaled = chances.iter().map(|chance| chance * 10f64.powi(*digits));
        scaled.all(|scaled| (scaled - scaled.round()).abs() < SPARE_CHANCE)
    };
    let Some(digits) = (0..=9).find(fits) else {
        return false;
    };
    // Whole percentages are mostly meant as they stand, unless they are equal shares.
    let are_rounded =
        digits > 2 || (digits == 2 && chances.iter().all(|&chance| chance == chances[0]));
    are_rounded
        && rest.abs() < chances.len() as f64 * 0.4999 / 10f64.powi(digits)
        && chances
            .iter()
            .all(|&chance| rest < chance / 2.0 && chance > 0.0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_rest_from_rounding_is_scaled_away() {
        let is_rounding =
            |chances: &[f64]| super::is_rounding(chances, 1.0 - chances.iter().sum::<f64>());
        for rounded in [
            &[0.3333; 3][..],
            &[0.1667; 6],
            &[0.33; 3],
            &[0.17; 6],
            &[0.167, 0.167, 0.667],
        ] {
            assert!(is_rounding(rounded), "{rounded:?}");
        }
        for meant in [
            &[0.3; 3][..],
            &[0.5, 0.49],
            &[0.2, 0.3, 0.49],
            &[0.05; 19],
            &[0.333, 0.333],
            &[0.6, 0.6],
        ] {
            assert!(!is_rounding(meant), "{meant:?}");
        }
    }
}
