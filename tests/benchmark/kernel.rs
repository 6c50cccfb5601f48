//! The min-plus kernel beside what the machine can do: its speed on data in the first-level cache, and
//! a plain copy of tables that fit no cache.
//!
//!     cargo bench --bench kernel

// The kernel is private to the library, so its source is compiled in here.
#[path = "../../src/solve"]
mod solve {
    pub mod machine {
        #[allow(dead_code)]
        pub mod vectors;
    }

    #[path = "tables/dense"]
    pub mod dense {
        #[allow(dead_code, unused_imports)]
        mod kernel;

        use std::hint::black_box;
        use std::time::Instant;

        use super::machine::vectors::Vectors;
        use kernel::Row;

        /// The entries that a join fills at a time.
        const BLOCK: usize = 4096;

        /// Billions a second of something that `job` does `count` times, at best in five tries.
        fn rate(count: usize, mut job: impl FnMut()) -> f64 {
            let seconds = (0..5).map(|_| {
                let start = Instant::now();
                job();
                start.elapsed().as_secs_f64()
            });
            count as f64 / seconds.fold(f64::INFINITY, f64::min) / 1e9
        }

        /// Min-plus steps on one block, whose 64 terms are spread over a source of `entries`.
        fn cached(vectors: Vectors, entries: usize) -> f64 {
            const REPEATS: usize = 2000;
            let (source, mut target) = (vec![7u16; entries], vec![0; BLOCK]);
            let offset = |term: usize| term * (entries - BLOCK) / 64 / 32 * 32;
            let terms: Vec<_> = (0..64).map(|term| (offset(term), term as u16)).collect();
            let row = Row { source: &source, starts: &[0], terms: &terms, accumulate: false };
            rate(REPEATS * BLOCK * terms.len(), || {
                (0..REPEATS).for_each(|_| vectors.relax(black_box(&mut target), row));
            })
        }

        /// Bytes read and written by a join of two terms that forgets one edge.
        fn streamed(vectors: Vectors, source: &[u16], target: &mut [u16]) -> f64 {
            let terms = [(0, 1), (target.len(), 2)];
            rate(3 * size_of_val(target), || {
                for (index, block) in target.chunks_mut(BLOCK).enumerate() {
                    let row =
                        Row { source, starts: &[index * BLOCK], terms: &terms, accumulate: false };
                    vectors.relax(black_box(block), row);
                }
            })
        }

        pub fn report() {
            let (source, mut target) = (vec![7u16; 1 << 28], vec![1u16; 1 << 27]);
            println!(
                "| Code | 16 KiB source, G steps/s | 512 KiB source, G steps/s | 512 MiB source, GB/s |"
            );
            println!("| --- | --: | --: | --: |");
            for vectors in Vectors::available() {
                let (near, far) = (cached(vectors, 1 << 13), cached(vectors, 1 << 18));
                let streamed = streamed(vectors, &source, &mut target);
                println!("| {vectors:?} | {near:.0} | {far:.0} | {streamed:.0} |");
            }
            let half = &source[..target.len()];
            let copy = rate(2 * size_of_val(half), || black_box(&mut target).copy_from_slice(half));
            println!("| Plain copy | | | {copy:.0} |");
        }
    }
}

fn main() {
    solve::dense::report();
}
