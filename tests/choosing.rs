//! Scales, the reference point, `choose`, `alternatives` and `thresholds`, on workshops and worked examples.

use serde_json::{Value, json};

use crate::enumeration::seeds;
use crate::support::cases::{knapsack, workshop};
use crate::support::choices::{assert_choice, assert_same, rows};
use crate::support::oracle::{Case, Table, front, most};
use crate::support::{Desk, assert_close, assert_says, columns, numbers};

fn desk_with(model: &Value) -> Desk {
    let desk = Desk::new();
    desk.write("m.json", model.to_string());
    desk
}

fn gains(case: &Case, plan: &Value) -> Vec<f64> {
    let values = numbers(&plan["objectives"])
        .into_iter()
        .zip(&case.objectives);
    values.map(|(value, (sign, _))| sign * value).collect()
}

fn workshops(count: u64) -> impl Iterator<Item = (Case, Desk)> {
    let cases = seeds(count)
        .map(workshop)
        .filter(|case| !case.plans(case.budget).is_empty());
    cases.map(|case| (case.clone(), desk_with(&case.json())))
}

#[test]
fn shares_and_regrets_are_those_of_all_plans_in_every_scale() {
    let many = (2..=5)
        .map(|objectives| knapsack(9, objectives, 3))
        .map(|case| (case.clone(), desk_with(&case.json())));
    for ((case, desk), turn) in workshops(24).chain(many).zip(0..) {
        let given =
            Vec::from_iter((0..case.objectives.len()).map(|k| format!("o{k}={}", 3 + 20 * k)));
        let scale = ["range", "ideal", "none", &given.join(",")][turn % 4].to_owned();
        let answer = desk.json(&format!("choose m.json --scale {scale}"));
        assert_choice(&answer, &front(&case.plans(case.budget)), |plan| {
            gains(&case, plan)
        });
    }
}

/// One of three projects: all profit, all clean air, or 60% of each.
fn projects() -> Desk {
    desk_with(&json!({
        "products": [{"id": "a", "max": 1}, {"id": "b", "max": 1}, {"id": "c", "max": 1}],
        "constraints": [{"id": "one", "rule": "a + b + c <= 1"}],
        "objectives": [{"id": "profit", "maximize": "1000 * a + 600 * c"}, {"id": "air", "maximize": "10 * b + 6 * c"}],
    }))
}

#[test]
fn statements_narrow_the_weights() {
    let desk = projects();
    let shares = |flags: &str| {
        let answer = desk.json(&format!("choose m.json {flags}"));
        Vec::from_iter(
            rows(&answer["plans"])
                .iter()
                .map(|plan| plan["share"].as_f64().unwrap()),
        )
    };
    // The middle one wins from a weight of 0.4 to 0.6, which is where air is worth 66.67 to 150.
    assert_close(&shares(""), &[0.4, 0.4, 0.2], 1e-9);
    assert_close(&shares("--prefer 'profit >= air'"), &[0.8, 0.2], 1e-9);
    assert_close(
        &shares("--prefer 'air <= 0.5' --prefer 'profit <= 0.75'"),
        &[0.6, 0.4],
        1e-9,
    );
    assert_close(&shares("--rate air=100:100"), &[1.0], 1e-9);
    assert_close(&shares("--rate air=100:"), &[0.8, 0.2], 1e-9);
    let answer = desk.json("choose m.json");
    assert_close(
        &numbers(&answer["safest"]["objectives"]),
        &[600.0, 6.0],
        0.0,
    );
    assert_same(&answer["safest"]["regret"], Some(0.4));
    assert_same(&answer["safest"]["rates"][1], Some(150.0));
    assert_says(
        &desk.text("choose m.json"),
        &["Plan 3 is best while it is worth 66.6667 to 150 of profit."],
    );
}

#[test]
fn bad_questions_get_their_place_and_fix() {
    let desk = projects();
    for (line, phrases) in [
        (
            "choose m.json --prefer 'profit >= 2 * ari'",
            &["--prefer", "no objective `ari`"][..],
        ),
        (
            "choose m.json --prefer 'air >= 2'",
            &["no weights keep --prefer \"air >= 2\""],
        ),
        (
            "choose m.json --rate air=1:2 --prefer 'air >= 0' --rate air=3:4",
            &["other: --rate air=1:2 and --rate air=3:4;"],
        ),
        ("choose m.json --rate profit=1:2", &["the first objective"]),
        ("choose m.json --rate air=2:1", &["lower first"]),
        (
            "choose m.json --rate air=-1:1",
            &["--rate air=-1:1", "from 0"],
        ),
        (
            "choose m.json --scale profit=0,air=1",
            &["at `profit`", "above 0"],
        ),
        (
            "solve m.json --method chebyshev --scale profit=5",
            &["`air` has none"],
        ),
        ("solve m.json --method reference", &["needs --targets"]),
        (
            "alternatives m.json --within profit=-1%",
            &["at `profit=-1%`", "from 0"],
        ),
        (
            "alternatives m.json --within prof=1",
            &["--within, at `prof`"],
        ),
        ("alternatives m.json --only z", &["--only: `z`"]),
        ("thresholds m.json --budgets 9:1", &["lower first"]),
        ("thresholds m.json --budget 9", &["--budgets LOW:HIGH"]),
        (
            "thresholds m.json --out t.txt",
            &[".xlsx, .csv or .parquet"],
        ),
    ] {
        assert_says(&desk.refusal(line), phrases);
    }
}

