//! The styles, formatting and attributes of text.

use nurbex::model::{Color, Fit, Justification, StackKind, Unit};
use nurbex::{DxfVersion, Format, Options, Passes};

use crate::common::{options, passes, read};
use crate::{Groups, converted, drawing, texts, warns};

const SERIF: &str = "0 STYLE 5 A1 2 Serif 70 0 40 50.8 41 0.5 50 15 3 times.ttf 4 big.shx
                     1001 ACAD 1000 Times 1071 33554466 0 STYLE 2 Unused 70 0 3 txt";
const TAG: &str = "0 BLOCK 2 Tag 0 LINE 10 0 20 0 11 9 21 0
                   0 ATTDEF 10 0 20 0 40 1 1 default 3 Which? 2 PART 70 4 0 ENDBLK";
const TAGGED: &str = "0 INSERT 2 Tag 66 1 10 5 20 0 0 ATTRIB 10 5 20 0 40 1 1 A-113 2 PART 70 0
                      0 ATTRIB 10 5 20 2 40 1 1 _ 2 NOTE 70 1 0 SEQEND";

#[track_caller]
fn rewritten(tables: &str, blocks: &str, entities: &str, passes: &Passes) -> String {
    let (file, report) =
        converted([tables, blocks, entities, ""], Format::Dxf, &Options::default(), passes);
    assert_eq!(report.notes, []);
    file
}

fn content_of(codes: &str) -> String {
    texts(&read(drawing(&format!("0 MTEXT 10 0 20 0 40 2 1 {codes}"))).0)[0].content.clone()
}

#[test]
fn a_stack_stays_apart_from_the_numbers_beside_it() {
    assert_eq!(content_of(r"1\S1/2;"), "1 1/2");
    assert_eq!(content_of(r"1{\H0.7x;\S1#2;}3"), "1 1/2 3");
    assert_eq!(content_of(r"10\S3^~;"), "10^3");
    assert_eq!(content_of(r"m\S2^~;"), "m2");
    assert_eq!(content_of(r"25\S+0.1^~-0.2;"), "25+0.1/-0.2");
}

#[test]
fn the_codes_of_mtext_become_runs_and_rulers() {
    let codes = r"\pxi-1,l2,qc,t4,r8;a{\fArial|b1|i0;\H5;\W0.5;\C1;\Lb}\P\c255;\S1/2;";
    let (document, _) = read(drawing(&format!("0 MTEXT 10 0 20 0 40 2 44 1.5 1 {codes}")));
    let formatting = texts(&document)[0].formatted().unwrap();
    let [first, second] = &formatting.paragraphs[..] else { panic!("{formatting:?}") };
    let look = &first.runs[1].lettering;
    assert_eq!((look.height, look.width, look.color), (2.5, 0.5, Some(Color::Indexed(1))));
    assert!(
        look.underline
            && look.typeface.as_ref().is_some_and(|own| own.bold && own.family == "Arial")
    );
    assert_eq!((first.ruler.first, first.ruler.left, first.ruler.tabs.len()), (-1.0, 2.0, 2));
    assert_eq!(second.ruler.justification, Some(Justification::Center));
    assert_eq!(second.runs[0].stack.as_ref().unwrap().kind, StackKind::Fraction);
    assert_eq!(
        (second.runs[0].lettering.color, formatting.line_spacing),
        (Some(Color::Rgb([255, 0, 0])), 1.5)
    );
}

#[test]
fn heights_within_mtext_follow_a_change_of_unit() {
    let in_inches = passes(|p| p.unit = Some(Unit::INCH));
    let file = rewritten(SERIF, "", r"0 MTEXT 10 0 20 0 40 25.4 7 SERIF 1 a{\H50.8;b}", &in_inches);
    let text = &Groups::of(&file, "MTEXT")[0];
    assert_eq!([text.word(1), text.word(7)], [r"a{\H2x;b}", "Serif"]);
    let style = Groups::find(&file, "STYLE", 2, "Serif");
    style.assert_numbers(&[(40, 2.0), (41, 0.5), (50, 15.0), (1071, 33554466.0)]);
    assert_eq!([style.word(3), style.word(4), style.word(1000)], ["times.ttf", "big.shx", "Times"]);
    assert!(!file.contains("Unused"));
}

