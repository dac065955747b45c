//! Times and sizes the lots of one item by dynamic programming, after Wagner and Whitin.
//!
//! Minimum orders, packs and breaks leave stock of any size. So of the ways that reach equally far into the future,
//! only the best goes on. That makes it quick, and no longer exact.

use denovo_model::tolerance::{ROW_ERROR, SAME_QUANTITY};

use super::supply::Supply;

/// How many further periods a lot may be sized for.
const SPANS: [usize; 11] = [0, 1, 2, 3, 4, 6, 8, 11, 16, 26, usize::MAX];

/// One period of the item. Gains are in units of the query's score.
#[derive(Default)]
pub(super) struct Stage<'a> {
    /// What comes whatever is decided here, less what its users take.
    pub(super) net: f64,
    pub(super) supplies: Vec<Supply<'a>>,
    pub(super) sales: Sales,
    /// The least and the most in store at the end.
    pub(super) stock: (f64, f64),
    pub(super) may_leave_over: bool,
    pub(super) life: Option<Life>,
    pub(super) gain_of_stock: f64,
    /// What a unit that is needed later is worth now.
    pub(super) worth: f64,
}

/// No more is in store than came in over so many stages.
#[derive(Clone, Copy)]
pub(super) struct Life {
    pub(super) periods: usize,
    /// What came in over those whatever is decided here.
    pub(super) fresh_anyway: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Sales {
    pub(super) least: f64,
    pub(super) aim: f64,
    pub(super) most: f64,
    pub(super) is_whole: bool,
    pub(super) gain: f64,
    /// The further gain of each unit up to `aim`.
    pub(super) bonus: f64,
}

/// What is decided at one stage.
#[derive(Clone, Default)]
pub(super) struct Lots {
    /// By supply.
    pub(super) amounts: Vec<f64>,
    pub(super) sold: f64,
    pub(super) stock: f64,
    pub(super) left_over: f64,
    /// What is missing, or below 0, what has nowhere to go.
    pub(super) missing: f64,
}

/// One way to have come this far.
#[derive(Clone, Copy, Default)]
struct Way {
    /// What there is of the item.
    level: f64,
    /// What has been missing or had nowhere to go. It counts before any gain.
    fault: f64,
    gain: f64,
    /// The position of its last choice in the trail.
    last: usize,
    /// The choice that is not yet in the trail.
    choice: f64,
    has_supply: bool,
}

/// What the stages from one on ask for.
#[derive(Clone, Copy, Default)]
struct Outlook {
    /// The sum of all that is taken and to be sold, from this stage on.
    need: f64,
    /// What must be in store at its end, for what later supplies cannot bring: with the sales aimed at, and without.
    ahead: f64,
    reserve: f64,
    /// The most at its end that any later stage can use.
    useful: f64,
}

fn outlooks(stages: &[Stage]) -> Vec<Outlook> {
    let mut outlooks = vec![Outlook::default(); stages.len() + 1];
    let mut later = [0.0_f64; 3];
    for (t, stage) in stages.iter().enumerate().rev() {
        let (least, most) = stage.stock;
        let [ahead, reserve, useful] = later.map(|amount| amount.min(most).max(least));
        let need = stage.sales.aim - stage.net;
        outlooks[t] = Outlook {
            need: outlooks[t + 1].need + need,
            ahead,
            reserve,
            useful,
        };
        let supplies = stage.supplies.iter();
        let capacity: f64 = supplies
            .map(|supply| supply.fitting(|share| share.is_firm))
            .sum();
        later = [
            ahead + need - capacity,
            reserve + stage.sales.least - stage.net - capacity,
            useful + need,
        ];
    }
    outlooks
}

/// The best lots that it finds, by stage.
pub(super) fn plan_lots(stages: &[Stage]) -> Vec<Lots> {
    let outlooks = outlooks(stages);
    // Each choice, with the position of the one before it.
    let mut trail: Vec<(usize, f64)> = vec![(0, 0.0)];
    let (mut ways, mut amounts) = (vec![Way::default()], Vec::new());
    let mut reach = Reach::default();
    for (t, stage) in stages.iter().enumerate() {
        reach.look_from(&outlooks[t..], stage);
        for way in &mut ways {
            (way.level, way.has_supply) = (way.level + stage.net, false);
        }
        for supply in &stage.supplies {
            for way in &ways {
                reach.amounts_to_try(way, supply, stage, &mut amounts);
                for &choice in &amounts {
                    reach.offer(Way {
                        level: way.level + choice,
                        gain: way.gain + supply.gain(choice),
                        choice,
                        has_supply: way.has_supply || choice > 0.0,
                        ..*way
                    });
                }
            }
            reach.move_best_into(&mut ways);
            note_choices(&mut ways, &mut trail);
        }
        for way in &mut ways {
            let latest = std::iter::successors(Some(way.last), |&at| Some(trail[at].0));
            let fresh = fresh(&stages[..=t], latest.map(|at| trail[at].1));
            let lots = close(stage, &outlooks[t], way.level, fresh);
            let Sales {
                gain, bonus, aim, ..
            } = stage.sales;
            way.gain +=
                gain * lots.sold + bonus * lots.sold.min(aim) + stage.gain_of_stock * lots.stock;
            // Cutting a user mends a shortage, and nothing mends an excess.
            way.fault += lots.missing.max(-1e3 * lots.missing);
            way.level = lots.stock;
        }
    }
    let rank = |a: &&Way, b: &&Way| b.fault.total_cmp(&a.fault).then(a.gain.total_cmp(&b.gain));
    let mut at = ways.iter().max_by(rank).map_or(0, |way| way.last);
    let mut choices = Vec::new();
    while at > 0 {
        choices.push(trail[at].1);
        at = trail[at].0;
    }
    let (mut stock, mut open) = (0.0, choices.len());
    let replay = |(t, stage): (usize, &Stage)| {
        open -= stage.supplies.len();
        let amounts: Vec<f64> = choices[open..open + stage.supplies.len()]
            .iter()
            .rev()
            .copied()
            .collect();
        let level = amounts
            .iter()
            .fold(stock + stage.net, |sum, more| sum + more);
        let lots = close(
            stage,
            &outlooks[t],
            level,
            fresh(&stages[..=t], choices[open..].iter().copied()),
        );
        stock = lots.stock;
        Lots { amounts, ..lots }
    };
    stages.iter().enumerate().map(replay).collect()
}

/// The most that the last of `stages` can keep, given the choices so far from the `latest` back.
fn fresh(stages: &[Stage], latest: impl Iterator<Item = f64>) -> f64 {
    let Some(life) = stages.last().and_then(|stage| stage.life) else {
        return f64::INFINITY;
    };
    let window = stages.iter().rev().take(life.periods);
    life.fresh_anyway
        + latest
            .take(window.map(|stage| stage.supplies.len()).sum())
            .sum::<f64>()
}

fn note_choices(ways: &mut [Way], trail: &mut Vec<(usize, f64)>) {
    for way in ways {
        trail.push((way.last, way.choice));
        way.last = trail.len() - 1;
    }
}

/// Sells what is aimed at, and what nothing later can use. The rest goes into store.
fn close(stage: &Stage, outlook: &Outlook, level: f64, fresh: f64) -> Lots {
    let (sales, (least, most)) = (stage.sales, stage.stock);
    let most = match stage.life {
        Some(_) if stage.gain_of_stock < 0.0 => most.min(fresh).min(outlook.useful).max(least),
        _ => most.min(fresh).max(least),
    };
    let spare = if sales.gain >= 0.0 {
        outlook.useful.min(most)
    } else {
        most
    };
    let sold = (sales.aim.min(level - outlook.reserve)).max(level - spare);
    let sold = if sales.is_whole {
        (sold + ROW_ERROR).floor()
    } else {
        sold
    };
    let sold = sold.min(sales.most).max(sales.least);
    let left = level - sold;
    let stock = left.min(most).max(least);
    let missing = Some((stock - left).max(stock - fresh)).filter(|&missing| {
        missing > 0.5 * ROW_ERROR || (missing < -0.5 * ROW_ERROR && !stage.may_leave_over)
    });
    Lots {
        amounts: Vec::new(),
        sold,
        stock,
        left_over: (left - stock).max(0.0),
        missing: missing.unwrap_or(0.0),
    }
}

/// Sorts ways by how many periods they provide for, and keeps the best of each sort.
#[derive(Default)]
struct Reach {
    /// The rising levels that just provide for each span.
    levels: Vec<f64>,
    useful: f64,
    worth: f64,
    /// What a unit gains beyond `worth` if it is sold now, and how many can be.
    sales: (f64, f64),
    /// Each with its gain and the worth of its level.
    best: Vec<Option<(f64, Way)>>,
}

impl Reach {
    fn look_from(&mut self, outlooks: &[Outlook], stage: &Stage) {
        let (aim, now) = (stage.sales.aim, outlooks[0]);
        self.levels.clear();
        self.levels.push(stage.sales.least + now.reserve);
        for span in SPANS {
            let last = span.min(outlooks.len() - 2);
            let carried = outlooks[1].need - outlooks[last + 1].need + outlooks[last].ahead;
            let level = aim + carried.max(now.ahead).min(now.useful);
            if self.levels.last().is_none_or(|&below| level > below) {
                self.levels.push(level);
            }
        }
        (self.useful, self.worth) = (aim + now.useful, stage.worth);
        self.sales = (
            (stage.sales.gain + stage.sales.bonus - stage.worth).max(0.0),
            aim + now.reserve,
        );
        if aim == 0.0 {
            self.sales.0 = 0.0;
        }
        self.best.resize(2 * self.levels.len() + 2, None);
    }

