//! Firms with suppliers, parts, batches and periods, against answers that share no code with the product.

mod books;
mod choosing;
mod drawn_fronts;
mod every_plan;
mod firm;
mod futures;
mod generator;
mod hedging;
mod identities;
mod lot_sizing;
mod many_futures;
mod many_switches;
mod methods;
mod pegged;
mod plant;
mod plant_generator;
mod reasons;
mod side_by_side;
mod trial;
