//! The axes of a triangle of weights, for three objectives.

use denovo_model::Model;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::canvas::{Area, Drawn, INK, MUTED, Pixel, TEXT, anchored, bold, brief, fit, font};

pub(super) type Weights = [f64; 3];

pub(super) struct Triangle {
    middle: f64,
    height: f64,
}

impl Triangle {
    pub(super) fn within(plot: &Area) -> Self {
        let [columns, rows] = <[u32; 2]>::from(plot.dim_in_pixel()).map(f64::from);
        Self {
            middle: columns / 2.0,
            height: (rows - 160.0).min((columns - 100.0) * 3f64.sqrt() / 2.0),
        }
    }

    fn half_width(&self) -> f64 {
        self.height / 3f64.sqrt()
    }

    pub(super) fn place(&self, [top, left, right]: Weights) -> Pixel {
        (
            (self.middle + self.half_width() * (right - left)).round() as i32,
            (70.0 + self.height * (1.0 - top)).round() as i32,
        )
    }

    pub(super) fn corners(&self) -> [Pixel; 3] {
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|weights| self.place(weights))
    }

    /// The objective of each corner, and along each side, the weight of the one that the numbers rise towards.
    pub(super) fn draw_axes(&self, plot: &Area, model: &Model) -> Drawn {
        // Each tick runs along the line on which its weight is constant.
        let ticks = [
            ((-16, 0), HPos::Right),
            ((8, 14), HPos::Center),
            ((8, -14), HPos::Left),
        ];
        let names = [
            ((0, -40), HPos::Center),
            ((-40, 68), HPos::Left),
            ((40, 68), HPos::Right),
        ];
        for (k, (goal, corner)) in model.objectives().iter().zip(self.corners()).enumerate() {
            let ((across, down), side) = names[k];
            let style = anchored(bold(TEXT), side);
            let name = fit(
                &format!("All on {}", goal.label()),
                &style,
                self.half_width() as i32 + 20,
            );
            plot.draw_text(&name, &style, (corner.0 + across, corner.1 + down))?;

            let ((across, down), side) = ticks[k];
            let style = anchored(font(24).color(&MUTED), side);
            for fifth in 1..5 {
                let mut weights = [0.0; 3];
                (weights[k], weights[(k + 1) % 3]) =
                    (f64::from(fifth) / 5.0, f64::from(5 - fifth) / 5.0);
                let (x, y) = self.place(weights);
                plot.draw(&PathElement::new(
                    [(x, y), (x + across, y + down)],
                    INK.stroke_width(2),
                ))?;
                let label = match fifth {
                    3 => format!(
                        "{} 60%",
                        fit(goal.label(), &style, (self.half_width() / 3.0) as i32)
                    ),
                    _ => format!("{}%", 20 * fifth),
                };
                plot.draw_text(&label, &style, (x + across * 3 / 2, y + 2 * down))?;
            }
        }
        Ok(())
    }
}

/// What the entries of [`plan_entry`] hold.
pub(super) fn plan_heading(model: &Model, first_line: &str) -> String {
    let names = Vec::from_iter(model.objectives().iter().map(|goal| goal.label()));
    format!("{first_line}\n{}", names.join(" / "))
}

pub(super) fn plan_entry(name: &str, values: &[f64]) -> String {
    let values = Vec::from_iter(values.iter().map(|&value| brief(value)));
    format!("{name}\n{}", values.join(" / "))
}
