//! Rules on the weights of objectives, such as `profit >= 2 * co2`.

use super::{Linear, Measure, Relation, Vocabulary, parse_rule};
use crate::problem::Fault;
use crate::{Invalid, Model};

struct ObjectiveIds<'a>(&'a Model);

impl Vocabulary for ObjectiveIds<'_> {
    fn word(&mut self, id: &str) -> Result<Linear, Fault> {
        let k = (self.0.objective_index(id)).map_err(|unknown| Fault(unknown.to_string()))?;
        Ok(Linear::of([(Measure::Level(k), 1.0)]))
    }

    fn call(&mut self, function: &str, _: &[&str]) -> Result<Linear, Fault> {
        Err(Fault(format!(
            "`{function}(...)` has no weight; name an objective by its id"
        )))
    }
}

impl Model {
    /// A rule on weights that add up to 1, as factors by objective. Weights keep it if no sum of each times its factor
    /// is below 0.
    #[doc(hidden)]
    pub fn rule_on_weights(&self, text: &str) -> Result<Vec<Vec<f64>>, Invalid> {
        let rule =
            parse_rule(text, &mut ObjectiveIds(self)).map_err(|fault| Invalid::because(fault.0))?;
        let lead = Linear::combine([(1.0, &rule.left), (-1.0, &rule.right)]);
        if lead.is_constant() {
            return Err(Invalid::because(
                "it does not depend on any weight; write a rule such as `profit >= 2 * co2`".into(),
            ));
        }
        let signs: &[f64] = match rule.relation {
            Relation::AtLeast => &[1.0],
            Relation::AtMost => &[-1.0],
            Relation::Equal => &[1.0, -1.0],
        };
        let factors = |sign: &f64| {
            let factor = |k| sign * (lead.coefficient(Measure::Level(k)) + lead.constant);
            (0..self.objectives().len()).map(factor).collect()
        };
        Ok(signs.iter().map(factors).collect())
    }
}
