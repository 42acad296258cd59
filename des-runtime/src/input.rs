//! Reads a column of numbers from a file as people save them: CSV in any dialect, or one value a line.

mod layout;
mod numbers;
mod text;

use crate::simulation::{Model, setup::Setup};
use layout::Layout;
use numbers::Column;
use std::fmt;
use std::path::Path;

/// A file could not be read as numbers. It prints as file, line and cause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputError {
    /// The file, as it was named.
    pub file: String,
    /// The line, from 1, if one is to blame.
    pub line: Option<u64>,
    /// The cause.
    pub message: String,
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map_or(String::new(), |line| format!(", line {line}"));
        write!(f, "{}{line}: {}", self.file, self.message)
    }
}

impl std::error::Error for InputError {}

/// A line, if there is one to blame, and a cause.
type Problem = (Option<u64>, String);

/// The numbers in one column, which is given by its name in any letter case or by its position from 1.
///
/// With no column given, the file must have just one that holds numbers. The encoding, the separator,
/// the decimal mark, a header and any title above it are detected.
///
/// # Errors
/// If the file cannot be read, is above 1 GiB or 50,000,000 values, or is bad or ambiguous.
pub fn read_column(path: impl AsRef<Path>, column: Option<&str>) -> Result<Vec<f64>, InputError> {
    read(path.as_ref(), column, None, &|_| Ok(()))
}

/// `fallback` names the column to take if none is given and several hold numbers.
pub(crate) fn read(
    path: &Path,
    column: Option<&str>,
    fallback: Option<&str>,
    check: &dyn Fn(f64) -> Result<(), &'static str>,
) -> Result<Vec<f64>, InputError> {
    let values = text::load(path).and_then(|text| values_in(&text, column, fallback, check));
    values.map_err(|(line, message)| InputError { file: path.display().to_string(), line, message })
}

fn values_in(
    text: &str,
    column: Option<&str>,
    fallback: Option<&str>,
    check: &dyn Fn(f64) -> Result<(), &'static str>,
) -> Result<Vec<f64>, Problem> {
    const TOTALS: [&str; 8] = ["total", "totals", "sum", "mean", "average", "summe", "gesamt", "итого"];
    let layout = Layout::detect(text, column, fallback)?;
    let (mut values, mut first_gap) = (Column::new(layout.separator, layout.decimal_mark), None);
    layout::each_row(text, layout.separator, |line, row| {
        let cell = row.get(layout.column).map_or("", numbers::trimmed);
        if line < layout.first_line || row[0].starts_with('#') && numbers::parse(cell).is_none() {
            return Ok(true);
        }
        let is_total =
            |cell: &str| TOTALS.contains(&numbers::trimmed(cell).trim_end_matches(':').to_lowercase().as_str());
        let problem = if row.iter().skip(layout.width).any(|extra| !numbers::trimmed(extra).is_empty()) {
            format!(
                "this row has {} cells, but the table has {}; put quotes round a decimal comma",
                row.len(),
                layout.width
            )
        } else if cell.is_empty() {
            // A column may be shorter than its neighbours, but may not have holes.
            first_gap = first_gap.or(Some(line));
            return Ok(true);
        } else if let Some(gap) = first_gap {
            return Err((Some(gap), "a value is missing here; fill it in or delete the row".to_owned()));
        } else if row[0].starts_with(char::is_alphabetic) && is_total(&row[0]) {
            format!("this looks like a row of totals (`{}`), not of data; delete it", &row[0])
        } else {
            return values.push(cell, line, check).map(|()| true).map_err(|message| (Some(line), message));
        };
        Err((Some(line), problem))
    })?;
    values.finish()
}

impl<M: Model> Setup<M> {
    /// Has a stream give the values in a file, read as [`read_column`] does.
    pub fn input_file(self, stream: &str, path: impl AsRef<Path>, column: Option<&str>) -> Self {
        match read(path.as_ref(), column, Some(stream), &|_| Ok(())) {
            Ok(values) => self.input(stream, values),
            Err(error) => self.unless::<()>(Err(error.to_string())),
        }
    }

    /// Has a stream work its values out from the uniforms in a file.
    pub fn uniforms_file(self, stream: &str, path: impl AsRef<Path>, column: Option<&str>) -> Self {
        let is_uniform =
            |value| if (0.0..=1.0).contains(&value) { Ok(()) } else { Err("is not a uniform, from 0 to 1") };
        match read(path.as_ref(), column, Some(stream), &is_uniform) {
            Ok(values) => self.uniforms(stream, values),
            Err(error) => self.unless::<()>(Err(error.to_string())),
        }
    }
}
