//! Tags to a document: the root, layers, definitions and items.
//!
//! This is a recursive descent parser with a method for each element. A syntax error fails the
//! file. Numbers that make no geometry lose only their item.

mod body;
mod curve;
mod drawing;
mod spline;

use rustc_hash::FxHashMap;

use super::drawing::{self as elements, Node, Spelling};
use super::syntax::Parser;
use super::tag::{Tag, abbreviated};
use super::{DEFAULT_LAYER, VERSION};
use crate::formats::{Reading, markup};
use crate::geometry::{Affine, Curve, Vec3};
use crate::model::stored::{Stored, StoredData};
use crate::model::{
    Cause, ClipId, Definition, DefinitionId, Document, Error, ErrorKind, Instance, Item, Layer,
    LayerId, Mesh, Part, Path, PenId, Place, Result, Shape, Style, Text,
};

struct Reader<'a, 'r, 'o> {
    parser: Parser<'a>,
    reading: &'r mut Reading<'o>,
    document: Document,
    /// Each layer, and whether it was declared or only named by an item.
    layers: FxHashMap<String, (LayerId, bool)>,
    definitions: FxHashMap<String, DefinitionId>,
    /// The item, edge or face that is being read, to which the audit assigns stored numbers. They
    /// are not stored while it is `None`, as for a pcurve.
    owner: Option<Place>,
}

pub(in crate::formats) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Document> {
    let text = markup::decode(bytes, reading)?;
    let mut parser = Parser::new(&text, reading.options.limits);
    let mut root = parser.next()?.ok_or_else(|| {
        Error::malformed(Place::in_text(bytes, bytes.len()), "there is no <nurbex> element")
    })?;
    let document = header(&mut root, reading)?;
    let layers = FxHashMap::from_iter([(DEFAULT_LAYER.to_owned(), (LayerId::default(), false))]);
    let mut reader = Reader {
        parser,
        reading,
        document,
        layers,
        definitions: FxHashMap::default(),
        owner: None,
    };
    let mut items = Vec::new();
    match reader.content(&root, &mut items) {
        Err(error) if error.kind() == ErrorKind::Truncated && reader.reading.options.salvage => {
            let reason =
                "the file is cut off here, so an unfinished item and all after it are missing";
            reader.reading.report.not_carried(Cause::Truncated, "element", error.place(), reason);
        }
        outcome => outcome?,
    }
    if let Some(place) = reader.parser.decimal_comma {
        reader.reading.report.warn(
            Cause::Ambiguous,
            place,
            "commas within numbers were read as decimal points",
        );
    }
    reader.document.items = items;
    Ok(reader.document)
}

fn header(root: &mut Tag<'_>, reading: &mut Reading<'_>) -> Result<Document> {
    if root.name != "nurbex" {
        return Err(root.fault("is not the root of nurbex XML, which is <nurbex>"));
    }
    let version = root.required("version", Tag::whole)?;
    if !(1..=VERSION as usize).contains(&version) {
        let message = format!(
            "the file has version {version} of the XML form, and this nurbex reads version {VERSION}; use a newer one"
        );
        return Err(Error::new(ErrorKind::Unsupported, message).at(root.place));
    }
    reading.report.source_version = Some(version.to_string());
    let unit = root.parsed("unit", "a unit such as mm, in or 2.5mm", |value| value.parse().ok())?;
    let mut document = Document::new(reading.unit(unit));
    document.name = root.text("name")?.unwrap_or_default();
    document.part = part(root)?;
    document.accuracy = root.real("accuracy")?;
    if document.accuracy.is_some_and(|accuracy| accuracy < 0.0) {
        return Err(root.fault("has a negative accuracy"));
    }
    document.line_scale = root.real("line-scale")?.unwrap_or(1.0);
    drawing::check(document.line_scale > 0.0, root)?;
    Ok(document)
}

