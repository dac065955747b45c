//! From a path to a checked model.

use std::path::Path;

use denovo_model::{BASE_SCENARIO, Model, Problem, Spec};

use crate::log::Log;
use crate::model::reader::SpecReader;
use crate::node::{Node, Value};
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
    let model = read_model(path, options, &mut log);
    finish(path, model, log)
}

/// Like [`load`], for a model file's keys with their values in memory.
///
/// A table is read as a sheet of that name would be. Its problems name the table, the row from 0 and the column.
pub fn load_data(keys: Vec<(String, Data)>, options: &Options) -> Result<Loaded, Rejected> {
    let mut log = Log::default();
    let (root, sources) = Sources::in_memory(keys, &mut log);
    let options = settings::options(&root, options, &mut log);
    let model = build_model(root, sources, &options, &mut log);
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
        *log = Log::default();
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
    join(&mut root, sources, options, log);
    let currency = root.text_of("currency");
    let (spec, mut rearranged) =
        SpecReader::run(options.decimal, currency.as_deref(), log, |reader| {
            (reader.spec(&root), std::mem::take(&mut reader.rearranged))
        });
    // The model counts breaks as the spec has them.
    for table in ["materials", "offers"] {
        for list in root
            .items_mut(table)
            .iter_mut()
            .filter_map(|entry| entry.get_mut("breaks"))
        {
            if let Some(nodes) = rearranged.remove(&std::ptr::from_ref(list)) {
                list.value = Value::List(nodes);
            }
        }
    }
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
        let has_faulty_field = match node.map(|node| &node.value) {
            Some(Value::Map(fields)) => fields
                .iter()
                .any(|(_, field)| earlier.has_error_at(&field.place)),
            _ => false,
        };
        if earlier.has_error_at(place) || has_faulty_field {
            continue;
        } else if is_warning {
            log.warn(place, message);
        } else {
            log.error(place, message);
        }
    }
}
