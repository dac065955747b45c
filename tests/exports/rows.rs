//! Rows that add up, rows that do not count, and tables that hold more than one thing.

use super::kites::{BY_DEMAND, SPRING, desk, profit, read, refused};

#[test]
fn rows_add_up_where_a_further_column_tells_them_apart() {
    read(&[(
        "stock",
        "Item,Warehouse,Qty,Reserved\ncloth,east,30,4\ncloth,west,12,",
    )])
    .has("/materials/0/stock", "38");
    read(&[("stock", "Item,Bin,Qty\nkite,1,3\nkite,2,3")]).has("/products/0/storage/opening", "6");
    read(&[(
        "recipes",
        "product,Pos,material,amount\nkite,10,cloth,1.5\nkite,20,cloth,0.5",
    )])
    .has("/products/0/recipe/cloth", "2");
    read(&[BY_DEMAND, ("demand", "Order,Item,Qty\nA,kite,4\nB,kite,4")])
        .has("/products/0/max", "8");
    let lines = "Order,Item,Order date,Due date,Qty,Shipped,Unit price,Status\n1,kite,2027-01-05,2027-03-09,9,4,28,open\n\
        2,kite,2027-01-06,2027-03-09,3,,28,open\n3,kite,2027-01-06,2027-04-09,50,,28,Cancelled";
    read(&[SPRING, BY_DEMAND, ("demand", lines)])
        .has("/calendar/0/values", "[8,0,0]")
        .has("/calendar/1/values", "[28,null,null]");
    for table in [
        ("stock", "Item,Qty\ncloth,30\ncloth,12"),
        ("stock", "Item,Location,Qty\ncloth,east,30\ncloth,east,30"),
        (
            "stock",
            "Item,Date,Qty\ncloth,2027-01-31,30\ncloth,2027-02-28,12",
        ),
        (
            "recipes",
            "product,material,amount\nkite,cloth,2\nkite,cloth,2",
        ),
        (
            "recipes",
            "product,material,amount,note\nkite,cloth,2,old\nkite,cloth,3,new",
        ),
        (
            "demand",
            "Item,Version,Month,Qty\nkite,v1,2027-03,4\nkite,v2,2027-03,5",
        ),
        (
            "demand",
            "Item,Date,Qty\nkite,2027-03-02,4\nkite,2027-03-02,4",
        ),
    ] {
        refused(&[SPRING, BY_DEMAND, table], &["twice"]);
    }
}

