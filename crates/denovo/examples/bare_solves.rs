//! Prints the seconds that N solves of a model take with nothing around them, for `bench/python_package.py`.

use std::error::Error;
use std::time::Instant;

use denovo_criteria::Study;
use denovo_milp::Solver;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, path, count] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("name a model and a count".into());
    };
    let model = denovo_input::load(path.as_ref(), &Default::default())?.model;
    let (solver, started) = (Solver::default(), Instant::now());
    for _ in 0..count.parse()? {
        let outcome = Study::new(&model, &solver).best_in(0);
        outcome.plan.ok_or("the model has no plan")?;
    }
    println!("{}", started.elapsed().as_secs_f64());
    Ok(())
}
