//! What a name that is no key still suggests.

use crate::text::vocabulary::{WORDS, WordList};
use crate::text::{squeezed, words};

fn has_word(name: &str, list: &WordList) -> bool {
    words(name)
        .iter()
        .any(|word| list.has(word.trim_end_matches(char::is_numeric)))
}

/// Whether a column or sheet is for people, and is passed over without a warning.
pub(crate) fn is_remark(name: &str) -> bool {
    let first = name.split([' ', ':']).next().unwrap_or_default();
    WORDS.remarks.has(&squeezed(name)) || WORDS.notes.has(&squeezed(first))
}

/// What pandas calls the row and the column of sums in a pivot.
pub(crate) const MARGIN: &str = "All";

/// Whether this label is no more than a word for a sum.
pub(crate) fn is_total(label: &str) -> bool {
    WORDS.totals.has(&squeezed(label))
}

/// Whether this, in place of a location or a customer, stands for all of them.
pub(crate) fn is_all_of_them(label: &str) -> bool {
    let rest = squeezed(label).strip_prefix("all").map(String::from);
    is_total(label) || rest.is_some_and(|rest| rest.is_empty() || WORDS.places.has(&rest))
}

/// Whether this label has a word for a sum in it.
pub(crate) fn mentions_total(label: &str) -> bool {
    has_word(label, &WORDS.sums) || label.contains('∑')
}

/// Whether numbers under this name would bound a plan.
pub(crate) fn suggests_limit(name: &str) -> bool {
    has_word(name, &WORDS.limits)
        || words(name).iter().any(|word| {
            WORDS
                .limit_starts
                .iter()
                .any(|start| word.starts_with(start))
        })
        || WORDS.quantities.has(&squeezed(name))
}

/// Whether numbers under this name would correct a price or an amount in the same row.
pub(crate) fn suggests_correction(name: &str, is_recipe: bool) -> bool {
    has_word(name, &WORDS.corrections)
        || WORDS.bases.has(&squeezed(name))
        || (is_recipe && has_word(name, &WORDS.losses))
}

/// Whether numbers under this name would belong to a price break.
pub(crate) fn suggests_tier(name: &str) -> bool {
    let is_quantity = name
        .parse::<u32>()
        .is_ok_and(|number| number >= 100 && number % 50 == 0);
    is_quantity
        || has_word(name, &WORDS.breaks)
        || (has_word(name, &WORDS.tiers) && has_word(name, &WORDS.tier_figures))
}

/// Whether a column of this name switches rows on and off.
pub(crate) fn suggests_switch(name: &str) -> bool {
    has_word(name, &WORDS.switches)
}

/// Whether numbers under this name would be the terms on which goods are shipped.
pub(crate) fn suggests_shipping(name: &str) -> bool {
    let is_charge = has_word(name, &WORDS.freight);
    let is_threshold = has_word(name, &WORDS.free) && has_word(name, &WORDS.thresholds);
    (is_charge || is_threshold) && !has_word(name, &WORDS.not_charges)
}

/// Whether a yes under this name would say that a line of a recipe does not always count.
pub(crate) fn suggests_choice(name: &str) -> bool {
    has_word(name, &WORDS.optional)
}

/// Whether any entry under this name would say so.
pub(crate) fn suggests_group_of_choices(name: &str) -> bool {
    squeezed(name).contains("onvariants")
        || has_word(name, &WORDS.groups) && has_word(name, &WORDS.alternatives)
}

/// Whether lines of one product that differ under this name may belong to several recipes, and whether they surely do.
pub(crate) fn suggests_versions(name: &str) -> Option<bool> {
    let is_of_line = has_word(name, &WORDS.lines);
    let is_sure = has_word(name, &WORDS.versions)
        || has_word(name, &WORDS.recipes) && has_word(name, &WORDS.recipe_kinds);
    (!is_of_line && (is_sure || has_word(name, &WORDS.revisions))).then_some(is_sure)
}

/// Whether rows that differ under this name may be rival figures for one thing, and not parts of it.
pub(crate) fn suggests_rivals(name: &str, table: &str) -> bool {
    let is_moment = has_word(name, &WORDS.moments) || squeezed(name) == "asof";
    let is_of_lot = has_word(name, &WORDS.lot_dates);
    has_word(name, &WORDS.rivals)
        || is_remark(name)
        || is_moment && !is_of_lot && table != "demand"
        || has_word(name, &WORDS.sites) && ["recipes", "yields"].contains(&table)
}

/// Whether a row with this status counts, if the word is known.
pub(crate) fn counts_with_status(status: &str, table: &str) -> Option<bool> {
    let word = squeezed(status);
    let is_in = |list: &WordList| list.has(&word);
    if ["receipts", "work_orders"].contains(&table) {
        // What a supplier has shipped is still to come.
        let is_off = is_in(&WORDS.not_counting)
            || is_in(&WORDS.not_coming)
            || is_in(&WORDS.not_demand) && word != "shipped";
        return (is_off || is_in(&WORDS.counting) || is_in(&WORDS.under_way) || word == "shipped")
            .then_some(!is_off);
    }
    let is_off = is_in(&WORDS.not_counting) || table == "demand" && is_in(&WORDS.not_demand);
    (is_off || is_in(&WORDS.counting)).then_some(!is_off)
}

/// Whether a work order with this status has taken its parts, if the status tells.
pub(crate) fn is_begun(status: &str) -> Option<bool> {
    let status = squeezed(status);
    let is_begun = WORDS.begun.has(&status);
    (is_begun || WORDS.not_begun.has(&status)).then_some(is_begun)
}
