//! What is stated beside a plan with futures equals what editing the model and solving gives.

use serde_json::{Value, json};

use super::books::SLACK;
use super::firm::list;
use super::hedging::{FUTURES, Hedging};
use crate::enumeration::{for_seeds, seeds};
use crate::support::{Desk, assert_close, numbers};

fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is no number"))
}

/// The answer, whether or not it has a plan.
fn answer(desk: &Desk, line: &str) -> Value {
    let output = desk
        .command(&format!("{line} --threads 1 --json"))
        .output()
        .unwrap();
    assert!(
        matches!(output.status.code(), Some(0 | 3)),
        "{line}: {output:?}"
    );
    serde_json::from_slice(&output.stdout).unwrap()
}

fn best(desk: &Desk, line: &str) -> Option<f64> {
    let plan = answer(desk, &format!("solve {line}"));
    assert!(
        ["optimal", "infeasible"].contains(&plan["status"].as_str().unwrap()),
        "{plan}"
    );
    plan["objectives"]["mean"].as_f64()
}

#[test]
fn a_stated_least_budget_has_a_plan_and_a_cent_less_has_none() {
    let checked = for_seeds(seeds(40), |seed| {
        let hedging = Hedging::with(seed + 4_000_000, |model| {
            model["products"][0]["min"] = json!(1)
        });
        let (least, desk) = (hedging.least_budget(), hedging.desk());
        for flags in ["", "--objectives safe"]
            .into_iter()
            .filter(|_| least > 0.01)
        {
            let none = answer(
                desk,
                &format!("solve model.json {flags} --budget {}", least - 0.01),
            );
            assert_close(&[number(&none["least_budget"])], &[least], SLACK);
            hedging.run(
                "solve",
                &format!("{flags} --budget {}", none["least_budget"]),
            );
        }
        least > 0.01
    });
    assert!(2 * checked.iter().filter(|&&is_checked| is_checked).count() > checked.len());
}

#[test]
fn the_metaoptimal_budget_reaches_the_ideal_and_a_cent_less_does_not() {
    let checked = for_seeds(seeds(40), |seed| {
        let hedging = Hedging::new(seed + 5_000_000);
        let (flags, ids) = [
            ("", &["mean", "safe"][..]),
            ("--objectives safe", &["safe"]),
        ][seed as usize % 2];
        let found = hedging.run("metaoptimum", flags);
        let needed = found["metaoptimal_budget"]
            .as_f64()
            .filter(|&sum| sum > 0.01)?;
        let floors = ids
            .iter()
            .map(|id| format!("{id}={}", number(&found["ideal"][id]) - 1e-7));
        let line = format!("model.json --at-worst {}", Vec::from_iter(floors).join(","));
        let has_plan =
            |budget: f64| best(hedging.desk(), &format!("{line} --budget {budget}")).is_some();
        assert!(has_plan(needed) && !has_plan(needed - 0.01), "{found}");
        Some(())
    });
    assert!(4 * checked.iter().flatten().count() > checked.len());
}

#[test]
fn equal_futures_are_worth_nothing() {
    for_seeds(seeds(30), |seed| {
        let hedging = Hedging::with(seed + 6_000_000, |model| {
            (0..2).for_each(|at| model["scenarios"][at]["changes"] = json!([]));
        });
        let floor = hedging
            .points()
            .iter()
            .map(|point| point[1])
            .fold(f64::MAX, f64::min);
        for flags in [
            "".into(),
            "--objective safe".into(),
            format!("--at-worst safe={}", floor - 0.001),
        ] {
            let risk = hedging.run("risk", &flags);
            let values = ["value_of_hedging", "value_of_information"].map(|key| number(&risk[key]));
            assert_close(&values, &[0.0, 0.0], SLACK);
        }
    });
}

