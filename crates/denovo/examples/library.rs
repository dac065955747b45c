//! Loads a model and prints its design: `cargo run --release --example library -- data/suits.toml`.

use std::error::Error;
use std::path::Path;

use denovo_criteria::{Method, Scale, Study};
use denovo_milp::Solver;

fn design(path: &Path) -> Result<String, Box<dyn Error>> {
    let model = denovo_input::load(path, &Default::default())?.model;
    let solver = Solver::default();
    let outcome = Study::new(&model, &solver).solve(&Method::Design, &[], Scale::Range);
    let Some(plan) = outcome.plan else {
        return Err(format!("{}: {}", outcome.status, outcome.reason.unwrap_or_default()).into());
    };
    let made = model.products().iter().zip(&plan.quantities);
    let made: Vec<_> = made
        .map(|(product, quantity)| format!("{quantity:.4} {}", product.id))
        .collect();
    Ok(format!(
        "{}: make {} for {:.2}",
        outcome.status,
        made.join(" and "),
        plan.spend
    ))
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("name a model")?;
    println!("{}", design(Path::new(&path))?);
    Ok(())
}

#[test]
fn designs_zelenys_suits() {
    let suits = Path::new(env!("CARGO_MANIFEST_DIR")).join("data/suits.toml");
    assert_eq!(
        design(&suits).unwrap(),
        "optimal: make 4.4002 suit and 2.7575 dress for 2600.00"
    );
}
