//! Line types, line weights, transparency and the states of layers.

use nurbex::DxfVersion;
use nurbex::geometry::{Line, Vec3};
use nurbex::model::{
    Dashing, Document, Glyph, LineCap, LineType, LineWeight, Pen, Transparency, Unit,
};

use crate::common::{document_of, read};
use crate::{MM, Written, drawing, file, version, warns};

const BEND: &str = "0 LTYPE 2 Bend 3 a~fold 73 2 40 8 49 5 74 0 49 -3 74 0";
const ROW: &str = "10 0 20 0 11 80 21 0";

/// The dashes, weight and transparency that each placed item shows.
fn looks(document: &Document) -> Vec<(Vec<f64>, LineWeight, f64)> {
    let strokes = document.placed().map(|placed| placed.stroke);
    strokes.map(|stroke| (stroke.dashes(), stroke.weight, stroke.transparency)).collect()
}

fn dashes(document: &Document) -> Vec<Vec<f64>> {
    looks(document).into_iter().map(|look| look.0).collect()
}

/// One line with a pen that `change` sets up.
fn line_with(change: impl FnOnce(&mut Pen, &mut Document)) -> Document {
    let mut document = document_of([Line::new(Vec3::ZERO, Vec3::X * 80.0)]);
    let mut pen = Pen::default();
    change(&mut pen, &mut document);
    document.items[0].style.pen = document.add_pen(pen);
    document
}

fn dashed(dashes: &[f64], offset: f64) -> Document {
    line_with(|pen, document| {
        let mut line_type = LineType::new("continuous", dashes.to_vec());
        line_type.offset = offset;
        pen.dashing = Dashing::Pattern(document.add_line_type(line_type));
    })
}

#[test]
fn a_pen_comes_from_the_entity_its_layer_or_its_insert() {
    let (document, report) = read(file(
        &format!("{MM} 9 $LTSCALE 40 0.5"),
        &format!("0 LAYER 2 FOLDS 6 BEND 370 50 1001 AcCmTransparency 1071 33554534 {BEND}"),
        &format!("0 BLOCK 2 B 0 LINE 6 ByBlock 370 -2 440 16777216 {ROW} 0 ENDBLK"),
        &format!(
            "0 LINE 6 bend 48 3 370 100 {ROW} 0 LINE 8 FOLDS 6 BYLAYER {ROW}
             0 INSERT 2 B 10 0 20 0 41 7 6 Bend 370 35 440 33554636
             0 LINE 8 FOLDS 6 Continuous 370 -3 440 33554687 {ROW}"
        ),
    ));
    let expected = [
        (vec![7.5, -4.5], LineWeight::Millimetres(1.0), 0.0),
        (vec![2.5, -1.5], LineWeight::Millimetres(0.5), 0.6),
        (vec![2.5, -1.5], LineWeight::Millimetres(0.35), 0.2),
        (vec![], LineWeight::Default, 0.0),
    ];
    assert_eq!((looks(&document), report.notes), (expected.to_vec(), vec![]));
    let written = Written::new(&document);
    assert_eq!(written.report.notes, []);
    assert_eq!(looks(&written.read_back()), expected);
    assert_eq!(written.drawing.header.line_type_scale, 0.5);
    let bend = written.drawing.line_types().find(|each| each.name == "Bend").unwrap();
    assert_eq!((&*bend.description, &*bend.dash_dot_space_lengths), ("a fold", &[5.0, -3.0][..]));
    assert_eq!(written.values("LINE", 370), ["-2", "100", "-3"]);
    assert_eq!(written.values("LAYER", 1071), ["33554534"]);
}

#[test]
fn pens_keep_their_entities_across_chunks() {
    let weight = |index: usize| [13, 50, 100][index / 4000];
    let rows: String = (0..12000).map(|i| format!("0 LINE 370 {} {ROW} ", weight(i))).collect();
    let (document, _) = read(drawing(&rows));
    for (index, look) in looks(&document).iter().enumerate() {
        assert_eq!(look.1, LineWeight::Millimetres(f64::from(weight(index)) / 100.0));
    }
}