#[test]
fn the_reference_point_has_the_least_largest_miss_in_a_solve_and_in_a_sweep() {
    for (case, desk) in workshops(16) {
        let (plans, k) = (case.plans(case.budget), case.objectives.len() - 1);
        let (points, sign) = (front(&plans), |k: usize| case.objectives[k].0);
        let (table, targets) = (
            Table::of(&points),
            [
                (0, plans[0].gains[0] + 3.0),
                (k, plans[plans.len() / 2].gains[k]),
            ],
        );
        let flags = Vec::from_iter(
            targets
                .iter()
                .map(|&(k, gain)| format!("o{k}={}", sign(k) * gain)),
        );
        let flags = format!("--method reference --targets {}", flags.join(","));
        let miss = |point: &[f64]| {
            most(
                targets
                    .iter()
                    .map(|&(k, target)| (target - point[k]) / table.scales[k]),
            )
        };
        let least = -most(points.iter().map(|point| -miss(point)));
        let plan = desk.json(&format!("solve m.json {flags}"));
        assert_same(&plan["score"], Some(least));
        assert_close(&[miss(&gains(&case, &plan))], &[least], 1e-6);
        let meeting = case
            .plans(1e9)
            .into_iter()
            .filter(|plan| miss(&plan.gains) <= 1e-9);
        assert_same(
            &plan["budget_for_targets"],
            meeting.map(|plan| plan.bill).reduce(f64::min),
        );
        desk.json(&format!(
            "sweep m.json {flags} --budgets {},500 --out run",
            case.budget
        ));
        assert_same(&desk.rows("run", "results")[0]["score"], Some(least));
    }
}

#[test]
fn fixed_scales_are_the_ranges_at_the_largest_budget_in_every_shard() {
    for (case, desk) in workshops(8) {
        let sweep = format!(
            "sweep m.json --scale fixed --weight-steps 2 --budgets {},400",
            case.budget
        );
        desk.json(&format!("{sweep} --shard 1/2 --out run"));
        let (scales, points) = (
            Table::of(&front(&case.plans(400.0))).scales,
            front(&case.plans(case.budget)),
        );
        let stored = Vec::from_iter(
            desk.rows("run", "ideals")
                .iter()
                .map(|row| row["scale"].as_f64().unwrap()),
        );
        assert_close(&stored, &scales, 1e-6);
        for row in desk.rows("run", "results") {
            let weights = columns(&row, "weight_");
            let score = |point: &Vec<f64>| {
                (0..scales.len())
                    .map(|k| weights[k] * point[k] / scales[k])
                    .sum()
            };
            assert_same(&row["score"], Some(most(points.iter().map(score))));
        }
    }
}

#[test]
fn only_a_complete_front_proves_the_nadir_of_three_objectives() {
    let case = knapsack(8, 3, 2);
    let (desk, points) = (desk_with(&case.json()), front(&case.plans(0.0)));
    desk.json("front m.json --all --out front");
    desk.json("sweep m.json --weight-steps 1 --out sweep");
    for (k, row) in desk.rows("front", "ideals").iter().enumerate() {
        assert_eq!(
            (&row["nadir_proven"], &row["sense"]),
            (&json!(true), &json!(["max", "min"][k % 2]))
        );
        assert_same(
            &row["nadir"],
            Some(-case.objectives[k].0 * most(points.iter().map(|point| -point[k]))),
        );
    }
    assert_eq!(desk.rows("sweep", "ideals")[0]["nadir_proven"], false);
}

#[test]
fn there_are_as_many_alternatives_as_asked_for_while_good_plans_last() {
    for (case, desk) in workshops(24) {
        let (answer, plans) = (
            desk.json("alternatives m.json --within 6 --count 5"),
            case.plans(case.budget),
        );
        let floor = gains(&case, &answer["plan"])[0] - 6.0 - 1e-7;
        let good = Vec::from_iter(
            plans
                .iter()
                .filter(|plan| plan.gains[0] >= floor)
                .map(|plan| &plan.quantities),
        );
        for (j, row) in rows(&answer["ranges"])[..4].iter().enumerate() {
            assert_same(&row["least"], Some(-most(good.iter().map(|made| -made[j]))));
            assert_same(&row["most"], Some(most(good.iter().map(|made| made[j]))));
        }
        let all = [&answer["plan"]]
            .into_iter()
            .chain(rows(&answer["alternatives"]));
        let made = Vec::from_iter(all.map(|plan| numbers(&plan["products"])));
        assert_eq!(made.len(), good.len().min(6));
        assert!(
            (0..made.len()).all(|at| good.contains(&&made[at]) && !made[..at].contains(&made[at]))
        );
    }
}

