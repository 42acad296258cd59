//! From a file's bytes to text with plain line ends.

use super::Problem;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::path::Path;

const MOST_BYTES: u64 = 1 << 30;

pub fn load(path: &Path) -> Result<String, Problem> {
    let failed = |error: std::io::Error| (None, format!("cannot read it: {error}"));
    let too_large = || (None, "it is larger than the limit of 1 GiB".to_owned());
    let file = std::fs::File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    if size > MOST_BYTES {
        return Err(too_large());
    }
    // A pipe or a device has no size, and may have no end.
    let mut bytes = Vec::with_capacity(size as usize);
    (&file).take(4096).read_to_end(&mut bytes).map_err(failed)?;
    let encoding = encoding_of(&bytes)?;
    file.take(MOST_BYTES).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(too_large());
    }
    let mut text = match encoding {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()),
    };
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(if text.contains(" \"") { without_padding_before_quotes(&text) } else { text })
}

/// The CSV reader takes a quote as one only at the very start of a cell.
fn without_padding_before_quotes(text: &str) -> String {
    let (mut kept, mut is_inside) = (String::with_capacity(text.len()), false);
    for character in text.chars() {
        if character == '"' && !is_inside {
            let before = kept.trim_end_matches(' ');
            let starts_cell = before.is_empty() || before.ends_with([',', ';', '\t', '|', '\n']);
            is_inside = starts_cell || kept.ends_with('"');
            kept.truncate(if starts_cell { before.len() } else { kept.len() });
        } else if character == '"' {
            is_inside = false;
        }
        kept.push(character);
    }
    kept
}

/// `None` for an encoding of one byte a digit, which the rest of the file decides.
fn encoding_of(start: &[u8]) -> Result<Option<&'static Encoding>, Problem> {
    let zeros = |offset: usize| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let is_workbook = start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0");
    match (Encoding::for_bom(start), zeros(0), zeros(1)) {
        _ if is_workbook => Err((None, "it is a workbook or an archive; save the sheet as CSV".to_owned())),
        (Some((encoding, _)), even, odd) if encoding == UTF_8 || even.min(odd) <= start.len() / 8 => Ok(Some(encoding)),
        (_, 0, 0) => Ok(None),
        (_, even, odd) if odd > 4 * even && odd > start.len() / 8 => Ok(Some(UTF_16LE)),
        (_, even, odd) if even > 4 * odd && even > start.len() / 8 => Ok(Some(UTF_16BE)),
        _ => Err((None, "it is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV".to_owned())),
    }
}
