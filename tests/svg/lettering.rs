//! How the writer sets text.

use nurbex::Format;
use nurbex::geometry::Vec3;
use nurbex::model::{
    Background, Color, Columns, Document, Fit, Font, Formatting, Justification, Paragraph, Run,
    Stack, StackKind, Text,
};

use crate::common::{document_of, round_trip, texts};
use crate::writing::assert_holds;

/// A text at the origin whose font size is 10.
fn label(content: &str) -> Text {
    Text::new(content, Vec3::ZERO, 7.2)
}

fn formatted(formatting: Formatting, wrap: Option<f64>) -> Document {
    let mut text = label("");
    text.format(formatting);
    text.wrap = wrap;
    document_of([text])
}

fn line(runs: Vec<Run>) -> Document {
    formatted(Formatting::new(vec![Paragraph::new(runs)]), None)
}

#[test]
fn a_font_is_named_by_its_family_or_its_file() {
    for (family, file, expected) in [
        ("Times New Roman", "", r#"font-size="10" font-family="'Times New Roman', serif" stroke"#),
        ("", "C:\\Fonts\\ARIAL.TTF", r#"font-size="10" font-family="'Arial', sans-serif" stroke"#),
        ("", "romans.shx", r#"font-size="10" stroke"#),
    ] {
        let mut font = Font::new("notes");
        font.typeface.family = family.into();
        font.typeface.file = file.into();
        let mut source = Document::default();
        let mut text = label("A");
        text.font = Some(source.add_font(font));
        source.items = document_of([text]).items;
        let (text, _) = crate::writing::written(&source);
        assert!(text.replace("&apos;", "'").contains(expected), "{text}");
    }
}

#[test]
fn a_run_states_how_it_differs() {
    let mut loud = Run::new("not");
    loud.lettering.height = 2.0;
    loud.lettering.color = Some(Color::Indexed(1));
    loud.lettering.underline = true;
    assert_holds(
        &line(vec![Run::new("Do "), loud, Run::new(" scale")]),
        &[
            r##">Do <tspan font-size="20" fill="#ff0000" text-decoration="underline">not</tspan> scale</text>"##,
        ],
    );
}

#[test]
fn a_stack_does_not_run_into_the_numbers_around_it() {
    for (kind, expected) in [(StackKind::Fraction, "1 1/2 3"), (StackKind::Tolerance, "1 1 2 3")] {
        let source =
            line(vec![Run::new("1"), Run::stacked(Stack::new("1", "2", kind)), Run::new("3")]);
        let back = round_trip(&source, Format::Svg);
        let words: Vec<&str> =
            texts(&back).iter().flat_map(|text| text.content.split_whitespace()).collect();
        assert_eq!(words.join(" "), expected);
    }
}

#[test]
fn paragraphs_wrap_and_lie_between_their_margins() {
    let mut right = Paragraph::new(vec![Run::new("end")]);
    right.ruler.justification = Some(Justification::Right);
    let paragraphs = vec![Paragraph::new(vec![Run::new("Break all edges")]), right];
    assert_holds(
        &formatted(Formatting::new(paragraphs), Some(6.0)),
        &[
            r#">Break all<tspan x="0" y="12"#,
            r#">edges</tspan><tspan x="43.2" y="24"#,
            r#" text-anchor="end">end</tspan>"#,
        ],
    );
}

#[test]
fn a_line_of_several_runs_is_set_from_its_estimated_start() {
    let mut marked = Run::new("nn");
    marked.lettering.underline = true;
    let mut paragraph = Paragraph::new(vec![Run::new("nnn"), marked]);
    paragraph.ruler.justification = Some(Justification::Right);
    assert_holds(
        &formatted(Formatting::new(vec![paragraph]), Some(9.0)),
        &[r#"x="36" y="0" font-size="10" stroke"#],
    );
}

#[test]
fn tabs_and_columns_move_the_pen() {
    let mut formatting = Formatting::unformatted("1\tbolt\nnext");
    formatting.paragraphs[1].starts_column = true;
    let mut columns = Columns::default();
    columns.width = 9.0;
    columns.gutter = 1.0;
    formatting.columns = Some(columns);
    assert_holds(
        &formatted(formatting, None),
        &[r#">1<tspan x="28.8" y="0">bolt</tspan><tspan x="72" y="0">next</tspan>"#],
    );
}

#[test]
fn a_background_comes_before_its_text() {
    let mut background = Background::default();
    background.filled = true;
    background.margin = 0.5;
    let mut formatting = Formatting::unformatted("A");
    formatting.background = Some(background);
    assert_holds(
        &formatted(formatting, Some(4.0)),
        &[
            "<rect x=\"-3.6\" y=\"-10.8\" width=\"36\" height=\"14.4\" fill=\"#ffffff\" stroke=\"none\"/>\n<text",
        ],
    );
}

#[test]
fn a_fitted_line_has_its_length() {
    let mut text = label("nnnnn");
    text.fit = Some(Fit::Stretched(8.0));
    // Twice 28.8 is 8 heights.
    assert_holds(&document_of([text]), &[r#"matrix(2 0 0 1 0 0)"#, r#"textLength="28.8""#]);
}

#[test]
fn huge_letters_are_enlarged_by_the_transform() {
    let source = document_of([Text::new("A", Vec3::ZERO, 72_000.0)]);
    assert_holds(&source, &[r#"matrix(1000 0 0 1000 0 0)" x="0" y="0" font-size="100""#]);
}
