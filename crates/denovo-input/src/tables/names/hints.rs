//! What a name that is no key still suggests.

use crate::text::{squeezed, words};

fn has_word(name: &str, list: &str) -> bool {
    words(name).iter().any(|word| {
        list.split(' ')
            .any(|own| own == word.trim_end_matches(char::is_numeric))
    })
}

/// Whether a column or sheet is for people, and is passed over without a warning.
pub(crate) fn is_remark(name: &str) -> bool {
    let first = name.split([' ', ':']).next().unwrap_or_default();
    ["description", "name", "label"].contains(&squeezed(name).as_str())
        || ["note", "notes", "comment", "comments", "remark", "remarks"]
            .contains(&squeezed(first).as_str())
}

/// What pandas calls the row and the column of sums in a pivot.
pub(crate) const MARGIN: &str = "All";

/// Whether this label is no more than a word for a sum.
pub(crate) fn is_total(label: &str) -> bool {
    [
        "total",
        "totals",
        "sum",
        "subtotal",
        "grandtotal",
        "ukupno",
        "summe",
        "gesamt",
    ]
    .contains(&squeezed(label).as_str())
}

/// Whether this, in place of a location or a customer, stands for all of them.
pub(crate) fn is_all_of_them(label: &str) -> bool {
    const THEM: &str = "warehouses locations sites plants customers regions channels";
    let rest = squeezed(label).strip_prefix("all").map(String::from);
    is_total(label)
        || rest.is_some_and(|rest| rest.is_empty() || THEM.split(' ').any(|them| them == rest))
}

/// Whether this label has a word for a sum in it.
pub(crate) fn mentions_total(label: &str) -> bool {
    has_word(
        label,
        "total totals subtotal subtotals sum sums summe zwischensumme gesamt ergebnis ukupno zbroj totale totaal suma razem σ",
    ) || label.contains('∑')
}

/// Whether numbers under this name would bound a plan.
pub(crate) fn suggests_limit(name: &str) -> bool {
    const WORDS: &str = "min minimum cap caps quota ceiling bound bounds available availability stock inventory hand moq \
        committed backlog budget allocation supply least most plan planned orders pack multiple multiples \
        smallest largest reserved";
    // These also count at the start of a longer word, as in `maxqty`.
    const STARTS: &str =
        "max minq minord minstock limit capacit demand forecast onhand kapa höchst mindest bestand";
    has_word(name, WORDS)
        || words(name)
            .iter()
            .any(|word| STARTS.split(' ').any(|start| word.starts_with(start)))
        || ["qty", "quantity"].contains(&squeezed(name).as_str())
}

/// Whether numbers under this name would correct a price or an amount in the same row.
pub(crate) fn suggests_correction(name: &str, is_recipe: bool) -> bool {
    has_word(name, "discount rebate surcharge")
        || [
            "per",
            "priceunit",
            "priceqty",
            "pricequantity",
            "conversionfactor",
            "setupqty",
            "setupquantity",
            "fixedquantity",
        ]
        .contains(&squeezed(name).as_str())
        || (is_recipe
            && has_word(
                name,
                "scrap waste wastage loss overage attrition shrinkage yield",
            ))
}

/// Whether numbers under this name would belong to a price break.
pub(crate) fn suggests_tier(name: &str) -> bool {
    let is_quantity = name
        .parse::<u32>()
        .is_ok_and(|number| number >= 100 && number % 50 == 0);
    is_quantity
        || has_word(name, "break breaks breakpoint bulk staffel")
        || (has_word(name, "tier volume") && has_word(name, "price cost qty quantity"))
}

/// Whether a column of this name switches rows on and off.
pub(crate) fn suggests_switch(name: &str) -> bool {
    has_word(
        name,
        "active inactive enabled disabled discontinued obsolete archived blocked",
    )
}

/// Whether numbers under this name would be the terms on which goods are shipped.
pub(crate) fn suggests_shipping(name: &str) -> bool {
    const OTHER: &str =
        "weight volume class code method address zip no number id time days point tariff cycle";
    let is_charge = has_word(
        name,
        "freight shipping carriage postage duty duties customs fracht",
    );
    let is_threshold = has_word(name, "free") && has_word(name, "delivery above over from");
    (is_charge || is_threshold) && !has_word(name, OTHER)
}

/// Whether a yes under this name would say that a line of a recipe does not always count.
pub(crate) fn suggests_choice(name: &str) -> bool {
    has_word(name, "optional substitute")
}

/// Whether any entry under this name would say so.
pub(crate) fn suggests_group_of_choices(name: &str) -> bool {
    squeezed(name).contains("onvariants")
        || has_word(name, "group") && has_word(name, "substitute alternative alternate alt")
}

/// Whether lines of one product that differ under this name may belong to several recipes, and whether they surely do.
pub(crate) fn suggests_versions(name: &str) -> Option<bool> {
    let is_of_line = has_word(name, "component material part item child line ingredient");
    let is_sure = has_word(name, "version variant formula plant site")
        || has_word(name, "bom") && has_word(name, "type status usage");
    (!is_of_line && (is_sure || has_word(name, "revision rev alternative alternate")))
        .then_some(is_sure)
}

/// Whether rows that differ under this name may be rival figures for one thing, and not parts of it.
pub(crate) fn suggests_rivals(name: &str, table: &str) -> bool {
    const RIVALS: &str = "version revision rev scenario alternative alternate variant snapshot year type kind source \
        measure figure created modified updated";
    let is_moment = has_word(name, "date day week month period") || squeezed(name) == "asof";
    let is_of_lot = has_word(name, "expiry expiration incoming received receipt");
    has_word(name, RIVALS)
        || is_remark(name)
        || is_moment && !is_of_lot && table != "demand"
        || has_word(name, "plant site") && ["recipes", "yields"].contains(&table)
}

/// Whether a row with this status counts, if the word is known.
pub(crate) fn counts_with_status(status: &str, table: &str) -> Option<bool> {
    const ON: &str = "active enabled released approved current valid open confirmed firm ok available unrestricted \
        salesorder todeliver todeliverandbill inprogress submitted certified";
    const OFF: &str = "inactive disabled obsolete discontinued archived blocked cancelled canceled deleted expired \
        rejected quarantine quarantined destroyed lost scrapped suspended onhold underdevelopment";
    const DONE: &str =
        "closed completed complete delivered shipped fulfilled invoiced draft quotation inquiry";
    const UNDER_WAY: &str = "purchase purchaseorder ordered toreceive toreceiveandbill partiallyreceived partial intransit started";
    const NOT_COMING: &str = "received done finished proposed rfq rfqsent";
    let word = squeezed(status);
    let is_in = |list: &str| list.split(' ').any(|own| own == word);
    if ["receipts", "work_orders"].contains(&table) {
        // What a supplier has shipped is still to come.
        let is_off = is_in(OFF) || is_in(NOT_COMING) || is_in(DONE) && word != "shipped";
        return (is_off || is_in(ON) || is_in(UNDER_WAY) || word == "shipped").then_some(!is_off);
    }
    let is_off = is_in(OFF) || table == "demand" && is_in(DONE);
    (is_off || is_in(ON)).then_some(!is_off)
}
