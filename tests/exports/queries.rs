//! Tables that are queries over an export's files.

use polars::prelude::{ParquetWriter, df};

use super::kites::{Read, profit, read_from};
use super::workshop::{load, save_xlsx};
use crate::support::{Desk, assert_says, repository};

/// A model whose products are `query`, over `list.csv` as the source `list`.
fn desk(list: &str, options: &str, query: &str) -> Desk {
    let desk = Desk::new();
    desk.write("list.csv", list);
    let sources = format!("[sources]\nlist = {{ file = \"list.csv\"{options} }}");
    desk.write(
        "model.toml",
        format!("as_of = 2027-03-15\nproducts.sql = '''\n{query}\n'''\n{sources}"),
    );
    desk
}

#[track_caller]
fn read(list: &str, options: &str, query: &str) -> Read {
    read_from(&desk(list, options, query), ".")
}

#[track_caller]
fn refusal(list: &str, options: &str, query: &str) -> String {
    load(&desk(list, options, query), ".")
        .map(drop)
        .unwrap_err()
}

#[test]
fn a_source_has_numbers_dates_ids_and_nulls() {
    let list = "Code;Price;Qty;Since;Cap\n0007;1.234,5;3;05.01.2027;\n0012;2;4;14.06.2027;9\n";
    read(list, "", "SELECT Code AS id, Price * 2 AS price, Qty / 2 AS max -- not 1\nFROM list WHERE Since < :as_of AND Cap IS NULL;")
        .has("/products", r#"[{"id":"0007","price":2469,"min":0,"max":1.5,"integer":true,"recipe":{}}]"#);
    read(
        list,
        "",
        "SELECT 'P' || Qty AS id, 7 / count(*) OVER () AS price, ceil(Price) AS max FROM list",
    )
    .has(
        "/products/0",
        r#"{"id":"P3","price":3.5,"min":0,"max":1235,"integer":true,"recipe":{}}"#,
    );
    let dated = "id,Due date,Paid\na,46392,13/01/2027\nb,46393,02/01/2027\n";
    read(
        dated,
        "",
        "SELECT \"Due date\" || '/' || Paid AS id, 1 AS price FROM list",
    )
    .has("/products/1/id", r#""2027-01-06/2027-01-02""#);
    read(
        "id,off\na,10%\n",
        "",
        "SELECT id, 50 * (1 - off) AS price FROM list",
    )
    .has("/products/0/price", "45");
}

#[test]
fn a_source_may_be_described() {
    let query = "SELECT id, sum(price) AS price FROM list GROUP BY 1";
    for (list, options) in [
        ("a\t1,5\na\t2,5\n", r#", headings = ["id", "price"]"#),
        (
            "Report,1,2\nx,y,z\nid,price,other\na,4,0\n",
            ", header_row = 3",
        ),
        ("Sales report\n\nid,price\na,3\nid,price\na,1\n", ""),
        ("id,price\na,3\n,1\n", r#", fill_down = ["id"]"#),
        ("id,price\na,4\na,n/a\na,NULL\n", r#", empty = ["n/a"]"#),
    ] {
        read(list, options, query)
            .has("/products/0/price", "4")
            .has("/products/1", "null");
    }
    read("id,price\n1.10,4\n", r#", text = ["id"]"#, query).has("/products/0/id", r#""1.10""#);
}

#[test]
fn a_cell_that_a_query_would_misread_stops_the_run() {
    let sum = "SELECT id, sum(price) AS price FROM list GROUP BY 1";
    for (list, phrases) in [
        (
            "id,price\na,4\na,12 pcs\n",
            ["list.csv:3", "stands among numbers"],
        ),
        ("id,price\na,4\na,-\na,-\n", ["list.csv:3", "`empty`"]),
        ("id,price\na,25.000\n", ["list.csv:2", "--decimal"]),
        (
            "id,price\na,€4\na,$4\n",
            ["list.csv:3", "others in its column"],
        ),
        ("id,price\na,4\na,0,5\n", ["list.csv:3", "3 fields"]),
        ("id,price\na,01/02/2027\n", ["list.csv:2", "`dates`"]),
    ] {
        assert_says(&refusal(list, "", sum), &phrases);
    }
    // A column that no query names may hold anything.
    read(
        "id,price,width\na,4,25.000\nb,5,XL\n",
        "",
        "SELECT id, price FROM (SELECT * FROM list)",
    )
    .has("/products/1/price", "5");
    let unread = "id,price,rebate,colour\na,4,1,red\n";
    assert_says(
        &refusal(unread, ", strict = true", sum),
        &["`rebate` holds numbers that no query uses"],
    );
    read(unread, r#", strict = true, skip = ["rebate"]"#, sum).has("/products/0/price", "4");
}

#[test]
fn a_fault_in_a_result_names_the_table_and_the_rows_values() {
    let list = "id,price\na,4\nb,-2\n";
    assert_says(
        &refusal(list, "", "SELECT * FROM list"),
        &[
            "table products, row (id = b, price = -2), column price: ",
            "negative",
        ],
    );
    assert_says(
        &refusal(list, "", "SELECT id, \"prize\" FROM list"),
        &[
            "model.toml:2",
            "query for `products`",
            "did you mean `price`",
        ],
    );
    assert_says(
        &refusal(list, "", "SELECT * FROM lost"),
        &["not among the sources above it: list"],
    );
}

#[test]
fn a_query_only_reads_and_is_stopped() {
    let count = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)";
    for (query, phrase) in [
        ("ATTACH 'made.db' AS made".into(), "one SELECT"),
        ("VACUUM INTO 'made.db'".into(), "one SELECT"),
        ("PRAGMA hard_heap_limit = 1".into(), "one SELECT"),
        ("UPDATE list SET price = 9 RETURNING *".into(), "one SELECT"),
        ("SELECT * FROM list; DROP TABLE list".into(), "one SELECT"),
        ("SELECT load_extension('made') AS id".into(), "one SELECT"),
        (
            "SELECT id, random() AS price FROM list".into(),
            "one SELECT",
        ),
        ("SELECT date('now') AS id".into(), "`:as_of`"),
        ("SELECT hex(zeroblob(999999)) AS id".into(), "100,000 bytes"),
        (
            format!("{count} SELECT i AS id FROM n"),
            "more than 1,000,000 rows",
        ),
        (
            format!("{count} SELECT count(*) AS id FROM n"),
            "was stopped at the limit",
        ),
        (
            format!("{count} SELECT hex(zeroblob(20000)) || i AS id FROM n ORDER BY 1"),
            "400 MB",
        ),
    ] {
        let desk = desk("id,price\na,4\n", "", &query);
        assert_says(&desk.refusal("check ."), &["query for `products`", phrase]);
        assert!(!desk.path("made.db").exists());
    }
}

#[test]
fn sources_are_workbooks_parquet_files_rows_and_queries() {
    let desk = Desk::new();
    save_xlsx(
        &desk,
        &[("Cover", "About\n"), ("Items", "No,Code\n1,kite\n2,box\n")],
        |_| {},
    );
    let mut prices =
        df!("No" => [1i64, 2], "Kind" => ["toy", "case"], "Price" => [0.35f32, 8.0]).unwrap();
    ParquetWriter::new(std::fs::File::create(desk.path("prices.parquet")).unwrap())
        .finish(&mut prices)
        .unwrap();
    let model = r#"products.sql = "SELECT Code AS id, Price AS price, cap AS max FROM priced JOIN caps USING (Code)"
        [sources]
        items = { file = "m.xlsx", sheet = "Items" }
        prices = "prices.parquet"
        caps = { headings = ["Code", "cap"], rows = [["kite", 12]] }
        priced.sql = "SELECT * FROM items JOIN prices USING (No) WHERE Kind = 'toy';""#;
    desk.write("model.toml", model);
    read_from(&desk, ".").has(
        "/products",
        r#"[{"id":"kite","price":0.35,"min":0,"max":12,"integer":true,"recipe":{}}]"#,
    );
    let whole = std::fs::read(desk.path("prices.parquet")).unwrap();
    desk.write("prices.parquet", &whole[whole.len() / 2..]);
    assert_says(&desk.refusal("check ."), &["prices.parquet", "Parquet"]);
}

#[test]
fn an_empty_parent_in_a_result_is_not_that_of_the_row_above() {
    let desk = desk("id,price\nkite,30\n", "", "SELECT * FROM list");
    let recipes = "materials = [{ id = \"cloth\", price = 4 }, { id = \"foil\", price = 1 }]\n\
        recipes.sql = \"SELECT 'kite' AS product, 'cloth' AS material, 2 AS amount UNION ALL SELECT NULL, 'foil', 1\"\n";
    desk.write(
        "model.toml",
        format!("{recipes}{}", desk.read("model.toml")),
    );
    assert_says(
        &desk.refusal("check ."),
        &["row (material = foil, amount = 1)", "names no product"],
    );
}

#[test]
fn the_lamp_works_reads_as_its_tables_mean() {
    let (desk, lamps) = (Desk::new(), repository().join("data/lamps"));
    read_from(&desk, lamps.to_str().unwrap())
        .has("/products/2/recipe", r#"{"HEAD":1,"SHEET":0.242,"SCREW":6,"CABLE":0.6,"LABOUR":0.15}"#)
        .has("/offers/1/breaks", r#"[{"from":250,"price":5.75}]"#)
        .has("/offers/2", r#"{"item":"LED","supplier":"Lighting importer","price":5.428,"min_order":300,"lead_time":1}"#)
        .has("/offers/4", r#"{"item":"CABLE","supplier":"Electrical wholesaler","price":1.12,"pack":100,"lead_time":0}"#)
        .has("/offers/5/price", "0.038")
        .has("/materials/0/storage", r#"{"opening":69.5,"cost":0.0465}"#);
    assert!(profit(&desk, &format!("'{}' --objectives profit", lamps.display())) > 0.0);
}

#[test]
fn a_text_is_never_reckoned_with_unseen() {
    let list = "id,off,mass,due,lot\na,TRUE,2 kg,2027-01-05,4\nb,FALSE,3 g,2027-01-06,0\n";
    for (query, fix) in [
        ("SELECT id FROM list WHERE NOT off", "is_yes"),
        ("SELECT id FROM list l WHERE l.off = FALSE", "is_yes"),
        ("SELECT id, iif(off, 0, 9) AS max FROM list", "is_yes"),
        ("SELECT 'a' AS id, sum(mass) AS max FROM list", "CAST"),
        ("SELECT id FROM list WHERE due - 7 < :as_of", "julianday"),
        (
            "SELECT id, CASE WHEN lot > 9 THEN 1 WHEN off THEN 0 END AS max FROM list",
            "is_yes",
        ),
        (
            "SELECT id FROM (SELECT id, off AS off FROM list) WHERE NOT off",
            "is_yes",
        ),
        ("SELECT id, list.'lot' AS max FROM list", "another spelling"),
        ("SELECT id, 8 / lot AS max FROM list", "divides by 0"),
        (
            "SELECT id, coalesce(NULL, 8 / lot) AS max FROM list",
            "divides by 0",
        ),
        (
            "SELECT id, 8 / sum(lot) OVER (PARTITION BY id) AS max FROM list",
            "divides by 0",
        ),
        (
            "SELECT id, 8 / CASE WHEN id = 'b' THEN lot ELSE 1 END AS max FROM list",
            "divides by 0",
        ),
    ] {
        assert_says(&refusal(list, "", query), &[fix]);
    }
    for condition in [
        "NOT is_yes(off)",
        "off = 'FALSE'",
        "off IS NOT NULL AND '2027-01-06' BETWEEN '2027' AND due",
        "coalesce(8 / lot, 1) = 1",
    ] {
        read(
            list,
            "",
            &format!("SELECT id, 1 AS price FROM list WHERE {condition}"),
        )
        .has("/products/0/id", "\"b\"");
    }
    read(
        list,
        "",
        "SELECT id, 1 AS price FROM (SELECT id, is_yes(off) off FROM list) WHERE NOT off",
    )
    .has("/products/0/id", "\"b\"");
}

#[test]
fn a_heading_that_stands_twice_cannot_be_named() {
    let list = "id,cap,cap\na,1,4\n";
    assert_says(
        &refusal(list, "", "SELECT id, cap AS max FROM list"),
        &["stands twice", "`headings`"],
    );
    read(
        list,
        ", header_row = 1, headings = ['id', 'low', 'high']",
        "SELECT id, low AS price, high AS max FROM list",
    )
    .has("/products/0/max", "4");
}

#[test]
fn a_column_that_no_query_names_may_still_be_read() {
    let list = "id,price,max\na,3,7\nb,4,8\n";
    for query in ["SELECT * FROM list", "SELECT list.* FROM list"] {
        read(list, "", query).has("/products/0/max", "7");
    }
    let dated = "id,Cap$,From\na,3,2027-01-05\n";
    read(dated, "", "SELECT id, 1 AS price, Cap$ AS max FROM list").has("/products/0/max", "3");
    read(dated, "", "SELECT id, 1 AS price FROM (SELECT * FROM list)")
        .has("/products/0/id", "\"a\"");
    // The two rows differ only in what is not named.
    read(
        "id,lot\na,1\na,2\n",
        "",
        "SELECT 'a' AS id, count(*) AS price FROM list x NATURAL JOIN list y",
    )
    .has("/products/0/price", "2");
}

#[test]
fn the_last_row_of_a_long_source_may_settle_its_columns() {
    let list = format!("id;code;qty\n{}a;007;0,5\n", "a;7;1.000\n".repeat(3_000));
    let query = "SELECT id, count(DISTINCT code) AS price, sum(qty) AS max FROM list GROUP BY 1";
    read(&list, "", query)
        .has("/products/0/price", "2")
        .has("/products/0/max", "3000000.5");
}

#[test]
fn a_query_reads_the_clock_in_no_way_and_takes_no_remainder_by_zero() {
    let list = "id,lot,due\na,0,now\n";
    for (most, fault) in [
        ("strftime('%Y') + 0", "clock"),
        ("unixepoch('subsec')", "clock"),
        ("julianday(due)", "clock"),
        ("julianday('n' || 'ow')", "clock"),
        ("length(current_date)", "clock"),
        ("julianday(:as_of, 'localtime')", "time zone"),
        ("7 % lot", "divides by 0"),
        ("7 % 0.5", "divides by 0"),
        ("7 / 0", "divides by 0"),
    ] {
        let query = format!("SELECT id, 1 AS price, {most} AS max FROM list");
        assert_says(&refusal(list, "", &query), &[fault]);
    }
    let query = "SELECT id, 17 % 5 AS price, strftime('%d', :as_of) + coalesce(7 % lot, 1) AS max FROM list";
    read(list, "", query)
        .has("/products/0/price", "2")
        .has("/products/0/max", "16");
}
