//! The flags that prepare a drawing for cutting.

use std::num::NonZeroUsize;

use nurbex::geometry::Vec3;
use nurbex::passes::{Cutting, Flatten};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Cutting")]
pub struct CuttingFlags {
    /// Write the outline and holes of each body's largest planar face, joined, in XY
    #[arg(long)]
    profile: bool,
    /// Move a planar drawing into XY at true size; with =X,Y,Z, project along that direction
    #[arg(long, value_name = "X,Y,Z", require_equals = true, value_parser = direction)]
    flatten: Option<Option<Vec3>>,
    /// Write splines that are lines or conics as those; with --tolerance, near ones too
    #[arg(long, alias = "recognise")]
    recognize: bool,
    /// Remove repeated and overlapping curves within each layer, colour and line type
    #[arg(long)]
    dedupe: bool,
    /// Chain curves into contours within each layer, colour and line type, across gaps up to the tolerance
    #[arg(long)]
    join: bool,
    /// Write only lines and tangent-continuous arcs, within the tolerance
    #[arg(long)]
    arcs: bool,
    /// Lower splines to this degree, within the tolerance
    #[arg(long, value_name = "N")]
    max_degree: Option<NonZeroUsize>,
}

impl CuttingFlags {
    pub fn to_passes(&self, tolerance_given: bool) -> Cutting {
        let mut cutting = Cutting::default();
        cutting.profile = self.profile;
        cutting.flatten = self.flatten.map(|along| along.map_or(Flatten::OwnPlane, Flatten::Along));
        cutting.recognize = self.recognize;
        cutting.near = tolerance_given;
        cutting.dedupe = self.dedupe;
        cutting.join = self.join;
        cutting.arcs = self.arcs;
        cutting.max_degree = self.max_degree;
        cutting
    }
}

fn direction(text: &str) -> Result<Vec3, String> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    let direction = numbers.and_then(|numbers| numbers.try_into().ok()).map(Vec3::from_array);
    direction
        .filter(|direction| direction.is_finite() && *direction != Vec3::ZERO)
        .ok_or("give three numbers that are not all zero, such as 0,0,1".into())
}
