//! How large an input may be. `docs/model.md` states the same figures.

/// Any one file.
pub(crate) const FILE_MEGABYTES: u64 = 64;

/// All parts of a workbook, unpacked.
pub(crate) const UNPACKED_MEGABYTES: u64 = 256;

/// The filled cells of one table.
pub(crate) const CELLS: usize = 5_000_000;

/// The header of a table is among this many rows, not counting empty ones.
pub(crate) const HEADER_ROWS: usize = 30;

/// Problems beyond this many are only counted.
pub(crate) const DIAGNOSTICS: usize = 1000;

pub(crate) const fn bytes(megabytes: u64) -> u64 {
    megabytes << 20
}
