//! Plans going out and coming back in, and programs for other solvers.

use std::process::Command;

use calamine::{Data, Reader, Xlsx};
use serde_json::json;

use crate::support::cases::workshop;
use crate::support::oracle::most;
use crate::support::{Desk, assert_close, assert_says};

const FORMULAS: &str = r#"
    budget = 20
    products = [{ id = "=1+1", name = "@SUM(A1)", price = 5, recipe = { "-x" = 2 } }]
    materials = [{ id = "-x", name = "+cmd", price = 1 }]"#;

#[test]
fn a_saved_plan_keeps_names_as_text_and_can_be_evaluated() {
    let desk = Desk::new();
    desk.write("model.toml", FORMULAS);
    for file in ["plan.csv", "plan.xlsx"] {
        desk.json(&format!("solve model.toml --out {file}"));
        let answer = desk.json(&format!("evaluate model.toml {file}"));
        assert_eq!(
            [
                &answer["plan"]["products"]["=1+1"],
                &answer["broken"],
                &answer["better"]
            ],
            [&json!(10.0), &json!([]), &json!(null)]
        );
    }
    assert_says(
        &desk.read("plan.csv"),
        &["\n'=1+1,,'@SUM(A1),10,", "\n,'-x,'+cmd,20,"],
    );
    let mut workbook: Xlsx<_> = calamine::open_workbook(desk.path("plan.xlsx")).unwrap();
    assert_eq!(
        workbook.worksheet_range("production").unwrap()[1],
        [Data::from("=1+1"), "@SUM(A1)".into(), 10.0.into()]
    );
    assert!(workbook.worksheet_formula("production").unwrap().is_empty());
}

#[test]
fn evaluate_lists_what_a_plan_breaks_and_offers_a_better_one() {
    let desk = Desk::new();
    desk.write("model.toml", FORMULAS);
    desk.write("timid.csv", "product,quantity\n=1+1,4\n");
    let timid = desk.json("evaluate model.toml timid.csv");
    assert_eq!(
        [
            &timid["plan"]["objectives"]["profit"],
            &timid["better"]["objectives"]["profit"]
        ],
        [12.0, 30.0]
    );
    desk.write("bold.csv", "product,quantity\n=1+1,10.5\n");
    let bold = desk.json("evaluate model.toml bold.csv");
    assert_eq!(
        bold["broken"][0],
        json!({"limit": "the budget", "value": 21.0, "bound": 20.0})
    );
    assert_eq!(
        [&bold["broken"][1]["limit"], &bold["better"]],
        [&json!("whole units of =1+1"), &json!(null)]
    );
    desk.write("wrong.csv", "product,quantity\n=1-1,4\n");
    assert_says(
        &desk.refusal("evaluate model.toml wrong.csv"),
        &["wrong.csv:2", "did you mean `=1+1`"],
    );
}

/// GLPK's optimum of the exported program, in each format.
fn glpk_optima(desk: &Desk, model: &str) -> [f64; 2] {
    [("lp", "--lp"), ("mps", "--freemps")].map(|(format, reader)| {
        desk.json(&format!("export {model} --out program.{format}"));
        let mut glpk = Command::new("glpsol");
        let done = glpk
            .args([reader, &format!("program.{format}"), "--write", "solution"])
            .current_dir(desk.path(""))
            .output();
        assert!(done.expect("`just test` installs glpsol").status.success());
        let solution = desk.read("solution");
        solution
            .lines()
            .find(|line| line.starts_with("s "))
            .unwrap()
            .rsplit(' ')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    })
}

#[test]
fn glpk_finds_table_five_in_the_export() {
    let desk = Desk::with("souvenirs");
    assert_close(
        &glpk_optima(&desk, "souvenirs"),
        &[228_682.2, -228_682.2],
        1e-4,
    );
    assert_says(
        &desk.read("program.lp"),
        &["make_BRM", "buy_gem_12_tier2", "rule_crowns"],
    );
}

#[test]
fn glpk_matches_brute_force_on_exports_with_every_purchasing_feature() {
    for case in (0..25)
        .map(workshop)
        .filter(|case| !case.plans(case.budget).is_empty())
    {
        let desk = Desk::new();
        desk.write("model.json", case.json().to_string());
        let best = most(case.plans(case.budget).iter().map(|plan| plan.gains[0]));
        assert_close(
            &glpk_optima(&desk, "model.json"),
            &[case.objectives[0].0 * best, -best],
            1e-4,
        );
    }
}
