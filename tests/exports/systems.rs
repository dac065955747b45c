//! One kite maker, as each known system exports it. Its draft must reach the plan that is worked out here.
//!
//! A kite sells for 30, and takes a sail and 2 spars. A sail takes 2 m of cloth at 4. Spars cost 1.50, and 10 are free
//! in stock. 20 kites are wanted, so the profit is 600 - 160 - 45.

use super::kites::profit;
use super::workshop::Tables;
use crate::support::{Desk, assert_close, assert_says, repository};

const PROFIT: f64 = 395.0;

fn drafted(files: Tables, system: &str) -> Desk {
    let desk = Desk::new();
    for (name, text) in files {
        desk.write(&format!("export/{name}.csv"), format!("{text}\n"));
    }
    desk.json("init --from export");
    assert_says(
        &desk.read("model.toml"),
        &[&format!("an export of {system}")],
    );
    desk
}

/// Adds a row to the source that stands ready for what the export lacks.
fn add(desk: &Desk, example: &str, rows: &str) {
    desk.replace(
        "model.toml",
        &format!("# [\"{example}\""),
        &format!("{rows},\n# [\"{example}\""),
    );
}

const ODOO: [(&str, &str); 5] = [
    (
        "Product (product.template)",
        "Name,Internal Reference,Sales Price,Cost,Can be Sold,Unit of Measure,Purchase UoM,Product Type,Barcode\n\
        Kite,K1,30,11,True,Units,Units,Storable Product,4001\nSail,S1,1,0,True,Units,Units,Storable Product,4002\n\
        Cloth,C1,1,0,True,m,km,Storable Product,\nSpar,,1,0.1,False,Units,Dozens,Storable Product,",
    ),
    (
        "Bill of Material (mrp.bom)",
        "Product,Quantity,Unit of Measure,Sequence,BoM Type,BoM Lines/Component,BoM Lines/Quantity,BoM Lines/Product Unit of Measure\n\
        [K1] Kite,1,Dozens,1,Manufacture this product,[S1] Sail,12,Units\n,,,,,Spar,1,Dozens\n,,,,,Spar,12,Units\n\
        [K1] Kite,1,Units,5,Manufacture this product,Spar,1,Units\n[S1] Sail,1,Units,1,Kit,[C1] Cloth,200,cm",
    ),
    (
        "Supplier Pricelist (product.supplierinfo)",
        "Vendor,Product Template,Quantity,Price,Discount (%),Delivery Lead Time,Start Date,End Date\n\
        Mill,[C1] Cloth,0,5000,20,2,,\nMill,[C1] Cloth,0,1000,0,2,2019-01-01,2019-12-31\nYard,Spar,0,18,0,1,,",
    ),
    (
        "Quants (stock.quant)",
        "Product,Location,Quantity,Reserved Quantity\nSpar,WH/Stock,9,2\nSpar,WH/Shelf,3,0\nSpar,Partners/Vendors,-12,0",
    ),
    (
        "Sales Order Line (sale.order.line)",
        "Order Reference,Product,Quantity,Delivered Quantity,Order Status,Order Reference/Delivery Date\n\
        S1,[K1] Kite,15,3,Sales Order,2031-03-04 10:00:00\nS2,[K1] Kite,8,0,Sales Order,2031-03-11 10:00:00\n\
        S3,[K1] Kite,50,0,Quotation,2031-09-01 10:00:00",
    ),
];

#[test]
fn odoo_with_labels() {
    let desk = drafted(&ODOO, "Odoo");
    assert_says(
        &desk.read("model.toml"),
        &["periods = { from = \"2031-W10\", count = 2 }"],
    );
    assert_eq!(profit(&desk, "."), PROFIT);
}

/// A week of 40 hours at 2, less one to set up each operation, makes 8 kites at 260 minutes. Ten more spars are on their way.
#[test]
fn odoo_with_work_centres_and_open_orders() {
    let more = [
        ("mrp.workcenter", "name,costs_hour,time_start\nBench,2,60"),
        (
            "mrp.routing.workcenter",
            "name,workcenter_id,time_cycle_manual,bom_id\nCut,Bench,100,[K1] Kite\nTie,Bench,160,[K1] Kite",
        ),
        (
            "purchase.order.line",
            "product_id,product_qty,qty_received,date_planned,state\nSpar,15,5,2031-03-04,purchase\nSpar,50,0,2031-03-04,draft",
        ),
    ];
    let plan = drafted(&[&ODOO[..], &more].concat(), "Odoo").json("solve .");
    assert_eq!(plan["products"]["K1"], 16.0);
    assert_close(
        &[plan["spend"].as_f64().unwrap()],
        &[16.0 * 8.0 + 12.0 * 1.5 + (16.0 * 260.0 / 60.0 + 4.0) * 2.0],
        1e-6,
    );
}