    fn amounts_to_try(&self, way: &Way, supply: &Supply, stage: &Stage, amounts: &mut Vec<f64>) {
        amounts.clear();
        let is_needed = |&&level: &&f64| level - way.level > 0.5 * ROW_ERROR;
        let now = self.levels.get(1).unwrap_or(&self.levels[0]);
        // A lot that is not needed yet seldom pays, unless the relaxation has one.
        if is_needed(&now) || supply.hint > 0.0 {
            let short = self
                .levels
                .iter()
                .filter(is_needed)
                .map(|level| level - way.level);
            amounts.extend(short.clone().map(|short| supply.up(short)));
            if let Some((size, _)) = supply.lot {
                let counts = short
                    .clone()
                    .flat_map(|short| [(short / size).floor(), (short / size).ceil()]);
                amounts.extend(counts.map(|count| supply.down(count * size)));
            }
            amounts.extend(short.take(2).map(|short| supply.down(short)));
            amounts.extend(supply.terms.breaks.iter().map(|step| supply.up(step.from)));
            amounts.extend([supply.down(supply.hint), supply.up(supply.hint)]);
            let largest = amounts.iter().copied().fold(0.0, f64::max);
            let room = stage.sales.most + stage.stock.1 - way.level;
            let room = if stage.may_leave_over {
                f64::INFINITY
            } else {
                room
            };
            let ends = [supply.down(supply.most.min(room)), supply.fitting(|_| true)];
            amounts.extend(ends.into_iter().filter(|&end| end < largest));
            amounts.retain(|&amount| amount <= room + 0.5 * ROW_ERROR);
        }
        amounts.retain(|&amount| {
            supply.least <= amount && amount <= supply.most * (1.0 + SAME_QUANTITY)
        });
        amounts.push(supply.least);
        amounts.sort_unstable_by(f64::total_cmp);
        amounts.dedup();
    }

