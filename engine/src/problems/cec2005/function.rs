//! One of the 25 functions at a real point.

use super::Cec2005Data;
use super::basics::{Basic, Basics, LANES, Lanes, Work, map, one_vector_a_turn, sum, vector};
use super::definitions::{COMPONENTS, Definition, Form, Mixture, adjust_shifts};
use super::math::{exp, stepped};
use crate::Error;

/// A number for each component, padded to whole vectors.
type Mix = [f64; 2 * LANES];

pub(super) struct Function {
    pub definition: Definition,
    dimension: usize,
    basics: Basics,
    /// The first component's centre, which is the minimiser.
    centre: Vec<f64>,
    /// For each variable, what it adds to each coordinate of each component.
    matrix: Vec<Lanes>,
    /// What the centres add. Taking it off afterwards lets one product serve all components.
    offsets: Vec<f64>,
    blend: Blend,
    /// F23 moves the point to a grid.
    is_stepped: bool,
}

#[derive(Default)]
struct Blend {
    /// For each variable, that coordinate of every centre.
    centres: Vec<Mix>,
    falloffs: Mix,
    /// What brings each component to a common height.
    scales: Mix,
}

/// One run's buffers.
pub(super) struct Scratch {
    pub point: Vec<f64>,
    inputs: Vec<f64>,
    z: Vec<f64>,
    work: Work,
}

impl Function {
    /// The data has the right lengths.
    pub fn new(data: &Cec2005Data, definition: Definition) -> Result<Self, Error> {
        let dimension = data.dimension;
        let mut shifts = data.shifts.clone();
        adjust_shifts(data.function, dimension, &mut shifts);
        let entry = |row: usize, column: usize| data.matrices[row * dimension + column];
        let width = dimension.next_multiple_of(LANES);
        let matrix =
            |inputs: usize, components: usize, entry: &dyn Fn(usize, usize, usize) -> f64| {
                let padded = |output: usize, input| {
                    if output % width < dimension {
                        entry(output / width, input, output % width)
                    } else {
                        0.0
                    }
                };
                let vectors = (0..components * width)
                    .step_by(LANES)
                    .flat_map(|first| (0..inputs).map(move |input| (first, input)));
                vectors
                    .map(|(first, input)| std::array::from_fn(|lane| padded(first + lane, input)))
                    .collect()
            };
        let matrix = match definition.form {
            Form::Shifted(_) => Vec::new(),
            // F5's matrix multiplies from the left, as do F12's two.
            Form::Rotated(Basic::Largest) => {
                matrix(dimension, 1, &|_, input, output| entry(output, input))
            }
            Form::Rotated(_) => matrix(dimension, 1, &|_, input, output| entry(input, output)),
            Form::Trigonometric => matrix(2 * dimension, 1, &|_, input, output| {
                entry(input % 2 * dimension + output, input / 2)
            }),
            Form::Composition(mixture) => {
                matrix(dimension, COMPONENTS, &|component, input, output| {
                    let entry = if data.matrices.is_empty() {
                        f64::from(u8::from(input == output))
                    } else {
                        entry(component * dimension + input, output)
                    };
                    entry / mixture.stretches[component]
                })
            }
        };
        let mut function = Self {
            definition,
            dimension,
            basics: Basics::new(dimension),
            centre: shifts[..dimension].to_vec(),
            matrix,
            offsets: vec![0.0; shifts.len() / dimension * width],
            blend: Blend::default(),
            is_stepped: data.function == 23,
        };
        if let Form::Composition(mixture) = definition.form {
            function.blend = function.blend(&mixture, &shifts)?;
        }
        let mut offsets = Vec::new();
        let mut scratch = function.scratch();
        for (component, centre) in shifts.chunks(dimension).enumerate() {
            scratch.point.copy_from_slice(centre);
            function.transform(&mut scratch);
            offsets.extend_from_slice(&scratch.z[component * width..][..width]);
        }
        function.offsets = offsets;
        Ok(function)
    }

    /// The offsets are still 0, as the heights are measured without a shift.
    fn blend(&self, mixture: &Mixture, shifts: &[f64]) -> Result<Blend, Error> {
        let mut blend = Blend {
            centres: vec![Mix::default(); self.dimension],
            ..Blend::default()
        };
        let mut scratch = self.scratch();
        scratch.point.fill(5.0);
        self.transform(&mut scratch);
        for (component, z) in scratch
            .z
            .chunks_mut(self.offsets.len() / COMPONENTS)
            .enumerate()
        {
            let height = self
                .basics
                .value(mixture.basics[component], z, &mut scratch.work);
            if height < 1e-9 {
                return Err(Error::new("a matrix of this CEC 2005 function is singular"));
            }
            let width = mixture.widths[component];
            blend.scales[component] = 2000.0 / height;
            blend.falloffs[component] = -1.0 / (2.0 * self.dimension as f64 * width * width);
            for (centres, &shift) in blend
                .centres
                .iter_mut()
                .zip(&shifts[component * self.dimension..])
            {
                centres[component] = shift;
            }
        }
        Ok(blend)
    }

