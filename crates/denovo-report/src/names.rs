//! What the parts of a model are called in a report: by their names, where they have any.

use denovo_model::{Model, Supplier};

pub(crate) fn supplier_label(supplier: &Supplier) -> &str {
    supplier.name.as_deref().unwrap_or(&supplier.id)
}

/// `Oak from Miller & Sons`, or `Oak` for a material's own price.
pub(crate) fn source_label(model: &Model, source: usize) -> String {
    let source = &model.sources()[source];
    let item = model.item_label(source.item);
    match source.supplier {
        Some(at) => format!("{item} from {}", supplier_label(&model.suppliers()[at])),
        None => item.into(),
    }
}
