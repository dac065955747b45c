//! The trade's names for sheets and columns, in files and in memory.

use denovo_input::Data;

use super::workshop::{
    BREAKS, MATERIALS, PRODUCTS, RECIPES, Tables, assert_clean, assert_reads, assert_refuses,
    changed, folder, headed,
};
use crate::support::assert_says;

#[test]
fn the_trades_names_for_sheets_and_columns() {
    assert_eq!(assert_reads(&[]), "");
    assert_reads(&[
        ("products", ""),
        ("materials", ""),
        ("breaks", ""),
        ("recipes", ""),
        (
            "Finished Goods",
            &headed("Item No.,SALES_PRICE,Forecast", PRODUCTS),
        ),
        (
            "Raw-Materials",
            &headed(
                "Part #,U/M,Unit Cost (EUR),Discount type,Qty. on hand,M.O.Q.",
                MATERIALS,
            ),
        ),
        ("Price List", &headed("Part number,Min qty,Cost", BREAKS)),
        ("Bill of Materials", &headed("Parent,Item,QtyPer", RECIPES)),
    ]);
    for header in [
        "Item,Component,Usage",
        "Parent Part No,Child Part No,Qty Per Assy",
        "Assembly,Part,Qty/Unit",
        "Recipe,Ingredient,Qty. req.",
    ] {
        assert_reads(&[("recipes", &headed(header, RECIPES))]);
    }
    for header in [
        "Product name,Price €,Max sales qty",
        "Product #,\"Price, EUR\",Forecast demand",
    ] {
        assert_reads(&[("products", &headed(header, PRODUCTS))]);
    }
    assert_reads(&[(
        "materials",
        &headed(
            "Part,Unit,Cost/unit,pricing,On hand (kg),Minimum order quantity (MOQ)",
            MATERIALS,
        ),
    )]);
    assert_refuses(
        &[(
            "materials",
            &headed("id,unit,Price per kg,pricing,stock,min_order", MATERIALS),
        )],
        &["`kg` cannot be converted to `m`"],
    );
    assert_reads(&[
        ("products", "id,price\ntaper,3\npillar,8\nvotive,2\n"),
        ("Forecast", "SKU,Qty\ntaper,900\npillar,400\nvotive,700\n"),
    ]);
    assert_reads(&[
        ("materials", &MATERIALS.replace(",10,", ",,")),
        ("Inventory", "Item,On hand\nwax,10\n"),
    ]);
}

#[test]
fn a_column_that_an_expression_uses_stays_an_attribute() {
    let products = headed("id,price,Demand", PRODUCTS);
    let loaded = folder(&changed(&[
        ("products", &products),
        ("constraints", "id,rule\nr,total(demand) <= 9\n"),
    ]))
    .unwrap();
    let taper = &loaded.model.spec().products[0];
    assert_eq!((taper.max, taper.attributes["demand"]), (None, 900.0));
}

#[test]
fn tables_in_memory_read_as_sheets_do() {
    let frame = |text: &str| {
        let cell = |cell: &str| {
            cell.parse().map_or_else(
                |_| {
                    if cell.is_empty() {
                        Data::Number(f64::NAN)
                    } else {
                        Data::Text(cell.into())
                    }
                },
                Data::Number,
            )
        };
        let (header, rows) = text.split_once('\n').unwrap();
        Data::Table {
            columns: header.split(',').map(String::from).collect(),
            rows: rows
                .lines()
                .map(|row| row.split(',').map(cell).collect())
                .collect(),
        }
    };
    let load = |changes: Tables| {
        denovo_input::load_data(
            changed(changes)
                .iter()
                .map(|(name, text)| ((*name).into(), frame(text)))
                .collect(),
            &Default::default(),
        )
    };
    assert_clean(
        load(&[("products", &headed("SKU,Sales price,Demand", PRODUCTS))])
            .map_err(|rejected| rejected.to_string()),
    );
    let rejected = load(&[(
        "products",
        &headed("SKU,Sales price,Demand", &PRODUCTS.replace(",8,", ",-8,")),
    )])
    .unwrap_err();
    assert_says(
        &rejected.to_string(),
        &["table products, row 1, column Sales price: ", "negative"],
    );
}
