//! A firm's tables and calendars give the model that its TOML file gives.

use calamine::{Reader, Xlsx};
use denovo_model::{Model, Plan, Status};

use crate::exports::{folder, load, ods, written, xlsx};
use crate::support::{Desk, assert_says};

const FIRM: &str = r#"
periods = ["jan", "feb", "mar"]
products = [
  { id = "bike", price = 300, max = 20, recipe = { wheel = 2, steel = 6 }, storage = { cost = 2, max = 30 } },
  { id = "wheel", recipe = { steel = 1.5 }, yields = { offcut = 0.2 }, batch = { multiple = 10, lot = 10, cost = 40 } },
]
materials = [{ id = "steel", unit = "kg" }, { id = "offcut", unit = "kg" }]
suppliers = [{ id = "north", name = "North Mill", order_cost = 25 }, { id = "south" }]
offers = [
  { item = "steel", supplier = "north", price = 4, min_order = 50, pricing = "all-units", breaks = [{ from = 200, price = 3.5 }] },
  { item = "steel", supplier = "south", price = 3.8, lead_time = 1 },
  { item = "wheel", supplier = "south", price = 15 },
]
constraints = [{ id = "cash", rule = "spend <= 9000", over = "horizon" }]
calendar = [{ product = "bike", key = "max", values = [10, 15, 40] }]
"#;

const TABLES: [(&str, &str); 11] = [
    ("settings", "key,value\nperiods,jan; feb; mar\n"),
    ("products", "id,price,max\nbike,300,20\nwheel,,\n"),
    ("materials", "id,unit\nsteel,kg\noffcut,kg\n"),
    (
        "BOM",
        "Parent,Component,Qty\nbike,wheel,2\n,steel,6\nwheel,steel,1.5\n",
    ),
    ("By-products", "product,offcut\nwheel,0.2\n"),
    ("Lot sizes", "Item,Lot size,Set-up cost\nwheel,10,40\n"),
    ("storage", "item,Holding cost,Capacity\nbike,2,30\n"),
    (
        "Vendors",
        "Vendor,Vendor name,Delivery charge\nnorth,North Mill,25\nsouth,,\n",
    ),
    (
        "Supplier price list",
        "Vendor,Item,MOQ,Unit cost,Lead time (periods)\nNorth Mill,steel,200,3.5,\n,steel,50,4,\nsouth,steel,,3.8,1\n,wheel,,15,\n",
    ),
    ("constraints", "id,rule,over\ncash,spend <= 9000,horizon\n"),
    ("calendar", "product,key,jan,feb,mar\nbike,max,10,15,40\n"),
];

fn changed<'a>(without: &[&str], with: &[(&'a str, &'a str)]) -> Vec<(&'a str, &'a str)> {
    let kept = TABLES
        .into_iter()
        .filter(|(name, _)| !without.contains(name) && with.iter().all(|(other, _)| other != name));
    kept.chain(with.iter().copied()).collect()
}

#[test]
fn every_container_holds_a_firm() {
    for loaded in [folder(&TABLES), xlsx(&TABLES, |_| {}), ods(&TABLES)] {
        let loaded = loaded.unwrap_or_else(|refusal| panic!("{refusal}"));
        assert_eq!(loaded.model.spec(), &written(FIRM));
        assert_eq!(loaded.warnings, []);
    }
}

#[test]
fn breaks_pick_their_offer_and_batches_may_be_columns() {
    let offers = "item,supplier,price,min_order,pricing,lead_time\nsteel,north,4,50,all-units,\nsteel,south,3.8,,,1\nwheel,south,15,,,\n";
    let products = "id,price,max,Lot size,batch.cost\nbike,300,20,,\nwheel,,,10,40\n";
    for breaks in [
        "material,supplier,from,price\nsteel,north,200,3.5\n",
        "offer,from,price\nsteel@north,200,3.5\n",
    ] {
        let tables = changed(
            &["Supplier price list", "Lot sizes"],
            &[
                ("offers", offers),
                ("breaks", breaks),
                ("products", products),
            ],
        );
        assert_eq!(folder(&tables).unwrap().model.spec(), &written(FIRM));
    }
}

