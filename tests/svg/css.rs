//! Style sheets and the cascade.

use nurbex::ErrorKind;
use nurbex::geometry::Vec3;

use crate::common::{assert_near, losses, options, read, try_read};
use crate::{curves_of, file, page, warns};

/// Four lines, whose lengths number them.
const ROWS: &str = r#"<g class="outer" stroke="red"><line x2="1" class="a b" data-k="x y"/>
    <g><line x2="2" class="a" id="1:x"/></g></g><line x2="3" class="a" stroke="red"/><path d="M0 0H4" stroke="red"/>"#;

/// The rows that a sheet hides, and whether it was applied without a loss.
fn hidden_by(style: &str) -> (Vec<f64>, bool) {
    let (document, report) = read(page(&format!("{style}{ROWS}")));
    let hidden = document.items.iter().filter(|item| item.style.hidden);
    (hidden.map(|item| item.shape.curves()[0].end().x).collect(), losses(&report).is_empty())
}

#[test]
fn selectors_match_as_in_a_browser() {
    for (selector, rows) in [
        (".outer .a", &[1.0, 2.0][..]),
        (".outer > .a", &[1.0]),
        (".a.b, path", &[1.0, 4.0]),
        ("g + line", &[3.0]),
        (".outer ~ *", &[3.0, 4.0]),
        ("[data-k~=y]", &[1.0]),
        ("[x2='3'], [d^=M]", &[3.0, 4.0]),
        ("line:not(.b, [id])", &[3.0]),
        (r"#\31 \:x", &[2.0]),
        (":root > :nth-child(2n + 3)", &[3.0]),
        ("svg > :last-child", &[4.0]),
        (":is(g, a):has(> [id]) line", &[2.0]),
        (".a:hover, line::before", &[]),
        ("path:not(:hover)", &[4.0]),
    ] {
        let style = format!("<style><![CDATA[{selector} {{ display: none }}]]></style>");
        assert_eq!(hidden_by(&style), (rows.to_vec(), true), "{selector}");
    }
}

#[test]
fn strings_comments_and_escapes_do_not_mislead() {
    for sheet in [
        r#"path { font-family: "x}y;/*"; display: none }"#,
        "/* .a { display: none } */ path /**/ { /* } */ display /**/ : /**/ none }",
        r"path { d\69splay: n\6f ne }",
        "path { color: ; fill; display: none",
        "&lt;!-- path { DISPLAY: NONE ! important } --&gt; svg path { display: inline }",
        "@font-face { src: url(a;b}) } @keyframes k { to { display: none } } path { display: none }",
    ] {
        assert_eq!(hidden_by(&format!("<style>{sheet}</style>")), (vec![4.0], true), "{sheet}");
    }
}

#[test]
fn specificity_does_not_carry_over_from_classes_to_ids() {
    let style = format!(
        "<style>#\\31\\:x {{ display: none }} {} {{ display: inline }}</style>",
        ".a".repeat(20)
    );
    assert_eq!(hidden_by(&style), (vec![2.0], true));
}

#[test]
fn rules_for_a_screen_apply_and_those_for_print_do_not() {
    for (media, applies) in [
        ("screen", true),
        ("print", false),
        ("print, ALL", true),
        ("not print", true),
        ("only screen and (prefers-color-scheme: light)", true),
        ("(prefers-color-scheme: dark)", false),
        ("print and (min-width: 5px)", false),
    ] {
        let expected = (if applies { vec![4.0] } else { vec![] }, true);
        let rule = "path { display: none }";
        assert_eq!(hidden_by(&format!("<style>@media {media} {{ {rule} }}</style>")), expected);
        assert_eq!(hidden_by(&format!("<style media='{media}'>{rule}</style>")), expected);
    }
    assert_eq!(hidden_by("<style type='text/x'>path { display: none }</style>"), (vec![], true));
}

#[test]
fn rules_that_cannot_be_applied_are_a_loss() {
    for style in [
        "<style>@media (min-width: 5px) { path { display: none } }</style>",
        "<style>@supports (fill: red) { path { display: none } }</style>",
        "<style>@layer base { path { display: none } }</style>",
        "<style>svg { path { display: none } }</style>",
        "<style>svg { path:last-child { display: none } }</style>",
        "<style>path:lang(en) { display: none }</style>",
        "<style>@import 'a.css';</style>",
        "<?xml-stylesheet href='a.css'?>",
        "<link xmlns='http://www.w3.org/1999/xhtml' rel='stylesheet' href='a.css'/>",
        "<style>path { stroke-width: calc(1px + 1px) }</style>",
        "<style>path { animation: k 1s }</style>",
        &format!("<style>path {{ transform: {} }}</style>", "scale(1) ".repeat(200)),
    ] {
        assert_eq!(hidden_by(style), (vec![], false), "{style}");
    }
    for harmless in [
        "<style>@import url(a.css) print; path:lang(en) { cursor: help }</style>",
        "<?xml-stylesheet href='a.css' media='print'?>",
    ] {
        assert_eq!(hidden_by(harmless), (vec![], true), "{harmless}");
    }
}

