//! A run folder holds whole plans: their orders and schedules are written, read back, merged and drawn.

use std::io::Cursor;

use denovo_run::{Run, Table};
use polars::prelude::{ParquetReader, SerReader};
use serde_json::{Value, json};

use crate::support::{Desk, assert_says, repository};

const SWEEP: &str = "sweep model.toml --budgets 1000 --weight-steps 1";

fn joinery() -> Desk {
    let desk = Desk::new();
    desk.write("model.toml", include_str!("fixtures/joinery.toml"));
    desk.json(&format!("{SWEEP} --out run"));
    desk
}

fn picked(rows: &[Value], keys: &[&str]) -> Value {
    let pick = |row: &Value| keys.iter().map(|&key| row[key].clone()).collect::<Value>();
    rows.iter().map(pick).collect()
}

#[test]
fn plans_that_differ_only_in_their_orders_are_stored_apart() {
    let desk = joinery();
    let results = picked(&desk.rows("run", "results"), &["plan", "spend"]);
    assert_eq!(results, json!([[0, 300.0], [1, 390.0]]));
    let keys = ["plan", "period", "supplier", "offer", "quantity", "cost"];
    let expected = [(0, "far", 80.0), (1, "near", 120.0)].map(|(plan, supplier, cost)| {
        let offer = format!("oak@{supplier}");
        ["Jan", "Feb", "Mar"].map(|month| json!([plan, month, supplier, offer, 20.0, cost]))
    });
    assert_eq!(
        picked(&desk.rows("run", "orders"), &keys),
        json!(expected.concat())
    );
    let mut schedule = desk.rows("run", "schedule");
    assert_eq!(schedule.len(), 2 * 3 * 2);
    schedule.retain(|row| row["plan"] == 1 && row["kind"] == "product");
    assert_eq!(
        picked(&schedule, &["made", "sold", "stock"]),
        json!([[10.0, 0.0, 10.0], [10.0, 0.0, 20.0], [10.0, 30.0, 0.0]])
    );
    let run = Run::open(&desk.path("run")).unwrap();
    assert_eq!(run.plans[0].decisions.ordered, [[0.0, 20.0]; 3]);
    assert_eq!(run.plans[1].decisions.sold, [[0.0], [0.0], [30.0]]);
}

#[test]
fn shards_merge_into_the_same_orders_and_schedule() {
    let desk = joinery();
    for shard in 1..=2 {
        desk.json(&format!("{SWEEP} --shard {shard}/2 --out shards/{shard}"));
    }
    desk.json("merge shards --out merged");
    for table in ["orders", "schedule", "purchases"] {
        assert_eq!(desk.rows("merged", table), desk.rows("run", table));
    }
}

#[test]
fn suppliers_and_periods_are_drawn_by_name() {
    let desk = joinery();
    desk.json("report run --svg");
    assert_says(&desk.read("run/suppliers.svg"), &["Near Mill", "Far Mill"]);
    assert_says(
        &desk.read("run/schedule.svg"),
        &["Oak table", "Feb", "In stock"],
    );
}

#[test]
fn orders_that_are_missing_or_of_another_run_are_refused() {
    let desk = joinery();
    desk.json("sweep model.toml --budgets 330 --weight-steps 1 --out other");
    std::fs::rename(
        desk.path("other/orders.parquet"),
        desk.path("run/orders.parquet"),
    )
    .unwrap();
    assert_says(&desk.refusal("report run"), &["do not belong together"]);
    assert_says(
        &desk.refusal("report other"),
        &["orders.parquet: cannot read it"],
    );
}

#[test]
fn a_folder_from_before_orders_has_them_all_the_same() {
    let run = Run::open(&repository().join("tests/fixtures/format-1/run")).unwrap();
    let sum = |table: Table, column: &str| {
        let bytes = Cursor::new(run.parquet(table).unwrap());
        let frame = ParquetReader::new(bytes).finish().unwrap();
        let values = frame.column(column).unwrap().f64().unwrap();
        values.iter().flatten().sum::<f64>()
    };
    assert!(sum(Table::Purchases, "cost") > 0.0);
    assert_eq!(sum(Table::Orders, "cost"), sum(Table::Purchases, "cost"));
    assert_eq!(
        sum(Table::Schedule, "made"),
        sum(Table::Production, "quantity")
    );
}

#[test]
fn warnings_do_not_tell_runs_apart() {
    let desk = joinery();
    let mut manifest = desk.manifest("run");
    manifest["warnings"] = json!(["from an earlier reading"]);
    desk.write("run/run.json", manifest.to_string());
    assert_eq!(desk.json(&format!("{SWEEP} --out run"))["rows"], 2);
}

#[test]
fn a_run_whose_parts_do_not_fit_is_an_error() {
    let mut run = Run::open(&repository().join("tests/fixtures/format-1/run")).unwrap();
    run.plans.pop();
    assert!(run.parquet(Table::Results).is_err());
    assert!(denovo_report::page(&run).is_err() && denovo_report::figures(&run).is_err());
}

#[test]
fn the_half_written_table_of_a_killed_run_is_cleared_away() {
    let desk = joinery();
    desk.write("run/.partial-x7Qa.parquet", "PAR1");
    desk.json(&format!("{SWEEP} --out run --overwrite"));
    assert!(!desk.path("run/.partial-x7Qa.parquet").exists());
}