    fn offer(&mut self, way: Way) {
        let sort = (self.levels).partition_point(|&level| level <= way.level + 0.5 * ROW_ERROR);
        let value = way.gain
            + self.worth * way.level.min(self.useful)
            + self.sales.0 * way.level.min(self.sales.1);
        let best = &mut self.best[2 * sort + usize::from(way.has_supply)];
        let is_beaten = |&(best_value, best): &(f64, Way)| {
            way.fault < best.fault || (way.fault == best.fault && value > best_value)
        };
        if best.as_ref().is_none_or(is_beaten) {
            *best = Some((value, way));
        }
    }

    fn move_best_into(&mut self, ways: &mut Vec<Way>) {
        ways.clear();
        ways.extend(self.best.iter_mut().filter_map(|best| Some(best.take()?.1)));
    }
}

#[cfg(test)]
mod tests {
    use denovo_model::Terms;

    use super::*;

    /// The least cost of meeting `needs`, over every choice of the periods with an order.
    fn cheapest_by_enumeration(needs: &[f64], order_cost: f64, holding: f64) -> f64 {
        let cost = |ordering: u32| {
            let mut last = 0;
            let kept = needs.iter().enumerate().map(|(t, need)| {
                last = if ordering >> t & 1 == 1 { t } else { last };
                holding * need * (t - last) as f64
            });
            kept.sum::<f64>() + order_cost * f64::from(ordering.count_ones())
        };
        (1..1 << needs.len())
            .step_by(2)
            .map(cost)
            .fold(f64::INFINITY, f64::min)
    }

