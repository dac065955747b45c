//! Runs the manual's examples. Every output line that a page shows must appear, in that order.

use rust_xlsxwriter::Workbook;

use crate::support::{Desk, repository};

fn page(name: &str) -> String {
    std::fs::read_to_string(repository().join("docs").join(name)).unwrap()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Returns how many commands it ran.
pub(crate) fn replay(desk: &Desk, page: &str) -> usize {
    let exchanges: Vec<_> = blocks(page, "console")
        .flat_map(|block| block.split("$ denovo ").skip(1))
        .collect();
    for (command, shown) in exchanges
        .iter()
        .map(|exchange| exchange.split_once('\n').unwrap())
    {
        let output = desk.text(command);
        let mut lines = output.lines();
        for line in shown.lines() {
            assert!(
                lines.any(|printed| printed == line),
                "denovo {command} does not print\n{line}\nbut\n{output}"
            );
        }
    }
    exchanges.len()
}

/// Saves the sheets that `page` shows. Of two with the same name, the later one counts.
fn save_sheets(page: &str, path: &std::path::Path) {
    let parts = page.split("\nSheet `").skip(1);
    let sheets: std::collections::BTreeMap<_, _> =
        parts.map(|part| part.split_once('`').unwrap()).collect();
    let mut workbook = Workbook::new();
    for (name, rest) in sheets {
        let table = rest
            .lines()
            .skip_while(|line| !line.starts_with('|'))
            .take_while(|line| line.starts_with('|'));
        let rows = table
            .filter(|line| !line.starts_with("|-"))
            .map(|line| line[1..].split('|').map(str::trim));
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write_row_matrix(0, 0, rows).unwrap();
    }
    workbook.save(path).unwrap();
}

#[test]
fn the_readme_works_as_written() {
    assert_eq!(replay(&Desk::new(), &page("../README.md")), 4);
}

#[test]
fn the_tutorial_works_as_written() {
    let (desk, page) = (Desk::new(), page("tutorial.md"));
    save_sheets(
        page.split_once("months.xlsx").unwrap().0,
        &desk.path("jam.xlsx"),
    );
    save_sheets(&page, &desk.path("months.xlsx"));
    desk.write("today.csv", blocks(&page, "csv").next().unwrap());
    assert_eq!(replay(&desk, &page), 9);
}

#[test]
fn the_worked_examples_of_the_methods_hold() {
    let desk = Desk::new();
    for name in ["machines", "suits", "souvenirs-open"] {
        desk.json(&format!("example {name}"));
    }
    assert_eq!(replay(&desk, &page("methods.md")), 8);
}

#[test]
fn the_guide_to_choosing_works_as_written() {
    let desk = Desk::with("bicycles");
    desk.json("example lockers");
    assert_eq!(replay(&desk, &page("choosing.md")), 5);
}

#[test]
fn the_model_in_the_reference_sweeps() {
    let desk = Desk::new();
    desk.write(
        "model.toml",
        blocks(&page("model.md"), "toml").next().unwrap(),
    );
    assert_eq!(
        desk.json("sweep model.toml")["statuses"]["optimal"],
        2 * 5 * 11
    );
}

#[test]
fn the_firm_in_the_reference_solves() {
    let (desk, page) = (Desk::new(), page("model.md"));
    desk.write("model.toml", blocks(&page, "toml").nth(1).unwrap());
    let plan = desk.json("solve model.toml");
    // Every bench sells above its cost, and May and June have planks to spare for July.
    assert_eq!(
        (plan["status"].as_str(), plan["products"]["bench"].as_f64()),
        (Some("optimal"), Some(42.0))
    );
}

#[test]
fn the_guide_from_an_export_to_an_investment_works_as_written() {
    let (desk, page) = (Desk::new(), page("from-export-to-investment.md"));
    for file in std::fs::read_dir(repository().join("data/lamps"))
        .unwrap()
        .map(Result::unwrap)
    {
        desk.write(
            &format!("lamps/{}", file.file_name().display()),
            std::fs::read(file.path()).unwrap(),
        );
    }
    assert!(
        desk.read("lamps/model.toml")
            .contains(blocks(&page, "sql").next().unwrap())
    );
    let (today, investment) = page.split_at(page.find("```diff").unwrap());
    assert_eq!(replay(&desk, today), 3);
    for change in blocks(investment, "diff") {
        let [old, new] = ['-', '+'].map(|mark| {
            let lines = change.split_inclusive('\n');
            lines
                .filter_map(|line| line.strip_prefix(mark))
                .collect::<String>()
        });
        desk.replace("lamps/model.toml", &old, &new);
    }
    assert_eq!(replay(&desk, investment), 1);
}

/// As GitHub makes them from the headings.
fn anchors(page: &str) -> Vec<String> {
    let headings = page.lines().filter(|line| line.starts_with('#'));
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase();
        let is_kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
        let words: String = words.chars().filter(is_kept).collect();
        words.replace(' ', "-")
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_and_picture_of_the_manual_is_there() {
    let root = repository();
    let docs = std::fs::read_dir(root.join("docs")).unwrap();
    let others = ["README.md", "CONTRIBUTING.md", "data/README.md"].map(|name| root.join(name));
    let pages = (docs.map(|file| file.unwrap().path()).chain(others))
        .filter(|path| path.extension() == Some("md".as_ref()));
    let mut broken = Vec::new();
    for path in pages {
        let page = std::fs::read_to_string(&path).unwrap();
        let links = page.split("](").skip(1);
        let links = links.filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => path.clone(),
                _ => path.with_file_name(file),
            };
            let has_anchor =
                || anchors(&std::fs::read_to_string(&target).unwrap()).contains(&anchor.into());
            if !target.exists() || !(anchor.is_empty() || has_anchor()) {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}
