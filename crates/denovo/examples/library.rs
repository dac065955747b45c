//! Loads a model and prints its design: `cargo run --release --example library -- data/suits.toml`.

use std::error::Error;
use std::path::Path;

use denovo::{Case, Choice, Effort, MethodName, Options, Workbench};

fn design(path: &Path) -> Result<String, Box<dyn Error>> {
    let workbench = Workbench::load(path, &Options::default())?;
    let mut choice = Choice::default();
    choice.method = Some(MethodName::Design);
    let answer = workbench.solve(&Case::default(), &choice, &Effort::default())?;
    let plan = answer.found.map_err(|none| none.reason)?.plan;
    let made: Vec<_> = (plan.products.iter())
        .map(|(product, quantity)| format!("{quantity:.4} {product}"))
        .collect();
    let (status, made, spend) = (plan.status, made.join(" and "), plan.spend);
    Ok(format!("{status}: make {made} for {spend:.2}"))
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("name a model")?;
    println!("{}", design(Path::new(&path))?);
    Ok(())
}

#[test]
fn designs_zelenys_suits() {
    let suits = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data/suits.toml");
    assert_eq!(
        design(&suits).unwrap(),
        "optimal: make 4.4002 suit and 2.7575 dress for 2600.00"
    );
}
