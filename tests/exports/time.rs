//! Durations, dates of validity, and dates in demand.

use super::kites::{BY_DEMAND, SPRING, desk, profit, read, read_from, refused};
use crate::support::{Desk, assert_says};

fn with_lead_time(heading: &str, cell: &str) -> String {
    format!("item,supplier,price,{heading}\ncloth,mill,4,{cell}")
}

#[test]
fn a_duration_is_rounded_to_the_nearest_period() {
    let weeks = "periods,w1;w2;w3;w4;w5";
    for (settings, heading, cell, periods) in [
        (weeks, "Lead time (days)", "10", "1"),
        (weeks, "lead_time_days", "11", "2"),
        (weeks, "Lead Time in days", "3.5", "1"),
        (weeks, "delay", "14", "2"),
        (weeks, "lead_time", "3 weeks", "3"),
        (weeks, "Lead time (working days)", "10", "2"),
        (weeks, "Lead time (days)", "2 weeks", "2"),
        (weeks, "lead_time", "10 d 12:00:00", "2"),
        (weeks, "lead_time", "2", "2"),
        (SPRING.1, "Delivery Lead Time", "14", "0"),
        (SPRING.1, "Delivery Lead Time", "15", "1"),
        ("periods,q1;q2", "Lead time (weeks)", "7", "1"),
        ("periods,early;mid;late\nperiod_days,10", "delay", "17", "2"),
        ("name,no periods", "delay", "90", "0"),
    ] {
        let read = read(&[
            ("settings", settings),
            ("offers", &with_lead_time(heading, cell)),
        ]);
        assert_eq!(read.has("/offers/0/lead_time", periods).1, "", "{heading}");
    }
    let shown = desk(&[SPRING, ("offers", &with_lead_time("delay", "17"))]).text("check m");
    assert_says(&shown, &["Lead times in periods of 30 days: 17 days as 1"]);
    refused(
        &[
            ("settings", "periods,early;late"),
            ("offers", &with_lead_time("delay", "2")),
        ],
        &["`period_days`"],
    );
}

#[test]
fn a_bare_lead_time_is_doubted() {
    let (short, long) = (
        with_lead_time("Lead Time", "1"),
        with_lead_time("Lead Time", "7"),
    );
    read(&[SPRING, ("offers", &short)])
        .has("/offers/0/lead_time", "1")
        .warns(&["read as periods"]);
    refused(
        &[SPRING, ("offers", &long)],
        &["could never arrive", "lead_time_days"],
    );
    refused(
        &[("settings", "periods,a;b\nstrict,yes"), ("offers", &short)],
        &["does not say what it counts"],
    );
}

