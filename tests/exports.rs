//! One candle workshop, saved as planners and their systems save it. Each file gives the clean model, or is refused.

use std::io::Write;

use denovo_input::{Data, Loaded};
use denovo_model::Spec;
use rust_xlsxwriter::{Format, Workbook, Worksheet};

use crate::support::{Desk, assert_says, repository};

const PRODUCTS: &str = "id,price,max\ntaper,3,900\npillar,8,400\nvotive,2,700\n";
const MATERIALS: &str = "id,unit,price,pricing,stock,min_order\nwax,kg,6,all-units,10,\nwick,m,0.5,,,100\nscent,l,40,,,\n";
const BREAKS: &str = "material,from,price\nwax,100,5.5\nwax,250,5\n";
const RECIPES: &str = "product,material,amount\ntaper,wax,0.07\ntaper,wick,0.3\npillar,wax,0.45\npillar,scent,0.02\nvotive,wax,0.05\n";

type Tables<'a> = &'a [(&'a str, &'a str)];

/// The workshop with these tables changed or added. An empty text removes one.
fn changed<'a>(changes: Tables<'a>) -> Vec<(&'a str, &'a str)> {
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
fn assert_clean(loaded: Result<Loaded, String>) -> String {
    let loaded = loaded.unwrap_or_else(|refusal| panic!("{refusal}"));
    assert_eq!(loaded.model.spec(), &written(CLEAN));
    loaded
        .warnings
        .iter()
        .map(|warning| format!("{warning}\n"))
        .collect()
}

/// As CSV files and as a workbook.
#[track_caller]
fn assert_reads(changes: Tables) -> String {
    assert_clean(xlsx(&changed(changes), |_| {}));
    assert_clean(folder(&changed(changes)))
}

#[track_caller]
fn assert_refuses(changes: Tables, phrases: &[&str]) {
    assert_says(&folder(&changed(changes)).map(drop).unwrap_err(), phrases);
}

fn headed(header: &str, table: &str) -> String {
    format!("{header}\n{}", table.split_once('\n').unwrap().1)
}

#[test]
fn the_trades_names_for_sheets_and_columns() {
    assert_eq!(assert_reads(&[]), "");
    assert_reads(&[
        ("products", ""),
        ("materials", ""),
        ("breaks", ""),
        ("recipes", ""),
        (
            "Finished Goods",
            &headed("Item No.,SALES_PRICE,Forecast", PRODUCTS),
        ),
        (
            "Raw-Materials",
            &headed(
                "Part #,U/M,Unit Cost (EUR),Discount type,Qty. on hand,M.O.Q.",
                MATERIALS,
            ),
        ),
        ("Price List", &headed("Part number,Min qty,Cost", BREAKS)),
        ("Bill of Materials", &headed("Parent,Item,QtyPer", RECIPES)),
    ]);
    for header in [
        "Item,Component,Usage",
        "Parent Part No,Child Part No,Qty Per Assy",
        "Assembly,Part,Qty/Unit",
        "Recipe,Ingredient,Qty. req.",
    ] {
        assert_reads(&[("recipes", &headed(header, RECIPES))]);
    }
    for header in [
        "Product name,Price €,Max sales qty",
        "Product #,\"Price, EUR\",Forecast demand",
    ] {
        assert_reads(&[("products", &headed(header, PRODUCTS))]);
    }
    assert_reads(&[(
        "materials",
        &headed(
            "Part,Unit,Cost/unit,pricing,On hand (kg),Minimum order quantity (MOQ)",
            MATERIALS,
        ),
    )]);
    assert_refuses(
        &[(
            "materials",
            &headed("id,unit,Price per kg,pricing,stock,min_order", MATERIALS),
        )],
        &["`kg` cannot be applied"],
    );
    assert_reads(&[
        ("products", "id,price\ntaper,3\npillar,8\nvotive,2\n"),
        ("Forecast", "SKU,Qty\ntaper,900\npillar,400\nvotive,700\n"),
    ]);
    assert_reads(&[
        ("materials", &MATERIALS.replace(",10,", ",,")),
        ("Inventory", "Item,On hand\nwax,10\n"),
    ]);
}

#[test]
fn a_column_that_an_expression_uses_stays_an_attribute() {
    let products = headed("id,price,Demand", PRODUCTS);
    let loaded = folder(&changed(&[
        ("products", &products),
        ("constraints", "id,rule\nr,total(demand) <= 9\n"),
    ]))
    .unwrap();
    let taper = &loaded.model.spec().products[0];
    assert_eq!((taper.max, taper.attributes["demand"]), (None, 900.0));
}

#[test]
fn a_parent_with_its_lines_as_odoo_exports_it() {
    let recipes = "Product,Quantity,BoM Lines/Component,BoM Lines/Quantity,BoM Lines/Product Unit of Measure\n\
        [taper] Taper,100,[wax] Soy wax,7,kg\n,,[wick] Wick,30,m\npillar,10,wax,4500,g\n,,scent,200,ml\nvotive,1,wax,50,Grams\n";
    assert_reads(&[("recipes", recipes)]);
}

#[test]
fn every_layout_of_price_breaks() {
    let side_by_side = |headings: &str, cells: &str| {
        MATERIALS
            .replacen('\n', &format!(",{headings}\n"), 1)
            .replace(",10,\n", &format!(",10,,{cells}\n"))
    };
    for (headings, cells) in [
        ("Qty 1,Price 1,Qty 2,Price 2", "100,5.5,250,5"),
        (
            "break2_qty,break2_price,break1_qty,break1_price,break3_qty,break3_price",
            "250,5,100,5.5,0,0",
        ),
        ("Price 100+,Price @ 250", "5.5,5"),
        (
            "Price Break 1,Price 1,Price Break 2,Price 2",
            "100,5.5,250,5",
        ),
        ("1st break,1st price,Qty B,Price B", "100,5.5,250,5"),
        ("100-249,Price (250+)", "5.5,5"),
        ("Price 100,Price 250", "5.5,5"),
        ("100,250", "5.5,5"),
    ] {
        assert_reads(&[
            ("breaks", ""),
            ("materials", &side_by_side(headings, cells)),
        ]);
    }
    for breaks in [
        "material,from,price\nwax,250,5\nwax,0,6\nwax,100,5.5\n",
        "material,from,to,price\nwax,1,99,6\n,100,249,5.5\n,250+,and above,5\n",
        "material,100,250\nwax,5.5,5\n",
        "material,up to,price\nwax,249,5.5\nwax,,5\nwax,99,6\n",
        "material,qty,price\nwax,1-99,6\nwax,100 - 249,5.5\nwax,250+,5\n",
        "material,Price break,Price\nwax,100,5.5\nwax,250,5\n",
    ] {
        assert_reads(&[("breaks", breaks)]);
    }
    assert_reads(&[
        ("materials", &MATERIALS.replace("kg,6", "kg,")),
        ("breaks", &format!("{BREAKS}wax,1,6\n")),
    ]);
    assert_refuses(
        &[("breaks", &format!("{BREAKS}wax,0,7\n"))],
        &["breaks.csv:4", "the tier from 0 costs 7, but `price` is 6"],
    );
    assert_refuses(
        &[(
            "breaks",
            "material,from,to,price\nwax,100,199,5.5\nwax,250,,5\n",
        )],
        &["breaks.csv:2", "make them meet"],
    );
    assert_refuses(
        &[("breaks", "material,from,price\nwax,250,5.8\nwax,100,5.5\n")],
        &["breaks.csv:2", "must fall"],
    );
    assert_refuses(
        &[("materials", &side_by_side("Qty 1", "100"))],
        &["half of a price break"],
    );
    assert_refuses(
        &[("materials", &side_by_side("Bulk price", "5"))],
        &["part of a price break"],
    );
    assert_refuses(
        &[("breaks", "material,to,price\nwax,100,6\nwax,,5\n")],
        &["breaks.csv:3", "add a `from` column"],
    );
    let capped = folder(&changed(&[(
        "breaks",
        "material,from,to,price\nwax,100,249,5.5\nwax,250,800,5\n",
    )]))
    .unwrap();
    assert_eq!(capped.model.spec().materials[0].max, Some(800.0));
}

#[test]
fn a_parent_named_once_an_index_and_a_repeated_header() {
    assert_reads(&[(
        "recipes",
        "product,material,amount\ntaper,,\n,wax,0.07\n,wick,0.3\nproduct,material,amount\npillar,wax,0.45\n,scent,0.02\nvotive,wax,0.05\n",
    )]);
    let warnings = assert_reads(&[(
        "products",
        ",id,price,max\n0,taper,3,900\n4,pillar,8,400\n2,votive,2,700\n",
    )]);
    assert_says(&warnings, &["only numbers the rows"]);
}

#[test]
fn sums_are_dropped_however_they_are_labelled() {
    for sum in [
        "Tall candles,11,1300",
        "Subtotal tall,5.5,1300",
        "Tall total,,1300",
        ",11,1300",
        "Tall,,1300",
    ] {
        let warnings = assert_reads(&[(
            "products",
            &PRODUCTS.replace("votive", &format!("{sum}\nvotive")),
        )]);
        assert_says(&warnings, &["products.csv:4", "taken for a sum"]);
    }
    assert_reads(&[(
        "products",
        &PRODUCTS.replace("taper", "Tall,11,1300\ntaper"),
    )]);
    for sum in ["taper total,,0.37", ",Subtotal,0.37", "Sum of taper,,"] {
        assert_reads(&[(
            "recipes",
            &RECIPES.replacen("pillar", &format!("{sum}\npillar"), 1),
        )]);
    }
    assert_refuses(
        &[(
            "products",
            &PRODUCTS.replace("votive", "Tall,5.5,1300\nvotive"),
        )],
        &["products.csv:4", "looks like a sum"],
    );
    assert_reads(&[(
        "products",
        &format!(
            "{}Printed on Monday,,\n",
            PRODUCTS.replace("taper", "Tall candles,,\ntaper")
        ),
    )]);
    // A row that is a sum by chance stays, if a rule names it or the model has no recipes.
    let (products, rule) = (
        format!("{PRODUCTS}gift,13,2000\n"),
        ("constraints", "id,rule\nr,gift <= taper\n"),
    );
    assert_eq!(
        folder(&changed(&[("products", &products), rule]))
            .unwrap()
            .model
            .products()
            .len(),
        4
    );
    let knapsack = [
        ("products", "id,worth\na,1\nb,2\nc,3\n"),
        ("objectives", "id,maximize\nw,total(worth)\n"),
    ];
    assert_eq!(folder(&knapsack).unwrap().model.products().len(), 3);
    let (products, recipes) = (
        format!("{PRODUCTS}Total Calm,13,2000\n"),
        format!("{RECIPES}Total Calm,wax,1\n"),
    );
    assert_eq!(
        folder(&changed(&[("products", &products), ("recipes", &recipes)]))
            .unwrap()
            .model
            .products()
            .len(),
        4
    );
}

#[test]
fn recipes_are_converted_to_the_materials_unit() {
    for recipes in [
        "product,material,amount,UoM\ntaper,wax,70,g\ntaper,wick,30,cm\npillar,wax,0.45,\npillar,scent,2,cl\nvotive,wax,50,g\n",
        "product,wax (g),wick (mm),scent (ml)\ntaper,70,300,\npillar,450,,20\nvotive,50,,\n",
        "product,wax,wick,scent\n,g,cm,ml\ntaper,70,30,\npillar,450,,20\nvotive,50,,\n",
        "material,unit,taper,pillar,votive\nwax,g,70,450,50\nwick,m,0.3,,\nscent,ml,,20,\n",
    ] {
        assert_reads(&[("recipes", recipes)]);
    }
    let in_grams = "product,material,Qty (g)\ntaper,wax,70\npillar,scent,20\n";
    assert_refuses(
        &[("recipes", in_grams)],
        &["`g` cannot be converted to `l`"],
    );
    assert_refuses(
        &[
            ("recipes", in_grams),
            ("materials", &MATERIALS.replace("kg", "")),
        ],
        &["`wax` has no `unit`"],
    );
    assert_refuses(
        &[("breaks", "material,from,price,unit\nwax,1,5000,t\n")],
        &["breaks.csv:2", "in `kg`"],
    );
}

#[test]
fn what_would_change_the_answer_unseen_is_refused() {
    let with_column = |table: &str, heading: &str, cell: &str| {
        table.replace('\n', &format!(",{cell}\n")).replacen(
            &format!(",{cell}\n"),
            &format!(",{heading}\n"),
            1,
        )
    };
    assert_refuses(
        &[(
            "products",
            "votive,2,700\nid,price,max\ntaper,3,900\npillar,8,400\n",
        )],
        &["products.csv:1", "above the header"],
    );
    assert_refuses(
        &[("recipes", &format!("votive,wick,0.1\n{RECIPES}"))],
        &["recipes.csv:1", "above the header"],
    );
    assert_refuses(
        &[("constraints", "a,taper <= 5\nid,rule\nb,pillar <= 5\n")],
        &["constraints.csv:1", "above the header"],
    );
    assert_refuses(
        &[("recipes", ""), ("Sheet3", RECIPES)],
        &["no product has a recipe"],
    );
    assert_refuses(
        &[("breaks", ""), ("Sheet4", BREAKS)],
        &["has the columns of the breaks table"],
    );
    assert_refuses(
        &[("Line capacity", "line,hours\na,40\n")],
        &["suggests limits"],
    );
    assert_refuses(
        &[("recipes", &with_column(RECIPES, "Qty", "2"))],
        &["both `amount` and `Qty`"],
    );
    assert_refuses(
        &[("recipes", &with_column(RECIPES, "Scrap %", "1"))],
        &["`Scrap %`", "change a price or an amount"],
    );
    assert_refuses(
        &[("materials", &with_column(MATERIALS, "Price unit", "100"))],
        &["`Price unit`"],
    );
    assert_refuses(
        &[(
            "products",
            &with_column(PRODUCTS, "Active", "yes").replacen("yes", "no", 1),
        )],
        &["switch rows off"],
    );
    assert_refuses(
        &[(
            "materials",
            &with_column(MATERIALS, "Currency", "EUR").replacen("EUR", "USD", 1),
        )],
        &["one currency"],
    );
    assert_refuses(
        &[
            ("breaks", ""),
            ("Discounts", "material,from,percent\nwax,100,8\n"),
        ],
        &["lacks the columns of the breaks table"],
    );
    assert_refuses(
        &[("Vendors", "Vendor,Delivery charge\nhive,30\n")],
        &["the model has none"],
    );
    assert_refuses(
        &[("Forecast", "SKU,Spring,Autumn\ntaper,5,9\n")],
        &["no `periods`"],
    );
    assert_refuses(
        &[("Forecast", "SKU,Qty\ntaper,900\ntaper,900\n")],
        &["twice"],
    );
    assert_refuses(
        &[
            ("products", &format!("{PRODUCTS}wick,0,\n")),
            ("materials", &MATERIALS.replace("wick", "cord")),
        ],
        &["`wick`", "would cost nothing"],
    );
    for heading in ["Max demand", "Weekly cap", "salesQuota", "MAXQTYWK", "Qty"] {
        assert_refuses(
            &[("products", &with_column(PRODUCTS, heading, "50"))],
            &[heading, "suggests a limit"],
        );
    }
    assert_reads(&[("products", &with_column(PRODUCTS, "Note: old cap", "50"))]);
    assert_says(
        &assert_reads(&[("products", &format!("Price list\nPage:,1\n{PRODUCTS}"))]),
        &["above the header, and ignored"],
    );
}

#[test]
fn cell_formats_and_hidden_rows_in_xlsx() {
    let formatted = |tables: Tables, name: &str, cells: &[(u32, u16, f64, &str)]| {
        xlsx(&changed(tables), |sheet| {
            let is_it = sheet.name() == name;
            for &(row, column, number, code) in cells.iter().filter(|_| is_it) {
                sheet
                    .write_with_format(row, column, number, &Format::new().set_num_format(code))
                    .unwrap();
            }
        })
    };
    assert_clean(formatted(
        &[],
        "materials",
        &[(1, 2, 6.0, "[$€-407] 0.00"), (2, 2, 0.5, "0.00 \"EUR\"")],
    ));
    assert_clean(formatted(&[], "recipes", &[(1, 2, 70.0, "0 \"g\"")]));
    assert_says(
        &formatted(
            &[],
            "materials",
            &[(1, 2, 6.0, "[$£-809]0"), (2, 2, 0.5, "$0.00")],
        )
        .unwrap_err(),
        &["cell C3", "one currency"],
    );
    assert_says(
        &formatted(&[], "breaks", &[(1, 2, 0.1, "0.0%")]).unwrap_err(),
        &["cell C2", "percentage 10%"],
    );
    let recipes = RECIPES.replace("taper", "007");
    assert_eq!(
        formatted(&[("recipes", &recipes)], "products", &[(1, 0, 7.0, "000")])
            .unwrap()
            .model
            .products()[0]
            .id,
        "007"
    );
    let warnings = assert_clean(xlsx(&changed(&[]), |sheet| {
        drop(sheet.set_row_hidden(2).unwrap().set_column_hidden(1))
    }));
    assert_says(
        &warnings,
        &[
            "sheet products: hidden rows are read like the others: 3",
            "hidden columns are read like the others: B",
        ],
    );
}

#[test]
fn merged_hidden_and_formatted_cells_in_ods() {
    let number =
        |value: &str, more: &str| format!(r#"<table:table-cell office:value="{value}" {more}/>"#);
    let (spans, covered) = (
        r#"table:number-rows-spanned="2""#,
        "<table:covered-table-cell/>",
    );
    let parent = format!(
        "<table:table-cell {spans}><office:annotation><text:p>new</text:p></office:annotation><text:p>taper</text:p></table:table-cell>"
    );
    let recipes = RECIPES
        .replacen("taper", "PARENT", 1)
        .replace("taper", covered)
        .replace("PARENT", &parent);
    let materials = MATERIALS.replace(
        "wick,m,0.5,,",
        r#"~wick,m,0.5,,<table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>"#,
    );
    assert_says(
        &assert_clean(ods(&changed(&[
            ("recipes", &recipes),
            ("materials", &materials),
        ]))),
        &["sheet materials: hidden rows"],
    );
    let refusal = |products: String| ods(&changed(&[("products", &products)])).unwrap_err();
    assert_says(
        &refusal(
            PRODUCTS
                .replace("400", covered)
                .replace("900", &number("900", spans)),
        ),
        &["cell C3", "merged"],
    );
    assert_says(
        &refusal(PRODUCTS.replace("900", &number("0.5", r#"office:value-type="percentage""#))),
        &["cell C2", "percentage 50%"],
    );
    assert_says(
        &refusal(PRODUCTS.replace("900", r#"<table:table-cell table:formula="of:=1+1"/>"#)),
        &["no saved result"],
    );
    let priced = PRODUCTS.replace(
        ",8,",
        &format!(",{},", number("8", r#"office:currency="USD""#)),
    );
    assert_says(
        &refusal(priced.replace(
            ",2,",
            &format!(",{},", number("2", r#"office:currency="CHF""#)),
        )),
        &["one currency"],
    );
    let (products, recipes) = (
        PRODUCTS.replace("taper", &number("7", r#"table:style-name="padded""#)),
        RECIPES.replace("taper", "007"),
    );
    assert_eq!(
        ods(&changed(&[("products", &products), ("recipes", &recipes)]))
            .unwrap()
            .model
            .products()[0]
            .id,
        "007"
    );
}

#[test]
fn a_pointer_maps_an_export_and_check_shows_how() {
    let desk = Desk::new();
    let items = "Stand,4,2027\nArt.,Preis,Absatz,Lager max\ntaper,3,900,1\npillar,8,400,2\nvotive,2,700,3\n";
    save_xlsx(
        &desk,
        &changed(&[("products", ""), ("Artikel", items)]),
        |_| {},
    );
    let model = r#"products = { file = "m.xlsx", sheet = "artikel", header_row = 2, columns = { id = "Art.", price = "Preis", max = "Absatz" }, skip = ["Lager max"] }
        materials = "m.xlsx"
        recipes = { file = "m.xlsx" }
        breaks = "m.xlsx""#;
    desk.write("model.toml", model);
    assert_eq!(assert_clean(load(&desk, "model.toml")), "");
    assert_says(
        &desk.text("check model.toml"),
        &[
            "products from m.xlsx, sheet Artikel: `Art.` as id, `Preis` as price, `Absatz` as max, `Lager max` not read",
        ],
    );
    for (old, new, phrase) in [
        (
            "artikel",
            "Items",
            "its sheets are materials, breaks, recipes, Artikel",
        ),
        ("\"Absatz\"", "\"Menge\"", "has no column `Menge`"),
        ("header_row = 2", "header_row = 9", "it is empty"),
        ("max =", "maxx =", "reads this as `maxx`"),
        ("skip", "drop", "unknown key `drop`"),
    ] {
        desk.write("model.toml", model.replace(old, new));
        assert_says(&load(&desk, "model.toml").unwrap_err(), &[phrase]);
    }
}

#[test]
fn init_drafts_a_model_for_exports() {
    let desk = Desk::new();
    let products =
        "SKU,Selling price,Demand,Colour\ntaper,3,900,red\npillar,8,400,red\nvotive,2,700,white\n";
    save_xlsx(
        &desk,
        &[
            ("Sheet1", products),
            ("Parts", MATERIALS),
            ("Staff", "Who,Phone\nbaker,12\n"),
            ("Tiers", BREAKS),
        ],
        |_| {},
    );
    desk.write("lines 2027.csv", headed("Assembly,Component,Qty", RECIPES));
    desk.json("init plan --from m.xlsx 'lines 2027.csv'");
    assert_clean(load(&desk, "plan"));
    assert_says(
        &desk.read("plan/model.toml"),
        &[
            "max = \"Demand\"",
            "`Colour` is not placed",
            "Not placed: { file = \"../m.xlsx\", sheet = \"Staff\" }",
        ],
    );
    assert_says(
        &desk.refusal("init plan --from m.xlsx"),
        &["already exists"],
    );
    assert_says(&desk.refusal("init --from none.xlsx"), &["no such file"]);
    // A guess must not settle what reading would refuse.
    desk.write(
        "bom.csv",
        "Product,Material,Qty,Amount\ntaper,wax,0.07,0.42\n",
    );
    desk.json("init --from m.xlsx bom.csv");
    assert_says(
        &desk.refusal("check model.toml"),
        &["both `Amount` and `Qty`"],
    );
}

#[test]
fn the_bakery_export_reads_without_a_doubt_but_its_sums() {
    let loaded =
        denovo_input::load(&repository().join("data/bakery"), &Default::default()).unwrap();
    let (loaf, flour) = (&loaded.model.products()[0], &loaded.model.materials()[0]);
    assert_eq!(
        (loaf.id.as_str(), loaf.min, loaf.max),
        ("00101", 300.0, Some(1400.0))
    );
    assert_eq!(
        (
            loaf.recipe["RM-WHT"],
            loaf.recipe["OP-BAK"],
            flour.breaks.len()
        ),
        (0.56, 0.04, 2)
    );
    assert!(
        loaded
            .warnings
            .iter()
            .all(|warning| warning.message.contains("taken for a sum")),
        "{:?}",
        loaded.warnings
    );
}

#[test]
fn tables_in_memory_read_as_sheets_do() {
    let frame = |text: &str| {
        let cell = |cell: &str| {
            cell.parse().map_or_else(
                |_| {
                    if cell.is_empty() {
                        Data::Number(f64::NAN)
                    } else {
                        Data::Text(cell.into())
                    }
                },
                Data::Number,
            )
        };
        let (header, rows) = text.split_once('\n').unwrap();
        Data::Table {
            columns: header.split(',').map(String::from).collect(),
            rows: rows
                .lines()
                .map(|row| row.split(',').map(cell).collect())
                .collect(),
        }
    };
    let load = |changes: Tables| {
        denovo_input::load_data(
            changed(changes)
                .iter()
                .map(|(name, text)| ((*name).into(), frame(text)))
                .collect(),
            &Default::default(),
        )
    };
    assert_clean(
        load(&[("products", &headed("SKU,Sales price,Demand", PRODUCTS))])
            .map_err(|rejected| rejected.to_string()),
    );
    let rejected = load(&[(
        "products",
        &headed("SKU,Sales price,Demand", &PRODUCTS.replace(",8,", ",-8,")),
    )])
    .unwrap_err();
    assert_says(
        &rejected.to_string(),
        &["table products, row 1, column Sales price: ", "negative"],
    );
}
