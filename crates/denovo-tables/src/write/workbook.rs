//! Tables as the sheets of a workbook.

use std::io;

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use crate::{Cell, Lines, Sheet};

/// The sheet that a workbook opens on, if it has one. It is a page to read, and no table.
pub(crate) const OPENING_SHEET: &str = "overview";
/// A row with a sum in this column ends an order: it is ruled off, and the next is printed on a new page.
pub(crate) const ORDER_TOTAL: &str = "order_total";

/// In letters.
const WIDTHS_OF_THE_OPENING_SHEET: [u8; 4] = [38, 16, 16, 62];
const WIDTH_OF_MONEY: u8 = 18;
const LETTERS_IN_A_LINE: usize = 125;
/// In points.
const LINE_HEIGHT: f64 = 15.0;
/// Excel takes no more.
const MOST_PAGE_BREAKS: usize = 1023;

pub(super) fn bytes(sheets: &[Sheet]) -> io::Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    let mut add = |Sheet { name, lines: rows }: &Sheet| {
        let sheet = workbook.add_worksheet().set_name(name)?;
        sheet.set_landscape().set_print_fit_to_pages(1, 0);
        match name == OPENING_SHEET {
            true => fill_page(sheet, rows),
            false => fill_table(sheet, rows),
        }
    };
    (sheets.iter().try_for_each(&mut add))
        .and_then(|()| workbook.save_to_buffer())
        .map_err(io::Error::other)
}

fn fill_page(sheet: &mut Worksheet, rows: &Lines) -> Result<(), XlsxError> {
    sheet.set_active(true).set_screen_gridlines(false);
    for (width, column) in WIDTHS_OF_THE_OPENING_SHEET.into_iter().zip(0..) {
        sheet.set_column_width(column, width)?;
    }
    for (cells, row) in rows.iter().zip(0..) {
        for (cell, column) in cells.iter().zip(0..) {
            let format = match column {
                0 => Format::new(),
                1 | 2 => Format::new().set_align(FormatAlign::Right),
                _ => Format::new().set_indent(1),
            };
            write(sheet, (row, column), cell, format)?;
        }
    }
    Ok(())
}

fn fill_table(sheet: &mut Worksheet, rows: &Lines) -> Result<(), XlsxError> {
    let header = rows.first().map_or(&[][..], Vec::as_slice);
    let column_of = |name| {
        header
            .iter()
            .position(|cell| matches!(cell, Cell::Text(text) if text == name))
    };
    let (totals, mut page_breaks) = (column_of(ORDER_TOTAL), Vec::new());
    for (cells, row) in rows.iter().zip(0..) {
        let ends_order = matches!(totals.and_then(|at| cells.get(at)), Some(Cell::Money(_)));
        page_breaks.extend((ends_order && row as usize + 2 < rows.len()).then_some(row + 1));
        let format = match row {
            0 => Format::new().set_bold(),
            _ if ends_order => Format::new().set_border_bottom(FormatBorder::Thin),
            _ => Format::new(),
        };
        for (cell, column) in cells.iter().zip(0..) {
            write(sheet, (row, column), cell, format.clone())?;
        }
    }
    page_breaks.truncate(MOST_PAGE_BREAKS);
    sheet
        .set_freeze_panes(1, 0)?
        .set_repeat_rows(0, 0)?
        .set_page_breaks(&page_breaks)?;
    if column_of("future").is_some() {
        sheet.autofilter(0, 0, rows.len() as u32 - 1, header.len() as u16 - 1)?;
    }
    sheet.autofit();
    // Fitting takes no account of number formats, and Excel shows a number that does not fit as ####.
    let sums = (rows.iter().flat_map(|cells| cells.iter().zip(0..)))
        .filter(|(cell, _)| matches!(cell, Cell::Money(_)));
    sums.map(|(_, column)| column)
        .try_for_each(|column| sheet.set_column_width(column, WIDTH_OF_MONEY).map(drop))
}

fn write(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    cell: &Cell,
    format: Format,
) -> Result<(), XlsxError> {
    match cell {
        Cell::Text(text) if format == Format::new() => sheet.write_string(row, column, text),
        Cell::Text(text) => sheet.write_string_with_format(row, column, text, &format),
        Cell::Heading(text) => {
            let format = format.set_bold().set_border_bottom(FormatBorder::Thin);
            sheet.write_string_with_format(row, column, text, &format)
        }
        Cell::Sentence(text) => {
            let (last, lines) = (
                WIDTHS_OF_THE_OPENING_SHEET.len() as u16 - 1,
                text.chars().count().div_ceil(LETTERS_IN_A_LINE),
            );
            let format = format.set_text_wrap().set_align(FormatAlign::Top);
            sheet
                .set_row_height(row, LINE_HEIGHT * lines as f64)?
                .merge_range(row, column, row, last, text, &format)
        }
        Cell::Number(number) => sheet.write_number_with_format(row, column, *number, &format),
        Cell::Money(sum) => {
            sheet.write_number_with_format(row, column, *sum, &format.set_num_format("#,##0.00"))
        }
        Cell::Share(share) => {
            sheet.write_number_with_format(row, column, *share, &format.set_num_format("0.00%"))
        }
    }
    .map(drop)
}
