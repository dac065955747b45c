use super::{Export, PROFIT};

fn kites() -> Export {
    Export::of(&[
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
            SO-1,To Deliver and Bill,2031-02-04,K1,10,3\n,,,K1,5,0\nSO-2,To Pay,2031-03-12,K1,8,0\n\
            SO-3,Cancelled,2031-03-05,K1,70,0\nSO-4,On Hold,2031-03-05,K1,70,0",
        ),
    ])
}

#[test]
fn a_draft_says_what_it_guesses() {
    kites().earns(PROFIT).assumes(&[
        "several BOMs of `K1`",
        "on hold",
        "at their book value: `P1`",
        "reserved for production is subtracted",
    ]);
}

/// Ten kites take 5 hours on any bench, after an hour at the saw for each order. Ten sails, of which 8 are good, take 2 there.
fn with_operations() -> Export {
    let operations = "Workstation (Operations),Workstation Type (Operations),Operation Time (Operations),Fixed Time (Operations),Hour Rate (Operations)\n\
        ,Benches,300,0,\nSaw,,60,1,4\nSaw,,900,0,90\nSaw,,120,0,4";
    let stations = "ID,Workstation Type,Job Capacity,Net Hour Rate,Start Time (Working Hours),End Time (Working Hours)\n\
        Bench A,Benches,2,1,08:00:00,08:30:00\n,,,,09:00:00,09:18:00\nBench B,Benches,1,3,08:00:00,16:00:00\nSaw,,1,9,,";
    kites()
        .widening("BOM", operations)
        .with("Workstation", stations)
}

#[test]
fn operations_take_their_time_on_any_workstation_of_their_type() {
    // Bench A has 8 hours a week. The 2 hours on bench B for the rest cost 4 more, just as a second set-up does.
    with_operations()
        .earns(PROFIT - 10.0 - 4.0 - 4.0 - 4.0 * 5.0)
        .assumes(&["daily hours of `Bench A`, `Bench B`"]);
}

fn with_open_orders(export: Export) -> Export {
    export
        .widening("Item", "Safety Stock\n0\n0\n0\n\n6")
        .with(
            "Purchase Order",
            "ID,Status,Item Code (Items),Quantity (Items),Received Qty (Items),UOM Conversion Factor (Items),Required By (Items)\n\
            PO-1,To Receive and Bill,C1,3,2,20,2031-02-20\n,,P1,5,0,1,2031-03-05\nPO-2,Closed,P1,99,0,1,2031-03-05",
        )
        .with(
            "Work Order",
            "ID,Status,Item To Manufacture,Qty To Manufacture,Manufactured Qty,Planned Start Date,Planned End Date,Item Code (Required Items)\n\
            WO-1,In Process,K1,34,4,2031-02-20,2031-03-04,S1\n,,,,,,,P1\nWO-2,Not Started,K1,90,0,2031-02-20,,S1\nWO-3,Stopped,K1,90,0,2031-03-04,,S1",
        )
}

#[test]
fn open_orders_bring_their_items_and_take_their_components() {
    // 30 kites are under way. A bolt of their 3 is on order, and so are 5 of the 66 spars, beside 14 on hand.
    with_open_orders(kites())
        .earns(600.0 - 2.0 * 80.0 - 47.0 * 1.5)
        .assumes(&["decides them anew"]);
}

#[test]
fn any_part_of_an_export_has_sound_queries() {
    with_open_orders(with_operations())
        .widening("Item", "Shelf Life In Days,End of Life,Allow Purchase,Allow Sales\n90,2099-12-31,0,1")
        .widening("BOM", "Batch Size (Operations),Conversion Rate,Operating Cost,Item Code (Scrap Items),Qty (Scrap Items)\n2,1,5,,")
        .widening("Bin", "Reserved Stock,Reserved Qty for Subcontract\n1,1")
        .widening("Workstation", "Total Working Hours,Disabled\n1,0")
        .has_sound_queries_for_each_part();
}
