//! Units, packs, currencies and book values.

use super::kites::{SPRING, desk, profit, read, refused};
use crate::support::assert_says;

#[test]
fn an_offer_is_converted_to_its_items_unit() {
    for (offers, expected) in [
        (
            "item,supplier,price,unit,MOQ\ncloth,mill,0.04,cm,500",
            r#""price":4,"min_order":5"#,
        ),
        (
            "item,supplier,Price per km,MOQ (cm)\ncloth,mill,4000,500",
            r#""price":4,"min_order":5"#,
        ),
        (
            "item,supplier,Price (EUR/cm),MOQ\ncloth,mill,0.04,500 cm",
            r#""price":4,"min_order":5"#,
        ),
        (
            "item,supplier,price,Price unit\ncloth,mill,400,100",
            r#""price":4"#,
        ),
        ("item,supplier,Price/100\ncloth,mill,400", r#""price":4"#),
        (
            "item,supplier,Price (per 100)\ncloth,mill,400",
            r#""price":4"#,
        ),
        (
            "item,supplier,price,Price unit\ncloth,mill,0.4,10 cm",
            r#""price":4"#,
        ),
        (
            "item,supplier,Pack price,Pack size\ncloth,mill,200,50",
            r#""price":4,"pack":50"#,
        ),
        (
            "item,supplier,Price per box,Box qty,MOQ (boxes)\ncloth,mill,200,50,2",
            r#""price":4,"pack":50,"min_order":100"#,
        ),
        (
            "item,supplier,price,unit\ncloth,mill,200,Roll of 50 m",
            r#""price":4,"pack":50"#,
        ),
        (
            "item,supplier,price,unit,pack,max\ncloth,mill,200,roll,50,3",
            r#""price":4,"max":150,"pack":50"#,
        ),
        (
            "item,supplier,price,Purchase UoM,Conversion factor\ncloth,mill,200,bolt,50",
            r#""price":4"#,
        ),
        (
            "item,supplier,price,Packing Unit\ncloth,mill,4,0",
            r#""price":4"#,
        ),
        (
            "item,supplier,Unit price,Pack Quantity\ncloth,mill,4,50",
            r#""price":4,"pack":50"#,
        ),
        (
            "item,supplier,Price per pack,Pack Quantity,Quantity\ncloth,mill,200,50,3",
            r#""price":4,"pack":50,"min_order":150"#,
        ),
    ] {
        read(&[("offers", offers)]).has(
            "/offers",
            &format!(r#"[{{"item":"cloth","supplier":"mill",{expected}}}]"#),
        );
    }
}

#[test]
fn tiers_follow_the_unit_of_their_offer() {
    let tiered = r#"{"item":"cloth","supplier":"mill","price":4,"pricing":"all-units","breaks":[{"from":2000,"price":3.5}]}"#;
    let offer = (
        "offers",
        "item,supplier,price,unit,pricing\ncloth,mill,4000,km,all-units",
    );
    read(&[
        offer,
        ("breaks", "material,supplier,from,price\ncloth,mill,2,3500"),
    ])
    .has("/offers/0", tiered);
    read(&[
        offer,
        (
            "breaks",
            "material,supplier,from,price,unit\ncloth,mill,2000,3.5,m",
        ),
    ])
    .has("/offers/0", tiered);
    read(&[("offers", "item,supplier,Qty from,price,unit,pricing\ncloth,mill,0-1,4000,km,all-units\ncloth,mill,2+,3500,km,")]).has("/offers/0", tiered);
    let master = ("materials", "id,unit,Purchase unit\ncloth,m,km");
    read(&[
        master,
        (
            "offers",
            "item,supplier,MOQ,price\ncloth,mill,0,4000\ncloth,mill,2,3500",
        ),
    ])
    .has("/offers/0", tiered);
    // A row's own unit wins over the item's purchase unit.
    read(&[
        master,
        ("offers", "item,supplier,price,unit\ncloth,mill,4,m"),
    ])
    .has("/offers/0/price", "4");
}

#[test]
fn a_measure_that_is_open_stops_the_run() {
    for (offers, phrase) in [
        (
            "item,supplier,price,unit\ncloth,mill,200,box",
            "no stated size",
        ),
        (
            "item,supplier,Price per pack\ncloth,mill,200",
            "no stated size",
        ),
        (
            "item,supplier,price,unit\ncloth,mill,200,kg",
            "cannot be converted to `m`",
        ),
        (
            "item,supplier,Price,Pack Quantity\ncloth,mill,200,50",
            "per pack or per unit",
        ),
        (
            "item,supplier,Price per pack,pack,MOQ\ncloth,mill,200,50,2",
            "may count packs",
        ),
        (
            "item,supplier,price,unit,Conversion factor\ncloth,mill,4000,km,100",
            "says otherwise",
        ),
        (
            "item,supplier,price,Freight\ncloth,mill,4,30",
            "a term of shipping",
        ),
    ] {
        refused(&[("offers", offers)], &["offers.csv", phrase]);
    }
    refused(
        &[("suppliers", "id,Free shipping above\nmill,500")],
        &["a term of shipping"],
    );
    let changed = (
        "scenarios",
        "scenario,offer,key,set\ndear,cloth@mill,price,5000",
    );
    refused(
        &[
            ("offers", "item,supplier,price,unit\ncloth,mill,4000,km"),
            changed,
        ],
        &["unclear which these are in"],
    );
}

#[test]
fn an_item_with_no_unit_takes_that_of_its_rows() {
    let (bare, in_metres) = (
        ("materials", "id\ncloth"),
        ("recipes", "product,material,amount,unit\nkite,cloth,2,m"),
    );
    let offers = (
        "offers",
        "item,supplier,price,unit\ncloth,mill,4000,km\ncloth,shop,0.05,cm",
    );
    read(&[bare, in_metres, offers])
        .has("/materials/0/unit", r#""m""#)
        .has("/offers/0/price", "4")
        .has("/offers/1/price", "5");
    refused(&[bare, offers], &["`cloth` has no `unit`"]);
    let dozens = ("offers", "item,supplier,price,unit\ncloth,mill,48,dozen");
    read(&[
        bare,
        dozens,
        ("recipes", "product,material,amount,unit\nkite,cloth,2,pcs"),
    ])
    .has("/offers/0/price", "4");
    refused(&[bare, dozens], &["may count those or pieces"]);
    read(&[
        bare,
        ("offers", "item,supplier,price,unit\ncloth,mill,4,pair"),
    ])
    .has("/offers/0/price", "4");
    refused(
        &[
            bare,
            (
                "offers",
                "item,supplier,price,unit,pack\ncloth,mill,4,roll,10",
            ),
        ],
        &["no stated size"],
    );
}

#[test]
fn an_items_own_price_beside_its_purchase_unit() {
    let own = |text| [("offers", ""), ("materials", text)];
    read(&own("id,unit,Purchase price,Order unit\ncloth,m,4000,km"))
        .has("/materials/0/price", "4")
        .warns(&["in its purchase unit"]);
    read(&own("id,unit,Cost,Order unit\ncloth,m,4,km")).has("/materials/0/price", "4");
    refused(
        &own("id,unit,Unit price,Order unit\ncloth,m,4,km"),
        &["own unit or for its purchase unit"],
    );
    refused(
        &own("id,unit,price,pack,Order unit\ncloth,m,4,50,roll"),
        &["no stated size"],
    );
    refused(
        &own("id,unit,Price per m,MOQ,Order unit\ncloth,m,4,50,km"),
        &["add the unit to its heading"],
    );
}

#[test]
fn stock_recipes_and_demand_are_converted() {
    read(&[("stock", "item,qty,unit\ncloth,250,cm")]).has("/materials/0/stock", "2.5");
    read(&[("storage", "item,opening,cost,unit\ncloth,2,30,km")])
        .has("/materials/0/storage", r#"{"opening":2000,"cost":0.03}"#);
    read(&[
        ("products", "id,price\nkite,30"),
        ("demand", "product,qty,unit\nkite,2,dozen"),
    ])
    .has("/products/0/max", "24");
    for (recipes, amount) in [
        (
            "Product,Quantity,Unit of Measure,BoM Lines/Component,BoM Lines/Quantity\nkite,2,Dozens,cloth,48",
            "2",
        ),
        ("product,material,amount,Scrap %\nkite,cloth,2,5", "2.1"),
        ("product,material,amount,Waste %\nkite,cloth,2,5%", "2.1"),
        ("product,material,amount,scrap\nkite,cloth,2,0.05", "2.1"),
        (
            "product,material,amount,Attrition\nkite,cloth,2,0.5",
            "2.01",
        ),
    ] {
        read(&[("recipes", recipes)]).has("/products/0/recipe/cloth", amount);
    }
    for heading in ["Scrap", "scrap"] {
        refused(
            &[(
                "recipes",
                &format!("product,material,amount,{heading}\nkite,cloth,2,5"),
            )],
            &["unclear whether"],
        );
    }
}

#[test]
fn other_currencies_need_their_rate() {
    let settings = ("settings", "currency,EUR\nrates.USD,0.9");
    for offers in [
        "item,supplier,price,order_cost,currency\ncloth,mill,5,10,USD",
        "item,supplier,Price (USD),Order cost (USD)\ncloth,mill,5,10",
        "item,supplier,price,order_cost\ncloth,mill,$5,10 USD",
        "item,supplier,price,order_cost,currency\ncloth,mill,$5,10,USD",
    ] {
        read(&[settings, ("offers", offers)])
            .has("/offers/0/price", "4.5")
            .has("/offers/0/order_cost", "9");
    }
    read(&[settings, ("suppliers", "id,Freight,Currency\nmill,100,USD")])
        .has("/suppliers/0/order_cost", "90")
        .has("/offers/0/price", "3.6");
    for (price, phrase) in [
        ("5,GBP", "`rates`"),
        ("5,XOF", "`rates`"),
        ("€5,USD", "keep one currency"),
    ] {
        refused(
            &[
                settings,
                (
                    "offers",
                    &format!("item,supplier,price,currency\ncloth,mill,{price}"),
                ),
            ],
            &[phrase],
        );
    }
    refused(&[("settings", "rates.USD,0.9")], &["set its `currency`"]);
    let two_dollars = ("settings", "currency,CAD\nrates.USD,1.4");
    refused(
        &[
            two_dollars,
            ("offers", "item,supplier,price\ncloth,mill,$5"),
        ],
        &["more than one"],
    );
}

#[test]
fn a_book_value_is_a_price_only_without_an_offer() {
    let recipes = (
        "recipes",
        "product,material,amount\nkite,cloth,2\nkite,spar,1",
    );
    for heading in ["Cost", "standard_price", "Valuation Rate"] {
        read(&[
            recipes,
            (
                "materials",
                &format!("id,{heading},MOQ\ncloth,0,25\nspar,3,"),
            ),
        ])
        .has("/materials", r#"[{"id":"cloth"},{"id":"spar","price":3}]"#)
        .has("/offers/0/min_order", "25")
        .warns(&[
            "book value",
            "not used for `cloth`",
            "`price` always is one",
        ]);
    }
    read(&[("materials", "id,price\ncloth,3")]).has("/materials/0/price", "3");
    read(&[("materials", "id,Cost,Purchase price\ncloth,1,3")]).has("/materials/0/price", "3");
    let free = ("materials", "id,Cost\ncloth,1\nspar,0");
    read(&[recipes, free]).warns(&["`spar` has no offer and a book value of 0"]);
    refused(
        &[recipes, free, ("settings", "strict,yes")],
        &["would be free"],
    );
}

#[test]
fn a_part_that_is_measured_is_not_whole() {
    let recipes = (
        "recipes",
        "product,material,amount\nkite,sail,0.37\nsail,cloth,5",
    );
    let measured = desk(&[
        ("products", "id,price,max,unit\nkite,30,20,\nsail,,,m2"),
        recipes,
    ]);
    assert!((profit(&measured, "m") - 20.0 * (30.0 - 0.37 * 5.0 * 4.0)).abs() < 1e-6);
    read(&[
        ("products", "id,price,unit,integer\nkite,30,,\nsail,,m2,yes"),
        recipes,
    ])
    .has("/products/1/integer", "true");
    let whole = [
        ("products", "id,price,min,max\nkite,30,1,20\nsail,,,"),
        recipes,
    ];
    let clause =
        "`sail` is made in whole units and cannot be left over, but `kite` uses 0.37 of it";
    read(&whole).warns(&[clause]);
    assert_says(
        desk(&whole).json_with_exit("solve m", 3)["reason"]
            .as_str()
            .unwrap(),
        &[clause],
    );
}

#[test]
fn an_offer_is_for_the_box_in_which_its_item_is_bought() {
    let materials = (
        "materials",
        "Item Code,Stock UOM,Purchase UOM,Conversion Factor\ncloth,m,Roll,25",
    );
    read(&[
        materials,
        (
            "offers",
            "item,supplier,price,unit\ncloth,mill,100,\ncloth,shop,5,m",
        ),
    ])
    .has("/offers/0/price", "4")
    .has("/offers/0/pack", "25")
    .has("/offers/1/price", "5")
    .has("/offers/1/pack", "null");
}

#[test]
fn a_part_in_a_unit_of_varying_size_is_not_whole() {
    for unit in ["gal", "tons"] {
        read(&[
            (
                "products",
                &format!("id,price,max,unit\nkite,30,20,\ndope,,,{unit}"),
            ),
            (
                "recipes",
                "product,material,amount\nkite,dope,0.3\ndope,cloth,2",
            ),
        ])
        .has("/products/1/integer", "false");
    }
}

#[test]
fn an_unknown_column_of_currencies_or_units_that_change_an_offer_stops_the_run() {
    let offers = |heading, one, other| {
        format!(
            "item,supplier,price,lead_time,{heading}\ncloth,mill,4,1,{one}\ncloth,shop,5,1,{other}"
        )
    };
    for (heading, one, other, fix) in [
        ("Devise", "EUR", "USD", "call it `currency`"),
        ("Lead Time UoM", "days", "days", "Lead time (days)"),
        ("Per", "C", "E", "hundred"),
    ] {
        refused(
            &[SPRING, ("offers", &offers(heading, one, other))],
            &[heading, fix],
        );
    }
    let strict = ("settings", "periods,a;b\nstrict,true");
    refused(
        &[strict, ("offers", &offers("Devise", "USD", "USD"))],
        &["`Devise` (currencies)"],
    );
}
