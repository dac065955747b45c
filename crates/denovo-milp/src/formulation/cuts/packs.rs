//! Rows that a relaxation breaks when it buys part of a pack.
//!
//! A need that ends within a pack takes that whole pack, unless its users give up all that lies in it. This is
//! mixed-integer rounding of the item's balance.

use denovo_model::tolerance::{BROKEN_CUT, PART_OF_A_PACK};

use super::ceilings::Ceilings;
use super::if_broken;
use super::short_rows::{ShortRow, SwitchedTier, uses_below_supplies};
use crate::program::{Added, Program, Row, RowName};

/// An order that comes in packs.
pub(super) struct Packed {
    /// The column of its number of packs.
    count: usize,
    size: f64,
    /// The balance that it goes into, without the order itself.
    cover: ShortRow,
    tiers: Vec<SwitchedTier>,
}

pub(super) fn packed_orders(program: &Program, tiers: &[Option<SwitchedTier>]) -> Vec<Packed> {
    let mut covers = vec![None; program.columns.len()];
    for (position, row) in program.rows.iter().enumerate() {
        if let RowName::Cover(..) = row.name {
            let supplies = uses_below_supplies(row)
                .0
                .into_iter()
                .filter(|&(_, c)| c == -1.0);
            supplies.for_each(|(column, _)| covers[column] = Some(position));
        }
    }
    let packed = |row: &Row| {
        let (&(count, per_pack), quantities) = row.terms.split_last()?;
        let &(first, per_unit) = quantities.first()?;
        let position = covers[first]?;
        let (mut terms, bound) = uses_below_supplies(&program.rows[position]);
        terms.retain(|term| quantities.iter().all(|quantity| quantity.0 != term.0));
        Some(Packed {
            count,
            size: -per_pack / per_unit,
            cover: ShortRow {
                position,
                terms,
                tiers: Vec::new(),
                bound,
            },
            tiers: quantities
                .iter()
                .filter_map(|&(column, _)| tiers[column])
                .collect(),
        })
    };
    (program.rows.iter())
        .filter(|row| matches!(row.name, RowName::WholePacks(..)))
        .filter_map(packed)
        .collect()
}

impl Packed {
    pub(super) fn broken(&self, ceilings: &Ceilings, values: &[f64]) -> impl Iterator<Item = Row> {
        let starts = self
            .tiers
            .iter()
            .filter_map(|tier| self.start_of(tier, values));
        starts
            .chain(self.last_pack(ceilings, values))
            .map(|(_, row)| row)
    }

    /// A tier starts at a whole pack.
    fn start_of(&self, tier: &SwitchedTier, values: &[f64]) -> Option<(f64, Row)> {
        let least = (tier.least / self.size - BROKEN_CUT).ceil() * self.size;
        if_broken(
            Added::Packs,
            vec![(tier.quantity, -1.0), (tier.switch, least)],
            0.0,
            values,
        )
    }

    fn last_pack(&self, ceilings: &Ceilings, values: &[f64]) -> Option<(f64, Row)> {
        let room = ceilings.room_in(&self.cover, None, 0.5);
        let need = -room.level / self.size;
        if !PART_OF_A_PACK.contains(&need.fract()) {
            return None;
        }
        let in_last = need.fract() * self.size;
        let given_up = room.rise.iter().map(|&(column, c)| (column, -c));
        let terms = given_up.chain([(self.count, -in_last)]).collect();
        if_broken(
            Added::Packs,
            terms,
            room.constant - in_last * need.ceil(),
            values,
        )
    }
}
