//! Recipes, breaks, sums and units as other systems lay them out.

use super::workshop::{
    BREAKS, MATERIALS, PRODUCTS, RECIPES, assert_reads, assert_refuses, changed, folder,
};
use crate::support::assert_says;

#[test]
fn a_parent_with_its_lines_as_odoo_exports_it() {
    let recipes = "Product,Quantity,BoM Lines/Component,BoM Lines/Quantity,BoM Lines/Product Unit of Measure\n\
        [taper] Taper,100,[wax] Soy wax,7,kg\n,,[wick] Wick,30,m\npillar,10,wax,4500,g\n,,scent,200,ml\nvotive,1,wax,50,Grams\n";
    assert_reads(&[("recipes", recipes)]);
}

#[test]
fn every_layout_of_price_breaks() {
    let side_by_side = |headings: &str, cells: &str| {
        MATERIALS
            .replacen('\n', &format!(",{headings}\n"), 1)
            .replace(",10,\n", &format!(",10,,{cells}\n"))
    };
    for (headings, cells) in [
        ("Qty 1,Price 1,Qty 2,Price 2", "100,5.5,250,5"),
        (
            "break2_qty,break2_price,break1_qty,break1_price,break3_qty,break3_price",
            "250,5,100,5.5,0,0",
        ),
        ("Price 100+,Price @ 250", "5.5,5"),
        (
            "Price Break 1,Price 1,Price Break 2,Price 2",
            "100,5.5,250,5",
        ),
        ("1st break,1st price,Qty B,Price B", "100,5.5,250,5"),
        ("100-249,Price (250+)", "5.5,5"),
        ("Price 100,Price 250", "5.5,5"),
        ("100,250", "5.5,5"),
    ] {
        assert_reads(&[
            ("breaks", ""),
            ("materials", &side_by_side(headings, cells)),
        ]);
    }
    for breaks in [
        "material,from,price\nwax,250,5\nwax,0,6\nwax,100,5.5\n",
        "material,from,to,price\nwax,1,99,6\n,100,249,5.5\n,250+,and above,5\n",
        "material,100,250\nwax,5.5,5\n",
        "material,up to,price\nwax,249,5.5\nwax,,5\nwax,99,6\n",
        "material,qty,price\nwax,1-99,6\nwax,100 - 249,5.5\nwax,250+,5\n",
        "material,Price break,Price\nwax,100,5.5\nwax,250,5\n",
    ] {
        assert_reads(&[("breaks", breaks)]);
    }
    assert_reads(&[
        ("materials", &MATERIALS.replace("kg,6", "kg,")),
        ("breaks", &format!("{BREAKS}wax,1,6\n")),
    ]);
    assert_refuses(
        &[("breaks", &format!("{BREAKS}wax,0,7\n"))],
        &["breaks.csv:4", "the tier from 0 costs 7, but `price` is 6"],
    );
    assert_refuses(
        &[(
            "breaks",
            "material,from,to,price\nwax,100,199,5.5\nwax,250,,5\n",
        )],
        &["breaks.csv:2", "make them meet"],
    );
    assert_refuses(
        &[("breaks", "material,from,price\nwax,250,5.8\nwax,100,5.5\n")],
        &["breaks.csv:2", "must fall"],
    );
    assert_refuses(
        &[("materials", &side_by_side("Qty 1", "100"))],
        &["half of a price break"],
    );
    assert_refuses(
        &[("materials", &side_by_side("Bulk price", "5"))],
        &["part of a price break"],
    );
    assert_refuses(
        &[("breaks", "material,to,price\nwax,100,6\nwax,,5\n")],
        &["breaks.csv:3", "add a `from` column"],
    );
    let capped = folder(&changed(&[(
        "breaks",
        "material,from,to,price\nwax,100,249,5.5\nwax,250,800,5\n",
    )]))
    .unwrap();
    assert_eq!(capped.model.spec().materials[0].max, Some(800.0));
}

