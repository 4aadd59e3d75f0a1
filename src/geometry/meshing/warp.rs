//! A parameter measured in the steps that it needs.

/// A rising, piecewise linear map from a parameter to a count of steps. Beyond its ends it goes on
/// straight.
#[derive(Clone, Debug)]
pub(super) struct Warp {
    parameters: Vec<f64>,
    counts: Vec<f64>,
}

impl Warp {
    /// `steps` holds what each interval of the rising `parameters` needs, above zero.
    pub(super) fn new(parameters: Vec<f64>, steps: impl IntoIterator<Item = f64>) -> Warp {
        let sums = steps.into_iter().scan(0.0, |sum, step| {
            *sum += step;
            Some(*sum)
        });
        Warp { parameters, counts: [0.0].into_iter().chain(sums).collect() }
    }

    /// So many even steps over a range.
    pub(super) fn even(range: [f64; 2], steps: f64) -> Warp {
        Warp::new(range.to_vec(), [steps])
    }

    /// The parameters at which the slope changes, and the ends.
    pub(super) fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// The steps from end to end.
    pub(super) fn total(&self) -> f64 {
        self.counts[self.counts.len() - 1]
    }

    /// The steps from the start to `parameter`.
    pub(super) fn count(&self, parameter: f64) -> f64 {
        interpolate(&self.parameters, &self.counts, parameter)
    }

    /// The parameter after `count` steps.
    pub(super) fn parameter(&self, count: f64) -> f64 {
        interpolate(&self.counts, &self.parameters, count)
    }

    /// The parameters strictly between two others that make `steps` equal steps of the way.
    pub(super) fn between(&self, range: [f64; 2], steps: usize) -> impl Iterator<Item = f64> {
        let [from, to] = range.map(|parameter| self.count(parameter));
        (1..steps)
            .map(move |index| self.parameter(from + (to - from) * index as f64 / steps as f64))
    }
}

fn interpolate(from: &[f64], to: &[f64], value: f64) -> f64 {
    let index = from[1..from.len() - 1].partition_point(|&start| start <= value);
    let width = from[index + 1] - from[index];
    let share = if width > 0.0 { (value - from[index]) / width } else { 0.0 };
    to[index] + (to[index + 1] - to[index]) * share
}