    pub fn scratch(&self) -> Scratch {
        Scratch {
            point: vec![0.0; self.dimension],
            inputs: vec![0.0; 2 * self.dimension],
            z: vec![0.0; self.offsets.len()],
            work: self.basics.work(),
        }
    }

    pub fn is_noisy(&self) -> bool {
        self.definition.noise > 0.0
            || matches!(&self.definition.form, Form::Composition(mixture) if mixture.last_noise > 0.0)
    }

    /// The value at `scratch.point`, where `noise` is the size of a standard normal variate.
    pub fn value(&self, scratch: &mut Scratch, noise: f64) -> f64 {
        let above_bias = vectorised!(|_isa| self.above_bias(scratch, noise));
        above_bias * (1.0 + self.definition.noise * noise) + self.definition.bias
    }

    #[inline(always)]
    fn above_bias(&self, scratch: &mut Scratch, noise: f64) -> f64 {
        if self.is_stepped {
            for (x, centre) in scratch.point.iter_mut().zip(&self.centre) {
                *x = stepped(*x, *x - centre);
            }
        }
        self.transform(scratch);
        let basics = match &self.definition.form {
            Form::Shifted(basic) | Form::Rotated(basic) => std::slice::from_ref(basic),
            Form::Trigonometric => &[Basic::Sphere],
            Form::Composition(mixture) => &mixture.basics,
        };
        // Alone, Rosenbrock's valley is moved so that its minimum is at the centre.
        if matches!(basics, [Basic::Rosenbrock | Basic::GriewankOfRosenbrock]) {
            scratch.z[..self.dimension]
                .iter_mut()
                .for_each(|z| *z += 1.0);
        }
        let mut values = Mix::default();
        let components = scratch
            .z
            .chunks_exact_mut(self.dimension.next_multiple_of(LANES));
        for ((value, &basic), z) in values.iter_mut().zip(basics).zip(components) {
            *value = self.basics.value(basic, z, &mut scratch.work);
        }
        let Form::Composition(mixture) = &self.definition.form else {
            return values[0];
        };
        values[COMPONENTS - 1] *= 1.0 + mixture.last_noise * noise;
        self.blend.apply(&scratch.point, &values)
    }

    /// Shifts, stretches and rotates the point into `scratch.z`, for every component.
    #[inline(always)]
    fn transform(
        &self,
        Scratch {
            point, inputs, z, ..
        }: &mut Scratch,
    ) {
        let inputs = match self.definition.form {
            Form::Shifted(_) => {
                z.iter_mut()
                    .zip(point.iter().zip(&self.offsets))
                    .for_each(|(z, (x, offset))| *z = x - offset);
                return;
            }
            Form::Trigonometric => {
                for (pair, &x) in inputs.as_chunks_mut::<2>().0.iter_mut().zip(&*point) {
                    *pair = libm::sincos(x).into();
                }
                inputs
            }
            _ => point,
        };
        let outputs = z
            .as_chunks_mut::<LANES>()
            .0
            .iter_mut()
            .zip(self.offsets.as_chunks::<LANES>().0);
        for ((z, &offsets), column) in outputs.zip(self.matrix.chunks_exact(inputs.len())) {
            let mut total = [0.0; LANES];
            for (&x, &entries) in inputs.iter().zip(column) {
                total = vector(
                    total,
                    entries,
                    #[inline(always)]
                    |total, entry| total + x * entry,
                );
            }
            *z = vector(
                total,
                offsets,
                #[inline(always)]
                |total, offset| total - offset,
            );
            one_vector_a_turn();
        }
    }
}

impl Blend {
    /// The mean of the components, weighted by the nearness of their centres.
    #[inline(always)]
    fn apply(&self, point: &[f64], values: &Mix) -> f64 {
        let mut distances = Mix::default();
        for (x, centres) in point.iter().zip(&self.centres) {
            for (distance, centre) in distances.iter_mut().zip(centres) {
                *distance += (x - centre) * (x - centre);
            }
        }
        let mut nearness = Mix::default();
        map(
            &mut nearness,
            &distances,
            &self.falloffs,
            #[inline(always)]
            |distance, falloff| exp(distance * falloff),
        );
        nearness[COMPONENTS..].fill(0.0);
        let nearest = nearness[..COMPONENTS]
            .iter()
            .fold(0.0, |most, &near| if near > most { near } else { most });
        let fifth_power = (nearest * nearest) * (nearest * nearest) * nearest;
        let damping = 1.0 - fifth_power * fifth_power;
        let (mut weights, mut weighted) = (Mix::default(), Mix::default());
        for k in 0..nearness.len() {
            weights[k] = if nearness[k] == nearest {
                nearest
            } else {
                nearness[k] * damping
            };
            weighted[k] = weights[k] * (values[k] * self.scales[k] + 100.0 * k as f64);
        }
        sum(&weighted) / sum(&weights)
    }
}
