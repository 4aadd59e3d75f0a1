//! Files that are cut off, hold nonsense or multiply.

use nurbex::model::Place;
use nurbex::{ErrorKind, Options};

use crate::common::{options, placed_curves, read, sample, try_read};
use crate::page;

#[test]
fn a_cut_anywhere_fails_and_salvage_keeps_whole_elements() {
    let text = std::fs::read_to_string(sample("logo.svg")).unwrap();
    let whole = read(&text).0;
    for length in text.find("<title>").unwrap()..text.trim_end().len() {
        let error = try_read(&text[..length], &Options::default()).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Truncated && !error.place().is_nowhere(),
            "{length}: {error}"
        );
        let (part, report) = try_read(&text[..length], &options(|o| o.salvage = true)).unwrap();
        assert!(whole.items.starts_with(&part.items) && report.losses().count() == 1, "{length}");
    }
}

#[test]
fn broken_markup_has_a_position() {
    for content in ["\n<g></a>", "\n<line x2=1/>", "\n<line x2=\"1/>"] {
        let error = try_read(page(content), &Options::default()).unwrap_err();
        assert_eq!(
            (error.kind(), error.place()),
            (
                ErrorKind::Malformed,
                Place::LineColumn(2, if content.contains("<g>") { 4 } else { 1 })
            )
        );
    }
}

#[test]
fn one_bad_element_is_reported_and_the_rest_converts() {
    for (element, reason) in [
        (r#"<circle r="x"/>"#, "cannot be read"),
        (r#"<circle r="-1"/>"#, "negative"),
        (r#"<circle r="1" transform="spin(3)"/>"#, "cannot be read"),
        (r#"<circle r="1" transform="scale(0)"/>"#, "flattens"),
        (r#"<line x2="1e300" transform="scale(1e100)"/>"#, "not finite"),
        (r#"<path d="M0 0L"/>"#, "has an error"),
        (r#"<polygon points="1"/>"#, "has an error"),
        (r##"<g id="a"><use href="#a"/></g>"##, "uses itself"),
        (r##"<use href="#gone"/>"##, "no element"),
        (r#"<use href="other.svg#a"/>"#, "never fetched"),
        (r#"<image href="a.png"/>"#, "picture"),
    ] {
        let (document, report) = read(page(&format!(r#"{element}<circle r="1"/>"#)));
        let losses: Vec<_> = report.losses().collect();
        assert!(
            placed_curves(&document).len() == 1
                && losses.len() == 1
                && losses[0].reason.contains(reason),
            "{losses:?}"
        );
    }
}

#[test]
fn an_external_entity_is_not_fetched() {
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("other.xml");
    std::fs::write(&other, r#"<circle r="1"/>"#).unwrap();
    let (document, report) = read(format!(
        r#"<!DOCTYPE svg [<!ENTITY e SYSTEM "{}">]>{}"#,
        other.display(),
        page("&e;")
    ));
    assert!(
        document.items.is_empty()
            && report.losses().any(|note| note.reason.contains("never fetched"))
    );
}

#[test]
fn whatever_multiplies_or_nests_too_deeply_is_refused() {
    let entities: String = (1..30)
        .map(|i| format!(r#"<!ENTITY e{i} "{}">"#, format!("&e{};", i - 1).repeat(10)))
        .collect();
    let uses = |transform: &dyn Fn(usize) -> String| {
        let group = |i: usize| {
            let copies: String = (0..10)
                .map(|k| format!(r##"<use href="#g{}" {}/>"##, i - 1, transform(k)))
                .collect();
            format!(r#"<g id="g{i}">{copies}</g>"#)
        };
        page(&format!(
            r##"<defs><circle id="g0" r="1"/>{}</defs><use href="#g19"/>"##,
            (1..20).map(group).collect::<String>()
        ))
    };
    for text in [
        format!(r#"<!DOCTYPE svg [<!ENTITY e0 "">{entities}]>{}"#, page("&e29;")),
        uses(&|_| String::new()),
        uses(&|k| format!(r#"font-size="1.0{k}7em""#)),
        page(&"<g>".repeat(100_000)),
    ] {
        let error = try_read(text, &options(|o| o.limits.instances = 20_000)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    }
    let cycle = format!(r#"<!DOCTYPE svg [<!ENTITY a "&b;"><!ENTITY b "&a;">]>{}"#, page("&a;"));
    assert!(try_read(cycle, &Options::default()).unwrap_err().message().contains("holds itself"));
}

#[test]
fn a_tree_out_of_proportion_to_its_text_counts_as_input() {
    let low = options(|o| o.limits.input = 200_000);
    for content in [
        "<g/>".repeat(5000),
        format!("<g{}/>", " a=''".repeat(20_000)),
        format!("<desc>{}</desc>", "&a;".repeat(30_000)),
    ] {
        let error = try_read(page(&content), &low).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && !error.place().is_nowhere(), "{error}");
    }
    let ordinary = r#"<path fill="none" d="M10.25 20.5L30.75 40.125L50.5 20.25Z"/>"#.repeat(3000);
    assert_eq!(try_read(page(&ordinary), &low).unwrap().0.items.len(), 3000);
}
