//! Reads the tiers of a price list: in any order, with or without a first tier and upper ends.

use denovo_model::format::number;
use denovo_model::{Break, Pricing};

use super::reader::SpecReader;
use crate::node::{Mark, Node, Value};
use crate::text::vocabulary::WORDS;
use crate::text::{keyword, squeezed};

/// The keys of a material or an offer that its tiers bear on.
pub(super) struct Prices<'a> {
    pub(super) price: &'a mut Option<f64>,
    pub(super) pricing: Option<Pricing>,
    pub(super) min_order: &'a mut Option<f64>,
    pub(super) max: &'a mut Option<f64>,
}

struct WrittenTier<'n> {
    node: &'n Node,
    /// Where it stands in its list.
    position: usize,
    step: Break,
    to: Option<f64>,
}

impl SpecReader<'_> {
    pub(super) fn pricing(&mut self, node: &Node) -> Option<Pricing> {
        match keyword(&node.value.as_text().unwrap_or_default()).as_str() {
            "incremental" => Some(Pricing::Incremental),
            "all_units" => Some(Pricing::AllUnits),
            _ => self.wrong("pricing", node, "`incremental` or `all-units`"),
        }
    }

    /// The breaks of the next entry of `table`.
    pub(super) fn breaks(
        &mut self,
        table: &'static str,
        entry: &Node,
        prices: Prices,
    ) -> Vec<Break> {
        let (breaks, positions) = self.sorted_breaks(entry, prices);
        self.break_positions
            .entry(table)
            .or_default()
            .push(positions);
        breaks
    }

    /// The breaks of an entry by rising quantity, and their positions in its list. A first tier that only states the price is not among them.
    fn sorted_breaks(&mut self, entry: &Node, prices: Prices) -> (Vec<Break>, Vec<usize>) {
        let Some(list) = entry.get("breaks") else {
            return Default::default();
        };
        let mut tiers = self.list("materials.breaks", list, Self::tier);
        tiers
            .iter_mut()
            .enumerate()
            .for_each(|(at, tier)| tier.position = at);
        let listed =
            |tiers: &[WrittenTier]| tiers.iter().map(|tier| (tier.step, tier.position)).unzip();
        if tiers
            .iter()
            .all(|tier| tier.node.get("from").is_none() && tier.node.get("to").is_some())
            && !tiers.is_empty()
        {
            self.start_at_ends(&mut tiers, prices.pricing);
        } else {
            tiers
                .iter()
                .for_each(|tier| self.require(tier.node, "break", &["from"]));
        }
        if tiers
            .iter()
            .any(|tier| tier.step.from.is_nan() || tier.step.price.is_nan())
        {
            return listed(&tiers);
        }
        tiers.sort_by(|one, other| one.step.from.total_cmp(&other.step.from));
        self.check_ends(&tiers, prices.max);
        if let Some(WrittenTier { node, step, .. }) =
            tiers.first().filter(|first| first.step.from >= 0.0)
        {
            // From one tonne is a smallest order where the rows quote all prices.
            let one = one_of(node, "from").min(if entry.aside().is_from_tiers {
                1.0
            } else {
                f64::MAX
            });
            let is_first_price = match *prices.price {
                None if entry.filled("price").is_some() => false,
                None => {
                    let is_below_least = step.from <= prices.min_order.unwrap_or(0.0).max(one);
                    let sets_least = !is_below_least && entry.aside().is_from_tiers;
                    if sets_least {
                        *prices.min_order = Some(step.from);
                    }
                    *prices.price = (is_below_least || sets_least).then_some(step.price);
                    prices.price.is_some()
                }
                Some(price) if step.from == 0.0 && price != step.price => {
                    let fault = format!(
                        "the tier from 0 costs {}, but `price` is {}; keep one",
                        number(step.price),
                        number(price)
                    );
                    self.log.error(node.locate(&["price"]), fault);
                    true
                }
                Some(price) => {
                    price == step.price
                        && (step.from == 0.0
                            || (step.from == one && prices.pricing != Some(Pricing::Incremental)))
                }
            };
            if is_first_price {
                tiers.remove(0);
            }
        }
        listed(&tiers)
    }

    fn tier<'n>(&mut self, entry: &'n Node) -> WrittenTier<'n> {
        // The model refuses NaN at a place that already has its error, and compares nothing with it.
        let mut tier = WrittenTier {
            node: entry,
            position: 0,
            step: Break::new(f64::NAN, f64::NAN),
            to: None,
        };
        for (key, node) in self.fields("break", entry) {
            match key {
                "from" => {
                    let (from, to) = self.ends(node).unwrap_or((f64::NAN, None));
                    (tier.step.from, tier.to) = (from, tier.to.or(to));
                }
                "price" => tier.step.price = self.number(key, node).unwrap_or(f64::NAN),
                "to" if is_open_end(node) || node.value.is_empty() => {}
                "to" => tier.to = self.number(key, node),
                _ => self.unknown(key, node, &["from", "price", "to"]),
            }
        }
        self.require(entry, "break", &["price"]);
        tier
    }

    /// A quantity, or the ends of `500+`, `≥ 500` or `500-999`.
    fn ends(&mut self, from: &Node) -> Option<(f64, Option<f64>)> {
        let Some(&Mark::Range(end)) = from.value.as_quantity().map(|quantity| &quantity.mark)
        else {
            return Some((self.number("from", from)?, None));
        };
        let range = self.quantity("from", from)?;
        Some((range.tidied(range.number), end.map(|end| range.tidied(end))))
    }

    /// Tiers that state only where they end. The first starts at 0.
    fn start_at_ends(&mut self, tiers: &mut [WrittenTier], pricing: Option<Pricing>) {
        let end = |tier: &WrittenTier| tier.to.unwrap_or(f64::INFINITY);
        tiers.sort_by(|one, other| end(one).total_cmp(&end(other)));
        let mut last_end = None;
        for tier in tiers {
            tier.step.from = match last_end.replace(end(tier)) {
                None => 0.0,
                Some(end) if end % 10.0 == 9.0 => end + 1.0,
                Some(end) if end.is_finite() && pricing == Some(Pricing::Incremental) => end,
                Some(_) => {
                    self.log.error(
                        &tier.node.place,
                        "it is unclear at which quantity this price starts; add a `from` column",
                    );
                    f64::NAN
                }
            };
        }
    }

    /// Each `to` must meet the next `from`. The last one is the most that can be bought.
    fn check_ends(&mut self, tiers: &[WrittenTier], max: &mut Option<f64>) {
        for (index, tier) in tiers.iter().enumerate() {
            let Some(to) = tier.to else { continue };
            let place = tier.node.locate(&["to"]);
            match tiers.get(index + 1).map(|next| next.step.from) {
                Some(next) if (to..=to + one_of(tier.node, "to")).contains(&next) => {}
                Some(next) => self.log.error(
                    place,
                    format!(
                        "this tier ends at {}, but the next starts at {}; make them meet",
                        number(to),
                        number(next)
                    ),
                ),
                // Exports write 0 for no end.
                None if to == 0.0 || max.is_some_and(|max| max <= to) => {}
                None if to < tier.step.from => self.log.error(
                    place,
                    "this tier ends before it starts; mend `to`, or leave it empty",
                ),
                None => {
                    *max = Some(to);
                    self.log.warn(place, format!("the last tier ends at {}, so no more can be bought; leave `to` empty if more can", number(to)));
                }
            }
        }
    }
}

/// How much of the item was written as 1 under `key`.
fn one_of(tier: &Node, key: &str) -> f64 {
    let cell = tier.get(key).or(tier.get("from"));
    cell.and_then(|cell| cell.value.as_quantity())
        .map_or(1.0, |quantity| quantity.size)
}

fn is_open_end(to: &Node) -> bool {
    matches!(&to.value, Value::Text(text) if squeezed(text).is_empty() || WORDS.open_ends.has(&squeezed(text)))
}
