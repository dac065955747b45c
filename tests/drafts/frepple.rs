use super::{Export, PROFIT};

const LOADS: &str = "operation resource";

fn kites() -> Export {
    Export::of(&[
        (
            "item",
            "Name,Owner,Cost\nkite,,11\nsail,,8\ncloth,,4\nspar,wood,0.2\nwood,,",
        ),
        (
            "operation",
            "Name,Type,Item,Duration,Duration Per Unit,Owner,Priority\nBuild,routing,kite,,,,1\nCut,fixed_time,,3600,9000,Build,1\n\
            Tie,time_per,,0,3600,Build,2\nAny sail,alternate,sail,,,,1\nSew,time_per,,0,,Any sail,1\nGlue,time_per,,0,,Any sail,2",
        ),
        (
            "operation material",
            "Operation,Item,Quantity\nCut,spar,-2\nTie,sail,-1\nSew,cloth,-8\nSew,sail,4\nGlue,cloth,-1",
        ),
        (
            "item supplier",
            "Item,Supplier,Lead Time,Cost,Size Minimum,Size Multiple,Priority\ncloth,mill,86400,,1,,1\nwood,yard,172800,1.5,1,5,1\nspar,never,0,0.1,1,,0",
        ),
        (
            "buffer",
            "Item,Location,Onhand\nspar,east,4\nspar,west,6\nspar,north,-3",
        ),
        (
            "sales order",
            "Name,Item,Status,Quantity,Due\nA,kite,open,12,2031-03-04\nB,kite,,8,2031-03-12\nC,kite,closed,40,2030-01-01",
        ),
        ("selling", "item,price\nkite,30"),
    ])
}

#[test]
fn a_draft_says_what_it_guesses() {
    kites().earns(PROFIT).assumes(&[
        "are in seconds",
        "operations that make `sail`",
        "sells at the item's: `mill`",
        "one plant",
    ]);
}

#[test]
fn an_order_that_is_as_large_as_the_others_of_its_week_is_no_sum() {
    let orders = "6,2031-03-04\nD,kite,open,3,2031-03-05\nE,kite,open,3,2031-03-06";
    kites()
        .replacing("sales order", "12,2031-03-04", orders)
        .earns(PROFIT);
}

/// A kite takes an hour on a bench, and each order an hour at the saw.
fn with_loads() -> Export {
    kites()
        .with("resource", "Name,Owner,Maximum,Cost,Available\nbenches,,1,,\nold,benches,1,1,Mornings\nnew,benches,1,3,\nsaw,,1,5,")
        .with(LOADS, "Operation,Resource,Quantity\nTie,benches,1\nCut,saw,1")
        .with("calendar", "Name,Default Value\nMornings,0")
        .with(
            "calendar bucket",
            "Calendar,Start Date,End Date,Value,Priority,Friday,Saturday,Sunday,Start Time,End Time\n\
            Mornings,1971-01-01,2030-12-31,1,2,True,False,False,08:00:00,11:00:00\n\
            Mornings,1971-01-01,2030-12-31,0,1,True,True,True,09:00:00,10:00:00\n\
            Mornings,2031-12-24,2031-12-27,0,0,True,True,True,00:00:00,23:59:59",
        )
}

#[test]
fn a_load_goes_to_any_member_of_a_pool_in_the_hours_of_its_calendar() {
    // The old bench works 10 hours a week, so the new one makes 2 kites. The saw is set up twice.
    let costs = 18.0 + 2.0 * 3.0 + 2.0 * 5.0;
    with_loads().earns(PROFIT - costs).assumes(&[
        "around the clock: `new`, `saw`",
        "Holidays and later changes are ignored in `Mornings`",
    ]);
    let named = "Operation,Resource,Name\nTie,old,bench\nTie,new,bench\nCut,saw,";
    with_loads().with(LOADS, named).earns(PROFIT - costs);
    with_loads()
        .widening(LOADS, "Skill\nknots")
        .with("resource skill", "Resource,Skill\nnew,knots")
        .earns(PROFIT - 20.0 * 3.0 - 5.0);
    with_loads()
        .without("calendar bucket")
        .stops(&["working hours of `old`"]);
}

