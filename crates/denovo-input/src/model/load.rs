//! From a path to a checked model.

use std::path::Path;

use denovo_model::{BASE_SCENARIO, Model, Problem, Spec};

use crate::log::Log;
use crate::model::reader::SpecReader;
use crate::node::Node;
use crate::place::Place;
use crate::tables::join::join;
use crate::tables::sources::Sources;
use crate::{Data, Diagnostic, Options, Reading, Rejected, tables::settings};

/// A valid model, and what was doubtful in its files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The model.
    pub model: Model,
    /// Doubts that the user should see.
    pub warnings: Vec<Diagnostic>,
    /// Which sheet and column became what, for each table that is not written out in the model file.
    pub readings: Vec<Reading>,
    /// What was worked out on the way, such as lead times in periods.
    pub notes: Vec<String>,
}

/// Reads and checks a model, and reports all its problems together.
///
/// `path` is a `.toml`, `.json`, `.xlsx`, `.xlsm` or `.ods` file, or a folder with `model.toml` or CSV tables.
pub fn load(path: &Path, options: &Options) -> Result<Loaded, Rejected> {
    let mut log = Log::default();
    let model = log.until_settled(|log| read_model(path, options, log));
    finish(path, model, log)
}

/// Like [`load`], for a model file's keys with their values in memory.
///
/// A table is read as a sheet of that name would be. Its problems name the table, the row from 0 and the column.
pub fn load_data(keys: Vec<(String, Data)>, options: &Options) -> Result<Loaded, Rejected> {
    let mut log = Log::default();
    let (root, sources) = Sources::in_memory(keys, &mut log);
    let options = settings::options(&root, options, &mut log);
    let model =
        log.until_settled(|log| build_model(root.clone(), sources.unopened(), &options, log));
    finish(Path::new("model"), model, log)
}

fn finish(input: &Path, model: Option<Model>, mut log: Log) -> Result<Loaded, Rejected> {
    let (readings, notes) = (
        std::mem::take(&mut log.readings),
        std::mem::take(&mut log.notes),
    );
    log.finish(input, model).map(|(model, warnings)| Loaded {
        model,
        warnings,
        readings,
        notes,
    })
}

fn read_model(path: &Path, given: &Options, log: &mut Log) -> Option<Model> {
    let (root, sources) = Sources::open(path, given, log)?;
    let options = settings::options(&root, given, log);
    if options.encoding != given.encoding {
        // The file that names the encoding was itself read by a guess.
        let notation = log.notation.for_another_reading();
        *log = Log::default();
        log.notation = notation;
        return read_model(path, &options, log);
    }
    build_model(root, sources, &options, log)
}

fn build_model(
    mut root: Node,
    sources: Sources,
    options: &Options,
    log: &mut Log,
) -> Option<Model> {
    (log.notation.decimal, log.notation.currency) =
        (options.decimal, root.text_of("currency").map(Into::into));
    SpecReader::new(log).read_rates(&root);
    join(&mut root, sources, options, log);
    let mut reader = SpecReader::new(log);
    let spec = reader.spec(&root);
    // The model counts breaks as the spec has them.
    for (table, positions) in reader.break_positions {
        for (entry, positions) in root.items_mut(table).iter_mut().zip(positions) {
            if let Some(tiers) = entry.list_mut("breaks") {
                *tiers = positions.into_iter().map(|at| tiers[at].clone()).collect();
            }
        }
    }
    log.check_currencies();
    if log.is_incomplete {
        return None;
    }
    check_sweep(&spec, &root, log);
    let (model, problems) = Model::review(spec);
    report(problems, &root, log);
    model
}

fn check_sweep(spec: &Spec, root: &Node, log: &mut Log) {
    let Some(sweep) = &spec.sweep else { return };
    let default = spec.objectives.is_empty().then_some("profit");
    let objectives: Vec<_> = spec
        .objectives
        .iter()
        .map(|goal| goal.id.as_str())
        .chain(default)
        .collect();
    let scenarios: Vec<_> = spec
        .scenarios
        .iter()
        .map(|scenario| scenario.id.as_str())
        .chain([BASE_SCENARIO])
        .collect();
    for (key, named, known) in [
        ("objectives", &sweep.objectives, objectives),
        ("scenarios", &sweep.scenarios, scenarios),
    ] {
        for id in named.iter().filter(|id| !known.contains(&id.as_str())) {
            let hint = log.suggest(id, known.iter().copied());
            log.error(
                root.locate(&["sweep", key]),
                format!("the sweep names `{id}`, which is not among the {key}{hint}"),
            );
        }
    }
}

/// A value that could not be read is missing from the spec. What the model says about that would be an echo.
fn report(problems: Vec<Problem>, root: &Node, log: &mut Log) {
    let earlier = log.clone();
    for Problem {
        path,
        message,
        is_warning,
        ..
    } in problems
    {
        let place: &Place = if log.is_full() {
            &root.place
        } else {
            root.locate(&path)
        };
        let node = path.iter().try_fold(root, |node, key| node.get(key));
        let has_faulty_field = node.is_some_and(|node| {
            node.cells()
                .any(|(_, cell)| earlier.has_error_at(&cell.place))
        });
        if earlier.has_error_at(place) || has_faulty_field {
            continue;
        } else if is_warning {
            log.warn(place, message);
        } else {
            log.error(place, message);
        }
    }
}
