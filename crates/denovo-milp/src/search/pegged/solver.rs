//! Solves the pegged relaxation roughly, by restarted and reflected Halpern steps of the primal-dual hybrid gradient
//! method (Lu and Yang).
//!
//! That no share exceeds its switch is kept by projection, and is no row. Sums run in a fixed order, so the steps are the
//! same on every machine.

use std::array::from_fn;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::layout::{Chunk, Layout, Member};
use super::network::WIDTH;
use crate::settings::Stop;

/// A switch that is off is looked at once in so many steps.
const NAP: usize = 8;
/// The fewest and the most steps between restarts.
const EPOCHS: [usize; 2] = [20, 200];
/// The lowest and the highest weight of the prices against the amounts.
const BALANCES: [f64; 2] = [0.3, 3.0];
/// An epoch is this share of the steps before it.
const GROWTH: f64 = 0.56;

/// Amounts and prices.
#[derive(Clone)]
pub(super) struct Point {
    /// By column.
    pub(super) amounts: Vec<f64>,
    shares: Vec<Chunk>,
    /// By row, and by need.
    pub(super) prices: Vec<f64>,
    pub(super) need_prices: Vec<Chunk>,
}

/// All that a search may want to come back to.
#[derive(Clone)]
pub(in crate::search) struct State {
    pub(super) point: Point,
    /// By column.
    pub(super) ranges: Vec<(f64, f64)>,
    /// How much longer the steps of prices are than their scales say, and those of amounts shorter.
    balance: f64,
}

pub(super) struct Solver<'a> {
    pub(super) layout: &'a Layout,
    pub(super) state: State,
    /// By column. A rounding may differ here from the relaxation.
    pub(super) gains: Vec<f64>,
    /// Where the epoch began.
    anchor: Point,
    loads: Vec<f64>,
    need_loads: Vec<Chunk>,
    is_asleep: Vec<bool>,
    /// Where the group at hand would step, were it not for its limits.
    wanted: Vec<f64>,
    wanted_shares: Vec<Chunk>,
    steps: usize,
    /// What a step has taken lately.
    pub(super) for_step: Duration,
}

pub(super) fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

#[inline(always)]
fn total(chunk: Chunk) -> f32 {
    let half: [f32; WIDTH / 2] = from_fn(|k| chunk[k] + chunk[k + WIDTH / 2]);
    (half[0] + half[2]) + (half[1] + half[3])
}

/// Unlike `clamp`, these are single instructions.
#[inline(always)]
fn within<T: PartialOrd>(value: T, low: T, high: T) -> T {
    let value = if value > low { value } else { low };
    if value < high { value } else { high }
}

impl<'a> Solver<'a> {
    pub(super) fn new(layout: &'a Layout, state: State) -> Self {
        let widths = layout.groups.iter().map(|group| {
            let members = &layout.members[span(&group.members)];
            (
                members.len(),
                members
                    .iter()
                    .map(|member| member.shares.len())
                    .sum::<usize>(),
            )
        });
        let (members, shares) = widths.fold((0, 0), |most, width| {
            (most.0.max(width.0), most.1.max(width.1))
        });
        Self {
            layout,
            gains: layout.gains.clone(),
            anchor: state.point.clone(),
            loads: vec![0.0; layout.rows.len()],
            need_loads: vec![Chunk::default(); layout.needs.len()],
            is_asleep: vec![false; layout.groups.len()],
            wanted: vec![0.0; members],
            wanted_shares: vec![Chunk::default(); shares],
            state,
            for_step: Duration::ZERO,
            steps: 0,
        }
    }

    /// Takes about so many steps, in epochs that grow. `None` if it is stopped first.
    pub(super) fn run(&mut self, steps: usize, stop: &Stop) -> Option<()> {
        let (began, mut done) = (Instant::now(), 0);
        while done < steps {
            let length = ((done as f64 * GROWTH) as usize).clamp(EPOCHS[0], EPOCHS[1]);
            let length = if steps - done < length + length / 2 {
                steps - done
            } else {
                length
            };
            self.begin_epoch();
            for k in 0..length {
                let is_last = k + 1 == length || stop.is_reached();
                self.step((!is_last).then(|| (k + 1) as f64 / (k + 2) as f64));
                if is_last {
                    break;
                }
            }
            (!stop.is_reached()).then_some(())?;
            self.rebalance();
            done += length;
            self.for_step = began.elapsed() / done as u32;
        }
        Some(())
    }