#[test]
fn a_model_file_takes_durations_dates_and_a_range_of_periods() {
    let desk = Desk::new();
    let model = r#"periods = { from = "2026-W52", count = 3 }
        products = [{ id = "kite", price = 30, recipe = { cloth = 2 } }]
        materials = [{ id = "cloth", unit = "m" }]
        offers = [
          { item = "cloth", supplier = "mill", price = 0.04, unit = "cm", lead_time = "8 days" },
          { item = "cloth", supplier = "gone", price = 1, valid_to = 2026-06-30 },
        ]
        calendar = [{ product = "kite", key = "max", values = { "2027-W01" = 9, "2026-12-22" = 7, "2027-W09" = 1 } }]
        scenarios = [{ id = "slow", changes = [{ offer = "cloth@mill", key = "lead_time", set = "2 weeks" }] }]"#;
    desk.write("m.toml", model);
    read_from(&desk, "m.toml")
        .has("/periods", r#"["2026-W52","2026-W53","2027-W01"]"#)
        .has(
            "/offers",
            r#"[{"item":"cloth","supplier":"mill","price":4,"lead_time":1}]"#,
        )
        .has("/calendar/0/values", "[7,null,9]")
        .has("/scenarios/0/changes/0/set", "2");
    for (from, periods) in [
        ("2027-11", r#"["2027-11","2027-12","2028-01"]"#),
        ("2027-Q4", r#"["2027-Q4","2028-Q1","2028-Q2"]"#),
        (
            "2027-02-20\nperiod_days,10",
            r#"["2027-02-20","2027-03-02","2027-03-12"]"#,
        ),
    ] {
        read(&[("settings", &format!("periods.count,3\nperiods.from,{from}"))])
            .has("/periods", periods);
    }
    refused(
        &[("settings", "periods.from,spring\nperiods.count,3")],
        &["`from` is a month"],
    );
}

#[test]
fn a_row_counts_while_it_is_valid() {
    let offers = (
        "offers",
        "item,supplier,price,Valid from,Valid to\ncloth,old,1,2020-01-01,2026-12-31\ncloth,mill,4,2027-01-01,\ncloth,next,2,2028-01-01,9999-12-31",
    );
    for as_of in ["2027-06-30", "30.6.2027", "46568"] {
        read(&[offers, ("settings", &format!("as_of,{as_of}"))])
            .has(
                "/offers",
                r#"[{"item":"cloth","supplier":"mill","price":4}]"#,
            )
            .warns(&["2 rows are not valid"]);
    }
    refused(&[offers], &["`as_of`"]);
    refused(&[offers, ("settings", "periods,jan;feb")], &["`as_of`"]);
    let doubtful = (
        "offers",
        "item,supplier,price,Valid from\ncloth,mill,4,03/08/2027",
    );
    refused(&[doubtful, ("settings", "as_of,2027-06-30")], &["`dates`"]);
    read(&[
        doubtful,
        ("settings", "as_of,2027-06-30\ndates,month-first"),
    ])
    .has("/offers/0/price", "4");
    read(&[doubtful, ("settings", "as_of,2027-12-01")]).has("/offers/0/price", "4");
}

#[test]
fn prices_recipes_and_products_may_change_within_the_horizon() {
    // Twenty kites a month, each of 2 m of cloth that does not keep.
    let month = |price: f64, metres: f64| 20.0 * (30.0 - price * metres);
    for (table, expected) in [
        (
            (
                "offers",
                "item,supplier,price,Start Date,End Date\ncloth,mill,4,,2027-04-15\ncloth,mill,6,2027-04-16,",
            ),
            2.0 * month(4.0, 2.0) + month(6.0, 2.0),
        ),
        (
            (
                "offers",
                "item,supplier,price,Valid from\ncloth,mill,1,2025-01-01\ncloth,mill,4,2026-01-01\ncloth,mill,6,2027-04-01",
            ),
            month(4.0, 2.0) + 2.0 * month(6.0, 2.0),
        ),
        (
            (
                "offers",
                "item,supplier,price,Valid to\ncloth,mill,4,\ncloth,sale,3,2027-03-31",
            ),
            month(3.0, 2.0) + 2.0 * month(4.0, 2.0),
        ),
        (
            (
                "recipes",
                "product,material,amount,Valid from,Valid to\nkite,cloth,2,,2027-03-31\nkite,cloth,3,2027-04-01,",
            ),
            month(4.0, 2.0) + 2.0 * month(4.0, 3.0),
        ),
        (
            (
                "recipes",
                "product,material,amount,Valid to\nkite,cloth,2,2027-04-30",
            ),
            2.0 * month(4.0, 2.0),
        ),
        (
            (
                "recipes",
                "product,material,amount,Valid to\nkite,cloth,2,2020-01-01",
            ),
            0.0,
        ),
        (
            ("products", "id,price,max,Valid from\nkite,30,20,2027-05-01"),
            month(4.0, 2.0),
        ),
    ] {
        assert_eq!(
            profit(&desk(&[SPRING, table]), "m"),
            expected,
            "{}",
            table.1
        );
    }
}

#[test]
fn dates_in_demand_find_their_periods() {
    for demand in [
        "product,01/03/2027,01/04/2027,01/05/2027\nkite,5,0,7",
        "product,03/01/2027,04/01/2027,05/01/2027\nkite,5,,7",
        "product,46447,46478,46508\nkite,5,0,7",
        "product,Feb 2027,Mar 2027,May 2027,Jun 2027,All\nkite,9,5,7,9,30",
        "product,2027-03-01,2027-03-08,2027-05-03\nkite,2,3,7",
        "product,mar,apr,may\nStarts,2027-03-01,2027-04-01,2027-05-01\nkite,5,0,7",
        "product,date,qty\nkite,03/02/2027,2\nkite,03/13/2027,3\nkite,05/04/2027,7",
        "product,date,qty\nkite,2026-12-24,50\nkite,2027-03-31 17:30:00,5\nkite,20270504,7\ngone,2019-01-01,4",
        "month,kite\n2027-03,5\n2027-05,7",
    ] {
        read(&[SPRING, BY_DEMAND, ("demand", demand)]).has("/calendar/0/values", "[5,0,7]");
    }
    let lines = (
        "demand",
        "product,date,qty\nkite,2027-02-15,5\nkite,2027-04-01,7\nkite,2028-01-01,1\nkite,2028-01-02,1",
    );
    read(&[("settings", "periods,2027-Q1;2027-Q2"), BY_DEMAND, lines])
        .has("/calendar/0/values", "[5,7]")
        .warns(&["2 rows lie outside"]);
    refused(
        &[("settings", "periods,q1;q2"), BY_DEMAND, lines],
        &["different years"],
    );
    for (dates, phrase) in [
        ("03/04/2027,2\nkite,04/05/2027", "`dates`"),
        ("13/03/2027,2\nkite,04/15/2027", "one way"),
    ] {
        refused(
            &[
                SPRING,
                BY_DEMAND,
                ("demand", &format!("product,date,qty\nkite,{dates},3")),
            ],
            &[phrase],
        );
    }
}

#[test]
fn a_duration_has_the_decimal_mark_of_its_file() {
    let weeks = "periods,w1;w2;w3";
    for (settings, cost, life, periods) in [
        ("\ndecimal,point", "1", "\"1,400\"", "200"),
        ("", "0.5", "\"1,400 days\"", "200"),
        ("", "\"0,5\"", "1.400", "200"),
        ("", "0.5", "14.500", "2"),
        ("", "1", "21.000", "3"),
    ] {
        let storage = format!("item,cost,Shelf life (days)\ncloth,{cost},{life}");
        read(&[
            ("settings", &format!("{weeks}{settings}")),
            ("storage", &storage),
        ])
        .has("/materials/0/storage/life", periods);
    }
    let unsettled = "item,Shelf life (days)\ncloth,\"1,400\"";
    refused(
        &[("settings", weeks), ("storage", unsettled)],
        &["`1,400`", "--decimal point"],
    );
}

#[test]
fn a_duration_below_zero_is_taken_off_or_refused() {
    let weeks = ("settings", "periods,w1;w2;w3;w4;w5");
    let offers = with_lead_time("lead_time", "28 days");
    for (amount, periods) in [
        ("-14 days", "-2"),
        ("-3 days", "0"),
        ("-11 days", "-2"),
        ("-168:00:00", "-1"),
    ] {
        let sooner = format!("scenario,offer,key,add\nsooner,cloth@mill,lead_time,{amount}");
        read(&[weeks, ("offers", &offers), ("scenarios", &sooner)])
            .has("/scenarios/0/changes/0/add", periods);
    }
    for cell in ["-2 days", "-00:30:00", "7- days"] {
        refused(
            &[weeks, ("offers", &with_lead_time("lead_time", cell))],
            &["`lead_time`"],
        );
    }
}

#[test]
fn an_empty_run_time_beside_a_set_up_is_doubted() {
    let saw = ("resources", "id,capacity\nsaw,100");
    let doubts = |lines: &str| {
        let routings = format!("product,resource,amount,setup\n{lines}");
        read(&[saw, ("routings", &routings)]).1
    };
    assert_says(&doubts("kite,saw,,2"), &["no run time", "`amount`"]);
    assert_eq!(doubts("kite,saw,0,2"), "");
}

#[test]
fn rows_of_scenarios_that_differ_only_in_case_are_refused() {
    let rows = "scenario,chance,product,key,times\nSlump,0.2,kite,max,0.5\nslump,,kite,price,0.9";
    refused(
        &[("settings", "commit.orders,true"), ("scenarios", rows)],
        &["`slump` differs only in case from `Slump`"],
    );
}