#[test]
fn variables_keywords_and_bad_values_resolve_as_in_a_browser() {
    let (document, report) = read(page(
        r##"<style>:root { --one: #010101; --loop: var(--loop) } .c { stroke: red; stroke: nonsense }</style>
        <line x2="1" stroke="var(--one)"/>
        <g style="--v: 2"><line x2="1" style="stroke: rgb(var(--v), var(--v), var(--none, 2))"/></g>
        <g stroke="#030303"><line x2="1" stroke="red" style="stroke: inherit"/></g>
        <g stroke="#040404"><line x2="1" stroke="red" style="stroke: var(--loop)"/></g>
        <g stroke="currentColor" color="red"><line x2="1" color="#050505"/></g>
        <line x2="1" class="c"/><g stroke="red"><line x2="1" stroke="initial"/></g>"##,
    ));
    let colors: Vec<_> = document.items.iter().map(|item| document.rgb(item.style)).collect();
    assert_eq!(colors[..5], [1, 2, 3, 4, 5].map(|grey| Some([grey; 3])));
    assert_eq!(colors[5], Some([255, 0, 0]));
    assert!(document.items[6].style.hidden);
    assert!(warns(&report, "a value of stroke") && report.notes.len() == 1);
}

#[test]
fn geometry_in_css_overrides_attributes_with_every_digit() {
    let curves = curves_of(
        r#"<style>rect { width: 9.123456789012px; x: 1px }</style><rect width="1" height="1"/>
        <circle r="1" style="R: 5px"/><path d="M0 0H9" style='d: path("M0 0V7")'/>"#,
    );
    assert_eq!(curves[0].end().x, 10.123456789012);
    assert_eq!([curves[4].start().x, curves[5].end().y], [5.0, -7.0]);
    let (document, _) = read(file(r#"style="width: 20mm" viewBox="0 0 10 10""#, "<line x2='5'/>"));
    assert_eq!(document.bounds().size().x, 10.0);
}

#[test]
fn transforms_in_css_have_units_and_may_turn_about_their_own_box() {
    for (style, end) in [
        ("transform: translateX(10%) scaleX(2)", [18.0, 0.0]),
        ("transform: translate(0, 1in)", [4.0, -96.0]),
        ("transform: rotate(0.25turn)", [0.0, -4.0]),
        ("scale: 200%; rotate: 90deg; translate: 1px 2px", [1.0, -10.0]),
        (
            "transform: rotate(180deg); transform-box: fill-box; transform-origin: center",
            [2.0, 0.0],
        ),
        ("transform: scale(2); transform-box: fill-box", [6.0, 0.0]),
    ] {
        let curves = curves_of(&format!(r#"<g style="{style}"><line x1="2" x2="4"/></g>"#));
        assert_near(curves[0].end(), Vec3::new(end[0], end[1], 0.0), 1e-13);
    }
    for style in ["transform: rotateY(30deg)", "transform: rotate(30)"] {
        let report = read(page(&format!(r#"<line x2="1" style="{style}"/>"#))).1;
        assert!(losses(&report)[0].contains("cannot be read"), "{style}");
    }
}

#[test]
fn a_big_sheet_takes_work_in_proportion_and_an_explosive_one_is_refused() {
    let low = options(|o| o.limits.instances = 1000);
    let rules = (0..3000).map(|n| format!("#g{n} line {{ stroke: red }} line {{ fill: none }}"));
    let groups = (0..3000).map(|n| format!("<g id='g{n}'><line x2='1'/></g>"));
    let big = format!("<style>{}</style>{}", rules.collect::<String>(), groups.collect::<String>());
    let (document, _) = try_read(page(&big), &low).unwrap();
    assert!(document.items.iter().all(|item| document.rgb(item.style) == Some([255, 0, 0])));

    let doubling = (1..30).map(|n| format!("--v{n}: var(--v{0}) var(--v{0});", n - 1));
    let nested = (0..12).fold("a".to_owned(), |inner, _| format!(":is({inner}) *"));
    for content in [
        format!("<g style='--v0: a; {} fill: var(--v29)'/>", doubling.collect::<String>()),
        format!("<style>{nested} {{ fill: red }}</style>{}{}", "<g>".repeat(60), "</g>".repeat(60)),
    ] {
        assert_eq!(try_read(page(&content), &low).unwrap_err().kind(), ErrorKind::Limit);
    }
}