#[test]
fn a_parent_named_once_an_index_and_a_repeated_header() {
    assert_reads(&[(
        "recipes",
        "product,material,amount\ntaper,,\n,wax,0.07\n,wick,0.3\nproduct,material,amount\npillar,wax,0.45\n,scent,0.02\nvotive,wax,0.05\n",
    )]);
    let warnings = assert_reads(&[(
        "products",
        ",id,price,max\n0,taper,3,900\n4,pillar,8,400\n2,votive,2,700\n",
    )]);
    assert_says(&warnings, &["only numbers the rows"]);
}

#[test]
fn sums_are_dropped_however_they_are_labelled() {
    for sum in [
        "Tall candles,11,1300",
        "Subtotal tall,5.5,1300",
        "Tall total,,1300",
        ",11,1300",
        "Tall,,1300",
    ] {
        let warnings = assert_reads(&[(
            "products",
            &PRODUCTS.replace("votive", &format!("{sum}\nvotive")),
        )]);
        assert_says(&warnings, &["products.csv:4", "taken for a sum"]);
    }
    assert_reads(&[(
        "products",
        &PRODUCTS.replace("taper", "Tall,11,1300\ntaper"),
    )]);
    for sum in ["taper total,,0.37", ",Subtotal,0.37", "Sum of taper,,"] {
        assert_reads(&[(
            "recipes",
            &RECIPES.replacen("pillar", &format!("{sum}\npillar"), 1),
        )]);
    }
    assert_refuses(
        &[(
            "products",
            &PRODUCTS.replace("votive", "Tall,5.5,1300\nvotive"),
        )],
        &["products.csv:4", "looks like a sum"],
    );
    assert_reads(&[(
        "products",
        &format!(
            "{}Printed on Monday,,\n",
            PRODUCTS.replace("taper", "Tall candles,,\ntaper")
        ),
    )]);
    // A row that is a sum by chance stays, if a rule names it or the model has no recipes.
    let (products, rule) = (
        format!("{PRODUCTS}gift,13,2000\n"),
        ("constraints", "id,rule\nr,gift <= taper\n"),
    );
    assert_eq!(
        folder(&changed(&[("products", &products), rule]))
            .unwrap()
            .model
            .products()
            .len(),
        4
    );
    let knapsack = [
        ("products", "id,worth\na,1\nb,2\nc,3\n"),
        ("objectives", "id,maximize\nw,total(worth)\n"),
    ];
    assert_eq!(folder(&knapsack).unwrap().model.products().len(), 3);
    let (products, recipes) = (
        format!("{PRODUCTS}Total Calm,13,2000\n"),
        format!("{RECIPES}Total Calm,wax,1\n"),
    );
    assert_eq!(
        folder(&changed(&[("products", &products), ("recipes", &recipes)]))
            .unwrap()
            .model
            .products()
            .len(),
        4
    );
}

#[test]
fn recipes_are_converted_to_the_materials_unit() {
    for recipes in [
        "product,material,amount,UoM\ntaper,wax,70,g\ntaper,wick,30,cm\npillar,wax,0.45,\npillar,scent,2,cl\nvotive,wax,50,g\n",
        "product,wax (g),wick (mm),scent (ml)\ntaper,70,300,\npillar,450,,20\nvotive,50,,\n",
        "product,wax,wick,scent\n,g,cm,ml\ntaper,70,30,\npillar,450,,20\nvotive,50,,\n",
        "material,unit,taper,pillar,votive\nwax,g,70,450,50\nwick,m,0.3,,\nscent,ml,,20,\n",
    ] {
        assert_reads(&[("recipes", recipes)]);
    }
    let in_grams = "product,material,Qty (g)\ntaper,wax,70\npillar,scent,20\n";
    assert_refuses(
        &[("recipes", in_grams)],
        &["`g` cannot be converted to `l`"],
    );
    assert_refuses(
        &[
            ("recipes", in_grams),
            ("materials", &MATERIALS.replace("kg", "")),
        ],
        &["`wax` has no `unit`"],
    );
    assert_reads(&[(
        "breaks",
        "material,from,price,unit\nwax,0.1,5500,t\nwax,0.25,5000,t\n",
    )]);
}