fn part(tag: &mut Tag<'_>) -> Result<Part> {
    let mut text = |key| tag.text(key).map(Option::unwrap_or_default);
    Ok(Part {
        number: text("part-number")?,
        revision: text("revision")?,
        description: text("description")?,
    })
}

impl<'a> Reader<'a, '_, '_> {
    fn content(&mut self, root: &Tag<'a>, items: &mut Vec<Item>) -> Result<()> {
        while let Some(mut tag) = self.parser.child(root)? {
            match &*tag.name {
                "layer" => self.layer(&mut tag)?,
                "definition" => self.definition(&mut tag)?,
                _ => {
                    if !self.table_entry(&mut tag)? {
                        self.item(&mut tag, root, items)?;
                    }
                }
            }
        }
        self.parser.next()?.map_or(Ok(()), |tag| Err(tag.fault("stands after </nurbex>")))
    }

    fn layer(&mut self, tag: &mut Tag<'a>) -> Result<()> {
        let name = tag.required("name", Tag::text)?;
        let key = tag.text("id")?.unwrap_or_else(|| name.clone());
        let mut layer = Layer::new(name);
        Node::attributes(tag, &mut layer, elements::layer)?;
        drawing::check(layer.pen.is_sound(self.document.line_types.len()), tag)?;
        let id = self.layer_named(&key);
        if self.layers.insert(key, (id, true)).is_some_and(|(_, declared)| declared) {
            return Err(tag.fault("repeats the id or name of an earlier one"));
        }
        self.document.layers[id.0 as usize] = layer;
        self.parser.close(tag)
    }

    /// The layer with this id, which is created if it is new.
    fn layer_named(&mut self, key: &str) -> LayerId {
        if let Some(&(id, _)) = self.layers.get(key) {
            return id;
        }
        let id = self.document.add_layer(Layer::new(key));
        self.layers.insert(key.to_owned(), (id, false));
        id
    }

    fn definition(&mut self, tag: &mut Tag<'a>) -> Result<()> {
        let name = tag.required("name", Tag::text)?;
        let key = tag.text("id")?.unwrap_or_else(|| name.clone());
        let part = part(tag)?;
        let mut items = Vec::new();
        while let Some(mut child) = self.parser.child(tag)? {
            self.item(&mut child, tag, &mut items)?;
        }
        let id = self.document.add_definition(Definition { name, part, items });
        match self.definitions.insert(key, id) {
            Some(_) => Err(tag.fault("repeats the id or name of an earlier one")),
            None => Ok(()),
        }
    }

