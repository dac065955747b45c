//! Table V from every container, and from files as people save them.

use rust_xlsxwriter::{Formula, Workbook};

use crate::paper::assert_table_five;
use crate::support::{Desk, assert_says};

type Rows = Vec<Vec<String>>;

fn parse(text: &str) -> Rows {
    let records = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(text.as_bytes())
        .into_records();
    records
        .map(|record| record.unwrap().iter().map(String::from).collect())
        .collect()
}

fn print(rows: &Rows, separator: u8) -> String {
    let mut writer = csv::WriterBuilder::new()
        .delimiter(separator)
        .from_writer(Vec::new());
    rows.iter()
        .for_each(|row| writer.write_record(row).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

/// The whole souvenir model as named tables.
fn tables(desk: &Desk) -> Vec<(&'static str, Rows)> {
    let rules = desk.read("souvenirs/model.toml");
    let rules = rules
        .lines()
        .filter_map(|line| line.strip_prefix("rule = "))
        .zip(1..)
        .map(|(rule, id)| format!("r{id},{rule}\n"));
    let mut tables = vec![
        (
            "settings",
            parse("key,value\nname,Brač\ncurrency,kn\nbudget,99430\nsurplus,no\n"),
        ),
        (
            "constraints",
            parse(&format!("id,rule\n{}", rules.collect::<String>())),
        ),
        (
            "objectives",
            parse("id,maximize,minimize\nprofit,profit,\nunits,units,\n"),
        ),
    ];
    tables.extend(
        ["products", "materials", "recipes", "breaks"]
            .map(|name| (name, parse(&desk.read(&format!("souvenirs/{name}.csv"))))),
    );
    tables
}

/// Saves each table through `save` into a folder, and expects Table V from it.
fn assert_reads(save: impl Fn(&Rows) -> Vec<u8>, flags: &str) -> Desk {
    let desk = Desk::with("souvenirs");
    tables(&desk)
        .iter()
        .for_each(|(name, rows)| desk.write(&format!("tables/{name}.csv"), save(rows)));
    assert_table_five(&desk.json(&format!("solve tables {flags}")));
    desk
}

fn with_numbers(rows: &Rows, spell: impl Fn(f64) -> String) -> Rows {
    rows.iter()
        .map(|row| {
            row.iter()
                .map(|cell| cell.parse().map_or(cell.clone(), &spell))
                .collect()
        })
        .collect()
}

#[test]
fn json_with_its_tables_inline_or_beside_it() {
    let desk = Desk::with("souvenirs");
    desk.json("sweep souvenirs --budgets 1 --out run");
    let mut model = desk.manifest("run")["model"].take();
    desk.write("inline.json", model.to_string());
    assert_table_five(&desk.json("solve inline.json"));
    for table in ["products", "materials", "recipes", "breaks"] {
        model[table] = format!("souvenirs/{table}.csv").into();
    }
    desk.write("beside.json", model.to_string());
    assert_table_five(&desk.json("solve beside.json"));
}

#[test]
fn recipes_as_a_matrix_the_other_way_round_or_as_long_rows() {
    let desk = Desk::with("souvenirs");
    let matrix = parse(&desk.read("souvenirs/recipes.csv"));
    let mut turned: Rows = (0..matrix[0].len())
        .map(|column| matrix.iter().map(|row| row[column].clone()).collect())
        .collect();
    turned[0][0] = "product".into();
    let cells = matrix[1..].iter().flat_map(|row| {
        (1..row.len()).map(|j| vec![matrix[0][j].clone(), row[0].clone(), row[j].clone()])
    });
    for recipes in [
        turned,
        parse("product,material,amount")
            .into_iter()
            .chain(cells)
            .collect(),
    ] {
        desk.write("souvenirs/recipes.csv", print(&recipes, b','));
        assert_table_five(&desk.json("solve souvenirs"));
    }
}

#[test]
fn an_xlsx_workbook_with_titles_formulas_and_numbers_as_text() {
    let (desk, mut workbook) = (Desk::with("souvenirs"), Workbook::new());
    for (name, rows) in tables(&desk) {
        let sheet = workbook
            .add_worksheet()
            .set_name(name.to_uppercase())
            .unwrap();
        sheet.write(0, 0, "Workshop data, spring").unwrap();
        for (cells, row) in rows.iter().zip(2..) {
            for (cell, column) in cells.iter().zip(1..) {
                match (cell.parse::<f64>(), row % 3) {
                    (Ok(number), 0) => sheet.write(row, column, number),
                    (Ok(number), 1) if number > 0.0 => sheet.write(
                        row,
                        column,
                        Formula::new(format!("={cell}*1")).set_result(cell),
                    ),
                    _ => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    workbook.save(desk.path("model.xlsx")).unwrap();
    assert_table_five(&desk.json("solve model.xlsx"));
}

#[test]
fn an_ods_workbook_saved_by_libreoffice() {
    let desk = Desk::new();
    std::fs::copy(
        crate::support::repository().join("tests/fixtures/souvenirs.ods"),
        desk.path("model.ods"),
    )
    .unwrap();
    assert_table_five(&desk.json("solve model.ods"));
}

#[test]
fn any_unicode_form_separator_and_line_end() {
    assert_reads(
        |rows| format!("\u{feff}{}", print(rows, b',').replace('\n', "\r\n")).into(),
        "",
    );
    assert_reads(
        |rows| {
            format!("sep=;\n{}", print(rows, b';'))
                .replace('\n', "\r")
                .into()
        },
        "",
    );
    assert_reads(
        |rows| {
            format!("\u{feff}{}", print(rows, b'\t'))
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        "",
    );
}

#[test]
fn a_croatian_export_in_cp1250_with_decimal_commas() {
    let croatian = |number| {
        denovo_model::format::number(number)
            .replace(',', "_")
            .replace('.', ",")
            .replace('_', ".")
    };
    let save = |rows: &Rows| {
        print(&with_numbers(rows, croatian), b';')
            .chars()
            .map(|c| if c == 'č' { 0xe8 } else { c as u8 })
            .collect()
    };
    let desk = assert_reads(save, "--decimal comma --encoding cp1250");
    assert_eq!(
        desk.json("check tables --decimal comma --encoding cp1250")["name"],
        "Brač"
    );
    // The breaks have 0,08 to settle their 25.000, but nothing settles the 6.000 among the products.
    let doubt = desk.refusal("check tables");
    assert_says(
        &doubt,
        &[
            "products.csv:4",
            "6 with a decimal point and 6000 with a decimal comma",
            "--decimal comma",
        ],
    );
    assert!(!doubt.contains("breaks.csv"), "{doubt}");
}

#[test]
fn titles_blank_rows_loud_headers_and_currency_signs() {
    let save = |rows: &Rows| {
        let mut rows = rows.clone();
        if let Some(prices) = rows[0].iter().position(|heading| heading == "price") {
            rows[1..].iter_mut().for_each(|row| row[prices] += " kn");
        }
        rows[0]
            .iter_mut()
            .for_each(|heading| *heading = format!(" {} ", heading.to_uppercase()));
        format!(
            "Exported on Monday\n\n{}",
            print(&rows, b',').replace('\n', "\n,,\n")
        )
        .into()
    };
    assert_reads(save, "");
}

#[test]
fn a_row_of_units_and_capitalised_terms() {
    let desk = Desk::with("souvenirs");
    desk.replace("souvenirs/products.csv", "min\n", "min\n,,kn,pieces\n");
    desk.replace(
        "souvenirs/model.toml",
        "maximize = \"profit\"",
        "maximize = \"Profit\"",
    );
    assert_table_five(&desk.json("solve souvenirs"));
    desk.replace("souvenirs/products.csv", ",,kn,", ",,EUR,");
    assert_says(
        &desk.refusal("check souvenirs"),
        &["products.csv:2", "convert all prices to one currency"],
    );
}

#[test]
fn both_starters_work_and_never_replace_a_file() {
    let desk = Desk::new();
    let [workbook, folder] = ["start.xlsx", "start"].map(|name| {
        desk.json(&format!("init {name}"));
        assert_says(&desk.refusal(&format!("init {name}")), &["already exists"]);
        assert_eq!(
            desk.json(&format!("check {name}"))["problems"],
            serde_json::json!([])
        );
        desk.json(&format!("solve {name}"))
    });
    assert_eq!(
        (&workbook, &workbook["status"]),
        (&folder, &"optimal".into())
    );
}
