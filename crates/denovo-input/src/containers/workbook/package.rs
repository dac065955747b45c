//! A workbook's zip file. It is measured before it is parsed, so that a small file cannot fill the memory.

use std::io::{self, Cursor, Read};
use std::rc::Rc;

use denovo_model::size::MAX_UNPACKED_MEGABYTES;
use zip::ZipArchive;

use crate::containers::fault::Fault;

pub(super) type Bytes = Cursor<Rc<[u8]>>;

pub(super) struct Package {
    bytes: Rc<[u8]>,
    archive: ZipArchive<Bytes>,
}

impl Package {
    pub(super) fn open(bytes: Rc<[u8]>) -> Result<Self, Fault> {
        if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            return Err(Fault::Locked);
        }
        let mut archive =
            ZipArchive::new(Cursor::new(Rc::clone(&bytes))).map_err(Fault::damaged)?;
        let mut room = MAX_UNPACKED_MEGABYTES << 20;
        if archive
            .decompressed_size()
            .is_some_and(|size| size > u128::from(room))
        {
            return Err(Fault::TooLarge);
        }
        // The sizes that a zip file states need not be true.
        for index in 0..archive.len() {
            let part = archive.by_index(index).map_err(Fault::damaged)?;
            let size =
                io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(Fault::damaged)?;
            room = room.checked_sub(size).ok_or(Fault::TooLarge)?;
        }
        Ok(Self { bytes, archive })
    }

    pub(super) fn bytes(&self) -> Bytes {
        Cursor::new(Rc::clone(&self.bytes))
    }

    pub(super) fn part(&mut self, name: &str) -> Option<String> {
        let mut bytes = Vec::new();
        self.archive
            .by_name(name)
            .ok()?
            .read_to_end(&mut bytes)
            .ok()?;
        Some(
            String::from_utf8(bytes)
                .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()),
        )
    }
}
