//! Seeded models for the property tests.

use fastrand::Rng;
use serde_json::{Map, Value, json};

use super::oracle::{Case, Sum};

/// Four products and four materials with every purchasing feature, and two to four awkward objectives.
pub(crate) fn workshop(seed: u64) -> Case {
    let random = &mut Rng::with_seed(seed);
    let products = (0..4).map(|_| product(random)).collect();
    let materials = (0..4).map(|_| material(random)).collect();
    let coefficients = |random: &mut Rng, low, high| {
        (0..4)
            .map(|_| f64::from(random.i32(low..=high)))
            .collect::<Vec<_>>()
    };
    let profit = Sum(
        (0..4)
            .map(|_| f64::from(random.u32(50..400)) / 10.0)
            .collect(),
        -1.0,
        0.0,
    );
    let mut objectives = vec![(1.0, profit)];
    for _ in 0..random.usize(1..=3) {
        objectives.push(match random.u8(0..8) {
            0 => (1.0, Sum(vec![0.0; 4], 0.0, 7.0)),
            1 => (-1.0, Sum(vec![0.0; 4], 1.0, 0.0)),
            2 => (1.0, Sum(coefficients(random, 0, 9), 0.0, -500.0)),
            3 | 4 => (-1.0, Sum(coefficients(random, 0, 5), 0.0, 0.0)),
            _ => (1.0, Sum(coefficients(random, -3, 9), 0.0, 2.5)),
        });
    }
    random.shuffle(&mut objectives);
    let rules = vec![Sum(
        coefficients(random, -1, 3),
        0.0,
        -f64::from(random.u8(6..20)),
    )];
    Case {
        budget: f64::from(random.u32(40..260)),
        surplus: random.bool(),
        products,
        materials,
        rules,
        objectives,
    }
}

fn product(random: &mut Rng) -> Value {
    let mut recipe = Map::new();
    for i in random.choose_multiple(0..4, 2) {
        recipe.insert(
            format!("m{i}"),
            json!(random.choice([0.3, 0.7, 1.0, 2.0, 3.0])),
        );
    }
    json!({"min": random.u8(0..5) / 4, "max": random.u8(2..=5), "recipe": recipe})
}

fn material(random: &mut Rng) -> Value {
    let price = f64::from(random.u32(10..60)) / 10.0;
    let mut material = json!({"price": price});
    let kinds = [
        ("all-units", [0.8, 0.5]),
        ("incremental", [0.7, 0.4]),
        ("incremental", [1.5, 2.0]),
        ("incremental", [2.0, 0.5]),
    ];
    if let Some((pricing, factors)) = kinds.get(random.usize(..5)) {
        let starts = [random.u8(2..6), random.u8(6..14)];
        let breaks = starts
            .iter()
            .zip(factors)
            .map(|(from, factor)| json!({"from": from, "price": (100.0 * price * factor).round() / 100.0}));
        (material["pricing"], material["breaks"]) =
            (json!(pricing), breaks.take(random.usize(1..=2)).collect());
    }
    for (key, values) in [
        ("stock", 1..5),
        ("pack", 2..6),
        ("min_order", 2..8),
        ("order_cost", 1..15),
        ("max", 7..20),
    ] {
        if random.u8(..4) == 0 {
            material[key] = random.u8(values).into();
        }
    }
    material
}

/// Yes-or-no items under one capacity, with objectives of mixed senses.
pub(crate) fn knapsack(items: usize, objectives: usize, seed: u64) -> Case {
    let random = &mut Rng::with_seed(seed);
    let mut draw = || {
        (0..items)
            .map(|_| f64::from(random.u8(10..100)))
            .collect::<Vec<_>>()
    };
    let rules = vec![Sum(draw(), 0.0, -27.0 * items as f64)];
    let objective = |k| {
        let sign = if k % 2 == 0 { 1.0 } else { -1.0 };
        (
            sign,
            Sum(draw().iter().map(|value| sign * value).collect(), 0.0, 0.0),
        )
    };
    let objectives = (0..objectives).map(objective).collect();
    Case {
        budget: 0.0,
        surplus: true,
        products: vec![json!({"max": 1}); items],
        materials: Vec::new(),
        rules,
        objectives,
    }
}

/// Its sweep with `--worth` fills every table of a run.
pub(crate) const PLANT_WITH_FUTURES: &str = r#"
    periods = ["may", "jun"]
    objectives = [{ id = "profit", maximize = "profit" }, { id = "bad_year", maximize = "profit", tail = 0.3 }]
    products = [
      { id = "gate", price = 31, max = 14, recipe = { steel = 2, press = 1 }, storage = { cost = 1.3 }, batch = { cost = 17 } },
      { id = "post", price = 11.5, max = 9, recipe = { steel = 1, press = 0.5 } },
    ]
    materials = [{ id = "steel", storage = { cost = 0.4 } }]
    offers = [{ item = "steel", supplier = "mill", price = 4.1, pack = 5 }]
    resources = [{ id = "press", capacity = 8, max = 3, upkeep = 7, acquire = { cost = 53 } }]
    commit = { resources = true, orders = true }
    scenarios = [{ id = "slump", chance = 0.3, changes = [{ product = "*", key = "max", times = 0.4 }] }]"#;