#[test]
fn one_line_of_mtext_is_text_only_for_a_cutter() {
    let entity = r"0 MTEXT 10 0 20 0 40 2 1 \A1;64";
    assert_eq!(Groups::of(&rewritten("", "", entity, &Passes::default()), "MTEXT").len(), 1);
    let joined = rewritten("", "", entity, &passes(|p| p.cutting.join = true));
    assert_eq!(Groups::of(&joined, "TEXT")[0].word(1), "64");
}

#[test]
fn fitted_text_keeps_both_points_and_its_underline() {
    let entity = "0 TEXT 10 1 20 1 11 1 21 9 40 2 72 5 1 a%%ub";
    assert_eq!(texts(&read(drawing(entity)).0)[0].fit, Some(Fit::Stretched(4.0)));
    let text = &Groups::of(&rewritten("", "", entity, &Passes::default()), "TEXT")[0];
    text.assert_numbers(&[(72, 5.0), (50, 90.0), (20, 1.0), (11, 1.0), (21, 9.0)]);
    assert_eq!(text.word(1), "a%%ub");
}

#[test]
fn an_old_version_says_what_text_loses() {
    let entity = r"0 MTEXT 10 0 20 0 40 2 90 3 45 1.5 1 {\C1;red}";
    for (version, words) in
        [(DxfVersion::R12, "no formatting"), (DxfVersion::R2000, "no background")]
    {
        let old = options(|o| o.dxf_version = version);
        assert!(warns(
            &converted(["", "", entity, ""], Format::Dxf, &old, &Passes::default()).1,
            words
        ));
    }
}

#[test]
fn attributes_stay_on_their_insert_and_templates_in_their_block() {
    let file = rewritten("", TAG, TAGGED, &Passes::default());
    let insert = &Groups::of(&file, "INSERT")[0];
    let values = Groups::of(&file, "ATTRIB");
    let values: Vec<_> =
        values.iter().map(|own| [2, 1, 70, 330].map(|code| own.word(code))).collect();
    assert_eq!(values, [["PART", "A-113", "0", insert.word(5)], ["NOTE", "", "1", insert.word(5)]]);
    let template = &Groups::of(&file, "ATTDEF")[0];
    assert_eq!([1, 3, 70].map(|code| template.word(code)), ["default", "Which?", "4"]);
    assert!(template.all(60).is_empty() && insert.word(66) == "1");
}

#[test]
fn templates_reach_neither_an_exploded_drawing_nor_svg() {
    let exploded = rewritten("", TAG, TAGGED, &passes(|p| p.explode = true));
    let plain = Groups::of(&exploded, "TEXT");
    assert_eq!(plain.iter().map(|own| own.word(1)).collect::<Vec<_>>(), ["A-113"]);
    let (svg, _) =
        converted(["", TAG, TAGGED, ""], Format::Svg, &Options::default(), &Passes::default());
    assert!(svg.contains("A-113") && !svg.contains(">default") && !exploded.contains("ATT"));
}

#[test]
fn the_values_of_a_lost_insert_do_not_pass_to_the_one_before() {
    let entities = format!("0 INSERT 2 Tag 10 0 20 0 {}", TAGGED.replace("2 Tag", "2 Missing"));
    let (file, _) =
        converted(["", TAG, &entities, ""], Format::Dxf, &Options::default(), &Passes::default());
    assert_eq!([Groups::of(&file, "ATTRIB").len(), Groups::of(&file, "TEXT").len()], [0, 1]);
}

#[test]
fn a_code_that_changes_nothing_leaves_a_code() {
    let file = rewritten("", "", r"0 MTEXT 10 0 20 0 40 2 1 \H2;same", &Passes::default());
    assert_eq!(Groups::of(&file, "MTEXT")[0].word(1), r"\A0;same");
}