#[test]
fn calendars_as_planners_keep_them() {
    for calendar in [
        (
            "calendar",
            "item,key,March,January,February,Total\nbike,Demand,40,10,15,65\n",
        ),
        (
            "calendar",
            "product,key,period,value\nbike,max,2027-01-31,10\nbike,max,2027-02-28,15\nbike,max,2027-03-31,40\n",
        ),
        (
            "calendar",
            "Month,Product,Max\njan,bike,10\nfeb,,15\nmar,,40\n",
        ),
        ("calendar", "period,bike max\njan,10\nfeb,15\nmar,40\n"),
        (
            "Forecast",
            "Sales forecast,,,\nSKU,Jan-27,Feb-27,Mar-27\nbike,10,15,40\nTotal,10,15,40\n",
        ),
        ("demand", ",jan,feb,mar\nbike,10,15,40\n"),
        ("demand", "Month,bike\njan,10\nfeb,15\nmar,40\nTotal,65\n"),
        (
            "demand",
            "Product,Date,Qty\nbike,1.1.2027,10\nbike,1.2.2027,15\nbike,1.3.2027,40\n",
        ),
    ] {
        let loaded = folder(&changed(&["calendar"], &[calendar]))
            .unwrap_or_else(|refusal| panic!("{calendar:?}: {refusal}"));
        assert_eq!(loaded.model.spec(), &written(FIRM), "{calendar:?}");
    }
    let dated = xlsx(&TABLES, |sheet| {
        for month in (1..=3)
            .filter(|_| sheet.name() == "calendar")
            .collect::<Vec<u8>>()
        {
            let date = rust_xlsxwriter::ExcelDateTime::from_ymd(2027, month, 1).unwrap();
            sheet
                .write_with_format(
                    0,
                    u16::from(month) + 1,
                    &date,
                    &rust_xlsxwriter::Format::new().set_num_format("mmm yy"),
                )
                .unwrap();
        }
    });
    assert_eq!(dated.unwrap().model.spec(), &written(FIRM));
    let gaps = folder(&changed(
        &[],
        &[(
            "calendar",
            "material,supplier,key,jan,feb,mar\nsteel,south,price,,4.2,\n",
        )],
    ))
    .unwrap();
    let entry = &gaps.model.spec().calendar[0];
    assert_eq!(
        (entry.offer.as_deref(), &entry.values[..]),
        (Some("steel@south"), &[None, Some(4.2), None][..])
    );
}

#[test]
fn a_faulty_firm_is_refused_at_its_cell() {
    for (table, phrases) in [
        (
            ("calendar", "product,key,jan,feb,apr\nbike,max,1,2,3\n"),
            ["sheet calendar, cell E1", "no period `apr`"],
        ),
        (
            ("calendar", "product,key,jan,feb\nbike,max,1,2\n"),
            ["sheet calendar, row 1", "lacks the period `mar`"],
        ),
        (
            ("calendar", "product,key,jan,feb,mar,\nbike,max,1,2,3,4\n"),
            ["sheet calendar, cell F2", "no heading"],
        ),
        (
            ("calendar", "product,key,jan,feb,mar\nbike,max,1,-2,3\n"),
            ["sheet calendar, cell D2", "negative"],
        ),
        (
            ("calendar", "product,key,period,value\nbike,max,may,1\n"),
            ["sheet calendar, cell C2", "no period `may`"],
        ),
        (
            ("demand", "product,jan,feb,mar\nbike,1,2,3\n"),
            ["sheet demand", "bike"],
        ),
        (
            ("settings", "key,value\nbudget,5\n"),
            ["sheet calendar", "no `periods`"],
        ),
        (
            ("Lot sizes", "product,min,max\nwheel,9,5\n"),
            ["sheet Lot sizes, cell", "above"],
        ),
        (
            (
                "Supplier price list",
                "item,supplier,price\nsteel,north,4\nstel,south,3\n",
            ),
            ["cell A3", "did you mean `steel`"],
        ),
        (
            ("products", "id,price,jan,feb\nbike,300,1,2\nwheel,,,\n"),
            ["cell C1", "named after a period"],
        ),
    ] {
        assert_says(
            &xlsx(&changed(&[], &[table]), |_| {}).map(drop).unwrap_err(),
            &phrases,
        );
    }
}

