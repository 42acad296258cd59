//! Works out from a file's first rows how it is separated, where its data starts, and which column is meant.

use super::Problem;
use super::numbers::{Mark, parse, trimmed};
use crate::error::hint;
use csv::StringRecord;

const SAMPLE_ROWS: usize = 1000;
/// The separator of a file with one column: a character that text does not have.
const NONE: u8 = 0x1f;

pub struct Layout {
    pub separator: u8,
    pub column: usize,
    pub width: usize,
    pub first_line: u64,
    pub decimal_mark: Option<char>,
}

struct Row {
    line: u64,
    cells: Vec<String>,
}

impl Row {
    fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| looks_numeric(cell))
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// Also a number with a slip in it, which must be reported and not skipped as a heading.
fn looks_numeric(cell: &str) -> bool {
    let starts_as_one =
        cell.trim_start_matches(['-', '+', '.', ',', '−', '$', '€', '£']).starts_with(|c: char| c.is_ascii_digit());
    let is_stand_in = ["nan", "inf", "-inf", "na", "n/a", "#n/a", "#div/0!", "#value!", "null"]
        .contains(&cell.to_lowercase().as_str());
    starts_as_one && cell.chars().filter(|c| c.is_alphabetic()).count() < 4 || is_stand_in
}

/// Shows each row that is not blank, with its line, until `see` gives false.
pub fn each_row(
    text: &str,
    separator: u8,
    mut see: impl FnMut(u64, &StringRecord) -> Result<bool, Problem>,
) -> Result<(), Problem> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut row = StringRecord::new();
    while reader.read_record(&mut row).map_err(|error| (None, error.to_string()))? {
        // The reader's position is from before any empty lines.
        let (line, start) = row.position().map_or((0, 0), |position| (position.line(), position.byte() as usize));
        let line = line + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count() as u64;
        let is_last = reader.position().byte() as usize == text.len();
        if is_last
            && row.as_slice().contains('\n')
            && text.as_bytes()[start..].iter().filter(|&&byte| byte == b'"').count() % 2 == 1
        {
            return Err((Some(line), "a quote opens here and is never closed".to_owned()));
        }
        if row.iter().any(|cell| !trimmed(cell).is_empty()) && !see(line, &row)? {
            break;
        }
    }
    Ok(())
}

fn sample(text: &str, separator: u8) -> Vec<Row> {
    let mut rows = Vec::new();
    // Any error shows again, and is reported, when the values are read.
    _ = each_row(text, separator, |line, row| {
        rows.push(Row { line, cells: row.iter().map(|cell| trimmed(cell).to_owned()).collect() });
        Ok(rows.len() < SAMPLE_ROWS)
    });
    rows
}

/// The position of the first row of data. A title such as `Week,12` has a header of words after it.
fn data_start(rows: &[Row]) -> usize {
    let could_be_title = |row: &Row| !looks_numeric(&row.cells[0]) || row.filled() == 1;
    let above = rows.iter().take(20).take_while(|row| could_be_title(row));
    let header =
        above.enumerate().find(|(_, row)| row.filled() > 1 && !row.has_number()).map_or(0, |(position, _)| position);
    header + rows[header..].iter().take_while(|row| !row.has_number()).count()
}

fn separator(text: &str, column: Option<&str>) -> Result<u8, Problem> {
    if let Some(declared) = text.strip_prefix("sep=").and_then(|rest| rest.bytes().next()) {
        return Ok(declared);
    }
    let splits = |separator: &u8| {
        let rows = sample(text, *separator);
        let data = &rows[data_start(&rows)..];
        2 * data.iter().filter(|row| row.cells.len() > 1).count() > data.len()
    };
    if let Some(found) = [b'\t', b';', b'|'].into_iter().find(splits) {
        return Ok(found);
    }
    // `1,5` may be one number or two.
    let (whole, split) = (sample(text, NONE), sample(text, b','));
    let (start, split_start) = (data_start(&whole), data_start(&split));
    let (heading, data) = (split_start.checked_sub(1).map(|above| &split[above]), &split[split_start..]);
    let is_number = |row: &Row| parse(&row.cells[0]).is_some() && row.cells[0].matches(',').count() <= 1;
    let mostly_numbers = 10 * whole[start..].iter().filter(|row| is_number(row)).count() >= 7 * (whole.len() - start);
    let is_named = |row: &Row| column.is_some_and(|name| row.cells.iter().any(|cell| is_same(cell, name)));
    let all_split = data.iter().all(|row| row.cells.len() > 1);
    match heading {
        _ if !mostly_numbers => Ok(b','),
        Some(heading) if heading.cells.len() > 1 && (all_split || is_named(heading)) => Ok(b','),
        None if all_split && column.is_some() => Ok(b','),
        None if all_split && !data.is_empty() => {
            let advice = "add a heading line if the comma is a decimal mark, or pick a column with `FILE:1`";
            Err((
                Some(data[0].line),
                format!("`{}` is ambiguous: it could be one number or two; {advice}", whole[start].cells[0]),
            ))
        }
        _ => Ok(NONE),
    }
}

