//! Which files a report has, for ordinary and for awkward runs. `tests/python` tries the page in a browser.

use serde_json::json;

use crate::support::cases::knapsack;
use crate::support::{Desk, assert_says};

/// Makes a run and its report with SVG, and returns the names of the figures.
fn figures(desk: &Desk, command: &str) -> Vec<String> {
    desk.json(&format!("{command} --out run --overwrite"));
    let answer = desk.json("report run --svg");
    let files = answer["files"]
        .as_array()
        .unwrap()
        .iter()
        .map(|file| file.as_str().unwrap());
    let names: Vec<String> = files
        .filter_map(|file| Some(file.strip_prefix("run/")?.strip_suffix(".png")?.into()))
        .collect();
    for name in &names {
        assert!(
            std::fs::read(desk.path(&format!("run/{name}.png")))
                .unwrap()
                .starts_with(b"\x89PNG")
        );
        assert!(!desk.read(&format!("run/{name}.svg")).contains("NaN"));
    }
    names
}

#[test]
fn a_sweep_is_drawn_from_its_folder_alone_and_always_alike() {
    let desk = Desk::with("souvenirs");
    let pareto = [
        "pareto-profit-units",
        "pareto-profit-stone",
        "pareto-units-stone",
    ];
    assert_eq!(
        figures(&desk, "sweep souvenirs"),
        [&pareto[..], &["budget", "weights", "mix"]].concat()
    );
    assert_says(
        &desk.read("run/pareto-profit-stone.svg"),
        &[
            "Brač stone souvenirs",
            "profit (kn)",
            "220,000",
            "Ideal",
            "Design",
        ],
    );
    assert_says(
        &desk.read("run/budget.svg"),
        &["no gain beyond 79,317.80 kn", "From 73,622 kn"],
    );
    std::fs::remove_dir_all(desk.path("souvenirs")).unwrap();
    desk.json("report run --out again");
    let bytes = |path: String| std::fs::read(desk.path(&path)).unwrap();
    assert!(
        ["weights.png", "report.html"]
            .iter()
            .all(|name| bytes(format!("run/{name}")) == bytes(format!("again/{name}")))
    );
}

#[test]
fn only_a_continuous_front_has_slopes_and_a_sample_says_that_it_is_one() {
    let desk = Desk::with("suits");
    // A staircase runs only across and up.
    let has_line = |name: &str| {
        let svg = desk.read(name);
        let lines = svg
            .lines()
            .filter(|line| line.starts_with("<polyline") && line.contains("#0072B2"));
        lines
            .filter_map(|line| line.split_once("points=\""))
            .any(|(_, points)| {
                let numbers: Vec<_> = points.split([' ', ',']).collect();
                numbers[0] != numbers[2] && numbers[1] != numbers[3]
            })
    };
    assert_eq!(
        figures(&desk, "front suits"),
        ["pareto-profit-quality", "weights", "mix", "resources"]
    );
    assert!(has_line("run/pareto-profit-quality.svg"));
    assert_says(
        &desk.read("run/pareto-profit-quality.svg"),
        &["Metaoptimum", "costs 2,952.24"],
    );
    desk.write("model.json", knapsack(12, 4, 1).json().to_string());
    assert_eq!(
        figures(&desk, "front model.json --max-points 6")[5..],
        ["pareto-o2-o3", "parallel", "mix"]
    );
    assert!(!has_line("run/pareto-o0-o1.svg") && !desk.path("run/resources.png").exists());
    assert_says(
        &desk.read("run/pareto-o0-o1.svg"),
        &["A sample of 6 points"],
    );
}

#[test]
fn one_point_one_objective_and_no_plan_all_draw() {
    let desk = Desk::with("souvenirs");
    assert_eq!(
        figures(&desk, "sweep souvenirs --objectives profit --budgets 80000"),
        ["budget", "mix"]
    );
    assert_eq!(
        figures(
            &desk,
            "front souvenirs --objectives profit,units --budget 72693.8"
        ),
        ["pareto-profit-units", "weights", "mix"]
    );
    assert_eq!(
        figures(&desk, "sweep souvenirs --budgets 0,100"),
        ["no-plan"]
    );
    assert_says(&desk.read("run/no-plan.svg"), &["72,693.80"]);
}

#[test]
fn names_stay_text_in_file_names_figures_and_the_page() {
    let desk = Desk::new();
    desk.write(
        "model.toml",
        r#"name = "</script><b>x</b>"
        products = [{ id = "a", max = 3 }]
        objectives = [{ id = "../up", maximize = "a" }, { id = "<&>UP", minimize = "a" }, { id = "...up", maximize = "2" }]"#,
    );
    assert_eq!(
        figures(&desk, "front model.toml")[..3],
        [
            "pareto-___up-___up",
            "pareto-___up-___up-2",
            "pareto-___up-___up-3"
        ]
    );
    assert!(
        !desk.read("run/mix.svg").contains("<b>") && !desk.read("run/report.html").contains("<b>")
    );
}

