//! Pisinger's generator, from which the `pisinger` and `peng` suites come.

use volery_engine::KnapsackData;

#[derive(Debug, Clone, Copy)]
enum Correlation {
    None,
    Weak,
    Strong,
    SubsetSum,
}

/// The generator of POSIX `lrand48`.
struct Lrand48(u64);

impl Lrand48 {
    fn below(&mut self, bound: i64) -> i64 {
        self.0 = self.0.wrapping_mul(0x5_DEEC_E66D).wrapping_add(11) & ((1 << 48) - 1);
        (self.0 >> 17) as i64 % bound
    }
}

/// The instance with a name such as `knapPI_2_100_1000_1` or `kp_wc_100`.
pub(super) fn generate(name: &str) -> Option<KnapsackData> {
    let (kind, items, range, number, series) = match name.split('_').collect::<Vec<_>>()[..] {
        ["knapPI", kind, items, "1000", "1"] => (kind, items, 1000, 1, 100),
        ["kp", kind, items] => (kind, items, 100, 100, 1000),
        _ => return None,
    };
    let correlation = match kind {
        "1" | "uc" => Correlation::None,
        "2" | "wc" => Correlation::Weak,
        "3" | "sc" => Correlation::Strong,
        "ss" => Correlation::SubsetSum,
        _ => return None,
    };
    let mut random = Lrand48(((number as u64) << 16) + 0x330E);
    let tenth = range / 10;
    let item = |_| {
        let weight = random.below(range) + 1;
        let profit = match correlation {
            Correlation::None => random.below(range) + 1,
            Correlation::Weak => (weight - tenth + random.below(2 * tenth + 1)).max(1),
            Correlation::Strong => weight + tenth,
            Correlation::SubsetSum => weight,
        };
        (profit, weight)
    };
    let (profits, weights): (Vec<i64>, Vec<i64>) =
        (0..items.parse::<usize>().ok()?).map(item).unzip();
    let share = number * weights.iter().sum::<i64>() / (series + 1);
    let capacity = share.max(*weights.iter().max()?);
    Some(KnapsackData {
        profits,
        weights: vec![weights],
        capacities: vec![capacity],
        profit_decimals: 0,
    })
}