#[test]
fn the_width_of_a_column_of_text_is_no_scale() {
    let text = "0 MTEXT 100 AcDbEntity 100 AcDbMText 10 0 20 0 40 2 1 words 48 60";
    assert_eq!(read(drawing(text)).0.pens, [Pen::default()]);
}

#[test]
fn a_line_type_that_is_missing_or_has_no_length_is_solid_and_said() {
    let tables = "0 LTYPE 2 NIL 49 0 49 0 0 LTYPE 2 BAD 49 x 0 LAYER 2 EMPTY 6 ALSO_GONE";
    let rows =
        ["NIL", "BAD", "GONE", "gone"].map(|name| format!("0 LINE 6 {name} {ROW} ")).concat();
    let (document, report) = read(file(MM, tables, "", &rows));
    assert_eq!(dashes(&document), vec![Vec::<f64>::new(); 4]);
    assert_eq!((report.notes.len(), report.losses().count()), (3, 0));
    assert!(warns(&report, "has no length") && warns(&report, "'GONE' is drawn solid"));
}

#[test]
fn r12_gets_a_line_type_for_each_scale_and_says_what_it_lacks() {
    let (document, _) = read(file(
        &format!("{MM} 9 $LTSCALE 40 2"),
        &format!("{BEND} 0 LAYER 2 FOLDS 6 BEND"),
        "",
        &format!(
            "0 LINE 6 BEND 370 50 {ROW} 0 LINE 6 BEND 48 3 {ROW} 0 LINE 8 FOLDS 48 3 440 33554534 {ROW}"
        ),
    ));
    let written = Written::with(&document, &version(DxfVersion::R12));
    assert_eq!(dashes(&written.read_back()), [[10.0, -6.0], [30.0, -18.0], [30.0, -18.0]]);
    assert_eq!(written.values("LTYPE", 2), ["CONTINUOUS", "Bend", "Bend_2"]);
    assert!([48, 370, 440].iter().all(|&code| written.values("LINE", code).is_empty()));
    assert!(warns(&written.report, "no line weights") && warns(&written.report, "no transparency"));
}

#[test]
fn an_offset_turns_the_period() {
    for (offset, expected) in
        [(2.0, &[3.0, -3.0, 2.0][..]), (-6.0, &[3.0, -3.0, 2.0]), (16.0, &[5.0, -3.0])]
    {
        let written = Written::new(&dashed(&[5.0, -3.0], offset));
        assert_eq!(
            (written.numbers("LTYPE", 49), &written.report.notes),
            (expected.to_vec(), &vec![])
        );
        assert_eq!(written.values("LINE", 6), ["continuous_2"]);
    }
    let in_a_gap = Written::new(&dashed(&[5.0, -3.0], 6.0));
    assert_eq!(in_a_gap.numbers("LTYPE", 49), [5.0, -3.0]);
    assert!(warns(&in_a_gap.report, "some dashes moved"));
}

#[test]
fn a_line_type_has_at_most_twelve_lengths() {
    let repeated = Written::new(&dashed(&[2.0, -1.0].repeat(8), 0.0));
    assert_eq!((repeated.numbers("LTYPE", 49), repeated.report.notes), (vec![2.0, -1.0], vec![]));
    let rising: Vec<f64> = (1..=8).flat_map(|length| [f64::from(length), -1.0]).collect();
    let cut = Written::new(&dashed(&rising, 0.0));
    assert_eq!(cut.numbers("LTYPE", 49), rising[..12]);
    assert!(warns(&cut.report, "at most 12"));
}

