use super::{Export, PROFIT};

const PARTS: &str = "InvenTree_Part_2031-03-03";
const BOMS: &str = "InvenTree_BomItem_2031-03-03";
const STOCK: &str = "InvenTree_StockItem_2031-03-03";
const BREAKS: &str = "InvenTree_SupplierPriceBreak_2031-03-03";

/// The kite inherits its sail from a template two levels above it, and its revision has the same IPN.
fn kites() -> Export {
    Export::of(&[
        (
            PARTS,
            "ID,Name,IPN,Units,Active,Assembly,Salable,Variant Of\n1,Kite,K,,True,True,True,5\n2,Sail,,,True,True,False,\n\
            3,Cloth,,m,True,False,False,\n4,Spar,,,True,False,False,\n5,Flat kite,,,True,True,False,6\n6,Any kite,,,True,True,False,\n\
            7,Kite,K,,True,True,False,",
        ),
        (
            BOMS,
            "ID,Assembly,Component,Quantity,Gets inherited,Optional,Attrition,BOM Level\n7,6,2,1,True,False,0,1\n11,6,4,9,False,False,0,1\n\
            8,2,3,1.6,False,False,25,2\n9,1,4,2,False,False,0,1\n10,1,3,5,False,True,0,1\n8,2,3,1.6,False,False,25,2",
        ),
        (
            "InvenTree_SupplierPart_2031-03-03",
            "ID,Base Part,Supplier,SKU,Active,Pack Quantity\n1,3,5,CL-10,True,1000 cm\n2,4,5,SP-5,True,5\n3,4,6,SP-5,True,5",
        ),
        (
            BREAKS,
            "ID,Part,Quantity,Price,Currency\n1,1,1,50,EUR\n2,1,4,40,EUR\n3,2,100,7.5,EUR\n4,3,1,9,EUR",
        ),
        (
            STOCK,
            "ID,Part,Quantity,In Stock,Allocated Quantity,Expiry Date\n1,4,12,True,2,\n2,4,50,False,0,\n3,4,30,True,0,2031-02-20",
        ),
        (
            "InvenTree_PartSellPriceBreak_2031-03-03",
            "ID,Part,Quantity,Price\n1,1,1,30",
        ),
        (
            "InvenTree_SalesOrderLineItem_2031-03-03",
            "ID,Order,Part,Quantity,Shipped,Target Date\n1,1,1,15,3,2031-03-04\n2,1,1,8,0,\n3,2,1,70,0,2031-03-04",
        ),
        (
            "InvenTree_SalesOrder_2031-03-03",
            "ID,Order Status,Target Date\n1,15,2031-03-13\n2,40,",
        ),
    ])
}

#[test]
fn a_draft_says_what_it_guesses() {
    kites().earns(PROFIT).assumes(&[
        "optional lines",
        "no lead times",
        "first price break of `Spar`",
    ]);
}

#[test]
fn a_build_takes_its_setup_quantity_once() {
    kites()
        .widening(BOMS, "Setup quantity\n0\n0\n0\n5\n0\n0")
        .earns(PROFIT - 7.5);
}

fn with_open_orders() -> Export {
    kites()
        .with(
            "InvenTree_PurchaseOrderLineItem_2031-03-03",
            "ID,Order,Supplier Part,Quantity,Received,Target Date,Build Order\n1,1,2,3,1,,\n2,1,1,1,0,2031-02-20,\n3,2,2,50,0,,",
        )
        .with("InvenTree_PurchaseOrder_2031-03-03", "ID,Reference,Order Status,Target Date\n1,PO-1,20,2031-03-05\n2,PO-2,10,")
        .with(
            "InvenTree_Build_2031-03-03",
            "ID,Part,Quantity,Completed items,Build Status,Build start date,Target completion date\n\
            1,1,25,5,20,2031-02-20,2031-03-05\n2,1,90,0,30,,\n3,1,90,0,10,2031-02-20,",
        )
}

const BUILD_LINES: (&str, &str) = (
    "InvenTree_BuildLine_2031-03-03",
    "ID,Build,Part,Quantity,Consumed,Optional\n1,1,2,25,25,False\n2,1,4,50,8,False",
);

#[test]
fn open_orders_count_packs_and_a_build_takes_what_it_has_not_consumed() {
    // All 25 take their parts. 10 m of their cloth is on order, and of their 50 spars 22 are on hand or on order.
    with_open_orders()
        .earns(600.0 - 4.0 * 40.0 - 6.0 * 7.5)
        .assumes(&["pending or on hold: `PO-2`", "decides them anew"]);
    with_open_orders()
        .with(BUILD_LINES.0, BUILD_LINES.1)
        .earns(600.0 - 4.0 * 7.5);
}

#[test]
fn any_part_of_an_export_has_sound_queries() {
    let export = with_open_orders()
        .widening(PARTS, "Minimum Stock,Default Expiry,Trackable,In Stock,Allocated to build orders,Allocated to sales orders\n1,90,False,0,0,0")
        .widening(BOMS, "Setup quantity\n1")
        .widening(STOCK, "Status Code,Is building,Customer,Expired\n10,False,,False");
    export
        .with(BUILD_LINES.0, BUILD_LINES.1)
        .has_sound_queries_for_each_part();
}