#[test]
fn old_sheets_and_attributes_with_new_names_change_nothing() {
    let tables = [
        ("products", "id,price,setup_cost,batch\nmug,5,30,12\n"),
        ("suppliers", "id,name,phone\nclay,Clay Ltd,555\n"),
        ("calendar", "week,closed\n1,2\n"),
        ("storage", "room,shelves\nattic,4\n"),
    ];
    let loaded = xlsx(&tables, |_| {}).unwrap();
    assert_eq!(
        loaded.model.spec(),
        &written("products = [{ id = 'mug', price = 5, setup_cost = 30, batch = 12 }]")
    );
    assert_eq!(
        loaded
            .warnings
            .iter()
            .filter(|warning| warning.message.contains("is ignored"))
            .count(),
        3
    );
}

fn firm(desk: &Desk) -> Model {
    desk.write("firm.toml", FIRM);
    load(desk, "firm.toml").unwrap().model
}

/// Ten wheels and five bikes in January, and the bikes sold in February.
fn plan(model: &Model) -> Plan {
    let mut decisions = model.idle();
    (
        decisions.made[0],
        decisions.sold[1][0],
        decisions.ordered[0][0],
    ) = (vec![5.0, 10.0], 5.0, 50.0);
    model.evaluate(decisions).unwrap()
}

#[test]
fn an_exported_firm_has_its_purchase_orders_and_periods_and_reads_back() {
    let desk = Desk::new();
    let model = firm(&desk);
    let plan = plan(&model);
    for name in ["plan.xlsx", "plan.csv"] {
        denovo_input::write_plan_with_warnings(
            &desk.path(name),
            &model,
            &plan,
            Status::Feasible,
            &["a doubt".into()],
        )
        .unwrap();
        let (given, warnings) =
            denovo_input::read_given(&desk.path(name), &model, &Default::default()).unwrap();
        let known = |table: &[Vec<f64>]| {
            table
                .iter()
                .map(|row| row.iter().copied().map(Some).collect())
                .collect::<Vec<Vec<_>>>()
        };
        assert_eq!(
            (given.made, given.sold),
            (known(&plan.decisions.made), known(&plan.decisions.sold))
        );
        assert_eq!(
            given.ordered[..2],
            [[Some(50.0), Some(0.0), None], [Some(0.0), Some(0.0), None]]
        );
        assert_eq!(warnings, []);
    }
    assert_says(&desk.read("plan.csv"), &["a doubt"]);
    let mut workbook: Xlsx<_> = calamine::open_workbook(desk.path("plan.xlsx")).unwrap();
    let mut sheet = |name| {
        let line = |row: &[calamine::Data]| {
            row.iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join(",")
        };
        workbook
            .worksheet_range(name)
            .unwrap()
            .rows()
            .map(line)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        sheet("PO north")[1..],
        [
            "jan,steel,steel,north,steel@north,50,kg,4,200,jan,North Mill,",
            "jan,,Order cost,,,,,,25,,North Mill,225",
            ",,Total,,,,,,225,,,"
        ]
    );
    assert_eq!(sheet("stock"), ["item,name,jan,feb,mar", "bike,bike,5,0,0"]);
    assert_eq!(sheet("bought")[1], "steel,steel,50,0,0");
    assert_eq!(sheet("summary").last().unwrap(), "warning,a doubt,");
}

#[test]
fn a_typed_plan_names_its_periods_and_suppliers() {
    let desk = Desk::new();
    let model = firm(&desk);
    let read = |text: &str| {
        desk.write("plan.csv", text);
        denovo_input::read_given(&desk.path("plan.csv"), &model, &Default::default())
            .map_err(|rejected| rejected.to_string())
    };
    for text in [
        "period,item,supplier,qty\nFebruary,bike,,4\njan,steel,south,30\n",
        "item,supplier,jan,feb\nbike,,,4\nsteel,south,30,\n",
    ] {
        let (given, _) = read(text).unwrap();
        assert_eq!(
            (given.made[0][0], given.made[1][0], given.sold[1][0]),
            (Some(0.0), Some(4.0), None)
        );
        assert_eq!(given.ordered[0], [Some(0.0), Some(30.0), None]);
    }
    for (text, phrase) in [
        ("product,quantity\nbike,4\n", "no `period` column"),
        ("period,product,quantity\nmay,bike,4\n", "no period `may`"),
        ("period,item,quantity\njan,steel,4\n", "name the `supplier`"),
        (
            "period,item,supplier,quantity\njan,wheel,north,4\n",
            "no offer for `wheel`",
        ),
    ] {
        assert_says(&read(text).unwrap_err(), &[phrase]);
    }
}
