//! The size of the page, which gives the drawing its size.

use svgtypes::{Length, LengthUnit};

use super::super::syntax::Element;
use super::super::syntax::css::{Properties, Property};
use super::super::{MM_PER_INCH, OWN_ORIGIN};
use super::fault;
use super::length::{Axis, Metrics, length_in, millimetres_in, parse_length};
use super::transform::{Affine2, ViewBox};
use crate::formats::Reading;
use crate::geometry::{Bounds, Vec2};
use crate::model::{Cause, Place, Result, Unit};

/// The pixels to an inch that CSS defines.
const CSS_DPI: f64 = 96.0;

/// What the root element's size and view box mean for the model.
pub(super) struct Page {
    pub(super) unit: Unit,
    /// From the root's pixels to the model, whose Y points up from the page's lower left corner.
    pub(super) from_pixels: Affine2,
    /// From the root's user space to the model.
    pub(super) from_user: Affine2,
    pub(super) metrics: Metrics,
    /// The page in the model, if it has a size and hides what lies outside it.
    pub(super) window: Option<Bounds>,
}

impl Page {
    pub(super) fn of(
        root: &Element<'_>,
        properties: &Properties<'_>,
        reading: &mut Reading<'_>,
    ) -> Result<Page> {
        Page::measure(root, properties, reading).map_err(|error| error.at(root.place))
    }

    /// The length in the model of one pixel.
    pub(super) fn pixel(&self) -> f64 {
        self.from_pixels.matrix2.x_axis.x
    }

    /// The length in the model of one user unit along X.
    pub(super) fn user_unit(&self) -> f64 {
        self.from_user.matrix2.x_axis.x
    }

    fn measure(
        root: &Element<'_>,
        properties: &Properties<'_>,
        reading: &mut Reading<'_>,
    ) -> Result<Page> {
        let dpi = reading.options.dpi.unwrap_or(CSS_DPI);
        let pixel = MM_PER_INCH / dpi;
        // A percentage refers to the browser's window, and so gives no size.
        let side = |property: Property| {
            let gives_size =
                |length: &Length| length.unit != LengthUnit::Percent && length.number > 0.0;
            let in_css = properties.get(property).and_then(parse_length).filter(gives_size);
            let stated = length_in(property.name(), root.get(property.name()));
            stated.map(|length| in_css.or(length.filter(gives_size)))
        };
        let sides = [side(Property::Width)?, side(Property::Height)?];
        let view = ViewBox::of(root)?;
        let size = size_in_millimetres(sides, view, dpi);
        let mut to_page =
            view.map_or(Affine2::from_scale(Vec2::splat(pixel)), |view| view.fitted(size));
        let mut flip = Affine2::from_cols_array(&[1.0, 0.0, 0.0, -1.0, 0.0, size.y]);
        if root.get(OWN_ORIGIN).is_some() {
            flip.translation = Vec2::new(-to_page.translation.x, to_page.translation.y);
        }
        let user_unit = to_page.matrix2.x_axis.x;
        if !(user_unit.is_normal() && (flip * to_page).is_finite()) {
            return Err(fault("the size of the page overflows"));
        }
        let physical = sides.iter().flatten().find_map(|side| millimetres_in(side.unit));
        reading.report.stated_unit = physical.and_then(Unit::from_millimetres);
        let mut from_pixels = flip * Affine2::from_scale(Vec2::splat(pixel));
        to_page = flip * to_page;
        if reading.options.assume_unit.is_some() {
            // The user says what one user unit is.
            for map in [&mut from_pixels, &mut to_page] {
                *map =
                    Affine2::from_cols_array(&map.to_cols_array().map(|entry| entry / user_unit));
            }
        } else if reading.options.dpi.is_none() && (physical.is_none() || view.is_none()) {
            warn_of_pixels(sides == [None; 2], reading);
        }
        let corners = [Vec2::ZERO, size / pixel].map(|corner| from_pixels.transform_point2(corner));
        Ok(Page {
            unit: reading.options.assume_unit.unwrap_or(Unit::MILLIMETRE),
            from_pixels,
            from_user: to_page,
            metrics: Metrics::new(view.map_or(size / pixel, |view| view.size), dpi),
            window: (size.min_element() > 0.0 && !properties.is(Property::Overflow, "visible"))
                .then(|| Bounds::around(corners.map(|corner| corner.extend(0.0)))),
        })
    }
}

/// The size of the page. A side that the root does not give follows from the view box, or is zero.
fn size_in_millimetres(sides: [Option<Length>; 2], view: Option<ViewBox>, dpi: f64) -> Vec2 {
    let pixel = MM_PER_INCH / dpi;
    let millimetres = |length: Length| match millimetres_in(length.unit) {
        Some(size) => length.number * size,
        None => Metrics::new(Vec2::ZERO, dpi).resolve(length, Axis::X) * pixel,
    };
    match (sides.map(|side| side.map(millimetres)), view) {
        ([Some(width), Some(height)], _) => Vec2::new(width, height),
        ([Some(width), None], Some(view)) => view.size * (width / view.size.x),
        ([None, Some(height)], Some(view)) => view.size * (height / view.size.y),
        ([None, None], Some(view)) => view.size * pixel,
        ([width, height], None) => Vec2::new(width.unwrap_or(0.0), height.unwrap_or(0.0)),
    }
}

/// Warns if the size of a pixel is in doubt, for a drawing whose size depends on it.
fn warn_of_pixels(has_no_size: bool, reading: &mut Reading<'_>) {
    let producer = reading.report.producer.as_deref().unwrap_or_default();
    let minor_version =
        producer.strip_prefix("Inkscape 0.").and_then(|rest| rest.get(..2)?.parse().ok());
    let (message, flag) = if minor_version.is_some_and(|minor: u8| minor < 92) {
        ("pixels count as 96 to the inch, but Inkscape before 0.92 meant 90", "--dpi 90")
    } else if producer.contains("Illustrator") {
        ("pixels count as 96 to the inch, but Illustrator means 72", "--dpi 72")
    } else if has_no_size {
        ("the file gives no size, so its units count as pixels at 96 to the inch", "--dpi")
    } else {
        return;
    };
    reading.report.warn(Cause::Ambiguous, Place::Nowhere, message).flag(flag);
}
