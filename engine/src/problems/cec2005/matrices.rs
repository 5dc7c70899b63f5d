//! Matrices for the dimensions that the official files lack, made by the official MATLAB recipe.

use crate::Rng;

/// With the function's number, this fixes every matrix. Changing it changes published results.
const SEED: u64 = 2005;

pub(super) fn seeded(function: usize, size: usize) -> Option<Vec<f64>> {
    let rng = &mut Rng::seeded(SEED * 100 + function as u64);
    let condition = match function {
        3 => return Some(orthogonal(size, rng).concat()),
        7 | 14 => 3.0,
        8 => 100.0,
        10 => 2.0,
        11 => 5.0,
        _ => return None,
    };
    let (left, right) = (orthogonal(size, rng), orthogonal(size, rng));
    let draws: Vec<f64> = (0..size).map(|_| rng.unit()).collect();
    let (least, most) = draws
        .iter()
        .fold((1.0_f64, 0.0_f64), |(least, most), &draw| {
            (least.min(draw), most.max(draw))
        });
    let scales: Vec<f64> = draws
        .iter()
        .map(|draw| libm::pow(condition, (draw - least) / (most - least)))
        .collect();
    let entry = |at: usize| {
        let entry: f64 = (0..size)
            .map(|k| left[at / size][k] * scales[k] * right[k][at % size])
            .sum();
        if function == 7 {
            entry * (1.0 + 0.3 * rng.normal())
        } else {
            entry
        }
    };
    Some((0..size * size).map(entry).collect())
}

/// Gram-Schmidt on normal variates.
fn orthogonal(size: usize, rng: &mut Rng) -> Vec<Vec<f64>> {
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for _ in 0..size {
        let mut row: Vec<f64> = (0..size).map(|_| rng.normal()).collect();
        for earlier in &rows {
            let overlap = dot(&row, earlier);
            row.iter_mut()
                .zip(earlier)
                .for_each(|(entry, other)| *entry -= overlap * other);
        }
        let length = dot(&row, &row).sqrt();
        rows.push(row.iter().map(|entry| entry / length).collect());
    }
    rows
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_matrix_of_f3_is_orthogonal() {
        let matrix = seeded(3, 5).unwrap();
        for (i, a) in matrix.chunks(5).enumerate() {
            for (j, b) in matrix.chunks(5).enumerate() {
                assert!((dot(a, b) - f64::from(u8::from(i == j))).abs() < 1e-12);
            }
        }
    }

    /// In two dimensions the singular values are 1 and the condition number, their product.
    #[test]
    fn the_others_have_their_condition_numbers() {
        for (function, condition) in [(8, 100.0), (10, 2.0), (11, 5.0), (14, 3.0)] {
            let m = seeded(function, 2).unwrap();
            assert!(((m[0] * m[3] - m[1] * m[2]).abs() - condition).abs() < 1e-9);
            assert!((dot(&m, &m) - (1.0 + condition * condition)).abs() < 1e-9);
        }
    }
}