    fn begin_epoch(&mut self) {
        let (point, anchor) = (&self.state.point, &mut self.anchor);
        anchor.amounts.copy_from_slice(&point.amounts);
        anchor.shares.copy_from_slice(&point.shares);
        anchor.prices.copy_from_slice(&point.prices);
        anchor.need_prices.copy_from_slice(&point.need_prices);
        for (group, is_asleep) in self.layout.groups.iter().zip(&mut self.is_asleep) {
            let first = self.layout.members[group.members.start as usize].column as usize;
            *is_asleep = group.is_switched
                && point.amounts[first] == 0.0
                && self.state.ranges[first].0 == 0.0;
        }
    }

    /// Gives longer steps to the side that had further to go.
    fn rebalance(&mut self) {
        let (layout, point, anchor) = (self.layout, &self.state.point, &self.anchor);
        let (mut primal, mut dual) = (0.0, 0.0);
        for member in &layout.members {
            let column = member.column as usize;
            primal += (point.amounts[column] - anchor.amounts[column]).powi(2) / member.step;
            let mut moved = Chunk::default();
            for (at, needs) in span(&member.shares).zip(&layout.needs[member.node as usize..]) {
                moved = from_fn(|k| {
                    moved[k] + needs[k] * (point.shares[at][k] - anchor.shares[at][k]).powi(2)
                });
            }
            primal += if member.shares.is_empty() {
                0.0
            } else {
                f64::from(total(moved) / member.share_step)
            };
        }
        for ((row, new), old) in layout.rows.iter().zip(&point.prices).zip(&anchor.prices) {
            dual += if row.step > 0.0 {
                (new - old).powi(2) / row.step
            } else {
                0.0
            };
        }
        for ((steps, new), old) in layout
            .need_steps
            .iter()
            .zip(&point.need_prices)
            .zip(&anchor.need_prices)
        {
            dual += f64::from(total(from_fn(|k| {
                if steps[k] > 0.0 {
                    (new[k] - old[k]).powi(2) / steps[k]
                } else {
                    0.0
                }
            })));
        }
        if primal > 0.0 && dual > 0.0 {
            // A quarter of the way, by square roots, which every machine rounds alike.
            let wanted = (dual / primal).sqrt() / self.state.balance;
            self.state.balance =
                (self.state.balance * wanted.sqrt().sqrt()).clamp(BALANCES[0], BALANCES[1]);
        }
    }

    fn step(&mut self, pull: Option<f64>) {
        #[cfg(target_arch = "x86_64")]
        if std::is_x86_feature_detected!("avx2") {
            #[target_feature(enable = "avx2")]
            fn with_avx2(solver: &mut Solver, pull: Option<f64>) {
                solver.step_anywhere(pull);
            }
            // SAFETY: the processor has just been asked for this feature.
            return unsafe { with_avx2(self, pull) };
        }
        self.step_anywhere(pull);
    }

    /// `pull` is how far the step gets away from the anchor. The last one of an epoch has none, and is not reflected.
    #[inline(always)]
    fn step_anywhere(&mut self, pull: Option<f64>) {
        // The next point is a mix of the step's end, the point before and the anchor.
        let mix = pull.map_or([1.0, 0.0, 0.0], |pull| [2.0 * pull, -pull, 1.0 - pull]);
        let layout = self.layout;
        self.steps += 1;
        for (position, group) in layout.groups.iter().enumerate() {
            if self.is_asleep[position] && !(self.steps + position / 16).is_multiple_of(NAP) {
                continue;
            }
            let members = &layout.members[span(&group.members)];
            let first = members[0].column as usize;
            if self.is_asleep[position] && self.state.ranges[first].1 == 0.0 {
                continue;
            }
            self.want(members);
            let (low, high) = self.state.ranges[first];
            let amount = match group.is_switched && low < high {
                true => within(self.opening(members), low, high),
                false => within(self.wanted[0], low, high),
            };
            if self.is_asleep[position] && amount == 0.0 {
                continue;
            }
            self.is_asleep[position] = false;
            let (open, mut at) = (if group.is_switched { amount } else { 1.0 }, 0);
            for (place, member) in members.iter().enumerate() {
                let amount = if place == 0 {
                    amount
                } else {
                    within(self.wanted[place], 0.0, member.reach * open)
                };
                self.take(member, amount, at, open as f32, mix);
                at += member.shares.len();
            }
        }
        let (point, balance) = (&mut self.state.point, self.state.balance);
        for (((row, price), anchor), load) in layout
            .rows
            .iter()
            .zip(&mut point.prices)
            .zip(&self.anchor.prices)
            .zip(&mut self.loads)
        {
            let new = *price + balance * row.step * (std::mem::take(load) - row.bound);
            let new = if new > row.lowest { new } else { row.lowest };
            *price = mix[0] * new + mix[1] * *price + mix[2] * anchor;
        }
        let (mix, balance) = (mix.map(|share| share as f32), balance as f32);
        for (((steps, prices), anchor), loads) in layout
            .need_steps
            .iter()
            .zip(&mut point.need_prices)
            .zip(&self.anchor.need_prices)
            .zip(&mut self.need_loads)
        {
            let loads = std::mem::take(loads);
            *prices = from_fn(|k| {
                mix[0] * (prices[k] + balance * steps[k] * loads[k])
                    + mix[1] * prices[k]
                    + mix[2] * anchor[k]
            });
        }
    }

