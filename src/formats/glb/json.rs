//! The objects of glTF that are written, with the names that its specification gives their fields.

use serde::Serialize;

use crate::formats::paint::Paint;
use crate::model::Part;

pub(super) const UNSIGNED_SHORT: u32 = 5123;
pub(super) const UNSIGNED_INT: u32 = 5125;
pub(super) const FLOAT: u32 = 5126;
/// The target of a view that holds vertices.
pub(super) const ARRAY_BUFFER: u32 = 34962;
/// The target of a view that holds indices.
pub(super) const ELEMENT_ARRAY_BUFFER: u32 = 34963;
/// A CAD file tells only a colour, so every face looks like smooth plastic.
const ROUGHNESS: f64 = 0.5;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Root<'a> {
    pub(super) asset: Asset,
    pub(super) scene: usize,
    pub(super) scenes: [Scene; 1],
    pub(super) nodes: Vec<Node<'a>>,
    pub(super) meshes: Vec<Mesh<'a>>,
    pub(super) materials: Vec<Material>,
    pub(super) accessors: Vec<Accessor>,
    pub(super) buffer_views: Vec<BufferView>,
    pub(super) buffers: [Buffer; 1],
}

#[derive(Serialize)]
pub(super) struct Asset {
    version: &'static str,
    generator: &'static str,
}

impl Default for Asset {
    fn default() -> Asset {
        Asset { version: "2.0", generator: concat!("nurbex ", env!("CARGO_PKG_VERSION")) }
    }
}

#[derive(Default, Serialize)]
pub(super) struct Scene {
    pub(super) nodes: [usize; 1],
}

#[derive(Default, Serialize)]
pub(super) struct Node<'a> {
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(super) name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) mesh: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) children: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) translation: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) rotation: Option<[f64; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) scale: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) extras: Option<PartData<'a>>,
}

/// What identifies a part, for which glTF has no fields of its own.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct PartData<'a> {
    #[serde(skip_serializing_if = "str::is_empty")]
    part_number: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    revision: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    description: &'a str,
}

impl PartData<'_> {
    /// `None` if nothing is known. Each placed copy repeats it, so long texts are cut.
    pub(super) fn of(part: &Part) -> Option<PartData<'_>> {
        let [part_number, revision, description] =
            [&part.number, &part.revision, &part.description]
                .map(|text| crate::formats::markup::repeatable(text));
        (!part.is_empty()).then_some(PartData { part_number, revision, description })
    }
}

#[derive(Serialize)]
pub(super) struct Mesh<'a> {
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(super) name: &'a str,
    pub(super) primitives: Vec<Primitive>,
}

#[derive(Serialize)]
pub(super) struct Primitive {
    pub(super) attributes: Attributes,
    pub(super) indices: usize,
    pub(super) material: u32,
}

#[derive(Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) struct Attributes {
    pub(super) position: usize,
    pub(super) normal: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Material {
    pbr_metallic_roughness: Surface,
    alpha_mode: &'static str,
    double_sided: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Surface {
    base_color_factor: [f64; 4],
    metallic_factor: f64,
    roughness_factor: f64,
}

impl Material {
    pub(super) fn new(paint: Paint, double_sided: bool) -> Material {
        let [red, green, blue] = paint.rgb_or_neutral().map(linear);
        let alpha = 1.0 - paint.transparency();
        Material {
            pbr_metallic_roughness: Surface {
                base_color_factor: [red, green, blue, alpha],
                metallic_factor: 0.0,
                roughness_factor: ROUGHNESS,
            },
            alpha_mode: if alpha < 1.0 { "BLEND" } else { "OPAQUE" },
            double_sided,
        }
    }
}

/// The share of light that a channel of sRGB stands for, by IEC 61966-2-1.
fn linear(channel: u8) -> f64 {
    let share = f64::from(channel) / 255.0;
    if share <= 0.04045 { share / 12.92 } else { ((share + 0.055) / 1.055).powf(2.4).min(1.0) }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Accessor {
    pub(super) buffer_view: usize,
    pub(super) component_type: u32,
    pub(super) count: usize,
    #[serde(rename = "type")]
    pub(super) kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) min: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) max: Option<[f64; 3]>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct BufferView {
    pub(super) buffer: usize,
    pub(super) byte_offset: usize,
    pub(super) byte_length: usize,
    pub(super) target: u32,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Buffer {
    pub(super) byte_length: usize,
}
