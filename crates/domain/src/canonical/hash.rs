//! Hashes that are the same on every machine. A sum of them stands for a multiset.

use xxhash_rust::xxh3::xxh3_128;

/// Hashes an ordered pair, for certificates.
#[inline]
pub fn mix128(first: u128, second: u128) -> u128 {
    let mut bytes = [0; 32];
    bytes[..16].copy_from_slice(&first.to_le_bytes());
    bytes[16..].copy_from_slice(&second.to_le_bytes());
    xxh3_128(&bytes)
}

/// Hashes an ordered pair more cheaply, for telling things apart.
#[inline]
pub fn mix64(first: u64, second: u64) -> u64 {
    let fold = |a: u64, b: u64| {
        let product = u128::from(a) * u128::from(b);
        product as u64 ^ (product >> 64) as u64
    };
    let first = fold(first ^ 0x243f_6a88_85a3_08d3, 0x9e37_79b9_7f4a_7c15);
    let both = fold(first.wrapping_add(second), 0xd6e8_feb8_6659_fd93);
    fold(both ^ 0x1319_8a2e_0370_7344, 0xa076_1d64_78bd_642f)
}

/// Packs two numbers into one.
#[inline]
pub(super) fn pair(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}