#[test]
fn each_figure_of_risk_is_that_of_a_solve() {
    for_seeds(seeds(30), |seed| {
        let hedging = Hedging::with(seed + 7_000_000, |model| {
            model["objectives"]
                .as_array_mut()
                .unwrap()
                .push(json!({"id": "made", "minimize": "a"}));
        });
        let desk = hedging.desk();
        let usual = number(&hedging.run("solve", "")["objectives"]["made"]);
        let bound = format!("--at-worst made={}", (usual - 0.3).max(0.0));
        for flags in ["", &bound]
            .into_iter()
            .filter(|flags| best(desk, &format!("model.json {flags}")).is_some())
        {
            let risk = hedging.run("risk", flags);
            assert_eq!(risk["status"], "optimal", "{risk}");
            let assert_solves_to = |stated: &Value, more: &str| {
                let solved = best(desk, &format!("model.json {flags} {more}"));
                assert_close(stated.as_f64().as_slice(), solved.as_slice(), SLACK);
            };
            for (future, _) in FUTURES {
                assert_solves_to(&risk["hindsight"][future], &format!("--scenario {future}"));
            }
            assert_solves_to(&risk["forecast_value"], "--scenario base");
            assert_solves_to(&risk["plan"]["objectives"]["mean"], "");
            if risk["forecast_value"].is_number() {
                assert_eq!(
                    risk["forecast_plan"].is_null(),
                    !list(&risk["breaks_in"]).is_empty(),
                    "{risk}"
                );
            }
            if let Some(adapted) = risk["forecast_plan"]["objectives"]["mean"].as_f64() {
                let lead = number(&risk["plan"]["objectives"]["mean"]) - adapted;
                assert_close(
                    &[number(&risk["value_of_hedging"])],
                    &[lead.max(0.0)],
                    SLACK,
                );
            }
        }
    });
}

#[test]
fn a_plans_commitments_give_its_value_in_each_of_its_futures() {
    for_seeds(seeds(20), |seed| {
        let hedging = Hedging::new(seed + 8_000_000);
        let plan = hedging.run("solve", "--out kept.xlsx");
        for row in list(&plan["futures"]) {
            let line = format!("model.json --keep kept.xlsx --scenario {}", row["future"]);
            assert_close(
                best(hedging.desk(), &line).as_slice(),
                &numbers(&row["objectives"])[..1],
                SLACK,
            );
        }
    });
}

/// The model with the limit of a row of `worth` moved by its step. A what-if is applied before the futures, as an edit is.
fn edited(model: &Value, row: &Value) -> Option<Value> {
    let (mut model, kind, step) = (model.clone(), row["kind"].as_str()?, number(&row["step"]));
    let mut change = json!({kind: row["id"], "key": row["key"], "add": step});
    if row["period"].is_string() {
        change["periods"] = json!([row["period"]]);
    }
    match row["key"].as_str() {
        _ if kind == "budget" => model["budget"] = json!(number(&row["value"]) + step),
        // No key of a model gives this.
        Some("extra_capacity") => return None,
        Some("count") => {
            let resource = &mut model["resources"][0];
            resource["count"] = json!(number(&row["value"]) + step);
            resource["max"] = json!(number(&resource["max"]).max(number(&resource["count"])));
        }
        Some("storage.closing" | "backlog.closing" | "min_order") => return None,
        _ => {}
    }
    let is_written = kind == "budget" || row["key"] == "count";
    let changes = if is_written {
        json!([])
    } else {
        json!([change])
    };
    (model["scenarios"].as_array_mut()?).push(json!({"id": "edit", "changes": changes}));
    Some(model)
}

#[test]
fn each_figure_of_worth_is_that_of_an_edit() {
    let gains = for_seeds(seeds(20), |seed| {
        let hedging = Hedging::new(seed + 9_000_000);
        let (mut model, desk) = (hedging.model(), hedging.desk());
        let more = json!({"product": "a", "key": "max", "times": 2});
        model["scenarios"][0]["changes"]
            .as_array_mut()
            .unwrap()
            .push(more);
        desk.write("model.json", model.to_string());
        let (worth, mut gains) = (answer(desk, "worth model.json"), 0);
        for row in list(&worth["limits"])
            .iter()
            .filter(|row| row["status"] == "optimal")
        {
            let Some(model) = edited(&model, row) else {
                continue;
            };
            desk.write("edited.json", model.to_string());
            // Some numbers cannot differ by period, and some edits make no valid model.
            if desk
                .command("check edited.json")
                .output()
                .unwrap()
                .status
                .success()
            {
                let gain = best(desk, "edited.json --scenario edit").unwrap()
                    - number(&worth["plan"]["objectives"]["mean"]);
                let stated = number(&row["worth"]) * number(&row["step"]);
                assert!(
                    (gain - stated).abs() < 1e-5,
                    "an edit gains {gain}, against {row}"
                );
                gains += usize::from(gain > 0.01);
            }
        }
        gains
    });
    assert!(2 * gains.iter().sum::<usize>() > gains.len(), "{gains:?}");
}
