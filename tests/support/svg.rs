//! Reads a figure's SVG back through its axes.

use super::Desk;

pub(crate) type Spot = [f64; 2];

pub(crate) struct Figure(pub(crate) String);

pub(crate) fn attribute<'a>(tag: &'a str, name: &str) -> &'a str {
    let (_, rest) = tag.split_once(&format!(" {name}=\"")).unwrap();
    rest.split_once('"').unwrap().0
}

impl Figure {
    pub(crate) fn of(desk: &Desk, command: &str, name: &str) -> Self {
        desk.json(&format!("{command} --out run --overwrite"));
        desk.json("report run --svg");
        Self(desk.read(&format!("run/{name}.svg")))
    }

    /// The value at a pixel of an axis, by the first and the last of its labels.
    pub(crate) fn value(&self, axis: usize, pixel: f64) -> f64 {
        let labels = self.0.split("<text").filter_map(|part| {
            let (tag, rest) = part.split_once('>')?;
            let value: f64 = rest
                .split_once('<')?
                .0
                .trim()
                .replace(',', "")
                .parse()
                .ok()?;
            (attribute(tag, "text-anchor") == ["middle", "end"][axis] && !tag.contains("bold"))
                .then(|| {
                    (
                        attribute(tag, ["x", "y"][axis]).parse::<f64>().unwrap(),
                        value,
                    )
                })
        });
        let labels: Vec<_> = labels.collect();
        let (first, last) = (labels[0], labels[labels.len() - 1]);
        first.1 + (pixel - first.0) / (last.0 - first.0) * (last.1 - first.1)
    }

    /// The corners of each element that `is_wanted`, left of the legend.
    pub(crate) fn shapes(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<Vec<Spot>> {
        let pixels = |tag: &str| -> Vec<Spot> {
            let pairs = attribute(tag, "points").split_whitespace();
            pairs
                .map(|pair| {
                    <[&str; 2]>::from(pair.split_once(',').unwrap()).map(|own| own.parse().unwrap())
                })
                .collect()
        };
        let shapes = self.0.lines().filter(|tag| is_wanted(tag)).map(pixels);
        let in_values = |shape: Vec<Spot>| {
            Vec::from_iter(shape.iter().map(|at| [0, 1].map(|k| self.value(k, at[k]))))
        };
        shapes
            .filter(|shape| shape[0][0] < 1450.0)
            .map(in_values)
            .collect()
    }

    pub(crate) fn lines(&self) -> Vec<Vec<Spot>> {
        self.shapes(|tag| tag.starts_with("<polyline") && attribute(tag, "stroke-width") == "4")
    }

    /// All but the star.
    pub(crate) fn regions(&self) -> Vec<Vec<Spot>> {
        self.shapes(|tag| tag.starts_with("<polygon") && attribute(tag, "fill") != "#D55E00")
    }

    /// Its texts in the order of drawing, as one line.
    pub(crate) fn words(&self) -> String {
        let ends = self
            .0
            .split("</text>")
            .filter_map(|part| part.rsplit_once('>'));
        let words = Vec::from_iter(ends.map(|(_, text)| text.trim())).join(" ");
        words.replace("&apos;", "'").replace('\u{a0}', " ")
    }

    /// The lines of its file that hold an element of this kind.
    pub(crate) fn tags(&self, kind: &str) -> Vec<&str> {
        self.0
            .lines()
            .filter(|tag| tag.starts_with(&format!("<{kind} ")))
            .collect()
    }
}
