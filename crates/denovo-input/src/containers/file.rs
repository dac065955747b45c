//! From bytes on disk to text.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use denovo_model::size::MAX_FILE_MEGABYTES;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::log::Log;
use crate::place::Place;
use crate::text::excerpt;

pub(crate) use denovo_tables::write::extension;

pub(crate) fn read_bytes(megabytes: u64, path: &Path, log: &mut Log) -> Option<Vec<u8>> {
    let (place, most) = (Place::file(path), megabytes << 20);
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(most + 1).read_to_end(&mut bytes)) {
        Ok(size) if size as u64 <= most => Some(bytes),
        Ok(_) => log.give_up(
            &place,
            format!(
                "the file is over the limit of {megabytes} MB; remove what the model does not need"
            ),
        ),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            log.give_up(&place, no_such_file(path))
        }
        Err(error) => log.give_up(&place, format!("cannot read it: {error}")),
    }
}

pub(crate) fn no_such_file(path: &Path) -> String {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let names: Vec<_> = entries
        .map(|entry| entry.file_name().to_string_lossy().into_owned())
        .collect();
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    format!(
        "there is no such file{}",
        denovo_model::did_you_mean(&name, names.iter().map(String::as_str))
    )
}

/// A file's text, with `\n` for every line end. `label` names the code page of a file that is not Unicode.
pub(crate) fn read_text(path: &Path, label: Option<&str>, log: &mut Log) -> Option<String> {
    read_text_up_to(MAX_FILE_MEGABYTES, path, label, log)
}

pub(super) fn read_text_up_to(
    megabytes: u64,
    path: &Path,
    label: Option<&str>,
    log: &mut Log,
) -> Option<String> {
    let (place, bytes) = (Place::file(path), read_bytes(megabytes, path, log)?);
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return log.give_up(
            &place,
            "this is a workbook, not text; save it as .xlsx or .ods",
        );
    }
    let named = match label
        .map(|label| code_page(label).ok_or_else(|| unknown_encoding(label)))
        .transpose()
    {
        Ok(named) => named,
        Err(fault) => return log.give_up(&place, fault),
    };
    let known = unicode_form(&bytes)
        .or(named)
        .or_else(|| is_mostly_utf8(&bytes).then_some(UTF_8));
    let encoding = known.unwrap_or_else(|| guess(&bytes));
    let (text, is_damaged) = encoding.decode_with_bom_removal(&bytes);
    let text = text.replace("\r\n", "\n");
    drop(bytes);
    let text = match text.contains('\r') {
        true => text.replace('\r', "\n"),
        false => text,
    };
    let first_line_with = |test: fn(char) -> bool| {
        let (line, number) = text
            .lines()
            .zip(1..)
            .find(|(line, _)| line.contains(test))?;
        Some((
            place.at(number, 0),
            excerpt(
                line.split([',', ';', '\t', '"'])
                    .find(|part| part.contains(test))?,
            ),
        ))
    };
    let name = encoding.name();
    if is_damaged && let Some((place, part)) = first_line_with(|c| c == char::REPLACEMENT_CHARACTER)
    {
        return log.give_up(
            &place,
            format!(
                "`{part}` is not valid {name}; \
            retype it and save the file as UTF-8, or name its code page with `--encoding`"
            ),
        );
    } else if known.is_none()
        && let Some((place, part)) = first_line_with(|c| !c.is_ascii())
    {
        log.warn(
            &place,
            format!(
                "the file is not UTF-8, so it was read as {name}; \
            if `{part}` looks wrong, name its code page with `--encoding` or the `encoding` setting"
            ),
        );
    }
    // A DOS export ends with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}');
    if text.trim().is_empty() {
        return log.give_up(&place, "the file is empty; export it again, or remove it");
    }
    Some(without_code_fence(text))
}

pub(crate) fn code_page(label: &str) -> Option<&'static Encoding> {
    let label = label.trim().to_lowercase();
    let label = match label.as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        other => other,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
}

pub(crate) fn unknown_encoding(label: &str) -> String {
    format!(
        "there is no encoding `{label}`; use a name such as `utf-8`, `windows-1250` or `shift_jis`"
    )
}

fn unicode_form(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Some(encoding);
    }
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => str::from_utf8(bytes).is_ok().then_some(UTF_8),
    }
}

/// A UTF-8 file with a stray byte must not pass as a code page, which would garble all its other letters.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    valid
        >= bytes
            .utf8_chunks()
            .filter(|chunk| !chunk.invalid().is_empty())
            .count()
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

/// Text copied from a web page may bring its fence along. Line numbers are kept.
fn without_code_fence(text: &str) -> String {
    let inside = text
        .strip_prefix("```")
        .and_then(|rest| rest.trim_end().strip_suffix("```"));
    inside
        .and_then(|inside| Some(&inside[inside.find('\n')?..]))
        .unwrap_or(text)
        .into()
}

/// Turns byte offsets in a text into places.
pub(crate) struct Lines {
    file: Place,
    starts: Vec<usize>,
}

impl Lines {
    pub(crate) fn new(file: &Place, text: &str) -> Self {
        let starts = std::iter::once(0)
            .chain(text.match_indices('\n').map(|(offset, _)| offset + 1))
            .collect();
        Self {
            file: file.clone(),
            starts,
        }
    }

    pub(crate) fn place(&self, offset: usize) -> Place {
        let line = self.starts.partition_point(|&start| start <= offset);
        self.file
            .at(line as u32, (offset - self.starts[line - 1] + 1) as u32)
    }
}
