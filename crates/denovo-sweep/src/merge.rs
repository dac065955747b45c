//! Joins the shards of a sweep into one run folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use denovo_run::{Folder, Manifest, Run};

use crate::Error;

/// Joins `shards` into `out`. A folder of shard folders stands for them all.
///
/// Every shard that is missing, repeated or from another run is named. So is an unfinished one, unless
/// `allow_unfinished` is set.
pub fn merge(
    shards: &[PathBuf],
    out: &Path,
    overwrite: bool,
    allow_unfinished: bool,
) -> Result<Run, Error> {
    let folders: Vec<PathBuf> = shards
        .iter()
        .flat_map(|folder| shard_folders(folder))
        .collect();
    let (mut manifest, in_order) = check(&folders, allow_unfinished)?;
    if in_order
        .iter()
        .any(|shard| shard.canonicalize().ok() == out.canonicalize().ok())
    {
        return Err(Error::Refused(format!(
            "{} is one of the shards; choose another --out",
            out.display()
        )));
    }
    (
        manifest.shard,
        manifest.solves,
        manifest.landmarks,
        manifest.finished,
    ) = (None, 0, Vec::new(), false);
    let folder = Folder::claim(out, &manifest, overwrite)?;
    if folder.is_finished() {
        return Ok(Run::open(out)?);
    }
    let mut run = Run::new(manifest);
    run.manifest.finished = true;
    for path in in_order {
        let shard = Run::open(path)?;
        run.manifest.finished &= shard.manifest.finished;
        run.manifest.solves += shard.manifest.solves;
        run.manifest.landmarks.extend(shard.manifest.landmarks);
        run.worth.extend(shard.worth);
        shard
            .cells
            .into_iter()
            .for_each(|cell| run.push_with(cell, &shard.plans));
    }
    folder.save(&run)?;
    Ok(run)
}

fn shard_folders(folder: &Path) -> Vec<PathBuf> {
    let children = std::fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let is_shard =
        |path: &Path| Manifest::open(path).is_ok_and(|manifest| manifest.shard.is_some());
    let mut shards: Vec<_> = children.filter(|child| is_shard(child)).collect();
    shards.sort();
    if shards.is_empty() || is_shard(folder) {
        vec![folder.into()]
    } else {
        shards
    }
}

/// The manifest of the first shard, and the folders by shard number.
fn check(folders: &[PathBuf], allow_unfinished: bool) -> Result<(Manifest, Vec<&PathBuf>), Error> {
    let mut faults = Vec::new();
    let mut found: BTreeMap<usize, &PathBuf> = BTreeMap::new();
    let mut first: Option<(&PathBuf, Manifest, usize)> = None;
    for folder in folders {
        let name = folder.display();
        let Ok(manifest) =
            Manifest::open(folder).inspect_err(|error| faults.push(error.to_string()))
        else {
            continue;
        };
        let Some(shard) = manifest.shard else {
            faults.push(format!("{name} is a whole run, not a shard"));
            continue;
        };
        let (first_folder, reference, count) =
            first.get_or_insert_with(|| (folder, manifest.clone(), shard.count));
        let other_count = (shard.count != *count)
            .then(|| format!("it is one of {} shards, not {count}", shard.count));
        if let Some(how) = reference.difference(&manifest).or(other_count) {
            faults.push(format!(
                "{name} is from another run than {}: {how}",
                first_folder.display()
            ));
        } else if let Some(twin) = found.insert(shard.index, folder) {
            faults.push(format!(
                "shard {}/{count} is repeated: {} and {name}",
                shard.index,
                twin.display()
            ));
        } else if !manifest.finished && !allow_unfinished {
            faults.push(format!(
                "shard {}/{count} in {name} is unfinished; run its command again",
                shard.index
            ));
        }
    }
    if let Some((_, _, count)) = &first {
        let missing = (1..=*count).filter(|index| !found.contains_key(index));
        faults.extend(
            missing
                .take(100)
                .map(|index| format!("shard {index}/{count} is missing")),
        );
    }
    match first {
        Some((_, manifest, _)) if faults.is_empty() => {
            Ok((manifest, found.into_values().collect()))
        }
        _ => Err(Error::Refused(format!(
            "cannot merge:\n  {}",
            faults.join("\n  ")
        ))),
    }
}