    /// Adds an item to `items`. If its numbers make no geometry, reports that and skips the
    /// element.
    fn item(&mut self, tag: &mut Tag<'a>, parent: &Tag<'a>, items: &mut Vec<Item>) -> Result<()> {
        let outside = self.parser.depth() - 1;
        let layer = tag.text("layer")?.map_or(LayerId::default(), |key| self.layer_named(&key));
        let pen = PenId::read(tag, "pen")?.unwrap_or_default();
        let style = Style { layer, color: tag.color()?, hidden: tag.flag("hidden")?, pen };
        let name = tag.text("name")?.map(String::into_boxed_str);
        let place = tag.place;
        self.owner = Some(place);
        self.reading.report.count(&tag.name, 1);
        let sound = |shape: Shape, tag: &Tag<'_>| {
            shape.validate().map(|()| shape).map_err(|why| tag.geometry_error(why))
        };
        match self.shape(tag, parent).and_then(|shape| sound(shape, tag)) {
            Ok(Shape::Path(path)) => {
                let parts = self.connected_parts(path, place);
                let name = match name {
                    Some(name) if parts.len() > 1 => Some(markup::repeatable(&name).into()),
                    whole => whole,
                };
                items.extend(parts.into_iter().map(|part| Item {
                    shape: part.into(),
                    style,
                    name: name.clone(),
                    place,
                }));
            }
            Ok(shape) => items.push(Item { shape, style, name, place }),
            Err(error) if error.kind() == ErrorKind::Geometry => {
                self.parser.skip_to(outside)?;
                self.reading.report.not_carried(
                    error.cause(),
                    tag.name.to_string(),
                    error.place(),
                    error.reason().to_owned(),
                );
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn shape(&mut self, tag: &mut Tag<'a>, parent: &Tag<'a>) -> Result<Shape> {
        let shape = match &*tag.name {
            "point" => Shape::Point(tag.required("at", Tag::vector)?),
            "text" => {
                return self
                    .whole(tag, Text::new("", Vec3::ZERO, 1.0), elements::text)
                    .map(Shape::from);
            }
            "mesh" => return self.whole(tag, Mesh::default(), elements::mesh).map(Shape::from),
            "region" => return self.region(tag).map(Shape::from),
            "annotation" => return self.annotation(tag).map(Shape::from),
            "instance" => self.instance(tag)?.into(),
            "path" => return self.path(tag).map(Shape::from),
            "body" => return self.body(tag).map(Shape::from),
            _ => return self.curve(tag, parent).map(Shape::from),
        };
        self.parser.close(tag).map(|()| shape)
    }

    fn instance(&mut self, tag: &mut Tag<'a>) -> Result<Instance> {
        let key = tag.required("of", Tag::text)?;
        let Some(&definition) = self.definitions.get(&key) else {
            return Err(tag.fault(format_args!(
                "places '{}', which no earlier <definition> is called",
                abbreviated(&key)
            )));
        };
        let mut column = |key, default| tag.vector(key).map(|given| given.unwrap_or(default));
        let x = column("x-axis", Vec3::X)?;
        let y = column("y-axis", Vec3::Y)?;
        let z = column("z-axis", Vec3::Z)?;
        let transform = Affine::from_cols(x, y, z, column("origin", Vec3::ZERO)?);
        Ok(Instance { definition, transform, clip: ClipId::read(tag, "clip")? })
    }

    fn path(&mut self, tag: &mut Tag<'a>) -> Result<Path> {
        let mut path = Path::new(Vec::new(), tag.flag("closed")?);
        path.widths = Spelling::read(tag, "widths")?.unwrap_or_default();
        while let Some(mut child) = self.parser.child(tag)? {
            self.reading.report.count(&child.name, 1);
            path.curves.push(self.curve(&mut child, tag)?);
        }
        Ok(path)
    }

    /// The path, cut where an edit has pulled its curves apart, so that no writer bridges the gap.
    fn connected_parts(&mut self, path: Path, place: Place) -> Vec<Path> {
        let tolerance = self.reading.options.tolerance / self.document.unit.millimetres();
        let widest = tolerance.max(self.document.accuracy.unwrap_or(0.0));
        let parts = |a: &Curve, b: &Curve| a.end().distance(b.start()) > widest;
        let curves = &path.curves;
        let is_open = path.closed && parts(&curves[curves.len() - 1], &curves[0]);
        if !is_open && !curves.windows(2).any(|pair| parts(&pair[0], &pair[1])) {
            return vec![path];
        }
        self.reading.report.warn(
            Cause::Open,
            place,
            "the curves of a path do not meet, so it was cut at the gaps",
        );
        let mut widths = path.widths.into_iter();
        let part = |run: &[Curve]| Path {
            widths: widths.by_ref().take(run.len()).collect(),
            ..Path::new(run.to_vec(), false)
        };
        curves.chunk_by(|a, b| !parts(a, b)).map(part).collect()
    }

    /// Keeps numbers for the audit, if it asks for them.
    fn store(&mut self, place: Place, data: impl FnOnce() -> StoredData) {
        if let (Some(stored), Some(owner)) = (&mut self.reading.stored, self.owner) {
            stored.push(Stored { place, owner, scale: 1.0, data: data() });
        }
    }

    fn check_degree(&self, tag: &Tag<'a>, degree: usize) -> Result<()> {
        self.reading.options.limits.check_degree(degree).map_err(|error| error.at(tag.place))
    }
}