    /// Steps each member along its gain at the present prices.
    #[inline(always)]
    fn want(&mut self, members: &[Member]) {
        let (layout, point) = (self.layout, &self.state.point);
        let (length, need_prices, mut at) = (
            1.0 / self.state.balance,
            point.need_prices.as_flattened(),
            0,
        );
        for (member, wanted) in members.iter().zip(&mut self.wanted) {
            let charge = |from: u32, to: u32| -> f64 {
                let entries = layout.entries[from as usize..to as usize].iter();
                entries.fold(0.0, |sum, &(row, c)| sum + c * point.prices[row as usize])
            };
            let shared =
                self.gains[member.column as usize] - charge(member.entries.start, member.own);
            let mut gain = shared - charge(member.own, member.pegged);
            for &(need, c) in &layout.entries[member.pegged as usize..member.entries.end as usize] {
                gain -= c * f64::from(need_prices[need as usize]);
            }
            *wanted = point.amounts[member.column as usize] + length * member.step * gain;
            let count = member.shares.len();
            if count == 0 {
                continue;
            }
            let (wanted, step) = (
                &mut self.wanted_shares[at..at + count],
                length as f32 * member.share_step,
            );
            let (shares, prices) = (
                &point.shares[span(&member.shares)],
                &point.need_prices[member.node as usize..],
            );
            for ((wanted, shares), prices) in wanted.iter_mut().zip(shares).zip(prices) {
                *wanted = from_fn(|k| shares[k] + step * (shared as f32 + prices[k]));
            }
            if let Some(beside) = member.beside {
                for (wanted, prices) in wanted.iter_mut().zip(&point.need_prices[beside as usize..])
                {
                    *wanted = from_fn(|k| wanted[k] - step * prices[k]);
                }
            }
            for &(amount, first) in &layout.inputs[span(&member.inputs)] {
                for (wanted, places) in wanted.iter_mut().zip(&layout.places[first as usize..]) {
                    *wanted = from_fn(|k| {
                        wanted[k] - step * amount as f32 * need_prices[places[k] as usize]
                    });
                }
            }
            at += count;
        }
    }

    /// The switch's part of the nearest point at which nothing exceeds it: the weighted mean of all that would.
    #[inline(always)]
    fn opening(&self, members: &[Member]) -> f64 {
        const MOST_ROUNDS: usize = 8;
        const NEAR: f64 = 1e-5;
        let mut open = within(
            self.state.point.amounts[members[0].column as usize],
            0.0,
            1.0,
        );
        for _ in 0..MOST_ROUNDS {
            let mut weight = 1.0 / members[0].step;
            let (mut sum, mut at) = (weight * self.wanted[0], 0);
            for (member, &wanted) in members.iter().zip(&self.wanted).skip(1) {
                if wanted > member.reach * open {
                    let own = member.reach / member.step;
                    (sum, weight) = (sum + own * wanted, weight + own * member.reach);
                }
                let (count, mut sums, mut weights) =
                    (member.shares.len(), Chunk::default(), Chunk::default());
                for (wanted, needs) in self.wanted_shares[at..at + count]
                    .iter()
                    .zip(&self.layout.needs[member.node as usize..])
                {
                    let over: Chunk = from_fn(|k| {
                        if wanted[k] > open as f32 {
                            needs[k]
                        } else {
                            0.0
                        }
                    });
                    sums = from_fn(|k| sums[k] + over[k] * wanted[k]);
                    weights = from_fn(|k| weights[k] + over[k]);
                }
                if count > 0 {
                    let own = 1.0 / member.share_step;
                    (sum, weight) = (
                        sum + f64::from(own * total(sums)),
                        weight + f64::from(own * total(weights)),
                    );
                }
                at += count;
            }
            let before = std::mem::replace(&mut open, within(sum / weight, 0.0, 1.0));
            if (open - before).abs() < NEAR {
                break;
            }
        }
        open
    }

