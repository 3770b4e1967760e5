//! Induction: a grammar's rules from a corpus. Weights for rules that exist already come from `learn`.

pub mod hrg;
pub mod shrg;
mod spelling;
