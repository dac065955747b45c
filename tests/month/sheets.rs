//! Routings, open work and allocations in plain sheets. Every expected profit is worked out beside its sheets.

use rust_xlsxwriter::{Format, Workbook};

use crate::support::Desk;
use crate::support::spellings::SPELLINGS;

type Sheets = Vec<(&'static str, &'static str)>;

/// A flange earns 40, and 100 are wanted.
const FLANGES: [(&str, &str); 3] = [
    ("products", "id,price,max\nflange,50,100"),
    ("materials", "id,price\nblank,10"),
    ("recipes", "product,material,amount\nflange,blank,1"),
];

fn flanges(more: &[(&'static str, &'static str)]) -> Sheets {
    FLANGES.iter().chain(more).copied().collect()
}

/// The profit, which must be the same however a spreadsheet saves the sheets.
fn profit(sheets: &Sheets) -> f64 {
    let profits = SPELLINGS.map(|spell| {
        let desk = Desk::new();
        sheets
            .iter()
            .for_each(|(name, text)| desk.write(&format!("m/{name}.csv"), spell(text)));
        desk.json("solve m")["objectives"]["profit"]
            .as_f64()
            .unwrap()
    });
    assert_eq!(profits, [profits[0]; SPELLINGS.len()]);
    profits[0]
}

#[test]
fn rows_with_one_operation_number_are_alternatives() {
    let centres = (
        "work centres",
        "Work centre,Available hours\nOld,10\nNew,10",
    );
    let same = (
        "routings",
        "Item,Operation no,Work centre,Run time (min)\nflange,010,Old,30\nflange,10.0,New,20",
    );
    let both = (
        "routings",
        "Item,Operation no,Work centre,Run time (min)\nflange,10,Old,30\nflange,20,New,20",
    );
    assert_eq!(profit(&flanges(&[centres, same])), 40.0 * (20.0 + 30.0));
    assert_eq!(profit(&flanges(&[centres, both])), 40.0 * 20.0);
}

#[test]
fn a_time_is_shared_by_a_batch_taken_by_a_load_and_stretched_by_efficiency() {
    let centres = ("work centres", "Work centre,Available hours\nOven,10");
    let batch = (
        "routings",
        "Item,Work centre,Run time (h),Batch size\nflange,Oven,4,8",
    );
    let load = (
        "routings",
        "Item,Work centre,Run time (h),Load size\nflange,Oven,4,8",
    );
    let slow = (
        "work centres",
        "Work centre,Available hours,Efficiency\nOven,10,80%",
    );
    assert_eq!(profit(&flanges(&[centres, batch])), 40.0 * 20.0);
    assert_eq!(profit(&flanges(&[centres, load])), 40.0 * 16.0);
    assert_eq!(profit(&flanges(&[slow, batch])), 40.0 * 16.0);
}

#[test]
fn work_that_is_promised_or_not_yet_begun_takes_its_parts_and_hours() {
    let centres = ("work centres", "Work centre,Available hours\nLathe,10");
    let routings = (
        "routings",
        "Item,Work centre,Run time (min)\nflange,Lathe,30",
    );
    let with = |sheet| profit(&flanges(&[centres, routings, sheet]));
    // 4 hours and 3 blanks are promised.
    assert_eq!(
        with(("allocations", "item,quantity\nLathe,4\nblank,3")),
        40.0 * 12.0 - 30.0
    );
    // The order's 8 take 4 hours either way, but its blanks are paid for once it has begun.
    assert_eq!(
        with(("work_orders", "item,quantity,status\nflange,8,planned")),
        40.0 * 20.0
    );
    assert_eq!(
        with(("work_orders", "item,quantity,status\nflange,8,in progress")),
        40.0 * 20.0 + 80.0
    );
}

#[test]
fn an_overdue_sale_moves_to_the_first_period_and_stock_on_hand_keeps() {
    let sheets = vec![
        (
            "settings",
            "key,value\nperiods.from,2027-03\nperiods.count,2",
        ),
        ("products", "id,price\nflange,50"),
        FLANGES[1],
        FLANGES[2],
        ("stock", "item,stock\nblank,12"),
        (
            "demand",
            "item,due date,open qty\nflange,2027-02-20,5\nflange,2027-04-15,9",
        ),
    ];
    assert_eq!(profit(&sheets), 50.0 * 14.0 - 10.0 * 2.0);
}

#[test]
fn an_overdue_sale_is_open_by_its_figures_as_they_are_read() {
    let cases = [
        (
            "flange;2027-02-20;1.000;500\nflange;2027-03-20;2,0;0",
            502.0,
        ),
        ("flange;2027-02-20;500;1.000\nflange;2027-03-20;2,0;0", 2.0),
        ("flange;2027-02-20;10 kg;0\nflange;2027-03-20;2 kg;0", 12.0),
    ];
    for (lines, wanted) in cases {
        let desk = Desk::new();
        desk.write(
            "m/settings.csv",
            "key,value\nperiods.from,2027-03\nperiods.count,1",
        );
        desk.write("m/products.csv", "id,price,unit\nflange,1,kg");
        desk.write(
            "m/demand.csv",
            format!("item;due date;qty;delivered\n{lines}"),
        );
        assert_eq!(
            desk.json("solve m")["objectives"]["profit"],
            wanted,
            "{lines}"
        );
    }
}

