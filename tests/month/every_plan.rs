//! Tiny firms with lots, alternatives, allocations and penalties, against a list of all their plans.

use denovo_milp::{Query, Solve};
use denovo_model::{Model, Status};
use fastrand::Rng;
use serde_json::{Value, json};

use crate::enumeration::{for_seeds, seeds};
use crate::support::large::{
    assert_bounds_hold, assert_gaps_hold, assert_memory_holds, assert_pegged_bound_holds,
    best_within_a_budget,
};
use crate::support::oracle::most;
use crate::support::{Prover, assert_close};

const PERIODS: [&str; 2] = ["may", "jun"];
const MOST_MADE: u8 = 5;
const ORDERS: [f64; 4] = [0.0, 2.0, 4.0, 6.0];

#[derive(Clone, Copy)]
struct Store {
    opening: f64,
    cost: f64,
    safety: f64,
    penalty: Option<f64>,
}

/// A vase takes a unit of clay, an hour of the old kiln or two of the new one, and a coat of either glaze.
struct Pottery {
    price: f64,
    demand: [f64; 2],
    unserved: f64,
    /// The most in a lot, what one costs, and the hours that it takes of the old kiln.
    lot: [f64; 3],
    /// The capacity and the price of each kiln.
    kilns: [[f64; 2]; 2],
    /// The supply and the price of each glaze.
    glazes: [[f64; 2]; 2],
    vases: Store,
    clay: Store,
    clay_price: f64,
    order_cost: f64,
    lead_time: usize,
    /// By period: the clay and the hours of the old kiln that are promised.
    promised: [[f64; 2]; 2],
}

impl Store {
    fn draw(random: &mut Rng) -> Self {
        Self {
            opening: random.u8(..4).into(),
            cost: f64::from(random.u8(..3)) / 2.0,
            safety: random.u8(..3).into(),
            penalty: random.bool().then(|| random.u8(1..9).into()),
        }
    }

    fn write(self, row: &mut Value) {
        row["storage"] = json!({"opening": self.opening, "cost": self.cost, "safety": self.safety});
        if let Some(charge) = self.penalty {
            row["penalty"]["safety"] = json!(charge);
        }
    }

    /// What so much stock adds to the bill and to the penalties, if it is allowed.
    fn charges(self, stock: f64, can_be_reached: bool) -> Option<(f64, f64)> {
        let missing = (self.safety - stock).max(0.0);
        let is_allowed = missing == 0.0 || self.penalty.is_some() || !can_be_reached;
        (stock >= 0.0 && is_allowed)
            .then(|| (self.cost * stock, missing * self.penalty.unwrap_or(0.0)))
    }
}

impl Pottery {
    fn draw(random: &mut Rng) -> Self {
        let (vases, clay, lead_time) =
            (Store::draw(random), Store::draw(random), random.usize(..2));
        let mut whole = |least: u8, most: u8| f64::from(random.u8(least..=most));
        Self {
            price: whole(10, 20),
            demand: [whole(1, 4), whole(1, 5)],
            unserved: 3.0 * whole(0, 1),
            lot: [whole(2, 3), whole(0, 6), whole(0, 1)],
            kilns: [[whole(2, 4), whole(0, 2)], [whole(2, 7), whole(0, 2)]],
            glazes: [[whole(1, 2), whole(1, 2)], [whole(1, 4), whole(2, 4)]],
            clay_price: whole(1, 3),
            order_cost: whole(1, 6),
            promised: [[whole(0, 1), whole(0, 1)], [whole(0, 2), whole(0, 1)]],
            vases,
            clay,
            lead_time,
        }
    }

    /// Its tables, with `n` after every id.
    fn add_to(&self, model: &mut Value, n: usize) {
        let [vase, clay, old, new, matt, gloss, pit] =
            ["vase", "clay", "old", "new", "matt", "gloss", "pit"].map(|id| format!("{id}{n}"));
        let [lot, cost, hours] = self.lot;
        let mut product = json!({
            "id": vase, "price": self.price, "recipe": {&clay: 1}, "either": [{&old: 1, &new: 2}, {&matt: 1, &gloss: 1}],
            "batch": {"max": MOST_MADE, "lot": lot, "cost": cost, "uses": {&old: hours}}, "penalty": {"unserved": self.unserved},
        });
        let mut material = json!({"id": clay});
        self.vases.write(&mut product);
        self.clay.write(&mut material);
        let mut push = |table: &str, row: Value| match &mut model[table] {
            Value::Array(rows) => rows.push(row),
            none => *none = json!([row]),
        };
        push("products", product);
        push("materials", material);
        push(
            "calendar",
            json!({"product": vase, "key": "max", "values": self.demand}),
        );
        push(
            "offers",
            json!({
                "item": clay, "supplier": pit, "price": self.clay_price, "pack": 2, "max": 6, "order_cost": self.order_cost, "lead_time": self.lead_time,
            }),
        );
        for (id, [capacity, price]) in [&old, &new].into_iter().zip(self.kilns) {
            push(
                "resources",
                json!({"id": id, "capacity": capacity, "price": price}),
            );
        }
        for (id, [supply, price]) in [matt, gloss].into_iter().zip(self.glazes) {
            push(
                "materials",
                json!({"id": id, "max": supply, "price": price}),
            );
        }
        for (period, promised) in PERIODS.into_iter().zip(self.promised) {
            for (item, quantity) in [&clay, &old].into_iter().zip(promised) {
                push(
                    "allocations",
                    json!({"item": item, "period": period, "quantity": quantity}),
                );
            }
        }
    }

