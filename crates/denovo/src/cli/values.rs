//! Reads the values of flags.

use denovo_model::size::LARGEST_NUMBER;

use crate::{Error, Loss, Preferences, ScaleName, Shard};

/// Objectives, each with a value. Under this name clap takes the list as one value.
pub(super) type Pairs<T> = Vec<(String, T)>;

pub(super) fn amount(text: &str) -> Result<f64, Error> {
    let amount = text.trim().replace('_', "").parse::<f64>().ok();
    let amount = amount.filter(|amount| (0.0..=LARGEST_NUMBER).contains(amount));
    amount.map(f64::abs).ok_or_else(|| {
        Error::usage(format!(
            "write a number from 0 to {LARGEST_NUMBER:e}, with a decimal point and no separators"
        ))
    })
}

pub(super) fn shard(text: &str) -> Result<Shard, Error> {
    let parts = text.split_once('/');
    let parts = parts.and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    (parts.map(|(index, count)| Shard::new(index, count)))
        .ok_or_else(|| Error::usage("write I/N, such as 2/8"))
}

pub(super) fn weights(text: &str) -> Result<Pairs<f64>, Error> {
    pairs(text, |weight| {
        amount(weight.ok_or_else(|| Error::usage("write OBJECTIVE=WEIGHT, with a decimal point"))?)
    })
}

fn loss(text: &str) -> Result<Loss, Error> {
    match text.strip_suffix('%') {
        Some(percent) => Ok(Loss::Share(amount(percent)? / 100.0)),
        None => amount(text).map(Loss::Amount),
    }
}

pub(super) fn order(text: &str) -> Result<Pairs<Loss>, Error> {
    pairs(text, |size| loss(size.unwrap_or("0")))
}

/// A loss that stands alone has an empty id.
pub(super) fn within(text: &str) -> Result<Pairs<Loss>, Error> {
    let is_bare = |item: &str| {
        !item.contains('=')
            && item
                .trim()
                .starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c))
    };
    let items =
        text.split(',').map(|item| match is_bare(item) {
            true => Ok(vec![(String::new(), loss(item.trim())?)]),
            false => pairs(item, |size| {
                loss(size.ok_or_else(|| {
                    Error::usage("add `=` and what it may lose, such as 1% or 500")
                })?)
            }),
        });
    Ok(items.collect::<Result<Vec<_>, _>>()?.concat())
}

pub(super) type Ends = [Option<f64>; 2];

pub(super) fn rate(text: &str) -> Result<(String, Ends), Error> {
    let (id, ends) = text
        .rsplit_once('=')
        .ok_or_else(|| Error::usage("write OBJECTIVE=LOW:HIGH, such as co2=20:80"))?;
    Ok((id.trim().into(), Preferences::parse_rate(ends)?))
}

/// The name of a scale, or else a number for each objective.
pub(super) type Scales = (Option<ScaleName>, Option<Pairs<f64>>);

pub(super) fn scales(text: &str) -> Result<Scales, Error> {
    match text.contains('=') {
        true => Ok((None, Some(targets(text)?))),
        false => Ok((Some(text.parse()?), None)),
    }
}

pub(super) fn targets(text: &str) -> Result<Pairs<f64>, Error> {
    pairs(text, |target| {
        let target = target.ok_or_else(|| Error::usage("add `=` and its value"))?;
        match target.strip_prefix('-') {
            Some(size) => amount(size).map(|size| -size),
            None => amount(target),
        }
    })
}

/// Reads `a=x,b=y,c`.
fn pairs<T>(
    text: &str,
    read: impl Fn(Option<&str>) -> Result<T, Error>,
) -> Result<Pairs<T>, Error> {
    let pair = |item: &str| {
        let parts = item.rsplit_once('=');
        let (id, value) = parts.map_or((item, None), |(id, value)| (id, Some(value.trim())));
        let at_item = |fault| Error::usage(format!("at `{}`: {fault}", item.trim()));
        Ok((id.trim().into(), read(value).map_err(at_item)?))
    };
    text.split(',').map(pair).collect()
}

/// A width, and perhaps a height.
pub(super) type Size = (u32, Option<u32>);

pub(super) fn size(text: &str) -> Result<Size, String> {
    let pixels = |side: &str| side.trim().parse().ok();
    let size = match text.split_once(['x', 'X', '×']) {
        Some((width, height)) => pixels(width).zip(pixels(height).map(Some)),
        None => pixels(text).zip(Some(None)),
    };
    size.ok_or_else(|| {
        "write a width in pixels, such as 1050, or a width and a height, such as 1600x1000".into()
    })
}
