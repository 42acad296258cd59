//! Each mistake gets one error, in the modeller's words. `TRYBUILD=overwrite` renews the expected text.

#[test]
fn compile_errors() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

#[test]
fn no_message_shows_generated_names_or_private_paths() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ui");
    let expected = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "stderr"));
    for path in expected {
        let (text, source) =
            (std::fs::read_to_string(&path).unwrap(), std::fs::read_to_string(path.with_extension("rs")).unwrap());
        // rustc shows where a similarly named public type is defined, after `:::`.
        let is_private = |line: &str| ["__", "--> des-runtime"].iter().any(|word| line.contains(word));
        assert!(!text.lines().any(is_private), "{}", path.display());
        let mistakes = source
            .lines()
            .next()
            .and_then(|line| line.strip_prefix("// ")?.strip_suffix(" mistakes")?.parse().ok())
            .unwrap_or(1);
        assert_eq!(text.lines().filter(|line| line.starts_with("error")).count(), mistakes, "{}", path.display());
    }
}
