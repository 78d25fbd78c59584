//! The header that is committed is the one that the source gives.

fn generated() -> String {
    include_str!(concat!(env!("OUT_DIR"), "/auricle.h")).replace('\r', "")
}

#[test]
fn the_header_is_not_stale() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/include/auricle.h");
    let (old, new) = (
        std::fs::read_to_string(path).unwrap_or_default(),
        generated(),
    );
    let is_fresh = old.replace('\r', "") == new;
    if !is_fresh && std::env::var_os("AURICLE_WRITE_HEADER").is_some() {
        std::fs::write(path, new).unwrap();
    }
    assert!(
        is_fresh,
        "{path} was stale; this test rewrites it if AURICLE_WRITE_HEADER is set"
    );
}

#[test]
fn every_function_says_which_threads_may_call_it() {
    let header = generated();
    let mut functions = 0;
    for paragraph in header.split_once("extern \"C\" {").unwrap().1.split("\n\n") {
        if paragraph.ends_with(");") {
            let marks = ["* [any] ", "* [game] ", "* [audio] "];
            assert!(
                marks.iter().any(|mark| paragraph.contains(mark)),
                "{paragraph}"
            );
            functions += 1;
        }
    }
    assert!(functions > 60, "{functions}");
}

#[test]
fn every_macro_and_type_has_the_prefix() {
    for line in generated().lines() {
        let is_name = line.starts_with("#define") || line.starts_with("typedef");
        assert!(
            !is_name || line.to_lowercase().contains(" auricle_"),
            "{line}"
        );
    }
}
