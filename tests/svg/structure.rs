//! Size, viewports, `use`, layers, styles and text.

use nurbex::geometry::Vec3;
use nurbex::model::{Document, HorizontalAlign, Unit};

use crate::common::{assert_near, losses, options, placed_curves, read, try_read};
use crate::{curves_of, file, page, texts, warns};

const LINE: &str = r#"<line x2="96" stroke="black"/>"#;

#[test]
fn the_size_is_the_physical_width_over_that_of_the_view_box() {
    for (attributes, length) in [
        (r#"width="2in" height="1in" viewBox="0 0 192 96""#, 25.4),
        (r#"width="96cm" viewBox="0 0 96 10""#, 960.0),
        (r#"width="72pt" height="72pt" viewBox="0,0,96,96""#, 25.4),
        (r#"width="48,5 MM" height="48,5mm" viewBox="0 0 97,0 97,0""#, 48.0),
        (r#"width="200mm" height="10mm" viewBox="0 0 10 10""#, 96.0),
        (r#"width="20mm" height="10mm" viewBox="0 0 10 10" preserveAspectRatio="none""#, 192.0),
        (r#"width="210mm" height="297mm""#, 25.4),
        (r#"width="100%" height="100%" viewBox="0 0 5 5""#, 25.4),
    ] {
        let (document, report) = read(file(attributes, LINE));
        assert_near(document.bounds().size(), Vec3::X * length, 1e-12);
        assert_eq!(warns(&report, "gives no size"), attributes.contains('%'));
    }
}

#[test]
fn pixels_follow_the_dpi_and_old_producers_get_a_warning() {
    let old = file(r#"width="96" height="96" inkscape:version="0.48.4""#, LINE);
    assert_eq!(read(&old).1.notes[0].flag, Some("--dpi 90"));
    let illustrator = format!("<!-- Generator: Adobe Illustrator 16.0, SVG Export -->{old}");
    assert_eq!(read(illustrator).1.notes[0].flag, Some("--dpi 72"));
    let (document, report) = try_read(&old, &options(|o| o.dpi = Some(48.0))).unwrap();
    assert_near(placed_curves(&document)[0].end(), [50.8, 50.8, 0.0], 1e-13);
    assert_eq!(report.notes, []);
    let (document, _) = try_read(&old, &options(|o| o.assume_unit = Some(Unit::INCH))).unwrap();
    assert_eq!((document.unit, document.bounds().size().x), (Unit::INCH, 96.0));
}

#[test]
fn a_nested_viewport_aligns_its_view_box_and_is_the_base_of_percentages() {
    let end = |aspect: &str| {
        let inner = format!(
            r#"<svg overflow="visible" x="5" width="40" height="20" viewBox="1 0 10 10" preserveAspectRatio="{aspect}"><line x2="50%" y2="1"/></svg>"#
        );
        curves_of(&inner)[0].end()
    };
    assert_eq!(end("xMaxYMin"), Vec3::new(33.0, -2.0, 0.0));
    assert_eq!(end("xMinYMid slice"), Vec3::new(21.0, 6.0, 0.0));
}

#[test]
fn use_places_one_definition_and_sizes_a_symbol() {
    let (document, _) = read(page(
        r##"<use href="#s" x="1" width="20" height="20" transform="rotate(90)"/><use xlink:href="#s" width="20" height="20"/>
            <symbol id="s" viewBox="0 0 10 10"><line x2="3" y2="1"/></symbol><defs><circle r="1"/></defs>"##,
    ));
    let ends: Vec<Vec3> = placed_curves(&document).iter().map(|curve| curve.end()).collect();
    assert_eq!(
        (document.definitions.len(), ends),
        (1, vec![Vec3::new(-2.0, -7.0, 0.0), Vec3::new(6.0, -2.0, 0.0)])
    );
}

/// The layer, colour and hidden state of everything placed.
fn styles(document: &Document) -> Vec<(&str, Option<[u8; 3]>, bool)> {
    let mut styles = Vec::new();
    document.visit_placed(&mut |_, _, style| {
        styles.push((
            document.layer(style.layer).name.as_str(),
            document.rgb(style),
            document.is_hidden(style),
        ));
    });
    styles
}

#[test]
fn colours_cascade() {
    let (document, _) = read(page(
        r##"<style>/* x */ circle { fill: none; stroke: #010101 } .a, #z { stroke: #020202 } circle.b { stroke: #030303 } .c { stroke: #040404 !important }</style>
            <circle r="1" stroke="red"/><circle r="1" class="x a"/><circle r="1" class="b a"/>
            <circle r="1" class="c" style="stroke:red"/><circle r="1" id="z" style="stroke: rgb(5,5,5)"/>
            <g color="#060606" stroke="currentColor"><line x2="1"/></g><line x2="1" fill="#070707"/>
            <use href="#l" stroke="#080808"/><use href="#l" stroke="#090909"/><defs><line id="l" x2="1"/></defs>"##,
    ));
    let colors: Vec<_> = styles(&document).into_iter().map(|style| style.1).collect();
    assert_eq!(colors, (1..=9).map(|grey| Some([grey; 3])).collect::<Vec<_>>());
}

#[test]
fn layers_and_hidden_state_are_kept() {
    let (document, _) = read(page(&format!(
        r#"<g inkscape:groupmode="layer" inkscape:label="A &amp; B" stroke="red"><line x2="1"/><line x2="1" display="none"/></g>
           <g inkscape:groupmode="layer" id="off" style="display:none"><g inkscape:groupmode="layer" id="sub">{LINE}</g></g>
           <g visibility="hidden">{LINE}<g visibility="visible">{LINE}</g></g><line x2="1"/>"#
    )));
    let red = Some([255, 0, 0]);
    let expected = [
        ("A & B", red, false),
        ("A & B", red, true),
        ("sub", None, true),
        ("0", None, true),
        ("0", None, false),
        ("0", None, true),
    ];
    assert_eq!(styles(&document), expected);
}

#[test]
fn text_keeps_its_lines_size_and_anchor() {
    let (document, _) = read(page(
        r#"<text x="5" y="6" font-size="10" text-anchor="end"> a &lt;
           <tspan>b</tspan><tspan x="5" dy="1.2em">c</tspan><tspan x="50" y="6">d</tspan></text>"#,
    ));
    let [first, second] = texts(&document)[..] else { panic!() };
    assert_eq!((first.content.as_str(), second.content.as_str()), ("a < b\nc", "d"));
    assert_eq!(
        (first.position, first.horizontal),
        (Vec3::new(5.0, -6.0, 0.0), HorizontalAlign::Right)
    );
    assert_near(first.up, Vec3::Y * 7.2, 1e-14);
}

#[test]
fn the_frame_of_flowed_text_is_not_geometry() {
    let (document, _) = read(page(
        r#"<flowRoot><flowRegion><rect width="9" height="9"/></flowRegion><flowPara>a</flowPara></flowRoot>"#,
    ));
    assert_eq!((document.items.len(), texts(&document)[0].content.as_str()), (1, "a"));
}

#[test]
fn what_is_not_applied_is_a_loss() {
    for content in [
        "<mask id='m'/><g mask='url(#m)'/>",
        "<filter id='f'><feOffset dx='1'/></filter><g filter='url(#f)'/>",
        "<g style='filter: drop-shadow(1px 1px)'/>",
        "<g style='mix-blend-mode: multiply'/>",
        "<star r='1'/>",
        "<foreignObject/>",
        "<line x2='1'><animate attributeName='x2' to='9'/></line>",
        "<script/>",
        "<text><textPath href='#p'>a</textPath></text>",
        "<text rotate='9'>a</text>",
        "<g writing-mode='tb'><text>a</text></g>",
        "<svg style='width: 5px'/>",
    ] {
        assert_eq!(losses(&read(page(content)).1).len(), 1, "{content}");
    }
}

#[test]
fn what_changes_no_shape_is_a_warning_or_silent() {
    for (content, words) in [
        ("<filter id='f'><feGaussianBlur/></filter><g filter='url(#f)'/>", "blur"),
        ("<g power='9'/><g style='speed: 3'/>", "ignored: power, speed"),
        ("<text letter-spacing='2'>a</text><text letter-spacing='3'>b</text>", "letter-spacing"),
    ] {
        let report = read(page(content)).1;
        assert!(warns(&report, words) && report.notes.len() == 1, "{content}");
    }
    let harmless = "<desc>a</desc><metadata><any/></metadata><sodipodi:namedview/><mask id='unused'/>\
        <g writing-mode='tb' data-a='1' inkscape:a='1' style='mask: none; cursor: help'/>\
        <text style='letter-spacing: 0px; writing-mode: lr-tb; -inkscape-font-specification: a'>a</text>";
    assert_eq!(curves_of(harmless), []);
}

#[test]
fn the_top_groups_of_illustrator_are_layers() {
    let groups = format!(
        r#"<g id="Cut_x2F_score_x5F_a_b_1_"><g id="inner">{LINE}</g></g><g id="XMLID_7_">{LINE}</g>
        <switch><g i:extraneous="self"><g id="_x31_st" display="none">{LINE}</g></g></switch>"#
    );
    let layers = |text: String| {
        let (document, _) = read(text);
        styles(&document).iter().map(|style| (style.0.to_owned(), style.2)).collect::<Vec<_>>()
    };
    let found = layers(format!("<!-- Generator: Adobe Illustrator 27.0 -->{}", page(&groups)));
    assert_eq!(found, [("Cut/score_a b".into(), false), ("0".into(), false), ("1st".into(), true)]);
    assert_eq!(layers(page(&groups))[0].0, "0");
    assert_eq!(layers(page(&format!("<g id='a' data-name='A 1'>{LINE}</g>")))[0].0, "A 1");
}

#[test]
fn text_keeps_its_typeface_and_leaves_out_hidden_words() {
    let (document, _) = read(page(
        r#"<text style="font: italic 700 10px/12px 'DejaVu Serif', serif">a<tspan display="none">b</tspan></text>
        <text font-family="sans-serif">c</text>"#,
    ));
    let [first, second] = texts(&document)[..] else { panic!() };
    let typeface = &document.font_of(first).unwrap().typeface;
    assert_eq!((&*typeface.family, typeface.bold, typeface.italic), ("DejaVu Serif", true, true));
    assert_near(first.up, Vec3::Y * 7.2, 1e-14);
    assert_eq!((&*first.content, second.font), ("a", None));
}

#[test]
fn prefixes_switches_and_other_vocabularies() {
    let content = r#"<s:line xmlns:s="http://www.w3.org/2000/svg" x2="1"/><other:line x2="9"/><line xmlns="urn:x" x2="9"/>
        <switch><foreignObject requiredExtensions="x"/><line x2="2"/><line x2="9"/></switch><svg:line x2="3"/>"#;
    assert_eq!(
        curves_of(content).iter().map(|curve| curve.end().x).collect::<Vec<_>>(),
        [1.0, 2.0, 3.0]
    );
}

#[test]
fn entities_and_declared_encodings_are_read() {
    let head = br#"<?xml version="1.0" encoding="windows-1251"?><!DOCTYPE svg [<!ENTITY r "4"><!ENTITY c '<circle r="&r;"/>'><!ENTITY n '""#;
    let (document, _) = read(
        [head, &b"\xff\"'>]>"[..], page(r#"&c;<line x2="&r;" inkscape:label="&n;"/>"#).as_bytes()]
            .concat(),
    );
    assert_eq!(
        (document.bounds().size().x, document.items[2].name.as_deref()),
        (8.0, Some("\"я\""))
    );
}

#[test]
fn a_switch_passes_over_what_draws_nothing() {
    assert_eq!(curves_of(&format!("<switch><style/><defs/>{LINE}</switch>")).len(), 1);
}

#[test]
fn spans_that_look_different_become_runs() {
    let (document, _) = read(page(
        r#"<text font-size="4">a <tspan font-size="8" fill="red" text-decoration="underline">b</tspan> c</text>"#,
    ));
    let runs = &texts(&document)[0].formatted().unwrap().paragraphs[0].runs;
    let looks = runs.iter().map(|run| (&*run.words, run.lettering.height, run.lettering.underline));
    assert_eq!(
        looks.collect::<Vec<_>>(),
        [("a ", 1.0, false), ("b", 2.0, true), (" c", 1.0, false)]
    );
    assert_eq!(runs[1].lettering.color.and_then(|color| color.rgb()), Some([255, 0, 0]));
}
