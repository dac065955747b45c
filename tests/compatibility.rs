//! Files stored by a released version. Never regenerate these fixtures: add one for each new format.

use denovo_model::Status;
use denovo_run::Run;

use crate::support::{Desk, repository};

#[test]
fn a_format_one_run_opens_whole_and_draws() {
    let folder = repository().join("tests/fixtures/format-1/run");
    let run = Run::open(&folder).unwrap();
    assert_eq!(
        (
            run.manifest.format_version,
            run.row_count(),
            run.cells.len()
        ),
        (1, 12, 4)
    );
    let statuses: Vec<_> = run.cells.iter().map(|cell| cell.rows[0].status).collect();
    assert_eq!(
        statuses,
        [
            Status::Infeasible,
            Status::Optimal,
            Status::Infeasible,
            Status::Optimal
        ]
    );
    for cell in &run.cells {
        let model = run.model(&cell.scenario).unwrap();
        for plan in cell
            .rows
            .iter()
            .filter_map(|row| row.plan)
            .map(|id| &*run.plans[id])
        {
            assert_eq!(&model.price(plan.quantities.clone()), plan);
        }
    }
    let desk = Desk::new();
    assert!(
        desk.command("report --out report")
            .arg(folder)
            .output()
            .unwrap()
            .status
            .success()
    );
    assert!(desk.path("report/report.html").exists());
}

#[test]
fn a_format_one_model_reads_as_it_did() {
    let folder = repository().join("tests/fixtures/format-1");
    let loaded = denovo_input::load(&folder.join("model.toml"), &Default::default()).unwrap();
    assert_eq!(
        loaded.model.spec(),
        &Run::open(&folder.join("run")).unwrap().manifest.model
    );
}
