//! A clock for SQLite that tells no time, and notes who asks for it.
//!
//! A query can ask in many ways, even through a cell that says `now`, so its text does not tell.

use std::cell::Cell;
use std::ffi::{CStr, c_int};
use std::sync::Once;

use rusqlite::ffi;

thread_local! {
    static WAS_READ: Cell<bool> = const { Cell::new(false) };
}

/// The name of a file system that is the usual one but for its clock.
pub(super) fn file_system() -> &'static CStr {
    const NAME: &CStr = c"denovo-without-clock";
    static REGISTERED: Once = Once::new();
    extern "C" fn refuse<T>(_: *mut ffi::sqlite3_vfs, _: *mut T) -> c_int {
        WAS_READ.set(true);
        ffi::SQLITE_ERROR
    }
    // SAFETY: SQLite keeps its own file systems for good, and the copy is never freed.
    REGISTERED.call_once(|| unsafe {
        if let Some(usual) = ffi::sqlite3_vfs_find(std::ptr::null()).as_ref() {
            let copy = ffi::sqlite3_vfs {
                zName: NAME.as_ptr(),
                xCurrentTime: Some(refuse),
                xCurrentTimeInt64: Some(refuse),
                ..*usual
            };
            ffi::sqlite3_vfs_register(Box::into_raw(Box::new(copy)), 0);
        }
    });
    NAME
}

/// Whether a query on this thread has asked for the time since the last call.
pub(super) fn was_read() -> bool {
    WAS_READ.take()
}
