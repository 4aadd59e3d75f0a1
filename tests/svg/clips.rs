//! Clip paths and viewports.

use nurbex::model::{Document, Shape};
use nurbex::{ErrorKind, Options};

use crate::common::{losses, options, placed_curves, read, try_read};
use crate::{file, page, warns};

const ROW: &str = r#"<path d="M0 5H100" stroke="red" id="row"/>"#;

/// From where to where each curve runs along X, to nine decimals.
fn spans(document: &Document) -> Vec<[f64; 2]> {
    let round = |x: f64| (x * 1e9).round() / 1e9;
    placed_curves(document)
        .iter()
        .map(|curve| [curve.start().x, curve.end().x].map(round))
        .collect()
}

#[track_caller]
fn spans_of(content: &str) -> Vec<[f64; 2]> {
    let (document, report) = read(page(content));
    assert_eq!(losses(&report), [""; 0]);
    spans(&document)
}

fn band(from: f64, to: f64, attributes: &str) -> String {
    format!(r#"<rect x="{from}" width="{}" height="10" {attributes}/>"#, to - from)
}

#[test]
fn a_clip_path_is_the_union_of_its_children() {
    let rings = r#"d="M10 0h30v10h-30z M20 2h10v6h-10z""#;
    let other = format!(
        r#"<clipPath id="o">{}</clipPath><defs>{}</defs>"#,
        band(15.0, 50.0, ""),
        band(1.0, 2.0, "id='b'")
    );
    for (attributes, children, expected) in [
        (
            "",
            band(10.0, 30.0, "") + &band(20.0, 40.0, "") + &band(60.0, 70.0, ""),
            &[[10.0, 40.0], [60.0, 70.0]][..],
        ),
        ("", format!("<path {rings}/>"), &[[10.0, 40.0]]),
        ("clip-rule='evenodd'", format!("<path {rings}/>"), &[[10.0, 20.0], [30.0, 40.0]]),
        ("transform='translate(5)'", band(1.0, 2.0, "transform='scale(2)'"), &[[7.0, 9.0]]),
        ("", "<use href='#b' x='3'/><g><circle r='99'/></g>".into(), &[[4.0, 5.0]]),
        ("clip-path='url(#o)'", band(10.0, 20.0, ""), &[[15.0, 20.0]]),
        (
            "",
            band(10.0, 20.0, "clip-path='url(#o)'") + &band(1.0, 2.0, ""),
            &[[1.0, 2.0], [15.0, 20.0]],
        ),
        ("", "<circle cx='50' cy='2' r='5' fill='none'/>".into(), &[[46.0, 54.0]]),
        ("", band(10.0, 20.0, "display='none'"), &[]),
    ] {
        let clip = format!(r#"{other}<clipPath id="c" {attributes}>{children}</clipPath>"#);
        assert_eq!(
            spans_of(&format!(r#"{clip}<g clip-path="url(#c)">{ROW}</g>"#)),
            expected,
            "{clip}"
        );
    }
}

#[test]
fn a_clip_path_is_in_the_user_space_or_the_box_of_what_it_clips() {
    let clips = format!(
        r#"<clipPath id="c">{}</clipPath><defs>{ROW}</defs>
        <clipPath id="box" clipPathUnits="objectBoundingBox"><rect x=".5" width=".25" height="1"/></clipPath>"#,
        band(10.0, 20.0, "")
    );
    for (content, expected) in [
        (r##"<use href="#row" x="3" clip-path="url(#c)"/>"##, [13.0, 23.0]),
        (
            r##"<g clip-path="url('#c')"><use href="#row" transform="scale(.5)" x="30" clip-path="url(#gone)"/></g>"##,
            [15.0, 20.0],
        ),
        (
            r##"<g clip-path="url(#box)" transform="scale(2)"><use href="#row" x="20"/><line x1="20" x2="21"/></g>"##,
            [140.0, 190.0],
        ),
    ] {
        assert_eq!(spans_of(&format!("{clips}{content}")), [expected], "{content}");
    }
}

#[test]
fn what_lies_wholly_inside_stays_as_it_is() {
    let content = r##"<path id="p" d="M1 1C2 9 3 0 4 4a2 1 30 0 1 2 2z" stroke="red"/><use href="#p" x="1"/>
        <rect width="10" height="10" fill="none" stroke="red"/>"##;
    let clip = band(0.0, 10.0, "");
    let with = |id| {
        page(&format!(
            r#"<clipPath id="c">{clip}</clipPath><g clip-path="url(#{id})">{content}</g>"#
        ))
    };
    assert_eq!(read(with("c")).0, read(with("x")).0);
}

#[test]
fn a_clipped_fill_gets_a_closed_outline_whether_or_not_fills_are_wanted() {
    let content = r##"<clipPath id="c"><circle r="5"/></clipPath><defs><rect id="r" x="-9" y="-9" width="18" height="18"/></defs>
        <use href="#r" clip-path="url(#c)"/>"##;
    for curves_only in [false, true] {
        let (document, _) =
            try_read(page(content), &options(|o| o.curves_only = curves_only)).unwrap();
        assert_eq!(document.items.len(), 2 - usize::from(curves_only));
        let Shape::Path(outline) = &document.items.last().unwrap().shape else { panic!() };
        assert!(outline.closed);
        assert!(
            outline.curves.iter().all(|arc| (arc.point_at_share(0.3).length() - 5.0).abs() < 1e-12)
        );
    }
}

#[test]
fn viewports_clip_unless_their_overflow_shows() {
    let view = r#"viewBox="0 0 10 10""#;
    let size = r#"x="10" width="20" height="20""#;
    for (overflow, end) in [("", 30.0), ("overflow='visible'", 210.0)] {
        assert_eq!(spans_of(&format!("<svg {size} {view} {overflow}>{ROW}</svg>")), [[10.0, end]]);
        let symbol =
            format!("<symbol id='s' {view} {overflow}>{ROW}</symbol><use href='#s' {size}/>");
        assert_eq!(spans_of(&symbol), [[10.0, end]]);
    }
}

#[test]
fn the_page_does_not_clip_but_says_so_once() {
    let size = r#"width="50mm" height="50mm" viewBox="0 0 50 50""#;
    let (document, report) = read(file(size, &ROW.repeat(2)));
    assert_eq!(spans(&document), [[0.0, 100.0]; 2]);
    assert!(warns(&report, "outside the page") && report.notes.len() == 1);
    assert_eq!(read(file(size, &band(0.0, 50.0, ""))).1.notes, []);
}

#[test]
fn text_across_a_clip_keeps_the_clip() {
    let (document, _) = read(page(&format!(
        r#"<clipPath id="c">{}</clipPath><g clip-path="url(#c)" font-size="3">
        <text x="11" y="5">in</text><text x="18" y="5">across</text><text x="50" y="5">out</text></g>"#,
        band(10.0, 20.0, "")
    )));
    let [inside, across] = &document.items[..] else { panic!() };
    assert_eq!(inside.shape.kind(), "text");
    assert!(matches!(across.shape, Shape::Instance(instance) if instance.clip.is_some()));
}

#[test]
fn a_clip_that_cannot_be_applied_is_a_loss() {
    for clip in [
        "<clipPath id='c'><text>a</text></clipPath>",
        "<clipPath id='c'><circle r='1' clip-path='url(#c)'/></clipPath>",
        "<clipPath id='c' clip-path='url(#d)'><circle r='999'/></clipPath><clipPath id='d' clip-path='url(#c)'><circle r='999'/></clipPath>",
        "<style>g { clip-path: circle(5px) }</style>",
        "<style>g { clip-path: url(a.svg#c) }</style>",
    ] {
        let (document, report) = read(page(&format!("{clip}<g clip-path='url(#c)'>{ROW}</g>")));
        assert_eq!((spans(&document), losses(&report).len()), (vec![[0.0, 100.0]], 1), "{clip}");
    }
}

#[test]
fn clips_that_multiply_are_refused() {
    let level = |n: usize| {
        let child = |k| {
            format!(
                "<circle r='9' transform='rotate({k}.{n}) translate(1)' clip-path='url(#c{})'/>",
                n - 1
            )
        };
        format!("<clipPath id='c{n}'>{}</clipPath>", (0..9).map(child).collect::<String>())
    };
    let content = format!("{}<g clip-path='url(#c20)'/>", (1..=20).map(level).collect::<String>());
    let low: Options = options(|o| o.limits.instances = 1000);
    assert_eq!(try_read(page(&content), &low).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_stroke_that_is_not_cut_as_a_browser_cuts_it_is_reported() {
    let notes = |path: &str| {
        let clip = format!("<clipPath id='c'>{}</clipPath>", band(10.0, 20.0, ""));
        read(page(&format!("{clip}<path stroke='red' clip-path='url(#c)' {path}/>"))).1
    };
    assert!(losses(&notes("d='M9.99 0V10'"))[0].contains("just outside"));
    assert_eq!(notes("d='M9 0V10M10 0V10M0 5H99'").notes, []);
    assert!(warns(&notes("d='M0 5H99' stroke-dasharray='3'"), "start anew"));
}
