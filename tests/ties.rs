//! Where different trade-offs share the best score, `solve` prefers the objectives in file order, and says so.

use denovo_criteria::{Compromise, Method, Scale, Study};
use denovo_milp::Solver;
use serde_json::{Value, json};

use crate::enumeration::{for_seeds, seeds};
use crate::support::cases::knapsack;
use crate::support::oracle::front;
use crate::support::{Desk, assert_close};

/// Ten places on a shelf, each for a jar of jam or of honey.
fn shelf(integer: bool, objectives: [&str; 2]) -> Value {
    json!({
        "products": [{"id": "jam", "integer": integer}, {"id": "honey", "integer": integer}],
        "constraints": [{"id": "shelf", "rule": "jam + honey <= 10"}],
        "objectives": objectives.map(|id| json!({"id": format!("most_{id}"), "maximize": id})),
    })
}

#[test]
fn the_first_objective_of_the_file_wins_a_tie() {
    let desk = Desk::new();
    for (integer, [first, second]) in [
        (true, ["jam", "honey"]),
        (true, ["honey", "jam"]),
        (false, ["honey", "jam"]),
    ] {
        desk.write("shelf.json", shelf(integer, [first, second]).to_string());
        for (flags, most, is_tie) in [
            ("--weights most_jam=1,most_honey=1".to_owned(), 10.0, true),
            ("--targets most_jam=7,most_honey=7".to_owned(), 7.0, true),
            ("--targets most_jam=2,most_honey=2".to_owned(), 8.0, true),
            (
                format!("--weights most_{first}=1,most_{second}=2"),
                0.0,
                false,
            ),
            ("--method chebyshev".to_owned(), 5.0, false),
            (String::new(), 10.0, false),
        ] {
            let plan = desk.json(&format!("solve shelf.json {flags}"));
            let made = [first, second].map(|id| plan["products"][id].as_f64().unwrap());
            assert_close(&made, &[most, 10.0 - most], 1e-6);
            let text = desk.text(&format!("solve shelf.json {flags}"));
            assert_eq!(text.contains("tie:"), is_tie, "{text}");
            let says_so = plan["certainty"]
                .as_str()
                .unwrap()
                .contains("There was a tie");
            assert_eq!(
                (&plan["status"], &plan["tie"], says_so),
                (&json!("optimal"), &json!(is_tie), is_tie),
                "{flags}"
            );
        }
    }
}

#[test]
fn the_tie_and_its_winner_are_those_of_enumeration() {
    let ties = for_seeds(seeds(40), |seed| {
        let case = knapsack(9, 3, seed);
        let (model, plans, solver) = (case.model(), case.plans(0.0), Solver::default());
        let (study, points) = (Study::new(&model, &solver), front(&plans));
        // Targets that some plans pass, and weights that leave an objective out, make ties common.
        let middle = &points[points.len() / 2];
        let signs = model.objectives().iter().map(|goal| goal.sign);
        let targets: Vec<f64> = middle
            .iter()
            .map(|gain| gain - 10.0 * (seed % 4) as f64)
            .collect();
        let method = Method::Goal(
            targets
                .iter()
                .zip(signs)
                .map(|(gain, sign)| Some(sign * gain))
                .collect(),
        );
        let weights = [f64::from(seed % 3 > 0), 1.0, 2.0];
        let miss = |gains: &&Vec<f64>| {
            (0..3)
                .map(|k| weights[k] * (targets[k] - gains[k]).max(0.0))
                .sum::<f64>()
        };
        let tied: Vec<_> = points.iter().filter(|gains| miss(gains) == 0.0).collect();

        let compromise = Compromise::without_payoff(study, &method, Scale::None).unwrap();
        let (outcome, tie) =
            compromise.prefer_file_order(compromise.solve(&weights, None), &weights);
        let winner = tied
            .iter()
            .copied()
            .max_by(|a, b| a.partial_cmp(b).unwrap());
        assert_eq!(
            Some(&case.audit(outcome.plan.as_ref().unwrap(), &plans).gains),
            winner
        );
        assert_eq!((outcome.is_optimal(), tie), (true, Some(tied.len() > 1)));
        tied.len() > 1
    });
    assert!(ties.contains(&true) && ties.contains(&false));
}
