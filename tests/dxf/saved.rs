//! Files as people save them, and code pages.

use nurbex::model::{Document, Place};

use crate::common::{options, read, sample, try_read};
use crate::{drawing, file, losses, texts, warns};

fn without_places(mut document: Document) -> Document {
    document.item_lists_mut().flatten().for_each(|item| item.place = Place::Nowhere);
    document
}

#[test]
fn every_way_of_saving_reads_like_the_clean_file() {
    let clean = std::fs::read_to_string(sample("bracket.dxf")).unwrap();
    let expected = without_places(read(&clean).0);
    let lower = ["SECTION", "ENTITIES", "BLOCK", "LINE", "ARC", "$INSUNITS", "ENDSEC", "EOF"];
    let variants = [
        clean.replace('\n', "\r"),
        clean.replace('\n', "\r\n") + "\x1a",
        clean.replace('\n', "\r\r\n"),
        clean.replace('\n', "  \t\n"),
        clean.replace('\n', "\n\n"),
        clean.replace("\n  0\n", "\n\n  0\n"),
        clean.replace("\n 71\n", "\n 71\n\n"),
        clean.replace('.', ","),
        clean.lines().map(str::trim).collect::<Vec<_>>().join("\n"),
        clean.replace("  0\nEOF\n", ""),
        clean.replace("  0\nENDSEC\n  0\nEOF", "  0\nEOF"),
        clean.replace("\n 20\n", "\n999\na comment\n 20\n"),
        lower.iter().fold(clean.clone(), |text, word| {
            text.replace(&format!("{word}\n"), &format!("{word}\n").to_lowercase())
        }),
    ];
    for (index, variant) in variants.iter().enumerate() {
        let (document, report) = read(variant);
        assert_eq!(
            (without_places(document), report.notes),
            (expected.clone(), vec![]),
            "variant {index}"
        );
    }
}

#[test]
fn an_empty_value_is_no_stray_line() {
    let text = drawing("0 TEXT 7 _ 72 0 10 1 20 2 40 3 6 _ 1 7");
    for text in [text.replace('\n', "\n\n"), text] {
        let (document, _) = read(text);
        assert_eq!(
            (texts(&document)[0].content.as_str(), texts(&document)[0].position.y),
            ("7", 2.0)
        );
    }
}

fn with_layer(header: &str, name: &[u8]) -> Vec<u8> {
    let text = file(header, "", "", "0 POINT 8 @ 10 0 20 0");
    let (before, after) = text.split_once('@').unwrap();
    [before.as_bytes(), name, after.as_bytes()].concat()
}

#[test]
fn names_are_in_the_code_page_or_escaped() {
    for (page, bytes, name) in [
        ("ANSI_1251", &b"\xd1\xeb\xee\xe9"[..], "Слой"),
        ("ansi_932", b"\x95\x5c", "表"),
        ("ANSI_936", b"\xcd\xbc", "图"),
        ("DOS850", b"\x81", "ü"),
        ("ANSI_1252", "Größe".as_bytes(), "Größe"),
        ("ANSI_1252", br"\U+0416\M+1955C\U+D83D\U+DE00\U+12", "Ж表😀\\U+12"),
    ] {
        let (document, _) = read(with_layer(&format!("9 $DWGCODEPAGE 3 {page}"), bytes));
        assert_eq!(document.layers[1].name, name);
    }
}

#[test]
fn the_user_may_name_the_code_page() {
    assert!(warns(&read(with_layer("", b"\xff")).1, "Windows-1252"));
    let cyrillic = options(|o| o.encoding = Some("windows-1251".into()));
    let (document, _) =
        try_read(with_layer("9 $DWGCODEPAGE 3 ANSI_1252", b"\xff"), &cyrillic).unwrap();
    assert_eq!(document.layers[1].name, "я");
}

#[test]
fn a_file_of_many_chunks_keeps_its_order_and_its_line_numbers() {
    const GROUPS: usize = 5000;
    let group = |i: usize| {
        format!(
            "0 POLYLINE 8 L{} 0 VERTEX 10 {i} 20 0 0 VERTEX 10 0 20 1 0 SEQEND
             0 INSERT 2 B 10 {i} 20 0 0 ATTRIB 10 0 20 0 40 1 1 0 0 SEQEND ",
            i / 1000
        )
    };
    let entities = (0..GROUPS).map(group).collect::<String>() + "0 RAY";
    let text = file("", "", "0 BLOCK 2 B 0 POINT 10 0 20 0 0 ENDBLK", &entities);
    assert!(text.len() > 3 << 18);
    let (document, report) = read(&text);
    assert_eq!(document.items.len(), 3 * GROUPS);
    for (i, items) in document.items.chunks(3).enumerate() {
        assert_eq!(items[0].shape.curves()[0].start().x, i as f64);
        assert_eq!(document.layer(items[0].style.layer).name, format!("L{}", i / 1000));
        assert_eq!([items[1].shape.kind(), items[2].shape.kind()], ["instance", "text"]);
    }
    let line = text.lines().position(|line| line == "RAY").unwrap();
    assert!(losses(&report)[0].starts_with(&format!("RAY, line {line}:")));
    // The other reader takes an attribute for a part of its INSERT.
    assert_eq!(crate::Written::new(&document).entities().len(), 2 * GROUPS);
}