/// Juice sells for 10 a litre. The near farm sells 100 kg of fruit for 2 each, and the far one any amount for 5, or for 4
/// from 50 kg on. The one press does 150 litres, and each other costs 300.
fn juice() -> Desk {
    desk_with(&json!({
        "products": [{"id": "juice", "price": 10, "max": 280, "integer": false, "recipe": {"fruit": 1, "press": 1}}],
        "materials": [{"id": "fruit"}],
        "offers": [
            {"item": "fruit", "supplier": "near", "price": 2, "max": 100},
            {"id": "bulk", "item": "fruit", "supplier": "far", "price": 5, "pricing": "all-units", "breaks": [{"from": 50, "price": 4}]},
        ],
        "resources": [{"id": "press", "capacity": 150, "acquire": {"cost": 300}}],
    }))
}

#[test]
fn continuous_thresholds_are_the_limits_from_above() {
    let answer = juice().json("thresholds m.json");
    assert_eq!(answer["status"], "optimal");
    // The discount first wins with 90 kg from the near farm: 380 buy 140 litres with it, and 136 without. They are level
    // where 200 + (B - 200) / 2 = 100 + (B - 200) / 5 less 150, at 366.67. A second press pays once it has sold 30 more.
    let expected = [
        ("near", 0.0, Some(0.0)),
        ("far", 0.0, Some(200.0)),
        ("bulk", 200.0, Some(1100.0 / 3.0)),
        ("press", 300.0, Some(900.0)),
        ("press", 600.0, None),
    ];
    assert_eq!(rows(&answer["steps"]).len(), expected.len());
    for (row, (id, within_reach, pays_from)) in rows(&answer["steps"]).iter().zip(expected) {
        assert_eq!(row["id"], id);
        assert_close(
            &[row["within_reach"].as_f64().unwrap()],
            &[within_reach],
            0.001,
        );
        assert_close(
            row["pays_from"].as_f64().as_slice(),
            pays_from.as_slice(),
            0.001,
        );
    }
    assert_same(&answer["enough"]["profit"], Some(1220.0));
}

#[test]
fn a_loose_gap_leaves_intervals_that_hold_the_truth() {
    let desk = Desk::with("lockers");
    let [exact, loose] = ["0", "0.3"].map(|gap| {
        desk.json(&format!(
            "alternatives lockers --only resource --count 0 --gap {gap}"
        ))
    });
    assert_eq!(
        (&exact["status"], &loose["status"]),
        (&json!("optimal"), &json!("feasible"))
    );
    for row in rows(&loose["options"]) {
        let is_same = |other: &&Value| other["id"] == row["id"] && other["count"] == row["count"];
        let truth = rows(&exact["options"])
            .iter()
            .find(is_same)
            .and_then(|exact| exact["best"].as_f64());
        let (found, bound) = (row["best"].as_f64(), row["bound"].as_f64());
        assert!(
            truth.is_none_or(|truth| found <= Some(truth + 0.01)
                && bound.is_none_or(|bound| bound >= truth - 0.01))
        );
    }

    desk.json("example heaters");
    let [exact, loose] = ["0", "0.5"].map(|gap| desk.json(&format!("risk heaters --gap {gap}")));
    assert_eq!(
        (&exact["verdict"], &loose["verdict"]),
        (&json!("hedge"), &json!("undecided"))
    );
    for at in [0, 2, 4] {
        let ends = |answer: &Value| {
            ["at_least", "at_most"].map(|end| answer["intervals"][at][end].as_f64().unwrap())
        };
        let ([least, most], [truth, _]) = (ends(&loose), ends(&exact));
        assert!(least <= truth + 0.01 && truth <= most + 0.01);
    }
    assert_says(
        &desk.text("risk heaters --gap 0.5"),
        &["undecided", "others may be better"],
    );
}

#[test]
fn each_command_writes_its_tables_and_does_not_depend_on_the_threads() {
    let desk = Desk::with("heaters");
    desk.json("example souvenirs");
    for (command, first, other) in [
        ("choose souvenirs", "plans", "made"),
        ("alternatives souvenirs", "ranges", "good_plans"),
        ("thresholds souvenirs", "steps", "budgets"),
        ("risk heaters", "hindsight", "intervals"),
    ] {
        let answer = desk.json(&format!(
            "{command} --threads 3 --out out/t.parquet --out out/t.csv --out out/t.xlsx"
        ));
        assert_eq!(answer, desk.json(&format!("{command} --threads 1")));
        let count = answer[first]
            .as_array()
            .map_or_else(|| numbers(&answer[first]).len(), Vec::len);
        assert!(desk.rows("out", "t").len() >= count && count > 1);
        assert_eq!(
            desk.read("out/t.csv").lines().count(),
            1 + desk.rows("out", "t").len()
        );
        assert!(
            !desk.rows("out", &format!("t-{other}")).is_empty() && desk.path("out/t.xlsx").exists()
        );
    }
}
