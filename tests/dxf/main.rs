//! DXF and DXB. Every file that these tests write is also read with the `dxf` crate.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/meshes.rs"]
mod mesh_shapes;

mod annotation;
mod blocks;
mod curves;
mod damage;
#[cfg(feature = "dxb")]
mod dxb;
mod meshes;
mod saved;
mod shared_names;
mod visibility;
#[cfg(not(feature = "dxb"))]
mod without_dxb;
mod writing;

use common::{losses, texts, warns};
use nurbex::geometry::Curve;
use nurbex::model::Document;
use nurbex::{Format, Options, Passes, Report};

/// Tags from words that alternate between code and value. `~` is a space and `_` alone is nothing.
fn tags(words: &str) -> String {
    let words: Vec<&str> = words.split_ascii_whitespace().collect();
    assert_eq!(words.len() % 2, 0, "a code without a value");
    let value = |word: &str| if word == "_" { String::new() } else { word.replace('~', " ") };
    words.chunks(2).map(|pair| format!("{:>3}\n{}\n", pair[0], value(pair[1]))).collect()
}

/// A file with the given header variables, layer entries, blocks and entities.
fn file(header: &str, layers: &str, blocks: &str, entities: &str) -> String {
    tags(&format!(
        "0 SECTION 2 HEADER {header} 0 ENDSEC 0 SECTION 2 TABLES 0 TABLE 2 LAYER {layers} 0 ENDTAB 0 ENDSEC
         0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    ))
}

const MM: &str = "9 $INSUNITS 70 4";

fn drawing(entities: &str) -> String {
    file(MM, "", "", entities)
}

/// The curves of entities that are read without a note.
#[track_caller]
fn curves_of(entities: &str) -> Vec<Curve> {
    let (document, report) = common::read(drawing(entities));
    assert_eq!(report.notes, []);
    common::placed_curves(&document)
}

/// A written file, as bytes and as the independent reader sees it.
struct Written {
    bytes: Vec<u8>,
    report: Report,
    drawing: dxf::Drawing,
}

impl Written {
    #[track_caller]
    fn with(document: &Document, options: &Options) -> Written {
        let (bytes, report) =
            common::try_export(document, Format::Dxf, options, &Passes::default()).unwrap();
        let drawing = dxf::Drawing::load(&mut bytes.as_slice()).unwrap();
        Written { bytes, report, drawing }
    }

    #[track_caller]
    fn new(document: &Document) -> Written {
        Written::with(document, &Options::default())
    }

    fn entities(&self) -> Vec<&dxf::entities::EntityType> {
        self.drawing.entities().map(|entity| &entity.specific).collect()
    }

    #[track_caller]
    fn read_back(&self) -> Document {
        let (document, report) = common::read(&self.bytes);
        assert_eq!(report.losses().next(), None);
        document
    }
}