#[test]
fn reserved_stock_is_taken_off_once() {
    for (stock, free) in [
        ("Item,On hand,Reserved,Available\ncloth,30,4,26", "26"),
        ("Item,Available,Reserved\ncloth,26,4", "26"),
        ("Item,On hand,Allocated\ncloth,3,4", "0"),
    ] {
        read(&[("stock", stock)]).has("/materials/0/stock", free);
    }
    read(&[("materials", "id,On hand,Reserved\ncloth,30,4")])
        .has("/materials/0", r#"{"id":"cloth","stock":26}"#);
}

#[test]
fn what_a_forecast_leaves_out_is_not_sold() {
    let products = (
        "products",
        "id,price,min,max\nkite,30,,\nbox,20,,6\ndelta,50,,\nsled,25,2,",
    );
    let recipes = (
        "recipes",
        "product,material,amount\nkite,cloth,2\nbox,cloth,1\ndelta,cloth,3\nsled,cloth,1",
    );
    read(&[
        SPRING,
        products,
        recipes,
        ("demand", "product,2027-03,2027-04\nkite,5,\nbox,1,"),
    ])
    .has("/calendar/0/values", "[5,0,0]")
    .has("/calendar/1/values", "[1,null,null]")
    .has("/products/2/max", "0")
    .has("/products/3/max", "2")
    .warns(&["lacks `2027-05`", "no demand for `delta`, `sled`"]);
    read(&[products, recipes, ("demand", "product,demand\nkite,\nbox,")])
        .has("/products/0/max", "0")
        .has("/products/1/max", "6");
}

#[test]
fn a_table_that_lacks_a_needed_column_is_refused() {
    refused(
        &[SPRING, ("demand", "Date,Qty\n2027-03-01,4")],
        &["no `product` column"],
    );
    refused(
        &[SPRING, ("demand", "Item,Date,Pieces\nkite,2027-03-01,4")],
        &["demand.csv"],
    );
    refused(
        &[
            ("materials", "id,price\ncloth,9"),
            ("offers", "item,price\ncloth,4"),
        ],
        &["lacks the columns of the offers"],
    );
}

#[test]
fn an_inactive_row_is_left_out_with_what_names_it() {
    for column in [
        "Active\nyes\nno",
        "Disabled\n\n1",
        "Status\nActive\nObsolete",
        "Active\nx\n",
    ] {
        let [heading, on, off] = column.split('\n').collect::<Vec<_>>()[..] else {
            panic!()
        };
        read(&[(
            "offers",
            &format!("item,supplier,price,{heading}\ncloth,mill,4,{on}\ncloth,old,1,{off}"),
        )])
        .has(
            "/offers",
            r#"[{"item":"cloth","supplier":"mill","price":4}]"#,
        )
        .warns(&["1 row is inactive"]);
    }
    let offers = ("offers", "item,supplier,price\ncloth,mill,4\ncloth,old,1");
    read(&[offers, ("suppliers", "id,Blocked\nmill,no\nold,yes")]).has("/offers/1", "null");
    let products = ("products", "id,price,active\nkite,30,yes\nbox,90,no");
    let recipes = (
        "recipes",
        "product,material,amount\nkite,cloth,2\nbox,cloth,1",
    );
    read(&[
        products,
        recipes,
        ("demand", "product,demand\nkite,4\nbox,4"),
    ])
    .has("/products/1", "null");
    refused(
        &[("materials", "id,active\ncloth,no")],
        &["a recipe needs `cloth`, which is inactive"],
    );
    refused(
        &[(
            "offers",
            "item,supplier,price,Active\ncloth,mill,4,yes\ncloth,old,1,",
        )],
        &["`active` is empty"],
    );
}

#[test]
fn of_several_recipes_the_default_counts() {
    let materials = ("materials", "id,price\ncloth,\nfoil,1");
    for recipes in [
        "BOM,product,material,amount,Default\nB1,kite,foil,2,no\nB2,kite,cloth,2,yes",
        "product,material,amount,Is Default\nkite,foil,2,0\nkite,cloth,2,1",
        "ID,Item,Is Active,Item Code (Items),Qty (Items)\nB1,kite,0,foil,1\n,,,cloth,1\nB2,kite,1,cloth,2",
        "ID,Item,Is Default,Item Code (Items),Qty (Items)\nB2,kite,1,cloth,2\nB1,kite,0,foil,1\n,,,cloth,1",
    ] {
        read(&[materials, ("recipes", recipes)]).has("/products/0/recipe", r#"{"cloth":2}"#);
    }
    for recipes in [
        "Version,product,material,amount\n1,kite,foil,2\n2,kite,cloth,2",
        "Recipe,Product,Material,Amount\nlight,kite,foil,2\nstrong,kite,cloth,2",
        "Product,BoM Lines/Component,BoM Lines/Quantity\nkite,foil,1\n,cloth,1\nkite,cloth,2",
        "BOM,product,material,amount,Default\nB1,kite,foil,2,yes\nB2,kite,cloth,2,yes",
    ] {
        refused(&[materials, ("recipes", recipes)], &["never added up"]);
    }
    let numbered = "id,product,material,amount,Rev\n1,kite,foil,1,A\n2,kite,cloth,2,C";
    read(&[materials, ("recipes", numbered)]).has("/products/0/recipe", r#"{"foil":1,"cloth":2}"#);
}

#[test]
fn an_indented_recipe_takes_its_parents_from_its_levels() {
    let products = ("products", "id,price,max\nkite,30,20\nbox,40,5\nsail,,");
    for levels in [
        ["0", "1", "2", "1", "0", "1", "2"],
        ["1", "2", "3", "2", "1", "2", "3"],
        ["0", ".1", "..2", ".1", "0", ".1", "..2"],
        ["1", "1.1", "1.1.1", "1.2", "2", "2.1", "2.1.1"],
    ] {
        let rows = [
            "kite,1",
            "sail,2",
            "cloth,0.5",
            "cloth,1",
            "box,",
            "sail,4",
            "cloth,0.5",
        ];
        let rows: String = levels
            .iter()
            .zip(rows)
            .map(|(level, row)| format!("\n{level},{row}"))
            .collect();
        read(&[products, ("recipes", &format!("Level,Part,Qty{rows}"))])
            .has("/products/0/recipe", r#"{"sail":2,"cloth":1}"#)
            .has("/products/1/recipe", r#"{"sail":4}"#)
            .has("/products/2/recipe", r#"{"cloth":0.5}"#);
    }
    let with_parents = "Line,Level,Parent,Part,Qty\n1,1,kite,sail,2\n2,2,sail,cloth,0.5\n3,1,box,sail,4\n4,2,sail,cloth,0.5";
    read(&[products, ("recipes", with_parents)]).has("/products/2/recipe", r#"{"cloth":0.5}"#);
    for (rows, phrase) in [
        (
            "0,kite,1\n1,sail,2\n2,cloth,1\n0,box,1\n1,sail,4\n2,cloth,2",
            "differ from those at",
        ),
        ("0,kite,1\n2,cloth,1", "more than one level"),
        ("1,sail,2\n2,cloth,1\n1,cloth,1", "no parent above it"),
        ("0,kite,10\n1,cloth,20", "other than 1"),
    ] {
        refused(
            &[products, ("recipes", &format!("Level,Part,Qty\n{rows}"))],
            &[phrase],
        );
    }
}

#[test]
fn one_item_master_holds_products_and_materials() {
    let items = "Item,Unit,Sales price,Forecast,Cost,On hand,MOQ\nkite,pcs,30,20,11,3,0\nsail,pcs,0,0,5,0,0\ncloth,m,0,0,1,6,50\n\
        spar,pcs,0,0,2,0,0\nreel,pcs,9,10,6,0,0\nglue,kg,0,0,0,0,0";
    let recipes = (
        "recipes",
        "product,material,amount\nkite,sail,1\nkite,spar,2\nsail,cloth,2",
    );
    let tables = [
        ("products", ""),
        ("materials", ""),
        ("items", items),
        recipes,
    ];
    read(&tables)
        .has("/materials", r#"[{"id":"cloth","unit":"m","stock":6},{"id":"spar","unit":"pcs","price":2,"stock":0}]"#)
        .has("/products/1", r#"{"id":"sail","min":0,"integer":true,"recipe":{"cloth":2}}"#)
        .warns(&["needs `glue`"]);
    // 17 kites take 34 spars and 34 m, of which 28 must be bought, and so 50. A reel earns 3.
    assert_eq!(
        profit(&desk(&tables), "m"),
        20.0 * 30.0 - 34.0 * 2.0 - 50.0 * 4.0 + 10.0 * 3.0
    );
    refused(
        &[
            ("products", ""),
            ("materials", ""),
            ("items", "Item,Cost\nkite,9\ncloth,1"),
        ],
        &["no item has a selling price", "`kite`"],
    );
}

#[test]
fn one_supplier_may_have_several_offers_for_an_item() {
    read(&[SPRING, ("offers", "item,supplier,MOQ,price,delay\ncloth,mill,1,4,3\ncloth,mill,50,3.5,10\ncloth,mill,200,3,40")])
        .has("/offers/0/breaks", r#"[{"from":50,"price":3.5}]"#)
        .has("/offers/1", r#"{"id":"cloth@mill#2","item":"cloth","supplier":"mill","price":3,"min_order":200,"lead_time":1}"#);
    read(&[(
        "offers",
        "item,supplier,price,unit\ncloth,mill,4,m\ncloth,mill,3000,km",
    )])
    .has("/offers/1/price", "3");
    for rows in [
        "cloth,mill,4,,\ncloth,mill,4,,",
        "cloth,mill,4,5,60\ncloth,mill,3,10,60",
    ] {
        refused(
            &[("offers", &format!("item,supplier,price,pack,max\n{rows}"))],
            &["two offers go by this name"],
        );
    }
}

#[test]
fn a_row_like_its_neighbours_is_no_sum() {
    let products = "id,price,max\nK-1,10,100\nK-2,15,200\nK-3,25,300\nK-4,40,50\nkite,30,20";
    read(&[("products", products)]).has("/products/2/id", r#""K-3""#);
    read(&[("products", &products.replace("K-3", "Small kites"))])
        .has("/products/2/id", r#""K-4""#);
}

#[test]
fn a_sum_among_the_parts_of_a_figure_is_not_added_to_them() {
    for label in ["Total", "Subtotal", "All Warehouses"] {
        let stock = format!("Item,Warehouse,Qty\ncloth,east,30\ncloth,west,12\ncloth,{label},42");
        read(&[("stock", &stock)])
            .has("/materials/0/stock", "42")
            .warns(&["stock.csv:4", "sum"]);
    }
    let demand = |last| format!("Item,Customer,Qty\nkite,Ash,4\nkite,Birch,5\nkite,{last}");
    read(&[BY_DEMAND, ("demand", &demand("Total,9"))]).has("/products/0/max", "9");
    read(&[BY_DEMAND, ("demand", &demand("Cedar,9"))]).has("/products/0/max", "18");
    read(&[BY_DEMAND, ("demand", &demand(",2"))]).has("/products/0/max", "11");
    for last in ["Total,2", ",9"] {
        refused(
            &[BY_DEMAND, ("demand", &demand(last))],
            &["demand.csv:4", "sum"],
        );
    }
}

#[test]
fn an_id_like_its_neighbours_may_hold_a_word_for_a_sum() {
    for [above, own, below] in [
        ["SPR-1", "SUM-1", "WIN-1"],
        ["Day Care", "Total Care", "Night Care"],
    ] {
        let products = format!("id,price,max\nkite,30,20\n{above},5,9\n{own},5,9\n{below},5,9");
        read(&[("products", &products)]).has("/products/2/id", &format!("\"{own}\""));
    }
    let products =
        "id,price,max\nkite,30,20\nRed Flag,5,9\nBig Flag,6,4\nTotal Flags,11,13\nRed Sail,1,1";
    read(&[("products", products)]).has("/products/3/id", "\"Red Sail\"");
}

#[test]
fn recipes_that_an_unknown_column_tells_apart_are_not_added_up() {
    let materials = ("materials", "id,unit,price\ncloth,m,\nfoil,m,3");
    let recipes = |heading, second| {
        format!("product,{heading},Pos,material,amount\nkite,A,1,cloth,2\nkite,B,2,{second},3")
    };
    for (heading, second) in [
        ("Revision", "cloth"),
        ("Plant", "foil"),
        ("Variant", "foil"),
        ("Version Code", "foil"),
    ] {
        refused(
            &[materials, ("recipes", &recipes(heading, second))],
            &["never added up"],
        );
    }
    for heading in ["Revision", "Component Version"] {
        read(&[materials, ("recipes", &recipes(heading, "foil"))])
            .has("/products/0/recipe", r#"{"cloth":2,"foil":3}"#);
    }
    let dated =
        "product,Revision,Valid to,material,amount\nkite,A,2026-12-31,cloth,2\nkite,B,,cloth,3";
    read(&[SPRING, ("recipes", dated)]).has("/products/0/recipe/cloth", "3");
}
