//! The lines and regions in a figure's SVG, read back through its axes. Expected values are worked out by hand.

use crate::support::svg::{Figure, Spot};
use crate::support::{Desk, assert_says};

#[test]
fn a_linear_front_is_the_straight_line_between_its_corners() {
    let figure = Figure::of(
        &Desk::with("suits"),
        "sweep suits --budgets 2400,2600,2800",
        "pareto-profit-quality",
    );
    // A suit costs 354, for a quality of 6 and a profit of 400. A dress costs 378, for 8 and 300.
    let budget = |[quality, profit]: Spot| {
        let (suits, dresses) = (
            (8.0 * profit - 300.0 * quality) / 1400.0,
            (400.0 * quality - 6.0 * profit) / 1400.0,
        );
        354.0 * suits + 378.0 * dresses
    };
    let mut budgets: Vec<_> = (figure.lines().iter())
        .map(|ends| {
            let [from, to] =
                [budget(ends[0]), budget(ends[1])].map(|sum| (sum / 20.0).round() * 20.0);
            assert_eq!(from, to);
            from
        })
        .collect();
    budgets.dedup();
    assert_eq!(budgets, [2800.0, 2600.0, 2400.0]);
    assert!(figure.regions().is_empty());
}

/// One of three things is made. No weighted sum finds the middle one, which lies below the line between the others.
const THREE_THINGS: &str = r#"
    products = [{ id = "a", up = 10, across = 0 }, { id = "b", up = 4, across = 4 }, { id = "c", up = 0, across = 10 }]
    constraints = [{ id = "one", rule = "units = 1" }]
    objectives = [{ id = "up", maximize = "total(up)" }, { id = "across", maximize = "total(across)" }]"#;

#[test]
fn a_weighted_sweep_shades_what_it_may_have_missed_and_a_complete_front_does_not() {
    let desk = Desk::new();
    desk.write("m.toml", THREE_THINGS);
    let rounded = |shapes: Vec<Vec<Spot>>| {
        let mut spots: Vec<_> = shapes
            .concat()
            .iter()
            .map(|spot| spot.map(|own| own.round() as i32))
            .collect();
        spots.dedup();
        spots
    };
    let front = Figure::of(&desk, "front m.toml --all", "pareto-up-across");
    assert_eq!(
        rounded(front.lines()),
        [[10, 0], [4, 0], [4, 4], [0, 4], [0, 10]]
    );
    assert!(front.regions().is_empty());
    assert_says(&front.0, &["The best that any plan"]);

    // The design, which every run marks, is then one of the ends.
    desk.replace("m.toml", "up = 4, across = 4", "up = 0, across = 4");
    let sweep = Figure::of(&desk, "sweep m.toml --weight-steps 2", "pareto-up-across");
    assert_eq!(rounded(sweep.lines()), [[10, 0], [0, 0], [0, 10]]);
    let mut corners = rounded(sweep.regions());
    corners.sort_unstable();
    corners.dedup();
    assert_eq!(corners, [[0, 0], [0, 10], [10, 0]]);
    assert_says(&sweep.0, &["Other plans may lie here"]);
    assert!(!sweep.0.contains("The best that"));
}
