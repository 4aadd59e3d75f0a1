//! Short entity names, such as `CRTPNT` for `CARTESIAN_POINT`, which any file may use.
//!
//! They are resolved as names are read, so nothing above the syntax meets one. The type around a
//! number, as in `LENGTH_MEASURE(2.5)`, is passed over however it is spelled.

mod table;

use self::table::SHORT_NAMES;

/// No short name has more letters.
const MAX_LETTERS: usize = 6;

/// The entity that `name` is short for, in any letter case; else `name` itself.
#[inline]
pub(super) fn full_name(name: &[u8]) -> &[u8] {
    if name.len() > MAX_LETTERS {
        return name;
    }
    let letters = || name.iter().map(u8::to_ascii_uppercase);
    let found = SHORT_NAMES.binary_search_by(|(short, _)| short.bytes().cmp(letters()));
    found.map_or(name, |index| SHORT_NAMES[index].1.as_bytes())
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::path::Path;

    use super::*;

    /// Entities that the lists of AP203 and AP214 lack. Most came with AP242.
    const WITHOUT_SHORT_NAME: &str = "
        ALL_AROUND_SHAPE_ASPECT BOOLEAN_REPRESENTATION_ITEM CHARACTERIZED_ITEM_WITHIN_REPRESENTATION
        CHARACTERIZED_REPRESENTATION COMPLEX_TRIANGULATED_FACE COMPLEX_TRIANGULATED_SURFACE_SET
        COMPOSITE_GROUP_SHAPE_ASPECT COORDINATES_LIST CURVE_STYLE_FONT_AND_SCALING
        DATUM_REFERENCE_COMPARTMENT
        DATUM_REFERENCE_ELEMENT DATUM_SYSTEM DRAUGHTING_MODEL_ITEM_ASSOCIATION_WITH_PLACEHOLDER
        MECHANICAL_DESIGN_AND_DRAUGHTING_RELATIONSHIP MODEL_GEOMETRIC_VIEW PRODUCT_TYPE
        REAL_REPRESENTATION_ITEM REPOSITIONED_TESSELLATED_ITEM SEAM_EDGE TESSELLATED_CONNECTING_EDGE
        TESSELLATED_CURVE_SET TESSELLATED_EDGE TESSELLATED_FACE TESSELLATED_GEOMETRIC_SET
        TESSELLATED_ITEM TESSELLATED_SHAPE_REPRESENTATION
        TESSELLATED_SHAPE_REPRESENTATION_WITH_ACCURACY_PARAMETERS TESSELLATED_SHELL TESSELLATED_SOLID
        TESSELLATED_STRUCTURED_ITEM TESSELLATED_SURFACE_SET TESSELLATED_VERTEX TRIANGULATED_FACE
        TRIANGULATED_SURFACE_SET VALUE_FORMAT_TYPE_QUALIFIER";
    /// Words of the reader that are no entities of the data section.
    const OTHER_WORDS: &[&str] =
        &["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA", "MILLIMETRE", "NEGATIVE", "WITH_KNOTS"];

    /// The strings in capitals that the sources under `path` compare whole names with.
    fn collect_names(path: &Path, names: &mut BTreeSet<String>) {
        if path.is_dir() {
            let entries = path.read_dir().unwrap();
            return entries.for_each(|entry| collect_names(&entry.unwrap().path(), names));
        }
        let source = std::fs::read_to_string(path).unwrap();
        let pieces: Vec<&str> = source.split('"').collect();
        for pair in pieces.windows(2) {
            let is_fragment = ["contains(", "_with(", "_prefix(", "_suffix("]
                .iter()
                .any(|call| pair[0].ends_with(call));
            let is_name = |word: &str| {
                word.starts_with(char::is_alphabetic)
                    && word.chars().all(|c| matches!(c, 'A'..='Z' | '0'..='9' | '_'))
            };
            let words = || pair[1].trim_start_matches('(').split_whitespace();
            if words().all(is_name) && !is_fragment {
                names.extend(words().map(str::to_owned));
            }
        }
    }

    #[test]
    fn every_entity_that_the_reader_names_has_its_short_name() {
        let step = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/formats/step");
        let mut names = BTreeSet::new();
        for source in ["read", "syntax/mod.rs", "vocabulary.rs"] {
            collect_names(&step.join(source), &mut names);
        }
        assert!(names.contains("ADVANCED_FACE"));
        names.retain(|name| {
            name.len() > MAX_LETTERS
                && !SHORT_NAMES.iter().any(|(_, full)| full == name)
                && !WITHOUT_SHORT_NAME.split_whitespace().any(|known| known == name)
                && !OTHER_WORDS.contains(&name.as_str())
        });
        assert!(names.is_empty(), "the table lacks {names:?}");
    }

    #[test]
    fn each_short_name_is_found_and_names_an_entity_of_its_own() {
        let mut entities = BTreeSet::new();
        for (short, full) in SHORT_NAMES {
            assert_eq!(full_name(short.to_lowercase().as_bytes()), full.as_bytes());
            assert_eq!(full_name(full.as_bytes()), full.as_bytes());
            assert!(entities.insert(full), "{full} stands twice");
        }
    }
}
