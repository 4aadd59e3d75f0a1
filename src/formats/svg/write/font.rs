//! Typefaces as attributes.

use super::markup::Markup;
use crate::model::{Place, Typeface};

/// The families that every viewer has some font for. CSS takes them without quotes.
const GENERIC_FAMILIES: [&str; 6] =
    ["sans-serif", "serif", "monospace", "cursive", "fantasy", "system-ui"];
/// Font files of Windows whose names do not tell their family, by how the names begin.
const FILE_FAMILIES: [(&str, &str); 6] = [
    ("arialn", "Arial Narrow"),
    ("arial", "Arial"),
    ("ariblk", "Arial Black"),
    ("cour", "Courier New"),
    ("isocpeu", "ISOCPEUR"),
    ("times", "Times New Roman"),
];

/// The family that a typeface names, or that its file suggests. Viewers have no shape fonts.
fn family(typeface: &Typeface) -> Option<&str> {
    let is_shape_font = |name: &str| name.to_ascii_lowercase().ends_with(".shx");
    if !typeface.family.is_empty() {
        return Some(typeface.family.as_str()).filter(|family| !is_shape_font(family));
    }
    let (stem, extension) = typeface.file.rsplit(['/', '\\']).next()?.rsplit_once('.')?;
    if !["ttf", "ttc", "otf"].iter().any(|known| known.eq_ignore_ascii_case(extension)) {
        return None;
    }
    let lower = stem.to_ascii_lowercase();
    let known = FILE_FAMILIES.iter().find(|(start, _)| lower.starts_with(start));
    Some(known.map_or(stem, |(_, family)| family))
}

/// The value of `font-family`, with a generic family for viewers that lack the font.
fn families(typeface: Option<&Typeface>) -> String {
    let Some(family) = typeface.and_then(family) else { return GENERIC_FAMILIES[0].to_owned() };
    let lower = family.to_ascii_lowercase();
    if GENERIC_FAMILIES.contains(&lower.as_str()) {
        return lower;
    }
    let says = |words: &[&str]| words.iter().any(|word| lower.contains(word));
    let generic = if says(&["mono", "courier", "consol"]) {
        "monospace"
    } else if says(&["serif", "times", "georgia", "garamond", "cambria"]) && !says(&["sans"]) {
        "serif"
    } else {
        "sans-serif"
    };
    let name: String =
        family.chars().filter(|&c| !matches!(c, '\'' | '\\') && !c.is_control()).collect();
    format!("'{name}', {generic}")
}

impl Markup {
    /// Writes how `own` differs from the `inherited` typeface. `None` is that of the root element.
    pub(super) fn typeface(
        &mut self,
        own: Option<&Typeface>,
        inherited: Option<&Typeface>,
        place: Place,
    ) {
        if own == inherited {
            return;
        }
        let names = families(own);
        if names != families(inherited) {
            self.raw(" font-family=\"");
            self.escaped(&names, place);
            self.raw("\"");
        }
        let [bold, was_bold] = [own, inherited].map(|each| each.is_some_and(|each| each.bold));
        if bold != was_bold {
            self.raw(if bold { " font-weight=\"bold\"" } else { " font-weight=\"normal\"" });
        }
        let [italic, was_italic] =
            [own, inherited].map(|each| each.is_some_and(|each| each.italic));
        if italic != was_italic {
            self.raw(if italic { " font-style=\"italic\"" } else { " font-style=\"normal\"" });
        }
    }
}
