//! Exports of a system that has no data file.

use super::Export;
use crate::support::{Desk, assert_says, repository};

#[test]
fn order_lines_are_no_list_of_products() {
    let lines = (1..=40).map(|line| {
        format!(
            "\n{line},{},{},Kite no. {},3,30",
            line / 3,
            line % 4,
            line % 4
        )
    });
    let lines = format!(
        "OrderLineID,OrderID,StockItemID,Description,Quantity,UnitPrice{}",
        String::from_iter(lines)
    );
    let desk = Export::of(&[
        ("Sales.OrderLines", &lines),
        ("Order", "OrderID,Day,Buyer\n1,2031-03-04,A\n2,2031-03-04,A"),
        (
            "StockItems",
            "StockItemID,Hue,Retail\n0,red,30\n1,red,30\n2,blue,32\n3,blue,32",
        ),
        (
            "Counts",
            "StockItemID,Month,Counted\n0,2031-01,4\n0,2031-02,4\n1,2031-01,4",
        ),
        ("Bare", "1,2,7\n1,3,7"),
    ])
    .drafted();
    let draft = desk.read("model.toml");
    assert_says(
        &draft,
        &[
            "Rows: 40. Its likely key is `OrderLineID`. `StockItemID` seems to name a row of `stock_items`.",
            "Its likely key is `StockItemID` with `Month`.",
            "seems to have no headings",
            "\nsales_order_lines = { file",
            "\nsheet_order = { file",
            "# [items]",
        ],
    );
    assert!(!draft.contains("\nproducts") && !draft.contains("\nmaterials"));
    let query = "[products]\nsql = \"SELECT StockItemID AS id, Retail AS price, 2 AS max FROM stock_items\"";
    desk.write("model.toml", draft + query);
    assert_eq!(super::profit(&desk), 248.0);
}

#[test]
fn a_guess_is_an_assumption_and_dated_demand_gives_the_periods() {
    let kites = Export::of(&[
        ("Sheet1", "SKU,Selling price,Colour\nkite,30,red"),
        ("materials", "id,price\ncloth,4"),
        ("BOM", "Parent,Component,Qty\nkite,cloth,2"),
    ]);
    let with = |demand: &str, periods: &str| {
        let export = kites.with("forecast", demand);
        assert_says(&export.drafted().read("model.toml"), &[periods]);
        export.earns(20.0 * 22.0).assumes(&[
            "`Sheet1` is read as the products",
            "ignores `Colour` in `Sheet1`",
        ]);
    };
    with(
        "product,2031-02,2031-03,2031-04\nkite,99,12,8",
        "{ from = \"2031-03\", count = 2 }",
    );
    with(
        "Item,Due date,Qty\nkite,2031-03-14,12\nkite,2031-03-21,8",
        "{ from = \"2031-W10\", count = 3 }",
    );
    with(
        "Item,Date,Qty\nkite,2031-03-01,12\nkite,2031-05-01,8",
        "{ from = \"2031-03\", count = 3 }",
    );
}

#[test]
fn a_draft_finds_an_export_that_lies_far_from_it() {
    let (desk, export) = (Desk::new(), repository().join("data/bakery/export.xlsx"));
    let draft = desk.command("init --from").arg(export).output();
    assert!(draft.unwrap().status.success());
    assert_says(&desk.read("model.toml"), &["bakery/export.xlsx\""]);
}
