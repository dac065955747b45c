use super::{Export, PROFIT, add, profit};
use crate::support::assert_says;

const PRODUCTS: &str = "Product (product.template)";
const BOMS: &str = "Bill of Material (mrp.bom)";
const VENDORS: &str = "Supplier Pricelist (product.supplierinfo)";
const QUANTS: &str = "Quants (stock.quant)";
const SALES: &str = "Sales Order Line (sale.order.line)";
const CENTRES: &str = "mrp.workcenter";
const OPERATIONS: &str = "mrp.routing.workcenter";

fn kites() -> Export {
    Export::of(&[
        (
            PRODUCTS,
            "Name,Internal Reference,Sales Price,Cost,Can be Sold,Unit of Measure,Purchase UoM,Product Type,Barcode\n\
            Kite,K1,30,11,True,Units,Units,Storable Product,4001\nSail,S1,1,0,True,Units,Units,Storable Product,4002\n\
            Cloth,C1,1,0,True,m,km,Storable Product,\nSpar,,1,0.1,False,Units,Dozens,Storable Product,\n\
            Postage,,5,0,True,Units,Units,Service,",
        ),
        (
            BOMS,
            "Product,Reference,Quantity,Unit of Measure,Sequence,BoM Type,BoM Lines/Component,BoM Lines/Quantity,BoM Lines/Product Unit of Measure\n\
            [K1] Kite,Old,1,Units,5,Manufacture this product,Spar,1,Units\n\
            [K1] Kite,,1,Dozens,1,Manufacture this product,[S1] Sail,12,Units\n,,,,,,Spar,1,Dozens\n,,,,,,Spar,12,Units\n\
            [S1] Sail,,1,Units,1,Kit,[C1] Cloth,200,cm",
        ),
        (
            VENDORS,
            "Vendor,Product Template,Quantity,Price,Discount (%),Delivery Lead Time,Start Date,End Date\n\
            Mill,[C1] Cloth,0,5000,20,2,,\nMill,[C1] Cloth,0,1000,0,2,2019-01-01,2019-12-31\nYard,Spar,0,18,0,1,,",
        ),
        (
            QUANTS,
            "Product,Location,Quantity,Reserved Quantity\nSpar,WH/Stock,9,2\nSpar,WH/Shelf,3,0\nSpar,Partners/Vendors,-12,0",
        ),
        (
            SALES,
            "Order Reference,Product,Quantity,Delivered Quantity,Order Status,Order Reference/Delivery Date\n\
            S1,[K1] Kite,15,3,Sales Order,2031-03-04 10:00:00\nS2,[K1] Kite,8,0,Sales Order,2031-03-11 10:00:00\n\
            S2,Postage,1,0,Sales Order,2031-03-11 10:00:00\nS3,[K1] Kite,50,0,Quotation,2031-09-01 10:00:00",
        ),
    ])
}

/// An hour on the bench for each kite. The BOM that is not in use would take ten.
fn on_a_bench(centres: &str) -> Export {
    let operations = "Operation,Bill of Material,Work Center,Manual Duration\nTie,[K1] Kite,Bench,60\nGlue,Old: [K1] Kite,Bench,600";
    kites().with(CENTRES, centres).with(OPERATIONS, operations)
}

#[test]
fn a_draft_says_what_it_guesses_and_what_the_export_lacks() {
    assert_says(
        &kites().drafted().read("model.toml"),
        &["an export of Odoo"],
    );
    kites().earns(PROFIT).assumes(&[
        "several BOMs of `K1`",
        "does not sell `S1`, `C1`",
        "services are left out: `Postage`",
        "`WH/Stock`, `WH/Shelf`",
        "no operations, purchase orders or manufacturing orders",
    ]);
    kites()
        .replacing(VENDORS, "Yard,Spar", "Loft,[S1] Sail,0,7,0,1,,\nYard,Spar")
        .earns(PROFIT + 20.0)
        .assumes(&["whichever is better: `S1`"]);
    assert!(!kites().assumptions().contains("no delivery date"));
}

