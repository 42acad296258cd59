//! Numbers as spreadsheets write them, with either decimal mark and perhaps with thousands marked.

use super::Problem;

const MOST_VALUES: usize = 50_000_000;

pub fn trimmed(cell: &str) -> &str {
    let is_padding = |c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}';
    let cell = cell.trim_matches(is_padding);
    // Unusual padding before a quote keeps the CSV reader from seeing it as one.
    cell.strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .map_or(cell, |inside| inside.trim_matches(is_padding))
}

/// What a number's spelling says of the file's decimal mark.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Silent,
    Is(char),
    /// As in `1,234`. The value was read as if this were the decimal mark.
    Doubtful(char),
}

pub fn parse(cell: &str) -> Option<(f64, Mark)> {
    let simple = cell.parse::<f64>().ok().filter(|value| value.is_finite());
    if let Some(value) = simple {
        return Some((value, mark_of(cell, '.')));
    }
    let cell = cell.trim_start_matches('\'').replace('−', "-");
    let last = cell.chars().rfind(|c| ".,".contains(*c));
    let decimal = last.filter(|&mark| cell.matches(mark).count() == 1);
    let (whole, fraction) = decimal.and_then(|mark| cell.rsplit_once(mark)).unwrap_or((&cell, ""));
    let groups: Vec<&str> =
        whole.trim_start_matches(['-', '+']).split([',', '.', ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    let is_grouped = groups.len() > 1;
    if is_grouped && !((1..=3).contains(&groups[0].len()) && groups[1..].iter().all(|group| group.len() == 3)) {
        return None;
    }
    let sign = if whole.starts_with('-') { "-" } else { "" };
    let text = if decimal.is_some() {
        format!("{sign}{}.{fraction}", groups.concat())
    } else {
        format!("{sign}{}", groups.concat())
    };
    let value = text.parse::<f64>().ok().filter(|value| value.is_finite() && whole.matches(['-', '+']).count() <= 1)?;
    Some(match (decimal, last) {
        (Some(mark), _) if !is_grouped => (value, mark_of(&cell, mark)),
        (Some(mark), _) => (value, Mark::Is(mark)),
        (None, Some(grouping)) => (value, Mark::Is(if grouping == '.' { ',' } else { '.' })),
        (None, None) => (value, Mark::Silent),
    })
}

fn mark_of(cell: &str, mark: char) -> Mark {
    let Some((whole, fraction)) = cell.trim_start_matches(['-', '+']).split_once(mark) else { return Mark::Silent };
    let could_be_thousands = (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && fraction.len() == 3
        && fraction.bytes().all(|byte| byte.is_ascii_digit());
    if could_be_thousands { Mark::Doubtful(mark) } else { Mark::Is(mark) }
}

/// Collects values, and settles the doubtful ones by what the others show.
pub struct Column {
    values: Vec<f64>,
    doubtful: Vec<(u32, char)>,
    first_doubt: Option<(u64, String)>,
    /// Whether a point, and a comma, have been seen as the decimal mark.
    seen: [bool; 2],
    separator: u8,
    /// What the other columns show.
    elsewhere: Option<char>,
}

impl Column {
    pub fn new(separator: u8, elsewhere: Option<char>) -> Self {
        Self { values: Vec::new(), doubtful: Vec::new(), first_doubt: None, seen: [false; 2], separator, elsewhere }
    }

    pub fn push(
        &mut self,
        cell: &str,
        line: u64,
        check: &dyn Fn(f64) -> Result<(), &'static str>,
    ) -> Result<(), String> {
        let shown = || cell.chars().take(40).collect::<String>().replace(char::is_control, " ");
        let (value, mark) = parse(cell).ok_or_else(|| format!("`{}` is not a number", shown()))?;
        check(value).map_err(|cause| format!("`{}` {cause}", shown()))?;
        match mark {
            Mark::Silent => {}
            Mark::Is(mark) => self.seen[usize::from(mark == ',')] = true,
            Mark::Doubtful(mark) => {
                self.doubtful.push((self.values.len() as u32, mark));
                self.first_doubt.get_or_insert_with(|| (line, shown()));
            }
        }
        self.values.push(value);
        if self.values.len() > MOST_VALUES {
            Err(format!("there are more than the limit of {MOST_VALUES} values"))
        } else {
            Ok(())
        }
    }

    pub fn finish(mut self) -> Result<Vec<f64>, Problem> {
        let Some((line, cell)) = self.first_doubt else {
            return if self.values.is_empty() {
                Err((None, "there are no numbers in it".to_owned()))
            } else {
                Ok(self.values)
            };
        };
        let all_are = |mark: char| self.doubtful.iter().all(|doubt| doubt.1 == mark);
        let decimal = match self.seen {
            [true, false] => Some('.'),
            [false, true] => Some(','),
            [true, true] => None,
            // Semicolons go with decimal commas, and all else with points.
            [false, false] => {
                self.elsewhere.or(Some(if self.separator == b';' { ',' } else { '.' }).filter(|&usual| all_are(usual)))
            }
        };
        let advice =
            "write one value of the column with more or fewer than three decimals, or none with a thousands mark";
        let decimal = decimal.ok_or_else(|| {
            (Some(line), format!("`{cell}` is ambiguous: its mark could be for decimals or for thousands; {advice}"))
        })?;
        for &(index, _) in self.doubtful.iter().filter(|doubt| doubt.1 != decimal) {
            self.values[index as usize] = (self.values[index as usize] * 1000.0).round();
        }
        Ok(self.values)
    }
}
