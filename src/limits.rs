//! The work and memory that one input may take.

/// What one input may cost before it is given up. Both figures are counted, never timed or asked
/// of the system, so an input meets its limit at the same point on every run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Elementary steps, such as trying an edge or combining two parts.
    pub steps: u64,
    /// Bytes of parsing tables and results.
    pub memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: 200_000_000, memory: 400 << 20 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exceeded {
    Steps,
    Memory,
}

/// What is left of the limits.
#[derive(Clone, Debug)]
pub struct Budget {
    steps: i64,
    memory: i64,
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        // Tables are indexed by 32 bits, and no entry is smaller than four bytes.
        let addressable = 8 << 30;
        Self { steps: limits.steps.min(i64::MAX as u64) as i64, memory: limits.memory.min(addressable) as i64 }
    }

    pub fn unlimited() -> Self {
        Self::new(Limits { steps: u64::MAX, memory: u64::MAX })
    }

    #[inline]
    pub fn work(&mut self, steps: usize) -> Result<(), Exceeded> {
        self.steps -= steps as i64;
        if self.steps < 0 { Err(Exceeded::Steps) } else { Ok(()) }
    }

    /// Gives back the memory taken since then, but not the steps.
    pub fn release_since(&mut self, earlier: &Self) {
        self.memory = earlier.memory;
    }

    /// Whether there is room for something that will not be kept.
    #[inline]
    pub fn allows(&self, bytes: usize) -> Result<(), Exceeded> {
        self.clone().store(bytes)
    }

    #[inline]
    pub fn store(&mut self, bytes: usize) -> Result<(), Exceeded> {
        self.memory -= bytes as i64;
        if self.memory < 0 { Err(Exceeded::Memory) } else { Ok(()) }
    }
}
