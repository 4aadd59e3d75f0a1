//! Wrong, hostile and cut-off files.

use nurbex::model::{Outcome, Place, Shape};
use nurbex::{Error, ErrorKind, Format};

use crate::common::{options, read, try_read, write};
use crate::{VERSION_1, file, placeless};

pub fn failure(text: &str) -> Error {
    try_read(text, &options(|options| options.from = Some(Format::Xml))).unwrap_err()
}

#[test]
fn a_fault_in_the_spelling_fails_with_line_and_column() {
    for (items, column, cause) in [
        ("  <blob/>", 3, "<blob> is unknown"),
        ("<path><point at='0 0'/></path>", 7, "<point> is unknown at this place in <path>"),
        ("<point at='0 0'><point at='0 0'/></point>", 17, "is unknown"),
        ("<circle radius='1' centre='0 0'/>", 1, "unknown attribute centre"),
        ("<circle radius='1' radius='2'/>", 1, "radius twice"),
        ("<circle/>", 1, "needs the attribute radius"),
        ("<circle radius='NaN'/>", 1, "finite number"),
        ("<circle radius='1e999'/>", 1, "finite number"),
        ("<circle radius='2rad'/>", 1, "finite number"),
        ("<circle radius=1/>", 1, "name=\"value\""),
        ("<circle radius='1/>", 1, "not closed"),
        ("<point at='1,2'/>", 1, "2 or 3 finite numbers with spaces"),
        ("<point at='1 2' color='#12345'/>", 1, "#rrggbb"),
        ("<point at='1 2' name='&lol;'/>", 1, "no known reference"),
        ("<point at='1 2'/> 3 4", 19, "outside a tag"),
        ("<path></bezier>", 7, "expected `</path>`"),
        ("<layer name='a'/><layer name='a'/>", 18, "repeats"),
        ("<definition name='a'><instance of='a'/></definition>", 22, "no earlier <definition>"),
        ("<body><edge id='e' start='v' end='v'/></body>", 7, "names nothing earlier"),
        (
            "<bezier><point at='0 0' weight='2'/><aux-line equation='0 0 1'/></bezier>",
            37,
            "a second time",
        ),
        ("</nurbex><nurbex>", 10, "after </nurbex>"),
    ] {
        let error = failure(&file(items));
        assert!(error.message().contains(cause), "{items}: {error}");
        assert_eq!(
            (error.kind(), error.place()),
            (ErrorKind::Malformed, Place::LineColumn(2, column)),
            "{error}"
        );
    }
}

#[test]
fn a_newer_version_is_refused() {
    let error =
        failure("<?xml version='1.0'?>\n <nurbex version='4' novelty='yes'><novelty/></nurbex>");
    assert!(error.to_string().contains("line 2, column 2: the file has version 4"), "{error}");
    assert!(failure("<nurbex/>").message().contains("needs the attribute version"));
    assert!(failure("<order/>").message().contains("is not the root"));
}

#[test]
fn numbers_that_make_no_curve_lose_only_their_item() {
    let points = "<point at='0 0'/><point at='1 1'/><point at='2 0'/>";
    for (item, cause) in [
        ("<circle radius='-1'/>".to_owned(), "radius is not above zero"),
        ("<circle radius='1' x-axis='1 0' y-axis='2 0'/>".to_owned(), "span no plane"),
        ("<hyperbola real='1' imaginary='1' domain='0 1e9'/>".to_owned(), "not finite"),
        ("<path/>".to_owned(), "no curve"),
        ("<bezier/>".to_owned(), "impossible with 0 control points"),
        ("<spans/>".to_owned(), "no spans"),
        (format!("<spline degree='2' knots='0 0 1 1'>{points}</spline>"), "4 knots where 6"),
        (
            format!("<path><bezier>{points}<aux-line equation='0 1 -1'/></bezier><line/></path>"),
            "through control point 1",
        ),
        (
            format!("<bezier>{points}<weight-point at='1 0'/><weight-point at='3 -1'/></bezier>"),
            "not on the line",
        ),
        (
            format!("<spans><bezier>{points}</bezier><bezier>{points}</bezier></spans>"),
            "does not begin where",
        ),
        (
            "<conic equation='1 0 1 0 0 -1' start='1 0' end='0 2' turn='left'/>".to_owned(),
            "the end is about",
        ),
        ("<shoulder start='0 0' corner='1 1' end='2 0' rho='1'/>".to_owned(), "shoulder point"),
    ] {
        let (document, report) = read(file(&format!("{item}\n<point at='7 7'/>")));
        assert!(
            matches!(&document.items[..], [item] if matches!(item.shape, Shape::Point(_))),
            "{item}"
        );
        let note = &report.notes[0];
        assert!(
            note.outcome == Outcome::NotCarried && note.reason.contains(cause),
            "{item}: {report}"
        );
        assert!(matches!(note.place, Place::LineColumn(2, _)));
    }
}

