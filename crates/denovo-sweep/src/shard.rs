//! Which rows a shard runs.

use std::ops::Range;

use denovo_run::Shard;

/// A stretch of cells, counted by scenario and then budget, and a stretch of weight vectors in each.
///
/// Shards take whole cells while there are enough, since proofs pass between the weights of one budget.
pub(crate) fn share(
    shard: Option<Shard>,
    cells: usize,
    weights: usize,
) -> (Range<usize>, Range<usize>) {
    let (index, count) = shard.map_or((0, 1), |shard| (shard.index - 1, shard.count));
    let part = |index: usize, parts: usize, whole: usize| {
        index * whole / parts..(index + 1) * whole / parts
    };
    if count <= cells {
        return (part(index, count, cells), 0..weights);
    }
    let cell = ((index + 1) * cells - 1) / count;
    let team = part(cell, cells, count);
    (
        cell..cell + 1,
        part(index - team.start, team.len(), weights),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_cover_the_rows_in_order_and_none_is_empty() {
        for (cells, weights) in [(1, 7), (3, 5), (13, 1), (4, 6)] {
            for count in 1..=cells * weights {
                let mut rows = Vec::new();
                for index in 1..=count {
                    let (its_cells, its_weights) =
                        share(Some(Shard::new(index, count)), cells, weights);
                    assert!(!its_cells.is_empty() && !its_weights.is_empty());
                    rows.extend(
                        its_cells.flat_map(|cell| {
                            its_weights.clone().map(move |row| cell * weights + row)
                        }),
                    );
                }
                assert_eq!(rows, (0..cells * weights).collect::<Vec<_>>());
            }
        }
    }
}
