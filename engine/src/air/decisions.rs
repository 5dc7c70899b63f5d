//! Decisions that each cover several connections.

use super::model::{Model, Row, Stake};
use crate::Bits;

/// The model of single connections, and the decision of each.
#[derive(Debug)]
pub(super) struct Decisions {
    pub connections: Model,
    pub of: Vec<u32>,
}

impl Decisions {
    /// A row for each decision. Its shares are sums of whole numbers, so a timetable has exactly
    /// the same score in both models.
    pub fn model(&self) -> Model {
        let single = &self.connections;
        let mut members: Vec<usize> = (0..self.of.len()).collect();
        members.sort_by_key(|&index| self.of[index]);
        let (mut rows, mut stakes, mut all) = (Vec::new(), Vec::new(), Vec::<Stake>::new());
        for members in members.chunk_by(|&a, &b| self.of[a] == self.of[b]) {
            let mut row = Row::default();
            all.clear();
            for member in members.iter().map(|&index| &single.rows[index]) {
                row.risk += member.risk;
                for (loss, part) in row.losses.iter_mut().zip(member.losses) {
                    *loss += part;
                }
                all.extend(single.stakes(member));
            }
            all.sort_by_key(|stake| stake.group);
            let (start, mut spread) = (stakes.len() as u32, 0);
            for same in all.chunk_by(|a, b| a.group == b.group) {
                let share = same.iter().map(|stake| stake.share).sum();
                if spread < 3 && usize::from(same[0].spread) == spread {
                    (row.groups[spread], row.shares[spread]) = (same[0].group as u16, share);
                    spread += 1;
                } else {
                    stakes.push(Stake { share, ..same[0] });
                }
            }
            row.more = start..stakes.len() as u32;
            rows.push(row);
        }
        let [fixed, banned] = [&single.fixed, &single.banned].map(|connections| {
            let mut marks = Bits::zeros(rows.len());
            (connections.ones()).for_each(|index| marks.set(self.of[index] as usize, true));
            marks
        });
        Model {
            rows,
            stakes,
            fixed,
            banned,
            ..single.clone()
        }
    }

    /// Each connection as its decision has it.
    pub fn timetable(&self, decisions: &Bits) -> Bits {
        let mut timetable = Bits::zeros(self.of.len());
        timetable.gather(decisions, &self.of);
        timetable
    }

    /// Each decision as its first connection has it, and the connections that disagree.
    pub fn read(&self, timetable: &Bits, count: usize) -> (Bits, Vec<usize>) {
        let (mut decisions, mut strays, mut next) = (Bits::zeros(count), Vec::new(), 0);
        for (index, &decision) in self.of.iter().enumerate() {
            if decision == next {
                decisions.set(decision as usize, timetable.get(index));
                next += 1;
            } else if decisions.get(decision as usize) != timetable.get(index) {
                strays.push(index);
            }
        }
        (decisions, strays)
    }
}