#[test]
fn text_and_shapes_stay_in_their_line_type() {
    let tables = "0 LTYPE 2 GAS 49 5 74 0 49 -2 74 2 75 0 340 A 46 0.5 50 0 44 -1 45 -0.5 9 GAS
                  49 -2 74 5 75 132 340 B 46 2 50 90 44 0 45 0
                  0 STYLE 5 A 2 PIPES 40 3 3 simplex.shx 0 STYLE 5 B 2 _ 70 1 3 ltypeshp.shx";
    let (document, _) = read(file(MM, tables, "", &format!("0 LINE 6 GAS {ROW}")));
    let [text, shape] = &document.line_types[0].symbols[..] else { panic!() };
    assert_eq!(
        (&text.glyph, &*text.font, text.size),
        (&Glyph::Text("GAS".into()), "simplex.shx", 1.5)
    );
    assert_eq!((&shape.glyph, shape.after, shape.is_angle_fixed), (&Glyph::Shape(132), 2, true));
    assert_eq!(Written::new(&document).read_back().line_types, document.line_types);
    assert!(warns(
        &Written::with(&document, &version(DxfVersion::R12)).report,
        "no text or shapes"
    ));
}

#[test]
fn a_width_becomes_the_nearest_line_weight() {
    let of = |weight| Written::new(&line_with(|pen, _| pen.weight = weight));
    for (width, code, is_said) in [(0.35, "35", false), (0.62, "60", true), (9.0, "211", true)] {
        let written = of(LineWeight::Millimetres(width));
        assert_eq!(written.values("LINE", 370), [code]);
        assert_eq!(warns(&written.report, "the nearest"), is_said);
        assert!(written.drawing.header.display_linewieght_in_model_and_layout_tab);
    }
    assert_eq!(of(LineWeight::Unpainted).values("LINE", 370), ["0"]);
}

#[test]
fn square_ends_are_said_only_where_they_show() {
    for (width, count) in [(0.25, 0), (2.0, 1)] {
        let document = line_with(|pen, _| {
            pen.weight = LineWeight::Millimetres(width);
            pen.cap = LineCap::Square;
        });
        assert_eq!(Written::new(&document).report.notes.len(), count);
    }
}

#[test]
fn transparency_needs_r2004() {
    let document = line_with(|pen, _| pen.transparency = Transparency::Share(0.6));
    assert_eq!(
        Written::with(&document, &version(DxfVersion::R2004)).values("LINE", 440),
        ["33554534"]
    );
    let old = Written::with(&document, &version(DxfVersion::R2000));
    assert!(old.values("LINE", 440).is_empty() && warns(&old.report, "no transparency"));
}

#[test]
fn dashes_keep_their_size_in_a_unit_that_dxf_lacks() {
    let mut document = dashed(&[5.0, -3.0], 0.0);
    document.unit = Unit::from_millimetres(4.0).unwrap();
    assert_eq!(dashes(&Written::new(&document).read_back()), [[20.0, -12.0]]);
}

#[test]
fn layers_and_the_drawing_keep_their_settings() {
    let layers = "0 LAYER 2 OFF 62 -1 0 LAYER 2 FROZEN 70 1 62 2 0 LAYER 2 LOCKED 70 4 62 3 290 0";
    let header = format!("{MM} 9 $PDMODE 70 34 9 $PDSIZE 40 2.5");
    let entities = "0 LWPOLYLINE 370 50 70 128 10 0 20 0 10 5 20 0 10 5 20 5";
    let written = Written::new(&read(file(&header, layers, "", entities)).0);
    assert_eq!(written.values("LAYER", 70), ["0", "0", "1", "4"]);
    assert_eq!(written.values("LAYER", 62), ["7", "-1", "2", "3"]);
    assert_eq!(written.values("LAYER", 290), ["0"]);
    assert_eq!(written.values("LWPOLYLINE", 70), ["128"]);
    let header = &written.drawing.header;
    assert_eq!((header.point_display_mode, header.point_display_size), (34, 2.5));
    assert!(!header.display_linewieght_in_model_and_layout_tab);
}
