//! A partition that is refined in rounds, and remembers in which round two items parted.
//!
//! The largest part of a block keeps its id. An item therefore changes its block at most log n
//! times, and only then do those that depend on it need another look. That is Hopcroft's rule, on
//! which the bound of Paige and Tarjan rests too.

use rustc_hash::FxHashMap;

use crate::base::id::{Id, IdSet, IdVec, id_type, ids};

id_type!(pub(super) BlockId);

struct Block {
    size: u32,
    /// The block that it was a part of, until this round.
    parent: BlockId,
    round: u32,
    /// Its members are among these of the `rolls`, beside items that have left it.
    roll: std::ops::Range<usize>,
}

/// The items of one block that have one key.
struct Group {
    block: BlockId,
    key: u64,
    size: u32,
    /// In the first group of a block: its items that have no key, and its largest group.
    unlisted: u32,
    largest: u32,
}

const NO_GROUP: u32 = u32::MAX;

pub(super) struct Partition<I> {
    block_of: IdVec<I, BlockId>,
    blocks: IdVec<BlockId, Block>,
    rolls: Vec<I>,
    round: u32,
    /// Working memory, which is blank between rounds.
    first_group: IdVec<BlockId, u32>,
    listed: IdSet<I>,
}

impl<I: Id> Partition<I> {
    /// One block of so many items.
    pub(super) fn new(count: usize) -> Self {
        let whole = Block { size: count as u32, parent: BlockId(0), round: 0, roll: 0..count };
        Self {
            block_of: IdVec::filled(count, BlockId(0)),
            blocks: vec![whole].into(),
            rolls: ids(count).collect(),
            round: 0,
            first_group: vec![NO_GROUP].into(),
            listed: IdSet::none(count),
        }
    }

    #[inline]
    pub(super) fn block(&self, item: I) -> BlockId {
        self.block_of[item]
    }

    pub(super) fn block_count(&self) -> usize {
        self.blocks.len()
    }

    pub(super) fn size(&self, block: BlockId) -> usize {
        self.blocks[block].size as usize
    }

    pub(super) fn rounds(&self) -> u32 {
        self.round
    }

    pub(super) fn members(&self, block: BlockId) -> impl Iterator<Item = I> + Clone {
        let roll = &self.rolls[self.blocks[block].roll.clone()];
        roll.iter().copied().filter(move |&item| self.block_of[item] == block)
    }

    /// The round, counted from 1, in which the members of two blocks parted.
    pub(super) fn parted_in(&self, mut one: BlockId, mut other: BlockId) -> Option<u32> {
        let mut round = None;
        while one != other {
            let younger = &self.blocks[one.max(other)];
            (one, other, round) = (one.min(other), younger.parent, Some(younger.round));
        }
        round
    }

    /// As [`Self::parted_in`], for two items.
    pub(super) fn parted(&self, [one, other]: [I; 2]) -> Option<u32> {
        self.parted_in(self.block(one), self.block(other))
    }

    /// One round: parts each block by the keys of its items, where those that are not listed have
    /// one of their own. Returns the items whose block has changed.
    pub(super) fn split(&mut self, keyed: &[(I, u64)]) -> Vec<I> {
        self.round += 1;
        let (groups, group_of) = self.group(keyed);
        let mut outgrown = Vec::new();
        let mut homes = Vec::with_capacity(groups.len());
        for (index, group) in (0..).zip(&groups) {
            let first = &groups[self.first_group[group.block] as usize];
            let stays = first.largest == index && group.size > first.unlisted;
            if stays && first.unlisted > 0 {
                outgrown.push((group.block, first.unlisted));
            }
            homes.push((!stays).then(|| self.found(group.block, group.size)));
        }
        groups.iter().for_each(|group| self.first_group[group.block] = NO_GROUP);
        let mut moved = Vec::new();
        for (&(item, _), &group) in keyed.iter().zip(&group_of) {
            if let Some(home) = homes[group as usize] {
                self.enrol(item, home);
                moved.push(item);
            }
        }
        if !outgrown.is_empty() {
            keyed.iter().for_each(|&(item, _)| _ = self.listed.insert(item));
            for (block, count) in outgrown {
                self.move_unlisted(block, count, &mut moved);
            }
            keyed.iter().for_each(|&(item, _)| _ = self.listed.remove(item));
        }
        moved
    }

    /// The groups, and that of each item.
    fn group(&mut self, keyed: &[(I, u64)]) -> (Vec<Group>, Vec<u32>) {
        let mut groups: Vec<Group> = Vec::new();
        // Most blocks have one key, and never come to this table.
        let mut further: FxHashMap<(BlockId, u64), u32> = FxHashMap::default();
        let mut group_of = Vec::with_capacity(keyed.len());
        for &(item, key) in keyed {
            let (block, new) = (self.block_of[item], groups.len() as u32);
            let first = &mut self.first_group[block];
            *first = new.min(*first);
            let is_first = groups.get(*first as usize).is_none_or(|group| group.key == key);
            let own = if is_first { *first } else { *further.entry((block, key)).or_insert(new) };
            if own == new {
                let unlisted = self.blocks[block].size;
                groups.push(Group { block, key, size: 0, unlisted, largest: new });
            }
            groups[own as usize].size += 1;
            group_of.push(own);
        }
        for index in 0..groups.len() {
            let (first, size) =
                (self.first_group[groups[index].block] as usize, groups[index].size);
            groups[first].unlisted -= size;
            if size > groups[groups[first].largest as usize].size {
                groups[first].largest = index as u32;
            }
        }
        (groups, group_of)
    }

    /// A block with room for so many items of its `parent`.
    fn found(&mut self, parent: BlockId, size: u32) -> BlockId {
        let start = self.rolls.len();
        self.rolls.resize(start + size as usize, I::from_index(0));
        self.blocks[parent].size -= size;
        self.first_group.push(NO_GROUP);
        self.blocks.push(Block { size, parent, round: self.round, roll: start..start })
    }

    #[inline]
    fn enrol(&mut self, item: I, block: BlockId) {
        let roll = &mut self.blocks[block].roll;
        self.rolls[roll.end] = item;
        roll.end += 1;
        self.block_of[item] = block;
    }

    /// It also clears the block's roll of what has left, so that nothing is passed over twice.
    fn move_unlisted(&mut self, block: BlockId, count: u32, moved: &mut Vec<I>) {
        let members = Vec::from_iter(self.members(block));
        let home = self.found(block, count);
        self.blocks[block].roll.end = self.blocks[block].roll.start;
        for item in members {
            let stays = self.listed.contains(item);
            self.enrol(item, if stays { block } else { home });
            moved.extend((!stays).then_some(item));
        }
    }
}
