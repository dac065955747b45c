//! What would change the answer unseen.

use super::workshop::{BREAKS, MATERIALS, PRODUCTS, RECIPES, assert_reads, assert_refuses};
use crate::support::assert_says;

#[test]
fn what_would_change_the_answer_unseen_is_refused() {
    let with_column = |table: &str, heading: &str, cell: &str| {
        table.replace('\n', &format!(",{cell}\n")).replacen(
            &format!(",{cell}\n"),
            &format!(",{heading}\n"),
            1,
        )
    };
    assert_refuses(
        &[(
            "products",
            "votive,2,700\nid,price,max\ntaper,3,900\npillar,8,400\n",
        )],
        &["products.csv:1", "above the header"],
    );
    assert_refuses(
        &[("recipes", &format!("votive,wick,0.1\n{RECIPES}"))],
        &["recipes.csv:1", "above the header"],
    );
    assert_refuses(
        &[("constraints", "a,taper <= 5\nid,rule\nb,pillar <= 5\n")],
        &["constraints.csv:1", "above the header"],
    );
    assert_refuses(
        &[("recipes", ""), ("Sheet3", RECIPES)],
        &["no product has a recipe"],
    );
    assert_refuses(
        &[("breaks", ""), ("Sheet4", BREAKS)],
        &["has the columns of the breaks table"],
    );
    assert_refuses(
        &[("Line capacity", "line,hours\na,40\n")],
        &["suggests limits"],
    );
    assert_refuses(
        &[("recipes", &with_column(RECIPES, "Qty", "2"))],
        &["both `amount` and `Qty`"],
    );
    assert_refuses(
        &[("recipes", &with_column(RECIPES, "Yield %", "98"))],
        &["`Yield %`", "change a price or an amount"],
    );
    assert_refuses(
        &[("materials", &with_column(MATERIALS, "Discount", "5"))],
        &["`Discount`"],
    );
    assert_refuses(
        &[(
            "products",
            &with_column(PRODUCTS, "Blocked for export", "yes").replacen("yes", "no", 1),
        )],
        &["switch rows off"],
    );
    assert_refuses(
        &[(
            "materials",
            &with_column(MATERIALS, "Currency", "EUR").replacen("EUR", "USD", 1),
        )],
        &["one currency"],
    );
    assert_refuses(
        &[
            ("breaks", ""),
            ("Discounts", "material,from,percent\nwax,100,8\n"),
        ],
        &["lacks the columns of the breaks table"],
    );
    assert_refuses(
        &[("Vendors", "Vendor,Delivery charge\nhive,30\n")],
        &["the model has none"],
    );
    assert_refuses(
        &[("Forecast", "SKU,Spring,Autumn\ntaper,5,9\n")],
        &["no `periods`"],
    );
    assert_refuses(
        &[("Forecast", "SKU,Qty\ntaper,900\ntaper,900\n")],
        &["twice"],
    );
    assert_refuses(
        &[
            ("products", &format!("{PRODUCTS}wick,0,\n")),
            ("materials", &MATERIALS.replace("wick", "cord")),
        ],
        &["`wick`", "would cost nothing"],
    );
    for heading in ["Max demand", "Weekly cap", "salesQuota", "MAXQTYWK", "Qty"] {
        assert_refuses(
            &[("products", &with_column(PRODUCTS, heading, "50"))],
            &[heading, "suggests a limit"],
        );
    }
    assert_reads(&[("products", &with_column(PRODUCTS, "Note: old cap", "50"))]);
    assert_says(
        &assert_reads(&[("products", &format!("Price list\nPage:,1\n{PRODUCTS}"))]),
        &["above the header, and ignored"],
    );
}
