//! How full a plan keeps each resource, limited supply and rule.

use denovo_model::format::tidy;
use denovo_model::{Fullness, Model, Plan};

/// From this share on, a period counts as full. Whole units seldom fill the last hour.
const FULL: f64 = 0.99;

pub(super) fn list(model: &Model, plan: &Plan) -> Vec<Fullness> {
    let (system, mut all) = (model.system(), Vec::new());
    // Each cell is a chance, what is used and what there is.
    let mut add = |kind, id: &str, name: &str, cells: &mut dyn Iterator<Item = [f64; 3]>| {
        let mut sums = [0.0; 3];
        for [chance, used, available] in cells.filter(|cell| cell[2] > 0.0) {
            let amounts = [used, available, f64::from(used >= FULL * available)];
            sums = std::array::from_fn(|at| sums[at] + chance * amounts[at]);
        }
        let [used, available, full_periods] = sums.map(|sum| tidy(sum, 100.0 * sum));
        all.extend((available > 0.0).then(|| {
            filled!(Fullness {
                kind,
                id: id.into(),
                name: name.into(),
                used,
                available,
                share: used / available,
                full_periods,
            })
        }));
    };
    let chance = |t| system.timeline().chance_at(t);
    for (r, resource) in model.resources().iter().enumerate() {
        let mut cells = system.periods().map(|t| {
            let available = system.available(t, r, system.capacity(t, r).overtime);
            [chance(t), system.load(t, r).at(plan), available.at(plan)]
        });
        add("resource", &resource.id, resource.label(), &mut cells);
    }
    for source in 0..system.source_count() {
        let mut cells = system.periods().filter_map(|t| {
            Some([
                chance(t),
                plan.decisions.ordered[t][source],
                system.price_list(t, source).max?,
            ])
        });
        add(
            "supply",
            model.source_name(source),
            &model.source_label(source),
            &mut cells,
        );
    }
    for rules in system.rules().chunk_by(|a, b| a.constraint == b.constraint) {
        let ceilings = rules.iter().filter(|rule| {
            rule.low < rule.high
                && rule.high.is_finite()
                && rule.left.terms.iter().all(|term| term.1 > 0.0)
        });
        let mut cells = ceilings.map(|rule| {
            [
                rule.start.map_or(1.0, chance),
                rule.left.at(plan),
                rule.high,
            ]
        });
        let id = &model.spec().constraints[rules[0].constraint].id;
        add("rule", id, &format!("Rule {id}"), &mut cells);
    }
    all.sort_by(|a, b| {
        (b.full_periods.total_cmp(&a.full_periods)).then(b.share.total_cmp(&a.share))
    });
    all
}