    fn stages<'a>(needs: &[f64], terms: &'a Terms, holding: f64) -> Vec<Stage<'a>> {
        let stage = |&need: &f64| Stage {
            net: -need,
            supplies: vec![Supply {
                terms,
                step: terms.multiple.unwrap_or(0.0),
                least: 0.0,
                most: terms.max.unwrap_or(f64::INFINITY),
                hint: 0.0,
                loss_per_unit_off: 0.0,
                gain_per_unit: 0.0,
                gain_if_any: 0.0,
                gain_of_cost: -1.0,
                shares: Vec::new(),
                lot: None,
            }],
            stock: (0.0, f64::INFINITY),
            gain_of_stock: -holding,
            worth: terms.price,
            ..Stage::default()
        };
        needs.iter().map(stage).collect()
    }

    fn amounts(needs: &[f64], terms: &Terms) -> Vec<f64> {
        let lots = plan_lots(&stages(needs, terms, 0.1));
        lots.iter().map(|lots| lots.amounts[0]).collect()
    }

    #[test]
    fn plain_lot_sizing_is_solved_exactly() {
        for seed in 0..200 {
            let mut random = fastrand::Rng::with_seed(seed);
            let needs: Vec<f64> = (0..5).map(|_| f64::from(random.u8(1..40))).collect();
            let mut terms = Terms::default();
            terms.fixed_cost = Some(f64::from(random.u8(..120)));
            let lots = plan_lots(&stages(&needs, &terms, 1.0));
            let cost = lots
                .iter()
                .map(|lots| terms.cost(lots.amounts[0]) + lots.stock + 1e6 * lots.missing.abs());
            let least = cheapest_by_enumeration(&needs, terms.fixed_cost.unwrap(), 1.0);
            assert_eq!(cost.sum::<f64>(), least, "seed {seed}");
        }
    }

    #[test]
    fn the_excess_of_a_minimum_order_is_netted_off_later_ones() {
        let mut terms = Terms::default();
        (terms.price, terms.min_lot, terms.multiple) = (2.0, Some(250.0), Some(100.0));
        assert_eq!(
            amounts(&[100.0; 6], &terms),
            [300.0, 0.0, 0.0, 300.0, 0.0, 0.0]
        );
    }

    #[test]
    fn a_solved_amount_gains_no_pack_by_dust_and_never_drops_below_a_break() {
        let mut terms = Terms::default();
        for (pack, solved, amount) in [(Some(25.0), 100.000_000_1, 100.0), (None, 100.0, 100.0)] {
            terms.multiple = pack;
            let supply = &stages(&[0.0], &terms, 0.0)[0].supplies[0];
            assert_eq!(supply.up_from_solved(solved), amount);
        }
    }

    #[test]
    fn what_a_later_order_cannot_bring_is_bought_ahead() {
        let mut terms = Terms::default();
        (terms.price, terms.max) = (2.0, Some(10.0));
        assert_eq!(amounts(&[2.0, 2.0, 21.0], &terms), [5.0, 10.0, 10.0]);
    }
}