#[test]
fn the_periods_begin_with_the_date_of_the_data() {
    let begins = |export: Export, periods: &str| {
        assert_says(
            &export.drafted().read("model.toml"),
            &["as_of = 2031-03-03", periods],
        );
        export
    };
    begins(
        kites().replacing(SALES, "2031-03-04", "2031-03-25"),
        "{ from = \"2031-W10\", count = 4 }",
    )
    .earns(PROFIT);
    begins(
        kites().replacing(SALES, "2031-03-04", "2030-11-04"),
        "{ from = \"2031-W10\", count = 2 }",
    )
    .earns(PROFIT);
    begins(
        kites().replacing(SALES, "2031-03-04", "2031-12-04"),
        "{ from = \"2031-03\", count = 10 }",
    )
    .earns(PROFIT);
    // Cloth takes three weeks, and cannot be ordered in the past.
    let slow = kites().replacing(VENDORS, "5000,20,2", "5000,20,21");
    slow.replacing(SALES, "2031-03-", "2030-03-")
        .earns(0.0)
        .assumes(&["all demand was due by 2030-03-11"]);
    let desk = kites().drafted();
    assert_says(
        &desk.refusal("init other --from export --as-of 03/04/2031"),
        &["--as-of", "2027-01-31"],
    );
}

#[test]
fn an_operation_takes_whole_loads_and_one_set_up() {
    // All 20 in the first week are 4 loads of 2 hours at half speed, and half an hour to set up and clean.
    on_a_bench("Work Center,Cost per hour,Time Efficiency,Capacity,Setup Time,Cleanup Time\nBench,6,50,5,10,20")
        .earns(PROFIT - 6.0 * 8.5)
        .assumes(&["40 hours a week: `Bench`"]);
}

#[test]
fn an_operation_may_go_to_an_alternative_work_centre() {
    let centres = "Work Center,Cost per hour,Setup Time,Working Hours,Alternative Workcenters\n\
        Bench,0,60,Standard 10 hours/week,Table\nTable,6,60,Standard 10 hours/week,";
    // The bench makes 9 kites a week, so the table is set up once for 3.
    on_a_bench(centres).earns(PROFIT - 6.0 * 4.0);
    let unnamed = on_a_bench(&centres.replace("Standard 10 hours/week,Table", "Shifts,Table"));
    unnamed.stops(&["working hours of `Bench`", "`working_hours`"]);
    unnamed
        .with("working_hours", "resource,hours per week\nBench,13")
        .earns(PROFIT);
    unnamed
        .with(
            "working_hours",
            "resource,hours per week\nBench,13\nTabel,5",
        )
        .stops(&["`Tabel`"]);
}

#[test]
fn from_odoo_19_on_the_minutes_are_for_the_boms_quantity() {
    let boms = "Product,Quantity,BoM Lines/Component,BoM Lines/Quantity\n[K1] Kite,8,[C1] Cloth,16\n,,Spar,16";
    let untold = kites()
        .with(PRODUCTS, "Name,Internal Reference,Sales Price,Unit\nKite,K1,30,Units\nCloth,C1,0,m\nSpar,,0,Units")
        .with(BOMS, boms)
        .with(VENDORS, "Vendor,Product Template,Unit Price\nMill,[C1] Cloth,4\nYard,Spar,1.5")
        .replacing(SALES, "S2,Postage,1,0", "S2,[K1] Kite,1,1")
        .with(CENTRES, "Work Center,Cost per hour\nBench,6")
        .with(OPERATIONS, "Bill of Material,Work Center,Manual Duration\n[K1] Kite,Bench,60");
    untold.earns(PROFIT - 6.0 * 20.0).assumes(&["Odoo 19"]);
    let told = untold.replacing(OPERATIONS, "Manual Duration", "Cycles");
    assert!(
        !told
            .earns(PROFIT - 6.0 * 3.0)
            .assumptions()
            .contains("Odoo 19")
    );
}

#[test]
fn operations_may_stand_in_the_file_of_the_boms() {
    let operations =
        "Operations/Work Center,Operations/Manual Duration\nBench,600\nBench,20\nBench,10";
    kites()
        .widening(BOMS, operations)
        .with(CENTRES, "Work Center,Cost per hour\nBench,6")
        .earns(PROFIT - 6.0 * 10.0);
}

#[test]
fn operations_of_boms_that_cannot_be_told_apart_stop_the_run() {
    let refusal = on_a_bench("Work Center\nBench")
        .replacing(BOMS, "Kite,Old", "Kite,")
        .drafted()
        .refusal("check .");
    assert_says(
        &refusal,
        &["1 error", "operations of the BOMs of `K1`", "external ids"],
    );
}

