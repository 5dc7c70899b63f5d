//! A solution as packed bits.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::simd::LANES;
use crate::{Error, Rng};

#[cfg(target_endian = "big")]
compile_error!("the kernels read packed bits in little-endian order");

/// A fixed number of bits, 64 to a word. Displays and parses as `0`s and `1`s.
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Bits {
    len: usize,
    /// Bits past `len` are zero, so that whole words can be counted and compared.
    words: Vec<u64>,
}

#[derive(Deserialize)]
struct Unchecked {
    len: usize,
    words: Vec<u64>,
}

impl TryFrom<Unchecked> for Bits {
    type Error = &'static str;

    fn try_from(Unchecked { len, words }: Unchecked) -> Result<Self, Self::Error> {
        if words.len() != len.div_ceil(64) {
            return Err("the number of words does not fit the number of bits");
        }
        let mut bits = Self { len, words };
        bits.trim();
        Ok(bits)
    }
}

impl Bits {
    /// The reverse of [`words`](Self::words), if they are as many as `len` needs.
    #[doc(hidden)]
    pub fn from_words(len: usize, words: Vec<u64>) -> Option<Self> {
        Unchecked { len, words }.try_into().ok()
    }

    /// `len` zeros.
    pub fn zeros(len: usize) -> Self {
        let words = vec![0; len.div_ceil(64)];
        Self { len, words }
    }

    /// `len` fair coins.
    pub fn random(len: usize, rng: &mut Rng) -> Self {
        let mut bits = Self::zeros(len);
        bits.randomise(rng);
        bits
    }

    /// Redraws every bit.
    pub fn randomise(&mut self, rng: &mut Rng) {
        self.words.fill_with(|| rng.next_u64());
        self.trim();
    }

    /// The number of bits.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits at all.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// One bit. Like [`set`](Self::set) and [`flip`](Self::flip), panics past the end.
    #[inline]
    pub fn get(&self, index: usize) -> bool {
        assert!(index < self.len);
        self.words[index / 64] >> (index % 64) & 1 == 1
    }

    /// Sets one bit.
    #[inline]
    pub fn set(&mut self, index: usize, value: bool) {
        assert!(index < self.len);
        let word = &mut self.words[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(value) << (index % 64);
    }

    /// Inverts one bit.
    #[inline]
    pub fn flip(&mut self, index: usize) {
        assert!(index < self.len);
        self.words[index / 64] ^= 1 << (index % 64);
    }

    /// The number of ones.
    pub fn count_ones(&self) -> usize {
        vectorised!(|_isa| count(self.words.iter().copied()))
    }

    /// The number of places where the two differ.
    pub fn hamming(&self, other: &Self) -> usize {
        vectorised!(|_isa| self.hamming_in_kernel(other))
    }

    /// The same, where the instruction set is already chosen.
    #[inline(always)]
    pub(crate) fn hamming_in_kernel(&self, other: &Self) -> usize {
        count(self.words.iter().zip(&other.words).map(|(a, b)| a ^ b))
    }

    /// Copies a solution of the same length, without allocating.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        self.words.copy_from_slice(&other.words);
    }

    /// Sets each bit to the one of `source` that `order` names for it.
    pub(crate) fn gather(&mut self, source: &Self, order: &[u32]) {
        for (place, &origin) in order.iter().enumerate() {
            self.set(place, source.get(origin as usize));
        }
    }

    /// The reverse of [`gather`](Self::gather).
    pub(crate) fn scatter(&mut self, source: &Self, order: &[u32]) {
        self.words_mut().fill(0);
        (source.ones()).for_each(|place| self.set(order[place] as usize, true));
    }

    /// Replaces each word by what `new` makes of its index and its bits.
    #[inline]
    pub(crate) fn rewrite(&mut self, mut new: impl FnMut(usize, u64) -> u64) {
        for (index, word) in self.words.iter_mut().enumerate() {
            *word = new(index, *word);
        }
        self.trim();
    }

    /// The words: bit `i` is bit `i % 64` of word `i / 64`.
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The indices of the ones, rising.
    #[inline]
    pub fn ones(&self) -> impl Iterator<Item = usize> {
        let words = self.words.iter().enumerate();
        words.flat_map(|(index, &word)| Ones(word).map(move |bit| index * 64 + bit))
    }

    /// Every bit in order.
    pub fn iter(&self) -> impl Iterator<Item = bool> {
        (0..self.len).map(|index| self.get(index))
    }