#[test]
fn odoo_with_external_ids_and_no_prices() {
    let files = [
        (
            "product.product",
            "id,name,standard_price,produce_delay\nkite,Kite,0,2\nsail,Sail,0,1\ncloth,Cloth,0,0\nspar,Spar,0,0",
        ),
        (
            "mrp.bom",
            "id,product_tmpl_id/id,product_qty\nb1,__import__.kite_product_template,1\nb2,__import__.sail,1",
        ),
        (
            "mrp.bom.line",
            "bom_id/id,product_id/id,product_qty\n__import__.b1,__import__.sail,1\n__import__.b1,__import__.spar,2\n__import__.b2,__import__.cloth,2",
        ),
        (
            "product.supplierinfo",
            "name/id,product_tmpl_id/id,min_qty,price,delay\nbase.mill,shop.cloth_product_template,0.0,0.0,5",
        ),
        (
            "stock.inventory.line",
            "product_id,location_id,product_qty\nSpar,WH/Stock,10",
        ),
        ("mrp.workcenter", "code,name\nA,Sewing"),
    ];
    let desk = drafted(&files, "Odoo");
    assert_says(
        &desk.read("model.toml"),
        &[
            "has no selling prices",
            "work centres",
            "\"batch.lead_time\"",
        ],
    );
    assert_says(
        &desk.refusal("check ."),
        &["no item has a selling price", "`Kite`"],
    );
    add(&desk, "Chair", r#"["Kite", 30, 20]"#);
    assert_says(
        &desk.refusal("check ."),
        &[
            "`Cloth@mill`: it has no `price`",
            "`Spar` has no offer and a book value of 0",
        ],
    );
    add(&desk, "Oak board", r#"["Cloth", 4], ["Spar", 1.5]"#);
    assert_eq!(profit(&desk, "."), PROFIT);
}

#[test]
fn what_a_draft_does_not_know_stops_the_run() {
    let mut files = ODOO;
    let custom = files[2]
        .1
        .replace(",End Date", ",End Date,x_surcharge")
        .replace(",,\n", ",,,7\n")
        .replace("12-31", "12-31,7")
        + ",7";
    files[2].1 = &custom;
    assert_says(
        &drafted(&files, "Odoo").refusal("check ."),
        &["`x_surcharge` holds numbers that no query uses"],
    );
    let variants = "Product,BoM Lines/Component,BoM Lines/Quantity,BoM Lines/Apply on Variants\nKite,Spar,2,Colour: Red";
    let files = [ODOO[0], ("mrp.bom", variants), ODOO[4]];
    assert_says(
        &drafted(&files, "Odoo").refusal("check ."),
        &["do not always count"],
    );
}

#[test]
fn erpnext() {
    let files = [
        (
            "Item",
            "Item Code,Item Name,Default Unit of Measure,Valuation Rate,Minimum Order Qty,Lead Time in days,Disabled,Maintain Stock,UOM (UOMs),Conversion Factor (UOMs)\n\
            K1,Kite,Nos,11,0,0,0,1,Nos,1\nS1,Sail,Nos,0,0,0,0,1,Nos,1\nC1,Cloth,Meter,0,0,1,0,1,Meter,1\n,,,,,,,,Bolt,20\n\
            P1,Spar,Nos,1.5,0,0,0,1,Nos,1\nX1,Foil,Meter,1,0,0,1,1,Meter,1",
        ),
        (
            "BOM",
            "ID,Item,Quantity,Is Active,Is Default,% Process Loss,Item Code (Items),Qty (Items),UOM (Items),Rate (Items)\n\
            B-1,K1,10,1,1,0,S1,10,Nos,8\n,,,,,,P1,20,Nos,1.5\nB-2,K1,1,1,0,0,P1,1,Nos,1.5\nB-3,S1,10,1,1,20,C1,16,Meter,4",
        ),
        (
            "Item Price",
            "Item Code,UOM,Packing Unit,Price List,Buying,Selling,Supplier,Customer,Currency,Rate,Valid From,Valid Upto\n\
            C1,Bolt,0,Standard Buying,1,0,Mill,,EUR,40,2019-01-01,\nC1,Bolt,0,Standard Buying,1,0,Mill,,EUR,80,2021-01-01,\n\
            K1,Nos,0,Standard Selling,0,1,,,EUR,25,2019-01-01,\nK1,Nos,0,Standard Selling,0,1,,,EUR,30,2021-01-01,\n\
            K1,Nos,0,Standard Selling,0,1,,Club,EUR,20,2022-01-01,",
        ),
        (
            "Bin",
            "Item Code,Warehouse,Actual Quantity,Reserved Quantity,Reserved Qty for Production\nP1,Stores,14,0,4",
        ),
        (
            "Sales Order",
            "ID,Status,Delivery Date,Item Code (Items),Quantity (Items),Delivered Qty (Items)\n\
            SO-1,To Deliver and Bill,2031-03-04,K1,15,3\n,,,K1,8,0\nSO-2,Cancelled,2031-03-05,K1,70,0",
        ),
    ];
    assert_eq!(profit(&drafted(&files, "ERPNext"), "."), PROFIT);
}

#[test]
fn inventree() {
    let files = [
        (
            "InvenTree_Part_2027-01-05",
            "ID,Name,IPN,Units,Active,Assembly,Salable\n1,Kite,4,,True,True,True\n2,Sail,,,True,True,False\n3,Cloth,,m,True,False,False\n4,Spar,,,True,False,False",
        ),
        (
            "InvenTree_BomItem_2027-01-05",
            "ID,Assembly,Component,Quantity,Optional,Attrition,Setup quantity,BOM Level\n\
            7,1,2,1,False,0,0,1\n8,2,3,1.6,False,25,0,2\n9,1,4,2,False,0,0,1\n10,1,3,5,True,0,0,1\n8,2,3,1.6,False,25,0,2",
        ),
        (
            "InvenTree_SupplierPart_2027-01-05",
            "ID,Base Part,Supplier,SKU,Active,Pack Quantity\n1,3,5,CL-10,True,1000 cm\n2,4,5,SP-5,True,5",
        ),
        (
            "InvenTree_SupplierPriceBreak_2027-01-05",
            "ID,Part,Quantity,Price,Currency\n1,1,1,50,EUR\n2,1,4,40,EUR\n3,2,1,7.5,EUR",
        ),
        (
            "InvenTree_StockItem_2027-01-05",
            "ID,Part,Quantity,In Stock,Allocated Quantity\n1,4,12,True,2\n2,4,50,False,0",
        ),
    ];
    let desk = drafted(&files, "InvenTree");
    add(&desk, "Chair", r#"["Kite", 30, 20]"#);
    assert_eq!(profit(&desk, "."), PROFIT);
}

const FREPPLE: [(&str, &str); 8] = [
    ("item", "Name,Cost\nkite,11\nsail,8\ncloth,4\nspar,0.2"),
    (
        "operation",
        "Name,Type,Item,Duration,Owner,Priority\nBuild,routing,kite,,,1\nCut,fixed_time,,60,Build,1\nTie,time_per,,60,Build,2\nSew,time_per,sail,0,,1\nGlue,time_per,sail,0,,2",
    ),
    (
        "operation material",
        "Operation,Item,Quantity\nCut,spar,-2\nTie,sail,-1\nSew,cloth,-8\nSew,sail,4\nGlue,cloth,-1",
    ),
    (
        "item supplier",
        "Item,Supplier,Lead Time,Cost,Size Minimum,Size Multiple,Priority\ncloth,mill,86400,,1,,1\nspar,yard,172800,1.5,1,5,1\nspar,never,0,0.1,1,,0",
    ),
    ("buffer", "Item,Location,Onhand\nspar,east,4\nspar,west,6"),
    (
        "sales order",
        "Name,Item,Status,Quantity,Due\nA,kite,open,12,2031-03-04\nB,kite,,8,2031-03-12\nC,kite,closed,40,2030-01-01",
    ),
    ("selling", "item,price\nkite,30"),
    ("resource", "Name,Maximum\nbench,1"),
];

#[test]
fn frepple() {
    assert_eq!(profit(&drafted(&FREPPLE, "frePPLe"), "."), PROFIT);
}

/// Tying takes a minute of the bench in each week with kites, and a confirmed order brings 10 spars, which saves 15.
#[test]
fn frepple_with_loads_and_open_orders() {
    let more = [
        (
            "operation resource",
            "Operation,Resource,Quantity\nTie,bench,1",
        ),
        (
            "purchase order",
            "Reference,Item,Quantity,Status,Receipt Date\n1,spar,10,confirmed,2031-03-04\n2,spar,99,proposed,2031-03-04",
        ),
    ];
    let plan = drafted(&[&FREPPLE[..], &more].concat(), "frePPLe").json("solve .");
    assert_eq!(plan["objectives"]["profit"], PROFIT + 15.0);
    assert_close(
        &["available", "used"].map(|key| plan["capacity"][0][key].as_f64().unwrap()),
        &[168.0, 1.0 / 60.0],
        1e-9,
    );
}

#[test]
fn a_draft_finds_an_export_that_lies_far_from_it() {
    let (desk, export) = (Desk::new(), repository().join("data/bakery/export.xlsx"));
    let draft = desk.command("init --from").arg(export).output();
    assert!(draft.unwrap().status.success());
    assert_says(&desk.read("model.toml"), &["bakery/export.xlsx\""]);
}