fn is_same(heading: &str, name: &str) -> bool {
    let words = |text: &str| {
        text.trim_start_matches('#')
            .to_lowercase()
            .split(|c: char| c.is_whitespace() || c == '_')
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    };
    words(heading) == words(name)
}

/// The row that has this heading, and where.
fn find_heading<'r>(rows: &'r [Row], name: &str) -> Result<Option<(&'r Row, usize)>, Problem> {
    let Some(row) = rows.iter().rev().find(|row| row.cells.iter().any(|cell| is_same(cell, name))) else {
        return Ok(None);
    };
    let matching =
        |is_match: &dyn Fn(&str) -> bool| Vec::from_iter((0..row.cells.len()).filter(|&k| is_match(&row.cells[k])));
    match (&matching(&|cell| is_same(cell, name))[..], &matching(&|cell| cell == name)[..]) {
        ([only], _) | (_, [only]) => Ok(Some((row, *only))),
        _ => Err((Some(row.line), format!("several columns are called `{name}`; give the position of one, from 1"))),
    }
}

impl Layout {
    pub fn detect(text: &str, column: Option<&str>, fallback: Option<&str>) -> Result<Self, Problem> {
        let separator = separator(text, column)?;
        let rows = sample(text, separator);
        let (above, data) = rows.split_at(data_start(&rows));
        let position = column.and_then(|column| column.trim().parse::<usize>().ok());
        // A header with a number among its names looks like the first row of data.
        let searched = &rows[..(above.len() + usize::from(position.is_none())).min(rows.len())];
        let named = column.map_or(Ok(None), |name| find_heading(searched, name))?;
        let header = named.map(|(row, _)| row).or(above.last());
        let data: Vec<&Row> = data.iter().filter(|row| header.is_none_or(|header| row.line > header.line)).collect();
        let Some(first) = data.first() else {
            each_row(text, separator, |_, _| Ok(true))?;
            return Err((None, "there are no numbers in it".to_owned()));
        };
        let width = header
            .map_or(0, |header| header.cells.len())
            .max(if header.is_some_and(|header| header.filled() > 1) { 0 } else { first.cells.len() });

        let has_numbers =
            |&k: &usize| data.iter().any(|row| row.cells.get(k).is_some_and(|cell| parse(cell).is_some()));
        let headings =
            || header.into_iter().flat_map(|header| &header.cells).map(String::as_str).filter(|cell| !cell.is_empty());
        let chosen = match (named, position, column, &Vec::from_iter((0..width).filter(has_numbers))[..]) {
            (Some((_, found)), ..) => found,
            (_, Some(position), ..) if (1..=width).contains(&position) => position - 1,
            (_, Some(position), ..) => {
                return Err((None, format!("there is no column {position}; they are numbered from 1 to {width}")));
            }
            (.., Some(name), _) if header.is_none() => {
                return Err((None, format!("there is no header, so no column `{name}`; give its position, from 1")));
            }
            (.., Some(name), _) => {
                return Err((
                    header.map(|row| row.line),
                    format!("there is no column `{name}`; {}", hint(name, headings())),
                ));
            }
            (.., []) => 0,
            (.., [only]) => *only,
            _ => match fallback.map_or(Ok(None), |name| find_heading(above, name))? {
                Some((_, found)) => found,
                None => {
                    return Err((
                        None,
                        format!(
                            "several columns hold numbers; pick one with `FILE:name` or `FILE:position`{}",
                            header.map_or(String::new(), |_| format!("; {}", hint("", headings())))
                        ),
                    ));
                }
            },
        };
        let marks = data
            .iter()
            .flat_map(|row| &row.cells)
            .filter_map(|cell| if let (_, Mark::Is(mark)) = parse(cell)? { Some(mark) } else { None });
        let decimal_mark = marks.clone().next().filter(|&first| marks.clone().all(|mark| mark == first));
        // The rows between a header and the first number are data too, if bad.
        let first_line = named.map_or(first.line, |(header, _)| header.line + 1);
        Ok(Self { separator, column: chosen, width, first_line, decimal_mark })
    }
}
