//! Models that point into an unedited export.

use super::workshop::{BREAKS, MATERIALS, RECIPES, assert_clean, changed, headed, load, save_xlsx};
use crate::support::{Desk, assert_says, repository};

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
            "time_limit = 60",
            "ignores `Colour` in `Sheet1`",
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
