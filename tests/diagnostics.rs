//! Bad input is refused with its place and its fix, and all of it in one run.

use std::io::Write;

use crate::support::{Desk, assert_says};

const FAULTY: &str = r#"budgt = 100
[[products]]
id = "a"
price = -1
[[products]]
id = "a"
price = nan
[[products]]
id = "units"
price = 1
[[products]]
id = "b"
price = 1
min = 5
max = 2
recipe = { wod = 1, glue = -2 }
[[materials]]
id = "wood"
price = 2
stok = 4
pricing = "all-units"
breaks = [{ from = 10, price = 3 }]
[[materials]]
id = "glue"
price = inf
pricing = "incremental"
breaks = [{ from = 10, price = 3 }, { from = 10, price = 2 }]
[[constraints]]
id = "curved"
rule = "a * b <= 4"
[[objectives]]
id = "gain"
maximize = "proft"
"#;

#[test]
fn every_problem_comes_in_one_run_with_its_line() {
    let desk = Desk::new();
    desk.write("model.toml", FAULTY);
    let answer = desk.json_with_exit("check model.toml", 2);
    let expected = [
        (1, "did you mean `budget`"),
        (4, "cannot be negative"),
        (6, "used twice"),
        (7, "finite number"),
        (9, "built-in term"),
        (14, "above `max`"),
        (16, "cannot be negative"),
        (16, "did you mean `wood`"),
        (20, "did you mean `stock`"),
        (22, "must fall"),
        (25, "finite number"),
        (27, "rising quantity"),
        (30, "not linear"),
        (33, "did you mean `profit`"),
    ];
    let problems = answer["problems"].as_array().unwrap();
    assert_eq!(problems.len(), expected.len(), "{answer:#}");
    for (problem, (line, phrase)) in problems.iter().zip(expected) {
        assert_eq!(problem["line"], line);
        assert_says(problem["message"].as_str().unwrap(), &[phrase]);
    }
}

#[test]
fn a_table_names_its_own_file_and_a_workbook_its_sheet_and_cell() {
    let desk = Desk::with("souvenirs");
    desk.replace("souvenirs/materials.csv", "piece,0.8", "piece,about 1");
    desk.replace("souvenirs/breaks.csv", "bead_4", "bead4");
    assert_says(
        &desk.refusal("solve souvenirs"),
        &[
            "materials.csv:3: `price` is `about 1`",
            "breaks.csv:3",
            "did you mean `bead_4`",
        ],
    );

    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet().set_name("products").unwrap();
    sheet
        .write_row_matrix(0, 0, [["id", "price"], ["a", "-3"], ["b", ""]])
        .unwrap()
        .write_formula(2, 1, "=B2*2")
        .unwrap();
    workbook.save(desk.path("model.xlsx")).unwrap();
    assert_says(
        &desk.refusal("check model.xlsx"),
        &[
            "sheet products, cell B2",
            "cell B3: `price` is a formula with no saved result",
        ],
    );
}

#[test]
fn an_unused_attribute_is_only_a_warning() {
    let desk = Desk::new();
    desk.write(
        "model.toml",
        r#"products = [{ id = "a", price = 1, weight = 3 }]"#,
    );
    let problem = &desk.json("check model.toml")["problems"][0];
    assert_eq!(problem["severity"], "warning");
    assert_says(problem["message"].as_str().unwrap(), &["total(weight)"]);
}

#[test]
fn each_stated_limit_is_refused_by_name() {
    let desk = Desk::new();
    std::fs::File::create(desk.path("huge.toml"))
        .unwrap()
        .set_len(65 << 20)
        .unwrap();
    assert_says(&desk.refusal("check huge.toml"), &["limit of 64 MB"]);

    let mut bomb = zip::ZipWriter::new(std::fs::File::create(desk.path("bomb.xlsx")).unwrap());
    bomb.start_file(
        "xl/workbook.xml",
        zip::write::SimpleFileOptions::default().compression_level(Some(1)),
    )
    .unwrap();
    (0..257).for_each(|_| bomb.write_all(&vec![b' '; 1 << 20]).unwrap());
    bomb.finish().unwrap();
    assert_says(&desk.refusal("check bomb.xlsx"), &["limit of 256 MB"]);

    desk.write(
        "wide/products.csv",
        format!("id,price\n{}", "a,1\n".repeat(2_500_001)),
    );
    assert_says(&desk.refusal("check wide"), &["limit of 5,000,000 cells"]);

    let rule = format!("{}a{} <= 1", "(".repeat(65), ")".repeat(65));
    desk.write(
        "deep.toml",
        format!("products = [{{ id = 'a', price = 1 }}]\nconstraints = [{{ id = 'r', rule = '{rule}' }}]"),
    );
    assert_says(
        &desk.refusal("check deep.toml"),
        &["deep.toml:2", "nested more than 64"],
    );
    for (name, start) in [
        ("nested.toml", "products = "),
        ("nested.json", "{\"products\": "),
    ] {
        desk.write(name, format!("{start}{}", "[".repeat(200_000)));
        assert_says(
            &desk.refusal(&format!("check {name}")),
            &[&format!("{name}:1")],
        );
    }
}

#[test]
fn no_damage_to_a_file_causes_a_panic() {
    let (desk, mut random) = (Desk::with("souvenirs"), fastrand::Rng::with_seed(11));
    desk.json("init start.xlsx");
    let files = [
        "model.toml",
        "products.csv",
        "materials.csv",
        "recipes.csv",
        "breaks.csv",
    ]
    .map(|name| format!("souvenirs/{name}"));
    let mut refused = 0;
    for name in files
        .iter()
        .map(String::as_str)
        .chain(["start.xlsx"])
        .cycle()
        .take(1200)
    {
        let sound = std::fs::read(desk.path(name)).unwrap();
        let (mut damaged, start) = (sound.clone(), random.usize(..sound.len()));
        let pieces = [
            "\"", ",", "\n", "[", "=", "-", "č", "1e999", "\0", ";", "", "{", "\r", ".",
        ];
        damaged.splice(
            start..sound.len().min(start + random.usize(..9)),
            random.choice(pieces).unwrap().bytes(),
        );
        desk.write(name, damaged);
        if let Err(rejected) = denovo_input::load(
            &desk.path(name.split('/').next().unwrap()),
            &Default::default(),
        ) {
            assert!(
                rejected
                    .diagnostics
                    .iter()
                    .any(|diagnostic| !diagnostic.is_warning)
            );
            refused += 1;
        }
        desk.write(name, sound);
    }
    assert!(refused > 500);
}

#[test]
fn an_id_that_reads_as_arithmetic_is_refused_until_it_is_quoted() {
    let desk = Desk::new();
    desk.write(
        "model.toml",
        r#"products = [{ id = "2024", price = 1 }]
        constraints = [{ id = "r", rule = "units + 2024 <= 5000" }]"#,
    );
    assert_says(
        &desk.refusal("check model.toml"),
        &["write `'2024'` for the product, or `2024.0` for the number"],
    );
    desk.replace("model.toml", "+ 2024", "+ '2024'");
    assert_eq!(
        desk.json("check model.toml")["problems"],
        serde_json::json!([])
    );
}

#[test]
fn a_script_gets_json_even_for_a_mistyped_flag() {
    let answer = Desk::new().json_with_exit("solve model.toml --budgte 5", 2);
    assert_says(
        answer["reason"].as_str().unwrap(),
        &["--budgte", "--budget"],
    );
}
