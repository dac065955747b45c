//! The figures of single answers, which need no run.

use denovo_model::Model;
use denovo_run::WorthRow;

use super::{USUAL, ranges, weights, weights_heights, worth, zeleny};
use crate::Options;
use crate::canvas::Drawn;
use crate::findings::{Choices, RangeBar, Systems};
use crate::frame::{Subtitle, compose};
use crate::picture::Picture;

/// What a command has to draw.
#[derive(Clone, Debug)]
pub enum Drawing {
    /// The limits of one objective and budget.
    Worth(Vec<WorthRow>),
    /// For two or three objectives.
    Weights(Choices),
    /// With what the amounts are.
    Ranges(Vec<RangeBar>, &'static str),
    /// For two objectives or more.
    Zeleny(Systems),
}

impl Drawing {
    pub(crate) fn picture(
        &self,
        model: &Model,
        subtitle: &Subtitle,
        options: &Options,
    ) -> Drawn<Picture> {
        let heights = match self {
            Self::Worth(rows) => [worth::height(model, rows); 2],
            Self::Weights(_) => weights_heights(model),
            Self::Ranges(bars, _) => [ranges::height(bars); 2],
            Self::Zeleny(_) => USUAL.map(|usual| zeleny::height(model, usual)),
        };
        compose(options, heights, |root, legend| match self {
            Self::Worth(rows) => worth::draw(root, legend, model, rows, subtitle),
            Self::Weights(choices) => {
                weights::draw(root, legend, model, choices, subtitle.clone(), usize::MAX)
            }
            Self::Ranges(bars, subject) => ranges::draw(root, legend, bars, subject, subtitle),
            Self::Zeleny(systems) => zeleny::draw(root, legend, model, systems, subtitle),
        })
    }
}
