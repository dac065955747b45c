//! What a workbook says through formats, and merged or hidden cells.

use rust_xlsxwriter::Format;

use super::workshop::{MATERIALS, PRODUCTS, RECIPES, Tables, assert_clean, changed, ods, xlsx};
use crate::support::assert_says;

#[test]
fn cell_formats_and_hidden_rows_in_xlsx() {
    let formatted = |tables: Tables, name: &str, cells: &[(u32, u16, f64, &str)]| {
        xlsx(&changed(tables), |sheet| {
            let is_it = sheet.name() == name;
            for &(row, column, number, code) in cells.iter().filter(|_| is_it) {
                sheet
                    .write_with_format(row, column, number, &Format::new().set_num_format(code))
                    .unwrap();
            }
        })
    };
    assert_clean(formatted(
        &[],
        "materials",
        &[(1, 2, 6.0, "[$€-407] 0.00"), (2, 2, 0.5, "0.00 \"EUR\"")],
    ));
    assert_clean(formatted(&[], "recipes", &[(1, 2, 70.0, "0 \"g\"")]));
    assert_says(
        &formatted(
            &[],
            "materials",
            &[(1, 2, 6.0, "[$£-809]0"), (2, 2, 0.5, "$0.00")],
        )
        .unwrap_err(),
        &["cell C3", "one currency"],
    );
    assert_says(
        &formatted(&[], "breaks", &[(1, 2, 0.1, "0.0%")]).unwrap_err(),
        &["cell C2", "percentage 10%"],
    );
    let recipes = RECIPES.replace("taper", "007");
    assert_eq!(
        formatted(&[("recipes", &recipes)], "products", &[(1, 0, 7.0, "000")])
            .unwrap()
            .model
            .products()[0]
            .id,
        "007"
    );
    let warnings = assert_clean(xlsx(&changed(&[]), |sheet| {
        drop(sheet.set_row_hidden(2).unwrap().set_column_hidden(1))
    }));
    assert_says(
        &warnings,
        &[
            "sheet products: hidden rows are read like the others: 3",
            "hidden columns are read like the others: B",
        ],
    );
}

#[test]
fn merged_hidden_and_formatted_cells_in_ods() {
    let number =
        |value: &str, more: &str| format!(r#"<table:table-cell office:value="{value}" {more}/>"#);
    let (spans, covered) = (
        r#"table:number-rows-spanned="2""#,
        "<table:covered-table-cell/>",
    );
    let parent = format!(
        "<table:table-cell {spans}><office:annotation><text:p>new</text:p></office:annotation><text:p>taper</text:p></table:table-cell>"
    );
    let recipes = RECIPES
        .replacen("taper", "PARENT", 1)
        .replace("taper", covered)
        .replace("PARENT", &parent);
    let materials = MATERIALS.replace(
        "wick,m,0.5,,",
        r#"~wick,m,0.5,,<table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>"#,
    );
    assert_says(
        &assert_clean(ods(&changed(&[
            ("recipes", &recipes),
            ("materials", &materials),
        ]))),
        &["sheet materials: hidden rows"],
    );
    let refusal = |products: String| ods(&changed(&[("products", &products)])).unwrap_err();
    assert_says(
        &refusal(
            PRODUCTS
                .replace("400", covered)
                .replace("900", &number("900", spans)),
        ),
        &["cell C3", "merged"],
    );
    assert_says(
        &refusal(PRODUCTS.replace("900", &number("0.5", r#"office:value-type="percentage""#))),
        &["cell C2", "percentage 50%"],
    );
    assert_says(
        &refusal(PRODUCTS.replace("900", r#"<table:table-cell table:formula="of:=1+1"/>"#)),
        &["no saved result"],
    );
    let priced = PRODUCTS.replace(
        ",8,",
        &format!(",{},", number("8", r#"office:currency="USD""#)),
    );
    assert_says(
        &refusal(priced.replace(
            ",2,",
            &format!(",{},", number("2", r#"office:currency="CHF""#)),
        )),
        &["one currency"],
    );
    let (products, recipes) = (
        PRODUCTS.replace("taper", &number("7", r#"table:style-name="padded""#)),
        RECIPES.replace("taper", "007"),
    );
    assert_eq!(
        ods(&changed(&[("products", &products), ("recipes", &recipes)]))
            .unwrap()
            .model
            .products()[0]
            .id,
        "007"
    );
}

#[test]
fn a_later_sheet_settles_the_decimal_mark_of_an_earlier_one() {
    for (amount, price) in [("0,5", 1.25), ("0.5", 1250.0)] {
        let recipes = format!("product,material,amount\ntaper,wax,\"{amount} kg\"\n");
        let tables = [
            ("products", "id,price\ntaper,\"1,250\"\n"),
            ("materials", "id,unit,price\nwax,kg,6\n"),
            ("recipes", &recipes),
        ];
        let loaded = super::xlsx(&tables, |_| {}).unwrap();
        assert_eq!(loaded.model.products()[0].price, Some(price), "{amount}");
    }
}
