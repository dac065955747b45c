//! Shares and gaps as people read them.

use denovo_model::format::number;

pub(crate) fn percent(share: f64) -> String {
    let percent = 100.0 * share;
    format!(
        "{}%",
        number(if percent.abs() < 0.1 {
            percent
        } else {
            (100.0 * percent).round() / 100.0
        })
    )
}

/// A gap of 0 is left out, since something else is then unproven.
pub(crate) fn gap_in_brackets(gap: Option<f64>) -> String {
    let shown = gap.map(percent).filter(|shown| shown != "0%");
    shown.map_or(String::new(), |shown| format!(" (gap {shown})"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_gap_is_never_shown_as_nothing() {
        let shown =
            [None, Some(0.0), Some(1e-17), Some(2e-6), Some(0.031)].map(super::gap_in_brackets);
        assert_eq!(shown, ["", "", "", " (gap 0.0002%)", " (gap 3.1%)"]);
    }
}
