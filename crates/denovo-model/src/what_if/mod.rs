//! Models that differ from a given one: by a scenario, a moved limit, another price, or decisions already made.

pub(crate) mod changing;
mod fixing;
mod lifting;
pub(crate) mod movable;
mod narrowing;
pub(crate) mod prices;
pub(crate) mod scenario;

use crate::Model;

/// A model, for making changed copies of it and listing what can be changed.
pub struct WhatIf<'a>(&'a Model);

impl Model {
    /// The changes that methods try on a model.
    #[doc(hidden)]
    pub fn what_if(&self) -> WhatIf<'_> {
        WhatIf(self)
    }
}
