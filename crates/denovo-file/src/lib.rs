//! The one way in which denovo writes a file: it gets its name only when it is whole and on disk.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

const PARTIAL: &str = ".partial-";

/// Puts `content` at `path`. Missing folders are made.
pub fn write(path: &Path, content: &[u8]) -> io::Result<()> {
    write_with(path, |partial| fs::write(partial, content))
}

/// Lets `fill` write a hidden file with the same extension, which then replaces `path`. Missing folders are made.
///
/// On any error `path` stays as it was, and the hidden file is removed.
pub fn write_with(path: &Path, fill: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    let folder = parent.unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let suffix = format!(".{extension}");
    // Made by `File`, so that it has a usual file's permissions and not a temporary one's.
    let partial = tempfile::Builder::new()
        .prefix(PARTIAL)
        .suffix(&suffix)
        .make_in(folder, |path| fs::File::create_new(path))?;
    // Encoders hide what the system said behind words of their own. If the disk is at fault, it will say so again.
    fill(partial.path()).map_err(|hidden| append_to(partial.path()).err().unwrap_or(hidden))?;
    partial.as_file().sync_all()?;
    Ok(partial.into_temp_path().persist(path)?)
}

fn append_to(path: &Path) -> io::Result<()> {
    let mut file = fs::OpenOptions::new()
        .append(true)
        .create(true)
        .open(path)?;
    file.write_all(&vec![1; 1 << 16])?;
    file.sync_all()
}

/// Removes, as far as it can, the half-written files with this extension that a killed process left in `folder`.
pub fn remove_partial(folder: &Path, extension: &str) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_partial = entry.file_name().to_string_lossy().starts_with(PARTIAL);
        if is_partial && entry.path().extension() == Some(extension.as_ref()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_keeps_the_old_file_and_leaves_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/plan.csv");
        write(&path, b"old").unwrap();
        let failed = write_with(&path, |partial| {
            assert_eq!(partial.extension().unwrap(), "csv");
            fs::write(partial, "half")?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(failed.unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    }

    #[test]
    fn the_file_has_the_permissions_of_any_other() {
        let folder = tempfile::tempdir().unwrap();
        let [ours, usual] = ["a", "b"].map(|name| folder.path().join(name));
        write(&ours, b"").unwrap();
        fs::write(&usual, b"").unwrap();
        let [ours, usual] = [ours, usual].map(|path| fs::metadata(path).unwrap().permissions());
        assert_eq!(ours, usual);
    }
}
