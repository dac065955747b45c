//! Reads a list of budgets.

use denovo_model::format::number;
use denovo_model::{size, tolerance};

use crate::{Error, MAX_ROWS};

#[derive(Debug, thiserror::Error)]
enum BudgetFault {
    #[error("that is {} budgets, and a sweep has at most {} rows; take a larger step", number(*.0), number(MAX_ROWS as f64))]
    TooMany(f64),
    #[error("the step must be above 0, and the first budget at most the last")]
    Direction,
    #[error("write `first:last:step`, such as 80000:140000:5000, or a comma list")]
    Form,
    #[error("a comma separates budgets, so write each without thousands separators")]
    Separator,
    #[error("`{0}` is not an amount from 0 to {most:e}", most = size::LARGEST_NUMBER)]
    Amount(String),
}

/// The budgets of a comma list whose items are amounts or `first:last:step`, rising and each once.
///
/// `last` is always among them, even if the steps pass it by.
pub fn parse_budgets(text: &str) -> Result<Vec<f64>, Error> {
    let mut budgets = Vec::new();
    for item in text.split(',') {
        add(item, &mut budgets)
            .map_err(|fault| Error::Refused(format!("budgets `{text}`: {fault}")))?;
    }
    budgets.sort_by(f64::total_cmp);
    budgets.dedup();
    Ok(budgets)
}

fn add(item: &str, budgets: &mut Vec<f64>) -> Result<(), BudgetFault> {
    match item.split(':').map(amount).collect::<Result<Vec<_>, _>>()?[..] {
        [budget] => budgets.push(budget),
        [first, last, step] if step > 0.0 && first <= last => {
            let steps = ((last - first) / step - tolerance::WHOLE_BUDGET_STEP).ceil();
            if steps + budgets.len() as f64 >= MAX_ROWS as f64 {
                return Err(BudgetFault::TooMany(steps + 1.0));
            }
            // 0.1 + 2 x 0.1 must be the 0.3 that a user will filter by.
            let tidy = |budget: f64| format!("{budget:.14e}").parse().unwrap_or(budget);
            budgets.extend(
                (0..steps as usize)
                    .map(|index| tidy(first + index as f64 * step))
                    .chain([last]),
            );
        }
        [_, _, _] => return Err(BudgetFault::Direction),
        _ => return Err(BudgetFault::Form),
    }
    Ok(())
}

fn amount(text: &str) -> Result<f64, BudgetFault> {
    let text = text.trim();
    if text.len() >= 3
        && text.starts_with('0')
        && text.bytes().take(3).all(|byte| byte.is_ascii_digit())
    {
        return Err(BudgetFault::Separator);
    }
    let amount = text
        .replace('_', "")
        .parse::<f64>()
        .ok()
        .filter(|amount| (0.0..=size::LARGEST_NUMBER).contains(amount));
    amount
        .map(f64::abs)
        .ok_or_else(|| BudgetFault::Amount(text.into()))
}

#[cfg(test)]
mod tests {
    use super::parse_budgets;

    #[test]
    fn ranges_include_the_last_budget() {
        assert_eq!(parse_budgets("80000:140000:5000").unwrap().len(), 13);
        assert_eq!(parse_budgets("0.1:0.4:0.1").unwrap(), [0.1, 0.2, 0.3, 0.4]);
        assert_eq!(
            parse_budgets("0:10:4, 5,4").unwrap(),
            [0.0, 4.0, 5.0, 8.0, 10.0]
        );
        assert_eq!(parse_budgets("7:7:1").unwrap(), [7.0]);
    }

    #[test]
    fn refuses_what_it_would_misread() {
        for text in [
            "80,000", "1:2", "5:1:1", "1:5:0", "-1", "nan", "", "1,,2", "0:1e12:1",
        ] {
            assert!(parse_budgets(text).is_err(), "{text}");
        }
    }
}
