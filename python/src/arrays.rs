//! Candidates as NumPy arrays. Each is new, so its user may keep or change it.

use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use volery::engine::Bits;

const SPREAD: [[bool; 8]; 256] = {
    let (mut table, mut index) = ([[false; 8]; 256], 0);
    while index < 8 * 256 {
        table[index / 8][index % 8] = (index / 8) >> (index % 8) & 1 == 1;
        index += 1;
    }
    table
};

fn spread(word: u64) -> [[bool; 8]; 8] {
    word.to_le_bytes().map(|byte| SPREAD[usize::from(byte)])
}

fn flat<'py>(py: Python<'py>, candidates: &[Bits]) -> Bound<'py, PyArray1<bool>> {
    let bits = candidates.first().map_or(0, Bits::len);
    let mut values = Vec::with_capacity(bits * candidates.len() + 64);
    for (row, candidate) in candidates.iter().enumerate() {
        for word in candidate.words() {
            values.extend_from_slice(spread(*word).as_flattened());
        }
        values.truncate(bits * (row + 1));
    }
    PyArray1::from_slice(py, &values)
}

pub fn one<'py>(py: Python<'py>, candidate: &Bits) -> Bound<'py, PyArray1<bool>> {
    match candidate.words() {
        &[word] => PyArray1::from_slice(py, &spread(word).as_flattened()[..candidate.len()]),
        _ => flat(py, std::slice::from_ref(candidate)),
    }
}

pub fn rows<'py>(py: Python<'py>, candidates: &[Bits]) -> PyResult<Bound<'py, PyArray2<bool>>> {
    let bits = candidates.first().map_or(0, Bits::len);
    flat(py, candidates).reshape([candidates.len(), bits])
}

/// Candidates from the bytes of an array of `bool`, whose shape the package has checked.
pub fn candidates(bytes: &[u8], bits: usize) -> Vec<Bits> {
    let word =
        |bytes: &[u8]| (bytes.iter()).rfold(0, |word, &byte| word << 1 | u64::from(byte != 0));
    let row = |row: &[u8]| Bits::from_words(bits, row.chunks(64).map(word).collect());
    bytes.chunks_exact(bits.max(1)).filter_map(row).collect()
}
