//! Small firms, saved as planners and their systems save them. Each file gives the model that it means, or is refused.

mod cell_formats;
mod kites;
mod layouts;
mod names;
mod pointers;
mod quantities;
mod queries;
mod refusals;
mod rows;
mod strict;
mod time;
mod workshop;

pub(crate) use workshop::{folder, load, ods, written, xlsx};