#[test]
fn many_products_are_drawn_by_what_changes_and_a_flat_objective_gets_no_panel() {
    let desk = Desk::new();
    let product = |n: u32| {
        let least = if n <= 30 { 0 } else { 500 };
        json!({"id": format!("p{n}"), "price": 3, "min": least, "max": least.max(n), "recipe": {"clay": 1}})
    };
    let model = json!({
        "products": (1..=60).map(product).collect::<Vec<_>>(),
        "materials": [{"id": "clay", "price": 1}],
        "objectives": [{"id": "profit", "maximize": "profit"}, {"id": "waste", "minimize": "units"}],
    });
    desk.write("model.json", model.to_string());
    figures(
        &desk,
        "sweep model.json --budgets 15100,20000 --weight-steps 1",
    );
    let (mix, budget) = (desk.read("run/mix.svg"), desk.read("run/budget.svg"));
    assert_says(&mix, &["p30", "0 – 30", "The same in every plan: 30."]);
    assert!(!mix.contains("Other") && !mix.contains("p31"));
    assert_says(
        &budget,
        &["profit, more is better", "The best waste is 15,000"],
    );
    assert!(!budget.contains("less is better"));
}

#[test]
fn a_damaged_run_is_refused_by_name() {
    let desk = Desk::with("suits");
    assert_says(
        &desk.refusal("report suits"),
        &["suits: cannot read its run.json"],
    );
    desk.json("sweep suits --out run");
    desk.write("run/purchases.parquet", "PAR1 cut short");
    assert_says(
        &desk.refusal("report run"),
        &["purchases.parquet: cannot read it"],
    );
    desk.replace(
        "run/run.json",
        "\"format_version\": 1",
        "\"format_version\": 99",
    );
    assert_says(&desk.refusal("report run"), &["format 99 is newer"]);
}

/// The texts of a figure, in the order in which they are drawn.
fn texts(desk: &Desk, figure: &str) -> Vec<String> {
    let svg = desk.read(&format!("run/{figure}.svg"));
    let ends = svg
        .split("</text>")
        .filter_map(|part| part.rsplit_once('>'));
    ends.map(|(_, text)| text.trim().to_owned()).collect()
}

#[test]
fn a_front_names_its_ends_and_counts_suppliers_in_whole_numbers() {
    let desk = Desk::with("bicycles");
    figures(&desk, "front bicycles --max-points 12");
    let texts = texts(&desk, "pareto-cost-suppliers");
    assert!(
        [
            "1",
            "2",
            "Best suppliers: 1",
            "Beaten in these two objectives"
        ]
        .iter()
        .all(|text| texts.contains(&(*text).into())),
        "{texts:?}"
    );
    assert!(!texts.iter().any(|text| text.ends_with(".5")), "{texts:?}");
}

#[test]
fn figures_take_a_size_and_leave_out_their_titles() {
    let desk = Desk::with("souvenirs");
    figures(&desk, "sweep souvenirs --weight-steps 4");
    assert!(texts(&desk, "weights").contains(&"profit 60%".into()));
    assert!(texts(&desk, "budget").contains(&"Brač stone souvenirs".into()));
    desk.json("report run --svg --size 1200x800 --no-titles");
    assert!(!texts(&desk, "budget").contains(&"Brač stone souvenirs".into()));
    let png = std::fs::read(desk.path("run/budget.png")).unwrap();
    assert_eq!(png[16..24], [1200u32, 800].map(u32::to_be_bytes).concat());
    assert_says(&desk.refusal("report run --size 10x10"), &["1000 by 700"]);
}

#[test]
fn fronts_at_several_budgets_make_one_report() {
    let desk = Desk::with("suits");
    assert!(figures(&desk, "front suits --budgets 2000,2600").contains(&"budget".into()));
    let budgets: Vec<_> = desk
        .rows("run", "results")
        .iter()
        .map(|row| row["budget"].clone())
        .collect();
    assert_eq!(budgets, [2000.0, 2000.0, 2600.0, 2600.0]);
    assert!(!desk.read("run/budget.svg").contains("method"));
    assert!(texts(&desk, "pareto-profit-quality").contains(&"With 2,000".into()));
}

#[test]
fn one_plan_gets_a_report_unless_it_breaks_a_limit() {
    let desk = Desk::with("lockers");
    desk.json("solve lockers --out plan.xlsx");
    let report = desk.json("report lockers plan.xlsx");
    let files = ["mix.png", "schedule.png", "load.png", "report.html"];
    assert_eq!(
        report["files"],
        json!(files.map(|file| format!("plan-report/{file}")))
    );
    assert_says(
        &desk.refusal("report lockers plan.xlsx --budget 200000"),
        &["plan.xlsx has no report: it breaks the budget"],
    );
    assert_says(&desk.refusal("report plan-report --budget 5"), &["PLAN"]);
}