    /// The least that the lots, the kilns and the glazes cost for so many vases, if they have room.
    fn cost_of_making(&self, t: usize, made: u8) -> Option<f64> {
        let cheapest = |both: [[f64; 2]; 2], taken: f64, second_takes: f64| {
            let costs = (0..=made).filter_map(|first| {
                let used = [
                    taken + f64::from(first),
                    second_takes * f64::from(made - first),
                ];
                (used[0] <= both[0][0] && used[1] <= both[1][0])
                    .then(|| used[0] * both[0][1] + used[1] * both[1][1])
            });
            costs.reduce(f64::min)
        };
        let lots = (f64::from(made) / self.lot[0]).ceil();
        let firing = cheapest(self.kilns, self.promised[t][1] + lots * self.lot[2], 2.0)?;
        Some(lots * self.lot[1] + firing + cheapest(self.glazes, 0.0, 1.0)?)
    }

    /// The bill and the profit of every plan.
    fn plans(&self) -> Vec<(f64, f64)> {
        // The vases, the clay, the clay on its way, the bill, and the revenue less the penalties.
        let mut states = vec![[self.vases.opening, self.clay.opening, 0.0, 0.0, 0.0]];
        for t in 0..PERIODS.len() {
            let orders = if t + self.lead_time < PERIODS.len() {
                &ORDERS[..]
            } else {
                &ORDERS[..1]
            };
            let mut next = Vec::new();
            for &state in &states {
                for (made, sold) in (0..=MOST_MADE)
                    .flat_map(|made| (0..=self.demand[t] as u8).map(move |sold| (made, sold)))
                {
                    next.extend(
                        orders
                            .iter()
                            .filter_map(|&order| self.step(t, state, made, sold.into(), order)),
                    );
                }
            }
            states = next;
        }
        Vec::from_iter(
            states
                .iter()
                .map(|&[.., bill, income]| (bill, income - bill)),
        )
    }

    fn step(
        &self,
        t: usize,
        [vases, clay, coming, bill, income]: [f64; 5],
        made: u8,
        sold: f64,
        order: f64,
    ) -> Option<[f64; 5]> {
        let arrives = if self.lead_time == 0 { order } else { coming };
        let vases = vases + f64::from(made) - sold;
        let clay = clay + arrives - f64::from(made) - self.promised[t][0];
        let (of_vases, of_clay) = (
            self.vases.charges(vases, t >= self.lead_time)?,
            self.clay.charges(clay, t >= self.lead_time)?,
        );
        let bought = order * self.clay_price + f64::from(order > 0.0) * self.order_cost;
        let paid = self.cost_of_making(t, made)? + bought + of_vases.0 + of_clay.0;
        let penalties = of_vases.1 + of_clay.1 + self.unserved * (self.demand[t] - sold);
        Some([
            vases,
            clay,
            order,
            bill + paid,
            income + self.price * sold - penalties,
        ])
    }
}

fn model_of(potteries: &[Pottery]) -> Value {
    let mut model =
        json!({"periods": PERIODS, "objectives": [{"id": "profit", "maximize": "profit"}]});
    (potteries.iter().enumerate()).for_each(|(n, pottery)| pottery.add_to(&mut model, n));
    model
}

#[test]
fn the_best_plan_within_each_budget_is_the_best_of_all_plans() {
    let feasible = for_seeds(seeds(150), |seed| {
        let pottery = Pottery::draw(&mut Rng::with_seed(seed));
        let (plans, model) = (pottery.plans(), model_of(&[pottery]));
        let model = Model::new(serde_json::from_value(model).unwrap()).unwrap();
        for (budget, prover) in [10.1, 25.1, 40.1, 999.0]
            .into_iter()
            .flat_map(|budget| Prover::BOTH.map(|prover| (budget, prover)))
        {
            let query = Query::new(model.objectives()[0].gain.clone(), Some(budget));
            let outcome = prover.solver().solve(&model, &query);
            let profits = Vec::from_iter(
                plans
                    .iter()
                    .filter(|plan| plan.0 <= budget)
                    .map(|plan| plan.1),
            );
            if profits.is_empty() {
                assert_eq!(outcome.status, Status::Infeasible);
            } else {
                let best = most(profits);
                assert_eq!(outcome.status, Status::Optimal);
                assert_close(&outcome.plan.unwrap().values, &[best], 1e-6);
                if prover == Prover::Ours {
                    assert_pegged_bound_holds(&model, &query, best);
                }
            }
        }
        !plans.is_empty()
    });
    assert!(feasible.iter().filter(|&&has_plan| has_plan).count() > feasible.len() / 2);
}

#[test]
fn side_by_side_the_optimum_is_proven_and_no_bound_lies_below_it() {
    for_seeds(seeds(3), |seed| {
        let random = &mut Rng::with_seed(seed);
        let drawn = std::iter::repeat_with(|| Pottery::draw(random));
        let potteries =
            Vec::from_iter(drawn.filter(|pottery| !pottery.plans().is_empty()).take(25));
        let (budget, best) = best_within_a_budget(potteries.iter().map(Pottery::plans));
        let mut model = model_of(&potteries);
        model["budget"] = json!(budget);
        assert_gaps_hold(&model, best);
        assert_bounds_hold(&model, best);
        assert_memory_holds(&model, best);
    });
}
