//! The candle workshop, and the ways to save and read it.

use std::io::Write;

use denovo_input::Loaded;
use denovo_model::Spec;
use rust_xlsxwriter::{Workbook, Worksheet};

use crate::support::{Desk, assert_says};

pub(super) const PRODUCTS: &str = "id,price,max\ntaper,3,900\npillar,8,400\nvotive,2,700\n";
pub(super) const MATERIALS: &str = "id,unit,price,pricing,stock,min_order\nwax,kg,6,all-units,10,\nwick,m,0.5,,,100\nscent,l,40,,,\n";
pub(super) const BREAKS: &str = "material,from,price\nwax,100,5.5\nwax,250,5\n";
pub(super) const RECIPES: &str = "product,material,amount\ntaper,wax,0.07\ntaper,wick,0.3\npillar,wax,0.45\npillar,scent,0.02\nvotive,wax,0.05\n";

pub(super) type Tables<'a> = &'a [(&'a str, &'a str)];

/// The workshop with these tables changed or added. An empty text removes one.
pub(super) fn changed<'a>(changes: Tables<'a>) -> Vec<(&'a str, &'a str)> {
    let clean = [
        ("products", PRODUCTS),
        ("materials", MATERIALS),
        ("breaks", BREAKS),
        ("recipes", RECIPES),
    ];
    let kept = clean
        .into_iter()
        .filter(|(name, _)| changes.iter().all(|(other, _)| other != name));
    kept.chain(changes.iter().copied())
        .filter(|(_, text)| !text.is_empty())
        .collect()
}

pub(crate) fn load(desk: &Desk, name: &str) -> Result<Loaded, String> {
    denovo_input::load(&desk.path(name), &Default::default())
        .map_err(|rejected| rejected.to_string())
}

pub(crate) fn folder(tables: Tables) -> Result<Loaded, String> {
    let desk = Desk::new();
    tables
        .iter()
        .for_each(|(name, text)| desk.write(&format!("m/{name}.csv"), text));
    load(&desk, "m")
}

pub(crate) fn save_xlsx(desk: &Desk, tables: Tables, touch: impl Fn(&mut Worksheet)) {
    let mut workbook = Workbook::new();
    for (name, text) in tables {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (record, row) in csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes())
            .records()
            .zip(0..)
        {
            for (cell, column) in record.unwrap().iter().zip(0..) {
                match cell.parse::<f64>() {
                    Ok(number) if number.to_string() == cell => sheet.write(row, column, number),
                    _ => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
        touch(sheet);
    }
    workbook.save(desk.path("m.xlsx")).unwrap();
}

pub(crate) fn xlsx(tables: Tables, touch: impl Fn(&mut Worksheet)) -> Result<Loaded, String> {
    let desk = Desk::new();
    save_xlsx(&desk, tables, touch);
    load(&desk, "m.xlsx")
}

/// A cell that starts with `<` is XML, and so is a row that does.
pub(crate) fn ods(tables: Tables) -> Result<Loaded, String> {
    let cell = |text: &str| match text.parse::<f64>() {
        _ if text.starts_with('<') => text.into(),
        Ok(_) if !text.starts_with("00") => {
            format!(r#"<table:table-cell office:value-type="float" office:value="{text}"/>"#)
        }
        _ => format!(
            "<table:table-cell><text:p>{}</text:p></table:table-cell>",
            text.replace('<', "&lt;")
        ),
    };
    let row = |line: &str| {
        let (line, hiding) = line
            .strip_prefix('~')
            .map_or((line, ""), |line| (line, r#" table:visibility="collapse""#));
        format!(
            "<table:table-row{hiding}>{}</table:table-row>",
            line.split(',').map(cell).collect::<String>()
        )
    };
    let sheets = tables.iter().map(|(name, text)| {
        format!(
            r#"<table:table table:name="{name}">{}</table:table>"#,
            text.lines().map(row).collect::<String>()
        )
    });
    let styles = r#"<number:number-style style:name="N1"><number:number number:min-integer-digits="3"/></number:number-style><style:style style:name="padded" style:data-style-name="N1"/>"#;
    let desk = Desk::new();
    let mut file = zip::ZipWriter::new(std::fs::File::create(desk.path("m.ods")).unwrap());
    file.start_file("content.xml", zip::write::SimpleFileOptions::default())
        .unwrap();
    write!(
        file,
        "<office:document-content>{styles}{}</office:document-content>",
        sheets.collect::<String>()
    )
    .unwrap();
    file.finish().unwrap();
    load(&desk, "m.ods")
}

const CLEAN: &str = r#"
products = [
  { id = "taper", price = 3, max = 900, recipe = { wax = 0.07, wick = 0.3 } },
  { id = "pillar", price = 8, max = 400, recipe = { wax = 0.45, scent = 0.02 } },
  { id = "votive", price = 2, max = 700, recipe = { wax = 0.05 } },
]
materials = [
  { id = "wax", unit = "kg", price = 6, stock = 10, pricing = "all-units", breaks = [{ from = 250, price = 5 }, { from = 100, price = 5.5 }] },
  { id = "wick", unit = "m", price = 0.5, min_order = 100 },
  { id = "scent", unit = "l", price = 40 },
]"#;

pub(crate) fn written(toml: &str) -> Spec {
    let desk = Desk::new();
    desk.write("m.toml", toml);
    load(&desk, "m.toml").unwrap().model.spec().clone()
}

/// Returns the warnings.
#[track_caller]
pub(super) fn assert_clean(loaded: Result<Loaded, String>) -> String {
    let loaded = loaded.unwrap_or_else(|refusal| panic!("{refusal}"));
    let mut spec = loaded.model.spec().clone();
    // A draft adds a time limit and assumptions, which the files do not hold.
    spec.effort = None;
    spec.assumptions.clear();
    assert_eq!(spec, written(CLEAN));
    loaded
        .warnings
        .iter()
        .map(|warning| format!("{warning}\n"))
        .collect()
}

/// As CSV files and as a workbook.
#[track_caller]
pub(super) fn assert_reads(changes: Tables) -> String {
    assert_clean(xlsx(&changed(changes), |_| {}));
    assert_clean(folder(&changed(changes)))
}

#[track_caller]
pub(super) fn assert_refuses(changes: Tables, phrases: &[&str]) {
    assert_says(&folder(&changed(changes)).map(drop).unwrap_err(), phrases);
}

pub(super) fn headed(header: &str, table: &str) -> String {
    format!("{header}\n{}", table.split_once('\n').unwrap().1)
}
