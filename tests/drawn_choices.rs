//! The figures that help to choose, read back from their SVG. Expected values are worked out by hand, or are Zeleny's.

use crate::support::svg::{Figure, attribute};
use crate::support::{Desk, assert_says};

/// One of four things is made. `even` wins where no weight is above 0.4: a triangle with a fifth of the side, and so 4%.
const FOUR_THINGS: &str = r#"
    products = [{ id = "a", x = 10 }, { id = "b", y = 10 }, { id = "c", z = 10 }, { id = "even", x = 4, y = 4, z = 4 }]
    constraints = [{ id = "one", rule = "units = 1" }]
    objectives = [
      { id = "x", name = "Reach", maximize = "total(x)" }, { id = "y", maximize = "total(y)" }, { id = "z", maximize = "total(z)" },
    ]"#;

/// Coal costs 1 and emits 3, and wood costs 2 and emits 1. So wood is better once a kilogram is worth 0.5.
const TWO_FUELS: &str = r#"
    products = [{ id = "heat", min = 10, max = 10, recipe = { fuel = 1 } }]
    materials = [{ id = "fuel" }]
    offers = [{ item = "fuel", supplier = "pit", price = 1, co2 = 3 }, { item = "fuel", supplier = "forest", price = 2, co2 = 1 }]
    objectives = [{ id = "cost", minimize = "spend" }, { id = "co2", minimize = "total(co2)", unit = "kg" }]"#;

fn number(tag: &str, name: &str) -> f64 {
    attribute(tag, name).parse().unwrap()
}

fn area(tag: &str) -> f64 {
    let numbers = attribute(tag, "points")
        .split([' ', ','])
        .filter_map(|number| number.parse::<f64>().ok());
    let corners = Vec::from_iter(Vec::from_iter(numbers).chunks(2).map(<[f64]>::to_vec));
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    sides
        .map(|(a, b)| a[0] * b[1] - a[1] * b[0])
        .sum::<f64>()
        .abs()
        / 2.0
}

/// Of the regions in a triangle of weights, in per cent.
fn shares(figure: &Figure) -> Vec<f64> {
    let areas = Vec::from_iter(figure.tags("polygon").into_iter().map(area));
    areas[1..]
        .iter()
        .map(|area| (100.0 * area / areas[0]).round())
        .collect()
}

#[test]
fn the_weights_have_exact_borders_and_a_plan_that_no_row_found() {
    let desk = Desk::new();
    desk.write("m.toml", FOUR_THINGS);
    let figure = Figure::of(&desk, "sweep m.toml --weight-steps 1", "weights");
    assert_eq!(shares(&figure), [32.0, 32.0, 32.0, 4.0]);
    assert_says(
        &figure.words(),
        &[
            "All on Reach",
            "Plan 3*: 4% 4 / 4 / 4",
            "* No row of the run",
        ],
    );

    assert_eq!(
        desk.json("report run --svg --time-limit 0")["proven"],
        false
    );
    let unsolved = Figure(desk.read("run/weights.svg"));
    assert_eq!(shares(&unsolved), [33.0; 3]);
    assert_says(
        &unsolved.words(),
        &["Plans that were not found may take", "up to 33.3%"],
    );

    desk.json("choose m.toml --prefer x>=y --out half.svg");
    let half = Figure(desk.read("half.svg"));
    assert_eq!(shares(&half), [32.0, 16.0, 2.0]);
    assert_says(
        &half.words(),
        &["Plan 1: 64%", "Ruled out by what you stated"],
    );
}

#[test]
fn table_five_has_its_share_of_the_weights_and_not_of_the_rows() {
    let figure = Figure::of(
        &Desk::with("souvenirs"),
        "sweep souvenirs --weight-steps 10",
        "weights",
    );
    assert_says(&figure.words(), &[": 3.1% 228,682 / 10,520 / 63,980"]);
}

#[test]
fn thresholds_stand_at_their_own_budgets_between_those_of_the_sweep() {
    let desk = Desk::new();
    desk.write(
        "m.toml",
        r#"products = [{ id = "cup", price = 9, max = 170, recipe = { clay = 1 } }]
        materials = [{ id = "clay", price = 2, pricing = "all-units", breaks = [{ from = 110, price = 1 }] }]"#,
    );
    let figure = Figure::of(&desk, "sweep m.toml --budgets 50,200", "budget");
    let upright = |colour: &'static str| {
        let lines =
            figure.shapes(|tag| tag.starts_with("<polyline") && attribute(tag, "stroke") == colour);
        let mut budgets = Vec::from_iter(lines.iter().map(|line| line[0][0].round()));
        budgets.retain(|&budget| {
            lines
                .iter()
                .filter(|line| line[0][0].round() == budget)
                .count()
                > 20
        });
        budgets.dedup();
        budgets
    };
    assert_eq!([upright("#5F5F5F"), upright("#D55E00")], [[110.0], [170.0]]);
    assert_says(
        &figure.words(),
        &[
            "From 110: the discount on clay from 110",
            "no gain beyond 170",
        ],
    );
}

