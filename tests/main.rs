//! Drives the real executable, as a user would.
