//! One candle workshop, saved as planners and their systems save it. Each file gives the clean model, or is refused.

mod cell_formats;
mod layouts;
mod names;
mod pointers;
mod refusals;
mod workshop;

pub(crate) use workshop::{folder, load, ods, written, xlsx};
