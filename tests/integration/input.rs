//! Files as people save them.

use crate::support::*;
use des_runtime::input::{InputError, read_column};

fn read(bytes: impl AsRef<[u8]>, column: Option<&str>) -> Result<Vec<f64>, InputError> {
    let shell = Shell::new();
    shell.write("data.csv", bytes);
    read_column(shell.path("data.csv"), column)
}

#[test]
fn every_dialect_gives_the_clean_values() {
    let (named, clean) = (Some("gap"), "n,gap\n1,1.5\n2,4.25\n3,1200\n");
    let utf16 =
        |bom: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(format!("{bom}{clean}").encode_utf16().flat_map(bytes));
    let texts = [
        (clean, named),
        (clean, Some("2")),
        ("1.5\n4.25\n1200", None),
        ("\u{feff}Gap\r\n1.5\r\n\r\n4.25\r\n1.2e3\r\n", named),
        ("n\tGAP \r1\t1.5\r2\t4.25\r3\t1200\r", named),
        ("Arrivals, week 12;;\n;;\nCustomer;Gap ;Note\n1;1,5;\n2;\"4,25\";\"late;\nrain\"\n\n3; 1.200;\n;;\n", named),
        ("Week,12\nn,gap\n1,\"1,5\"\n2, \"4,25\"\n3,\"1 200\"\n4,\n", named),
        ("n,gap\n1,1.5\n2,4.25\n3,\"1,200\"\n", named),
        ("gap\n1,5\n4,25\n1200\n", None),
        ("1,5\n4,25\n1200\n", None),
        ("sep=|\nname|gap\nAnn|1.5\nBo|4.25\nCy|1200\n", None),
        ("1,1.5\n2,4.25\n3,1200\n", Some("2")),
        ("# measured on Monday\n1.5\n# after lunch\n4.25\n1200\n", None),
    ];
    for (text, column) in texts {
        assert_eq!(read(text, column), Ok(vec![1.5, 4.25, 1200.0]), "{text:?}");
    }
    for bytes in [utf16("\u{feff}", u16::to_le_bytes), utf16("\u{feff}", u16::to_be_bytes), utf16("", u16::to_le_bytes)]
    {
        assert_eq!(read(bytes, named), Ok(vec![1.5, 4.25, 1200.0]));
    }
    assert_eq!(read(b"n;Dur\xe9e\n1;1,5\n", Some("DURÉE")), Ok(vec![1.5]));
    assert_eq!(read("1.234\n2.345\n", None), Ok(vec![1.234, 2.345]));
}

#[test]
fn what_is_bad_or_ambiguous_names_its_line_and_cause() {
    let named = Some("gap");
    for (text, column, line, words) in [
        ("n,gap\n1,1.5\n\n\n3,2.5x\n", named, Some(5), "`2.5x` is not a number"),
        ("2.5x\n1.5\n", None, Some(1), "`2.5x` is not a number"),
        ("gap\nsoon\n1.5\n", named, Some(2), "`soon` is not a number"),
        ("gap\nNaN\n1\n", None, Some(2), "`NaN` is not a number"),
        ("n,gap\n1,1.5\n2,\n3,2\n", named, Some(3), "missing"),
        ("n,gap\n1,1,5\n2,3\n", named, Some(2), "has 3 cells"),
        ("n,gap\n1,2\nTotal,2\n", named, Some(3), "totals"),
        ("n,gap,note\n1,2,\"open\n2,3,\n", named, Some(2), "never closed"),
        ("1,5\n2,25\n", None, Some(1), "one number or two"),
        ("n,gap\n1,\"1,234\"\n", named, Some(2), "decimals or for thousands"),
        ("n,gap\n1,2\n", Some("gaps"), Some(1), "did you mean `gap`"),
        ("gap,Gap \n1,2\n", Some("GAP"), Some(1), "several columns are called"),
        ("n,gap\n1,2\n", None, None, "several columns hold numbers"),
        ("n,gap\n1,2\n", Some("3"), None, "no column 3"),
        ("gap\n", named, None, "no numbers"),
        ("", None, None, "no numbers"),
        ("PK\u{3}\u{4}...", None, None, "workbook"),
    ] {
        let error = read(text, column).expect_err(text);
        assert_eq!(error.line, line, "{error}");
        assert_says(error, &["data.csv", words]);
    }
}

#[test]
fn a_huge_or_missing_file_is_refused_unread() {
    let shell = Shell::new();
    std::fs::File::create(shell.path("huge.csv")).unwrap().set_len((1 << 30) + 1).unwrap();
    assert_says(read_column(shell.path("huge.csv"), None).unwrap_err(), &["limit of 1 GiB"]);
    assert_says(read_column(shell.path("none.csv"), None).unwrap_err(), &["none.csv", "cannot read"]);
}
