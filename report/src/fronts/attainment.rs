//! Attainment surfaces in two objectives (Fonseca and Fleming, 1996): the outline of what a given
//! number of runs reach or beat. Larger is better in both.

/// With more places than this at which a surface can step, evenly spaced ones stand for them.
const MAX_STEPS: usize = 300;

pub(super) type Pair = (f64, f64);

/// For each wanted number of runs, the corners of its surface, by falling first objective.
pub(super) fn surfaces<const N: usize>(
    mut runs: Vec<Vec<Pair>>,
    wanted: [usize; N],
) -> [Vec<Pair>; N] {
    let mut levels: Vec<f64> = runs.iter().flatten().map(|it| it.0).collect();
    levels.sort_by(|a, b| b.total_cmp(a));
    levels.dedup();
    if levels.len() > MAX_STEPS {
        let (best, worst) = (levels[0], levels[levels.len() - 1]);
        let level = |step| best - (best - worst) * step as f64 / MAX_STEPS as f64;
        levels = (0..MAX_STEPS).map(level).chain([worst]).collect();
    }
    (runs.iter_mut()).for_each(|run| run.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let mut reached = vec![f64::NEG_INFINITY; runs.len()];
    let mut surfaces = [const { Vec::<Pair>::new() }; N];
    for level in levels {
        for (run, reached) in runs.iter_mut().zip(&mut reached) {
            while let Some(point) = run.pop_if(|it| it.0 >= level) {
                *reached = reached.max(point.1);
            }
        }
        let mut ranked = reached.clone();
        ranked.sort_by(|a, b| b.total_cmp(a));
        for (surface, count) in surfaces.iter_mut().zip(wanted) {
            if ranked[count - 1] > surface.last().map_or(f64::NEG_INFINITY, |it| it.1) {
                surface.push((level, ranked[count - 1]));
            }
        }
    }
    surfaces
}

/// The line through a surface's corners, from one edge of the plot to the other. `worst` is the
/// corner of the plot at which those edges meet.
pub(super) fn staircase(surface: &[Pair], worst: Pair) -> Vec<Pair> {
    let (mut line, mut height) = (Vec::new(), worst.1);
    for &corner in surface {
        line.extend([(corner.0, height), corner]);
        height = corner.1;
    }
    line.push((worst.0, height));
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_surface_is_what_so_many_runs_reach() {
        let runs = vec![
            vec![(1.0, 5.0), (4.0, 2.0)],
            vec![(3.0, 3.0), (2.0, 2.0)],
            vec![(5.0, 1.0), (2.0, 4.0)],
        ];
        let [any, two, all] = surfaces(runs, [1, 2, 3]);
        assert_eq!(
            any,
            [(5.0, 1.0), (4.0, 2.0), (3.0, 3.0), (2.0, 4.0), (1.0, 5.0)]
        );
        assert_eq!(two, [(4.0, 1.0), (3.0, 2.0), (2.0, 3.0), (1.0, 4.0)]);
        assert_eq!(all, [(3.0, 1.0), (2.0, 2.0), (1.0, 3.0)]);
        let line = [(3.0, 0.0), (3.0, 1.0), (2.0, 1.0), (2.0, 2.0), (0.0, 2.0)];
        assert_eq!(staircase(&all[..2], (0.0, 0.0)), line);
        // A run with no feasible point reaches nothing.
        assert_eq!(
            surfaces(vec![vec![(1.0, 1.0)], vec![]], [1, 2]),
            [vec![(1.0, 1.0)], vec![]]
        );
    }
}