#[test]
fn a_duration_may_be_a_time_or_a_number_of_days() {
    let in_days = with_loads()
        .replacing("item supplier", "86400", "1")
        .replacing("item supplier", "172800", "2 d")
        .replacing("operation", "3600,9000", "1:00:00,")
        .replacing("operation", "0,3600", "0,1.75");
    // The new bench makes 4 kites a week, and the spars for 5 are on hand.
    in_days
        .replacing("resource", "benches,1,3", "benches,1,0")
        .earns(8.0 * 22.0 - 10.0 * 1.5 - 2.0 * 5.0)
        .assumes(&["are in days"]);
}

#[test]
fn sizes_count_an_operations_units_and_each_order_takes_what_is_fixed() {
    let only_saw = with_loads().with(LOADS, "Operation,Resource\nCut,saw");
    // Orders of at most 7 kites are 3 set-ups, and each wastes 5 spars.
    only_saw
        .widening("operation", "Size Maximum\n7")
        .widening("operation material", "Fixed Quantity\n-5")
        .earns(PROFIT - 3.0 * (5.0 + 7.5));
    // Sewing makes 4 sails at a cost of 2, in multiples of 3 runs.
    kites()
        .widening("operation", "Size Multiple,Cost\n,\n,\n,\n,\n3,2")
        .earns(PROFIT - 4.0 * 8.0 - 6.0 * 2.0);
}

fn with_open_orders(export: Export) -> Export {
    export
        .with(
            "purchase order",
            "Reference,Item,Quantity,Status,Receipt Date\n1,spar,10,confirmed,2031-03-04\n2,spar,99,proposed,2031-03-04\n3,spar,5,completed,2031-02-20",
        )
        .with(
            "manufacturing order",
            "Operation,Quantity,Completed Quantity,Status,Start Date,End Date\nBuild,24,4,confirmed,2031-02-25,2031-03-04\n\
            Tie,24,4,confirmed,2031-02-25,2031-03-04\nBuild,5,,completed,2031-02-20,2031-02-21\nBuild,90,,approved,2031-02-25,2031-03-04",
        )
}

#[test]
fn firm_orders_bring_their_items_and_take_their_materials() {
    // 25 kites are under way, and 25 of their spars are on hand or on order.
    with_open_orders(kites())
        .earns(600.0 - 25.0 * 8.0 - 25.0 * 1.5)
        .assumes(&["decides them anew"]);
    // Only the 5 completed ones take materials.
    with_open_orders(kites())
        .with(
            "parameter",
            "Name,Value\nWIP.consume_material,false\ncurrentdate,2031-02-01",
        )
        .earns(600.0 - 5.0 * 8.0);
}

#[test]
fn any_part_of_an_export_has_sound_queries() {
    with_open_orders(with_loads())
        .widening("operation", "Size Minimum,Size Multiple,Size Maximum,Cost,Effective Start,Effective End\n2,1,50,1,1971-01-01,2030-12-31")
        .widening("operation material", "Fixed Quantity,Name,Priority,Effective Start,Effective End\n-1,,1,1971-01-01,2030-12-31")
        .widening(LOADS, "Name,Priority,Skill,Quantity Fixed,Effective Start,Effective End\n,1,knots,0,1971-01-01,2030-12-31")
        .widening("resource", "Type,Constrained,Location,Efficiency %\ndefault,True,east,100")
        .widening("item supplier", "Hard Safety Lead Time,Effective End\n0,2030-12-31")
        .widening("buffer", "Minimum,Type\n2,default")
        .with("resource skill", "Resource,Skill\nnew,knots")
        .with("location", "Name,Available\neast,Mornings")
        .with("parameter", "Name,Value\ncurrentdate,now")
        .has_sound_queries_for_each_part();
}