#[test]
fn stock_that_is_reserved_for_the_models_own_orders_is_not_subtracted() {
    kites()
        .replacing(
            QUANTS,
            "Spar,WH/Shelf",
            "[K1] Kite,WH/Stock,5,5\nSpar,WH/Shelf",
        )
        .earns(PROFIT + 5.0 * 11.0);
}

fn with_open_orders(export: Export) -> Export {
    export
        .with(
            "purchase.order.line",
            "product_id,product_qty,qty_received,date_planned,state\nSpar,15,5,2031-02-04,purchase\nSpar,50,0,2031-03-04,draft",
        )
        .with(
            "mrp.production",
            "Product,Quantity To Produce,State,Start,End\n[K1] Kite,22,In Progress,2031-02-20,2031-03-05\n\
            [K1] Kite,3,Confirmed,2031-03-10,2031-03-12\n[K1] Kite,90,Confirmed,2031-02-20,2031-03-05\n[K1] Kite,70,Done,2031-02-10,2031-02-12",
        )
        .with("stock.warehouse.orderpoint", "Product,Min Quantity\nSpar,6")
}

#[test]
fn an_open_order_still_takes_its_components() {
    // 25 kites are under way. They and the safety stock take 56 spars, of which 12 are on hand and 10 on order.
    with_open_orders(kites())
        .earns(600.0 - 25.0 * 8.0 - 34.0 * 1.5)
        .assumes(&[
            "orders in progress for `[K1] Kite`",
            "decides them anew",
            "safety stock",
        ]);
    with_open_orders(kites())
        .replacing("mrp.production", "Done", "Erledigt")
        .stops(&["the status `Erledigt`"]);
}

#[test]
fn external_ids_and_no_prices() {
    let desk = with_external_ids().drafted();
    assert_says(
        &desk.read("model.toml"),
        &["has no selling prices", "\"batch.lead_time\""],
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
    assert_eq!(profit(&desk), PROFIT - 20.0);
}

/// Tying a kite costs 1.
fn with_external_ids() -> Export {
    Export::of(&[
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
        (CENTRES, "code,name,costs_hour\nA,Bench,6"),
        (
            OPERATIONS,
            "bom_id/id,workcenter_id,time_cycle_manual\n__import__.b1,Bench,10",
        ),
    ])
}

#[test]
fn what_a_draft_does_not_know_stops_the_run_or_is_an_assumption() {
    kites()
        .widening(VENDORS, "x_surcharge\n7")
        .stops(&["`x_surcharge` holds numbers that no query uses"]);
    kites()
        .widening(BOMS, "BoM Lines/Apply on Variants\n\nColour: Red")
        .stops(&["do not always count"]);
    kites()
        .widening(QUANTS, "Owner,x_grade\nA customer,seconds only")
        .with("Holidays", "Day,Why\n2031-03-05,Carnival")
        .assumes(&[
            "ignores `Owner`, `x_grade` in `Quants",
            "Nothing in `Holidays` is read",
        ]);
}

#[test]
fn any_part_of_an_export_has_sound_queries() {
    let centres = "Work Center,Cost per hour,Employee Hourly Cost,Time Efficiency,Capacity,Setup Time,Working Hours,Alternative Workcenters\n\
        Bench,0,0,100,4,60,Standard 40 hours/week,Table\nTable,6,1,90,1,60,,";
    with_open_orders(on_a_bench(centres))
        .widening(PRODUCTS, "Use Expiration Date,Expiration Date,Removal Date,Quantity On Hand\nTrue,60,10,0")
        .widening(BOMS, "Product Variant,Manufacturing Lead Time,Enable Batch Size,Batch Size,By-products/By-product,By-products/Quantity")
        .widening(OPERATIONS, "Active,Duration Computation,Apply on Variants\nTrue,auto,\nTrue,manual,")
        .widening(QUANTS, "Location/Location Type,Removal Date\nInternal,2031-12-01\nInternal,")
        .widening(SALES, "Order Reference/Order Date,Lead Time,Unit Price,Unit of Measure\n2031-02-01,3,28,Units")
        .has_sound_queries_for_each_part();
    with_external_ids().has_sound_queries_for_each_part();
}

#[test]
fn a_draft_in_a_folder_that_does_not_exist_yet_is_as_good() {
    let desk = kites().drafted();
    desk.json("init plans/next --from export --as-of 2031-03-03");
    assert_eq!(
        desk.json("solve plans/next")["objectives"]["profit"],
        PROFIT
    );
    desk.refusal("init other/next --from nowhere");
    assert!(!desk.path("other").exists());
}
