//! Who shares an area, an airline or an airport, for moves that trade one connection for another.

use crate::Rng;
use crate::air::model::Model;

/// The movable connections of every group that has at least two.
pub(super) struct Groups {
    /// Sorted so that neighbours tend to share their other groups too.
    members: Vec<Vec<u32>>,
}

impl Groups {
    pub fn new(model: &Model, movable: &[u32]) -> Self {
        let mut members = vec![Vec::new(); model.group_count];
        let mut free: Vec<usize> = movable.iter().map(|&it| it as usize).collect();
        free.sort_by_key(|&index| (model.rows[index].groups, model.rows[index].risk));
        for index in free {
            let row = &model.rows[index];
            let more = model.more_stakes(row).iter().map(|it| it.group as usize);
            for group in row.groups.map(usize::from).into_iter().chain(more) {
                members[group].push(index as u32);
            }
        }
        members.retain(|group| group.len() > 1);
        Self { members }
    }

    /// Two connections of one group. Small groups, where a lone flip costs most, come up as often
    /// as large ones.
    pub fn pair(&self, rng: &mut Rng) -> Option<[usize; 2]> {
        if self.members.is_empty() {
            return None;
        }
        let group = &self.members[rng.below(self.members.len())];
        let first = rng.below(group.len());
        let reach = (2 << rng.below(group.len().ilog2() as usize + 1)).min(group.len() - 1);
        let second = (first + 1 + rng.below(reach)) % group.len();
        Some([first, second].map(|at| group[at] as usize))
    }
}