#[test]
fn the_map_has_a_border_at_the_rate_at_which_another_supplier_pays() {
    let desk = Desk::new();
    desk.write("m.toml", TWO_FUELS);
    let figure = Figure::of(
        &desk,
        "sweep m.toml --budgets 10,15,20 --weight-steps 1",
        "map",
    );
    assert_says(
        &figure.words(),
        &[
            "Worth of 1 kg of co2",
            "1: pit",
            "2: pit, forest",
            "3: forest",
        ],
    );
    let (label, _) = figure.0.split_once(">\n0.5\n<").unwrap();
    let half = number(label.rsplit_once("<text").unwrap().1, "y");
    let blocks = figure
        .tags("rect")
        .into_iter()
        .filter(|tag| (100.0..1400.0).contains(&number(tag, "x")));
    let blocks = blocks.map(|tag| {
        let (top, bottom) = (number(tag, "y"), number(tag, "y") + number(tag, "height"));
        (
            attribute(tag, "fill"),
            top < half - 1.0,
            bottom > half + 1.0,
        )
    });
    let [pit, both, forest] = ["#332288", "#88CCEE", "#CC6677"];
    assert_eq!(
        Vec::from_iter(blocks),
        [
            (pit, true, true),
            (pit, false, true),
            (both, true, false),
            (pit, false, true),
            (forest, true, false)
        ]
    );
}

#[test]
fn zelenys_figure_has_both_fronts_of_his_tailor() {
    let desk = Desk::with("suits");
    desk.json("compare suits --out zeleny.svg --out fronts.csv");
    let figure = Figure(desk.read("zeleny.svg"));
    // For 2,600 the design makes only dresses, at 378 each, or only suits, at 354.
    let expected = [
        [[44.5, 2325.0], [43.5, 2375.0]],
        [
            [8.0 * 2600.0 / 378.0, 300.0 * 2600.0 / 378.0],
            [6.0 * 2600.0 / 354.0, 400.0 * 2600.0 / 354.0],
        ],
    ];
    assert_eq!(figure.lines().len(), 2);
    for (drawn, point) in figure.lines().concat().iter().zip(expected.concat()) {
        assert!(
            (drawn[0] - point[0]).abs() < 0.03 && (drawn[1] - point[1]).abs() < 2.0,
            "{drawn:?} {point:?}"
        );
    }
    assert_says(
        &figure.words(),
        &["Designed, for 2,600.00", "A design reaches it for 2,387.14"],
    );
    assert_says(&desk.read("fronts.csv"), &["given,optimal,true,2375,43.5"]);
    assert_says(
        &desk.refusal("compare suits --objectives profit --out z.png"),
        &["two objectives"],
    );
}

#[test]
fn a_range_is_a_bar_with_the_plan_marked() {
    let desk = Desk::new();
    desk.write("m.toml", r#"products = [{ id = "cup", price = 1, max = 100 }, { id = "vase", price = 10, max = 10 }]"#);
    // Of a profit of 200, a tenth is 20 cups or 2 vases.
    desk.json("alternatives m.toml --within 10% --out ranges.svg");
    let figure = Figure(desk.read("ranges.svg"));
    assert_says(
        &figure.words(),
        &["80 to 100", "8 to 10", "profit of at least 180"],
    );
    let bars = figure
        .tags("rect")
        .into_iter()
        .filter(|tag| attribute(tag, "fill") == "#0072B2" && number(tag, "x") < 1400.0);
    let ends = |tag: &str| {
        [0.0, number(tag, "width")].map(|end| figure.value(0, number(tag, "x") + end).round())
    };
    assert_eq!(Vec::from_iter(bars.map(ends)), [[80.0, 100.0]; 2]);
    assert_says(
        &desk.refusal("thresholds m.toml --out t.png"),
        &["draws no figure"],
    );
}

#[test]
fn a_long_legend_makes_a_figure_higher_and_loses_nothing() {
    let desk = Desk::new();
    let breaks =
        Vec::from_iter((1..=30).map(|n| format!("{{ from = {}, price = {} }}", 10 * n, 200 - n)));
    desk.write(
        "m.toml",
        format!(
            "products = [{{ id = 'p', price = 500, max = 310, recipe = {{ m = 1 }} }}]
        materials = [{{ id = 'm', price = 200, pricing = 'all-units', breaks = [{}] }}]",
            breaks.join(", ")
        ),
    );
    desk.json("sweep m.toml --budgets 1,60000 --out run");
    desk.json("report run --svg --time-limit 60");
    let figure = Figure(desk.read("run/budget.svg"));
    (1..=30).for_each(|n| {
        assert_says(
            &figure.words(),
            &[&format!("the discount on m from {} ", 10 * n)],
        )
    });
    assert!(number(figure.tags("svg")[0], "height") > 1250.0);
}