#[test]
fn each_operation_keeps_its_own_set_up_and_size_of_load() {
    let centres = (
        "work centres",
        "Work centre,Available hours,Cost per hour\nOven,99,10\nBath,99,10",
    );
    let with = |routings| profit(&flanges(&[centres, ("routings", routings)]));
    // 3 loads of the oven and 4 of the bath.
    assert_eq!(
        with("Item,Work centre,Run time (h),Load size\nflange,Oven,2,40\nflange,Bath,1,30"),
        4000.0 - 100.0
    );
    // The bath is set up once, however many loads the oven takes.
    assert_eq!(
        with(
            "Item,Work centre,Run time (h),Set-up (h),Load size\nflange,Oven,2,0,40\nflange,Bath,0,5,"
        ),
        4000.0 - 110.0
    );
    // The bath takes 25 hours in all, and the oven 30.
    assert_eq!(
        with(
            "Item,Op no,Work centre,Run time (h),Set-up (h)\nflange,10,Oven,0.1,20\nflange,10,Bath,0.2,5"
        ),
        4000.0 - 250.0
    );
    // Only the routing that is not in use has a set-up.
    assert_eq!(
        with(
            "Item,Version,Default,Work centre,Run time (h),Set-up (h)\nflange,A,yes,Oven,0.1,0\nflange,B,no,Bath,0.2,5"
        ),
        4000.0 - 100.0
    );
}

#[test]
fn a_work_order_that_has_begun_is_set_up_already() {
    let with = |orders| {
        profit(&flanges(&[
            (
                "work centres",
                "Work centre,Available hours,Cost per hour\nLathe,99,10",
            ),
            (
                "routings",
                "Item,Work centre,Run time (h),Set-up (h)\nflange,Lathe,0,2",
            ),
            ("work_orders", orders),
        ]))
    };
    assert_eq!(
        with("item,quantity,status\nflange,100,planned"),
        4000.0 - 20.0
    );
    assert_eq!(with("item,quantity,status\nflange,100,in progress"), 5000.0);
}

#[test]
fn a_work_order_takes_its_hours_from_its_start_until_it_is_due() {
    let sheets = flanges(&[
        (
            "settings",
            "key,value\nperiods.from,2027-03\nperiods.count,2",
        ),
        ("work centres", "Work centre,Available hours\nLathe,10"),
        (
            "routings",
            "Item,Work centre,Run time (min)\nflange,Lathe,30",
        ),
        (
            "work_orders",
            "item,quantity,start date,due date\nflange,30,2027-03-15,2027-04-20",
        ),
    ]);
    // Its 15 hours leave 5 of the two months.
    assert_eq!(profit(&sheets), 40.0 * 40.0);
}

#[test]
fn stock_that_is_reserved_for_the_models_own_orders_is_not_subtracted() {
    let priced = [("products", "id,price\nflange,50"), FLANGES[1], FLANGES[2]];
    let with = |more: &[(&'static str, &'static str)]| profit(&[&priced, more].concat());
    let stock = ("stock", "item,stock,reserved\nflange,30,25\nblank,8,6");
    // A forecast has nothing reserved, which leaves 5 flanges and 2 blanks.
    assert_eq!(
        with(&[stock, ("demand", "item,forecast\nflange,20")]),
        1000.0 - 130.0
    );
    let orders = ("demand", "Order,Item,Qty\nS1,flange,20");
    assert_eq!(with(&[stock, orders]), 1000.0);
    // Of the 6 blanks, 4 are reserved for the allocation, and 2 for something else.
    let allocated = ("allocations", "item,quantity\nblank,4");
    assert_eq!(
        with(&[stock, ("demand", "item,forecast\nflange,20"), allocated]),
        1000.0 - 130.0
    );
}

#[test]
fn a_resellers_goods_have_their_cost() {
    let items = (
        "items",
        "id,price,cost,max\ntea,5,2,100\nTotal care soap,4,1,50",
    );
    assert_eq!(profit(&vec![items]), 450.0);
}

#[test]
fn a_supplier_and_an_item_may_share_a_number() {
    let sheets = vec![
        FLANGES[0],
        ("materials", "id,name\n1001,Blank"),
        ("recipes", "product,material,amount\nflange,1001,1"),
        ("offers", "item,supplier,price\n1001,1001,10"),
    ];
    assert_eq!(profit(&sheets), 4000.0);
}

#[test]
fn a_cell_in_hours_and_minutes_is_a_duration() {
    let (desk, mut workbook) = (Desk::new(), Workbook::new());
    let timed = [
        ("work centres", "Work centre,Available hours\nLathe", 30.0),
        ("routings", "Item,Work centre,Run time\nflange,Lathe", 0.75),
    ];
    for (name, text, hours) in FLANGES
        .map(|(name, text)| (name, text, 0.0))
        .into_iter()
        .chain(timed)
    {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet
            .write_row_matrix(0, 0, text.lines().map(|line| line.split(',')))
            .unwrap();
        if hours > 0.0 {
            let column = text.lines().last().unwrap().split(',').count() as u16;
            sheet
                .write_with_format(
                    1,
                    column,
                    hours / 24.0,
                    &Format::new().set_num_format("[h]:mm"),
                )
                .unwrap();
        }
    }
    workbook.save(desk.path("m.xlsx")).unwrap();
    assert_eq!(
        desk.json("solve m.xlsx")["objectives"]["profit"],
        40.0 * 40.0
    );
}

#[test]
fn a_time_cell_of_an_ods_file_is_a_duration() {
    let time = r#"<table:table-cell office:value-type="time" office:time-value="PT00H45M00S"/>"#;
    let routings = format!("Item,Work centre,Run time\nflange,Lathe,{time}");
    let more = [
        ("breaks", ""),
        ("work centres", "Work centre,Available hours\nLathe,30"),
        ("routings", &routings),
    ];
    let loaded = crate::exports::ods(&[&FLANGES[..], &more].concat()).unwrap();
    assert_eq!(loaded.model.products()[0].recipe["Lathe"], 0.75);
}