#[test]
fn a_path_that_was_pulled_apart_is_not_bridged() {
    let lines =
        "<line start='0 0' end='1 0'/><line start='1 0' end='1 1'/><line start='1 2' end='0 0'/>";
    let (document, report) = read(file(&format!("<path closed='true'>{lines}</path>")));
    assert_eq!(
        document.items.iter().map(|item| item.shape.curves().len()).collect::<Vec<_>>(),
        [2, 1]
    );
    assert!(report.notes[0].reason.contains("do not meet"));
}

#[test]
fn what_multiplies_is_refused() {
    let entities: String =
        (1..30).map(|i| format!("<!ENTITY e{i} '&e{0};&e{0};'>", i - 1)).collect();
    let bomb = format!(
        "<!DOCTYPE nurbex [<!ENTITY e0 'ha'>{entities}]>{}",
        file("<point at='0 0' name='&e29;'/>")
    );
    assert!(failure(&bomb).message().contains("defines no entities"));

    let twice = |i: usize| {
        format!(
            "<definition name='{i}'><instance of='{0}'/><instance of='{0}'/></definition>",
            i - 1
        )
    };
    let blocks = format!(
        "<definition name='0'><point at='0 0'/></definition>{}",
        (1..50).map(twice).collect::<String>()
    );
    for items in [
        format!("{blocks}<instance of='49'/>"),
        format!("<body><shell><face>{}", "<offset distance='1'>".repeat(100_000)),
        format!("<path><circle radius='0'/>{}", "<a>".repeat(100_000)),
        "<spline degree='4000000000' knots='0 1'/>".to_owned(),
        format!("<bezier>{}</bezier>", "<point at='0 0'/>".repeat(100)),
    ] {
        let error = failure(&file(&items));
        assert!(error.kind() == ErrorKind::Limit && !error.place().is_nowhere(), "{error}");
    }
}

#[test]
fn a_file_that_is_cut_off_fails_or_gives_its_whole_items() {
    let (whole, bytes) = (read(VERSION_1).0, VERSION_1.trim_end().as_bytes());
    let salvage = options(|options| options.salvage = true);
    let mut most = 0;
    for length in
        (VERSION_1.find("<layer").unwrap()..bytes.len()).step_by(7).chain([bytes.len() - 1])
    {
        let error = try_read(&bytes[..length], &Default::default()).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Truncated && !error.place().is_nowhere(),
            "{length}: {error}"
        );
        let (part, report) = try_read(&bytes[..length], &salvage).unwrap();
        assert!(whole.items.starts_with(&part.items) && part.items.len() >= most);
        assert_eq!(report.losses().count(), 1);
        most = part.items.len();
    }
    assert_eq!(most, whole.items.len());
}

#[test]
fn a_long_name_is_not_repeated_for_each_item() {
    let long = "я".repeat(10_000);
    let lines = "<line start='0 0' end='1 0'/>".repeat(100);
    let (document, _) = read(file(&format!(
        "<layer name='{long}a' id='a'/><layer name='{long}b' id='b'/>\
        <point at='0 0' layer='b'/><path name='{long}' layer='a'>{lines}</path>"
    )));
    assert_eq!(document.items[100].name.as_deref(), Some(&*"я".repeat(255)));
    let written = write(&document, Format::Xml);
    assert!(written.len() < 10 * long.len(), "{} bytes", written.len());
    assert_eq!(placeless(read(written).0), placeless(document));
}
