//! Whole parts that recipes use in fractions, which only some quantities add up to.

use crate::Model;
use crate::format::number;
use crate::problem::{Entry, Findings};

impl Model {
    /// Each whole part that a recipe uses in fractions and that cannot be left over, with a clause that says so.
    #[doc(hidden)]
    pub fn parts_used_in_fractions(&self) -> impl Iterator<Item = (usize, String)> {
        let products = self.products().iter().enumerate();
        products.filter_map(|(j, part)| {
            let (system, store) = (&self.system, &self.system.stores[j]);
            let is_used_up = |t: usize| !system.is_sold(t, j) && !system.keeping(t, j).may_leave_over;
            let (user, amount) = store.users().find(|(_, amount)| amount.fract() != 0.0)?;
            let is_bound = part.integer
                && !store.comes_otherwise()
                && !system.is_stored(j)
                && system.periods().all(is_used_up);
            is_bound.then(|| {
                let (part, user, amount) = (&part.id, &self.products()[user].id, number(amount));
                (j, format!("`{part}` is made in whole units and cannot be left over, but `{user}` uses {amount} of it"))
            })
        })
    }
}

pub(crate) fn check_fractions(model: &Model, findings: &mut Findings) {
    for (index, clause) in model.parts_used_in_fractions() {
        let entry = Entry {
            table: "products",
            index,
            id: &model.products()[index].id,
        };
        let doubt = format!(
            "{clause}, so few quantities fit; set `integer` false, or give it a `unit` such as kg"
        );
        findings.warn(entry, &[], doubt);
    }
}