    /// Moves a member, with its wanted shares from `at` on held to `open`, and loads the rows with its reflection.
    #[inline(always)]
    fn take(&mut self, member: &Member, amount: f64, at: usize, open: f32, mix: [f64; 3]) {
        let (layout, point, column) = (self.layout, &mut self.state.point, member.column as usize);
        let before = point.amounts[column];
        let reflected = 2.0 * amount - before;
        point.amounts[column] =
            mix[0] * amount + mix[1] * before + mix[2] * self.anchor.amounts[column];
        let (mut whole, count) = (reflected, member.shares.len());
        if count > 0 {
            let (mix, flows) = (
                mix.map(|share| share as f32),
                &mut self.wanted_shares[at..at + count],
            );
            let shares = point.shares[span(&member.shares)]
                .iter_mut()
                .zip(&self.anchor.shares[span(&member.shares)]);
            let node = layout.needs[member.node as usize..]
                .iter()
                .zip(&mut self.need_loads[member.node as usize..]);
            let mut sums = Chunk::default();
            for ((flows, (shares, anchor)), (needs, loads)) in
                flows.iter_mut().zip(shares).zip(node)
            {
                let new: Chunk = from_fn(|k| within(flows[k], 0.0, open));
                *flows = from_fn(|k| needs[k] * (2.0 * new[k] - shares[k]));
                *shares = from_fn(|k| mix[0] * new[k] + mix[1] * shares[k] + mix[2] * anchor[k]);
                *loads = from_fn(|k| loads[k] - flows[k]);
                sums = from_fn(|k| sums[k] + flows[k]);
            }
            whole += f64::from(total(sums));
            if let Some(beside) = member.beside {
                for (flows, loads) in flows.iter().zip(&mut self.need_loads[beside as usize..]) {
                    *loads = from_fn(|k| loads[k] + flows[k]);
                }
            }
            let loads = self.need_loads.as_flattened_mut();
            for &(amount, first) in &layout.inputs[span(&member.inputs)] {
                for (flows, places) in flows.iter().zip(&layout.places[first as usize..]) {
                    (0..WIDTH).for_each(|k| loads[places[k] as usize] += amount as f32 * flows[k]);
                }
            }
        }
        let entries = |from: u32, to: u32| &layout.entries[from as usize..to as usize];
        for &(row, c) in entries(member.entries.start, member.own) {
            self.loads[row as usize] += c * whole;
        }
        if reflected != 0.0 {
            for &(row, c) in entries(member.own, member.pegged) {
                self.loads[row as usize] += c * reflected;
            }
            for &(need, c) in entries(member.pegged, member.entries.end) {
                self.need_loads.as_flattened_mut()[need as usize] += (c * reflected) as f32;
            }
        }
    }
}

impl State {
    pub(super) fn first(layout: &Layout) -> Self {
        let ranges = Vec::from_iter(
            layout
                .program
                .columns
                .iter()
                .map(|column| (column.low, column.high)),
        );
        let point = Point {
            amounts: ranges
                .iter()
                .map(|&(low, high)| within(0.0, low, high))
                .collect(),
            shares: vec![Chunk::default(); layout.share_count],
            prices: vec![0.0; layout.rows.len()],
            need_prices: layout.first_prices.clone(),
        };
        Self {
            point,
            ranges,
            balance: BALANCES[1] / 2.0,
        }
    }

    /// Goes to where `other` is, if that has the same shape.
    pub(super) fn take_point_of(&mut self, other: &Self) -> bool {
        let shape = |point: &Point| {
            [
                point.amounts.len(),
                point.shares.len(),
                point.prices.len(),
                point.need_prices.len(),
            ]
        };
        let is_alike = shape(&self.point) == shape(&other.point);
        if is_alike {
            (self.point, self.balance) = (other.point.clone(), other.balance);
        }
        is_alike
    }

    /// By column: its amount with all that its lane serves.
    pub(super) fn totals(&self, layout: &Layout) -> Vec<f64> {
        let mut totals = self.point.amounts.clone();
        for member in layout
            .members
            .iter()
            .filter(|member| !member.shares.is_empty())
        {
            let chunks = self.point.shares[span(&member.shares)]
                .iter()
                .zip(&layout.needs[member.node as usize..]);
            let served = chunks.fold(Chunk::default(), |sums, (shares, needs)| {
                from_fn(|k| sums[k] + shares[k] * needs[k])
            });
            totals[member.column as usize] += f64::from(total(served));
        }
        totals
    }
}
