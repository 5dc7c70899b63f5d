//! The official points are checked in `volery-datasets`, which reads the official files.

use super::*;
use crate::simd::same_everywhere;

/// A function with made-up shifts and matrices.
fn made_up(function: usize, dimension: usize) -> Cec2005Data {
    let mut rng = Rng::seeded(function as u64);
    let mut numbers = |count: usize| (0..count).map(|_| rng.unit() - 0.5).collect();
    let matrices = match function {
        1 | 2 | 4 | 6 | 9 | 13 | 15 => 0,
        12 => 2,
        16.. => 10,
        _ => 1,
    };
    let shifts = numbers(if function < 15 {
        dimension
    } else {
        10 * dimension
    });
    Cec2005Data {
        function,
        dimension,
        bits_per_variable: 15,
        encoding: Encoding::Binary,
        shifts,
        matrices: numbers(matrices * dimension * dimension),
    }
}

#[test]
fn every_instruction_set_gives_the_same_bits_and_only_four_functions_are_noisy() {
    for function in 1..=25 {
        for dimension in [2, 5, 8, 10, 31] {
            let problem = made_up(function, dimension).build().unwrap();
            same_everywhere(|| {
                let (mut rng, mut scorer) = (Rng::seeded(7), problem.scorer());
                let evaluate = |_| {
                    let bits = Bits::random(problem.bits(), &mut rng);
                    let (clean, seen) = (
                        problem.score(&bits).value,
                        scorer.score(&bits, &mut rng).value,
                    );
                    assert!(
                        if matches!(function, 4 | 17 | 24 | 25) {
                            seen > clean
                        } else {
                            seen == clean
                        },
                        "F{function}"
                    );
                    seen.to_bits()
                };
                (0..20).map(evaluate).collect::<Vec<_>>()
            });
        }
    }
}

#[test]
fn noise_has_the_size_that_the_report_gives() {
    for (function, size) in [(4, 0.4), (17, 0.2)] {
        let (problem, mut rng) = (made_up(function, 5).build().unwrap(), Rng::seeded(1));
        let (bits, bias) = (Bits::zeros(75), Cec2005Data::minimum(function).unwrap());
        let mut scorer = problem.scorer();
        let mean = (0..20_000)
            .map(|_| scorer.score(&bits, &mut rng).value - bias)
            .sum::<f64>()
            / 20_000.0;
        let expected = 1.0 + size * (2.0 / std::f64::consts::PI).sqrt();
        assert!((mean / (problem.score(&bits).value - bias) - expected).abs() < 0.005);
    }
}

#[test]
fn bits_are_steps_across_the_range() {
    let decode = |encoding, text: &str| {
        let data = Cec2005Data {
            encoding,
            bits_per_variable: text.len() / 3,
            ..made_up(1, 3)
        };
        let mut point = [0.0; 3];
        data.build()
            .unwrap()
            .decode(&text.parse().unwrap(), &mut point);
        point.map(|x| (x * 1e6).round() / 1e6)
    };
    assert_eq!(
        decode(Encoding::Binary, "000011110011"),
        [-100.0, 100.0, -60.0]
    );
    assert_eq!(
        decode(Encoding::Gray, "000010000010"),
        [-100.0, 100.0, -60.0]
    );
    let across_words = [
        "0".repeat(50),
        "1".repeat(50),
        format!("01{}", "0".repeat(48)),
    ]
    .concat();
    assert_eq!(
        decode(Encoding::Binary, &across_words),
        [-100.0, 100.0, -50.0]
    );
    assert_eq!(
        decode(Encoding::Gray, &across_words),
        [-100.0, 33.333333, 0.0]
    );
}

#[test]
fn the_centres_of_f5_and_f8_lie_on_the_bounds_at_five_variables() {
    assert_eq!(
        made_up(5, 5).value_at(&[-100.0, -100.0, 100.0, 100.0, 100.0]),
        Ok(-310.0)
    );
    let data = made_up(8, 5);
    assert_eq!(
        data.value_at(&[-32.0, data.shifts[1], -32.0, data.shifts[3], data.shifts[4]]),
        Ok(-140.0)
    );
}

#[test]
fn invalid_data_is_refused() {
    let faults: [fn(&mut Cec2005Data); 6] = [
        |data| data.function = 26,
        |data| data.dimension = usize::MAX,
        |data| data.bits_per_variable = 64,
        |data| data.shifts.truncate(3),
        |data| data.matrices[0] = f64::NAN,
        |data| data.matrices.fill(0.0),
    ];
    for fault in faults {
        let mut data = made_up(16, 2);
        fault(&mut data);
        assert!(data.build().is_err());
    }
}
