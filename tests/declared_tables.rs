//! The JSON and the Parquet files, against the declarations of the tables.

use serde_json::Value;

use crate::support::Desk;

const WITH_A_DISCOUNT: &str = r#"{
    "budget": 95,
    "products": [{"id": "stool", "price": 15, "recipe": {"oak": 1}}],
    "materials": [{"id": "oak", "price": 10, "pricing": "all-units", "breaks": [{"from": 20, "price": 5}]}]
}"#;

const WITH_LOTS: &str = r#"
periods = ["may"]
commit = { making = true }
products = [{ id = "vase", price = 9, max = 5, batch = { lot = 2, max = 4 }, storage = { safety = 1 }, penalty = { safety = 1 } }]
scenarios = [{ id = "boom", chance = 0.5, changes = [{ product = "vase", key = "max", set = 6 }] }]
"#;

pub(crate) fn declared() -> Vec<(String, Vec<Value>)> {
    let tables = denovo::schemas()["tables"].as_object().unwrap().clone();
    let columns = |(name, columns): (String, Value)| (name, columns.as_array().unwrap().clone());
    tables.into_iter().map(columns).collect()
}

fn keys(columns: &[Value]) -> Vec<&str> {
    columns
        .iter()
        .map(|column| column["key"].as_str().unwrap())
        .collect()
}

/// Every list of rows in `answer`, under its key.
fn lists<'a>(answer: &'a Value, found: &mut Vec<(&'a str, &'a Value)>) {
    for (key, value) in answer.as_object().into_iter().flatten() {
        match value.get(0).filter(|first| first.is_object()) {
            Some(first) => found.push((key, first)),
            None => lists(value, found),
        }
    }
}

#[test]
fn the_rows_of_every_answer_have_the_declared_columns() {
    let desk = Desk::with("heaters");
    desk.json("example souvenirs");
    desk.write("plan.csv", "product,quantity\nBRR,1\n");
    desk.write("stools.json", WITH_A_DISCOUNT);
    desk.write("vases.toml", WITH_LOTS);
    let commands = [
        "solve heaters",
        "solve vases.toml",
        "worth souvenirs --budget 74000",
        "worth stools.json",
        "risk heaters",
        "alternatives heaters --only resource,steel --count 0",
        "thresholds stools.json",
        "evaluate souvenirs plan.csv",
    ];
    let (answers, mut found) = (commands.map(|command| desk.json(command)), Vec::new());
    answers.iter().for_each(|answer| lists(answer, &mut found));
    // The JSON has these by id, or not at all.
    let keyed = [
        "production",
        "purchases",
        "futures",
        "results",
        "ideals",
        "worth",
        "risk",
        "choices",
        "good_plans",
        "made",
        "fronts",
    ];
    for (name, columns) in declared()
        .into_iter()
        .filter(|(name, _)| !keyed.contains(&&**name))
    {
        let (_, row) = found.iter().find(|(key, _)| *key == name).expect(&name);
        let (mut given, mut expected) = (
            Vec::from_iter(row.as_object().unwrap().keys()),
            keys(&columns),
        );
        given.sort();
        expected.sort_unstable();
        assert_eq!(given, expected, "{name}");
    }
}