    /// Call [`trim`](Self::trim) after setting bits past the end.
    #[inline]
    pub(crate) fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }

    /// A mask for each block of lanes.
    #[inline(always)]
    pub(crate) fn masks(&self) -> &[u16] {
        // SAFETY: the words hold at least this many masks, and are aligned for them.
        unsafe { std::slice::from_raw_parts(self.words.as_ptr().cast(), self.len.div_ceil(LANES)) }
    }

    /// Call [`trim`](Self::trim) afterwards.
    #[inline(always)]
    pub(crate) fn masks_mut(&mut self) -> &mut [u16] {
        let count = self.len.div_ceil(LANES);
        // SAFETY: as in `masks`; the borrow is exclusive, and any bits make valid words.
        unsafe { std::slice::from_raw_parts_mut(self.words.as_mut_ptr().cast(), count) }
    }

    /// Clears the bits past the end.
    #[inline(always)]
    pub(crate) fn trim(&mut self) {
        let spare = self.len.wrapping_neg() % 64;
        if let Some(last) = self.words.last_mut() {
            *last &= u64::MAX >> spare;
        }
    }

    /// The same after [`masks_mut`](Self::masks_mut). Reading a whole word that was just written in
    /// pieces would stall the processor.
    #[inline(always)]
    pub(crate) fn trim_masks(&mut self) {
        let spare = self.len.wrapping_neg() % LANES;
        if let Some(last) = self.masks_mut().last_mut() {
            *last &= u16::MAX >> spare;
        }
    }

    /// The zeros of one word, as ones.
    #[inline(always)]
    pub(crate) fn zeros_in(&self, word: usize) -> u64 {
        let spare = ((word + 1) * 64).saturating_sub(self.len);
        !self.words[word] & u64::MAX >> spare
    }

    /// Exchanges the bits of `range` with `other`.
    pub(crate) fn swap_range(&mut self, other: &mut Self, range: std::ops::Range<usize>) {
        let below = |end: usize, word: usize| match end.saturating_sub(word * 64) {
            count @ 0..64 => (1u64 << count) - 1,
            _ => u64::MAX,
        };
        for word in range.start / 64..range.end.div_ceil(64) {
            let taken = below(range.end, word) & !below(range.start, word);
            let differing = (self.words[word] ^ other.words[word]) & taken;
            self.words[word] ^= differing;
            other.words[word] ^= differing;
        }
    }
}

#[inline(always)]
fn count(words: impl Iterator<Item = u64>) -> usize {
    let mut total = 0;
    for word in words {
        total += word.count_ones() as usize;
    }
    total
}

/// The positions of a word's ones, rising.
pub(crate) struct Ones(pub u64);

impl Iterator for Ones {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let lowest = self.0.trailing_zeros() as usize;
        self.0 &= self.0 - 1;
        Some(lowest)
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<T: IntoIterator<Item = bool>>(values: T) -> Self {
        let mut bits = Self::default();
        for value in values {
            bits.len += 1;
            bits.words.resize(bits.len.div_ceil(64), 0);
            bits.set(bits.len - 1, value);
        }
        bits
    }
}

impl FromStr for Bits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bit = |character| match character {
            '0' => Ok(false),
            '1' => Ok(true),
            other => Err(Error::new(format!(
                "a solution holds only 0 and 1, not {other:?}"
            ))),
        };
        text.chars().map(bit).collect()
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text: String = self.iter().map(|bit| if bit { '1' } else { '0' }).collect();
        out.write_str(&text)
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Bits({self})")
    }
}

/// The position of the one that has `rank` ones below it, by halving.
#[inline(always)]
pub(crate) fn nth_one(word: u64, rank: usize) -> usize {
    let mut position = 0;
    for step in [32, 16, 8, 4, 2, 1] {
        let below = (word & ((1 << (position + step)) - 1)).count_ones() as usize;
        position += if below <= rank { step } else { 0 };
    }
    position
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn word_operations_agree_with_bit_by_bit() {
        let mut rng = Rng::seeded(1);
        for len in 1..200 {
            let (a, b) = (Bits::random(len, &mut rng), Bits::random(len, &mut rng));
            assert_eq!(a.to_string().parse(), Ok(a.clone()));
            assert!(a.ones().eq((0..len).filter(|&i| a.get(i))));
            assert_eq!(a.count_ones(), a.ones().count());
            assert_eq!(
                a.hamming(&b),
                (0..len).filter(|&i| a.get(i) != b.get(i)).count()
            );
            let start = rng.below(len);
            let range = start..start + rng.below(len - start + 1);
            let mut mixed = a.clone();
            mixed.swap_range(&mut b.clone(), range.clone());
            let pick = |i| {
                if range.contains(&i) {
                    b.get(i)
                } else {
                    a.get(i)
                }
            };
            assert_eq!(mixed, (0..len).map(pick).collect());
        }
    }

    #[test]
    fn stored_bits_that_claim_more_than_they_hold_are_refused() {
        let bytes = postcard::to_stdvec(&(500usize, vec![1u64])).unwrap();
        assert!(postcard::from_bytes::<Bits>(&bytes).is_err());
    }
}
