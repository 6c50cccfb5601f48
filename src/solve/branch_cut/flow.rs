//! Minimum cuts of small value in an undirected network, by shortest augmenting paths.
//!
//! Paths are sought from the sinks, and the flow stays when sinks become sources. So a sink next to the last one is
//! served from close by, and a pass over all nodes costs little more than a few flows (Hao and Orlin 1994).

/// A link with less room is full.
const FULL: f64 = 1e-6;

pub(crate) struct Network {
    /// Link `l` has the arcs `2l` and `2l + 1`. Each has a head and some room.
    heads: Vec<u32>,
    room: Vec<f64>,
    arcs_at: Vec<Vec<u32>>,
    pub(crate) is_source: Vec<bool>,
    /// The arc by which the last search came to each node, and the nodes that it came to.
    came_by: Vec<u32>,
    reached: Vec<u32>,
    pub(crate) nanoseconds: f64,
}

const UNSEEN: u32 = u32::MAX;
const START: u32 = u32::MAX - 1;

impl Network {
    pub(crate) fn new(nodes: usize) -> Self {
        Self {
            heads: Vec::new(),
            room: Vec::new(),
            arcs_at: vec![Vec::new(); nodes],
            is_source: vec![false; nodes],
            came_by: vec![UNSEEN; nodes],
            reached: Vec::new(),
            nanoseconds: 40.0 * nodes as f64,
        }
    }

    pub(crate) fn link(&mut self, [u, v]: [u32; 2], capacity: f64) {
        for (tail, head) in [(u, v), (v, u)].into_iter().filter(|_| capacity > FULL) {
            self.arcs_at[tail as usize].push(self.heads.len() as u32);
            self.heads.push(head);
            self.room.push(capacity);
        }
        self.nanoseconds += 40.0;
    }

    pub(crate) fn neighbours(&self, node: u32) -> impl Iterator<Item = u32> {
        self.arcs_at[node as usize].iter().map(|&arc| self.heads[arc as usize])
    }

    /// Forgets the flow. That is needed before a source can be a sink, or be no source any more.
    pub(crate) fn clear(&mut self) {
        self.room.chunks_mut(2).for_each(|room| room.fill((room[0] + room[1]) / 2.0));
        self.nanoseconds += self.room.len() as f64;
    }

    /// The least set around the sinks that less than `demand` leaves and that has no source, if there is one.
    /// The sinks must never have been sources or sinks since the flow was cleared.
    pub(crate) fn cut(&mut self, sinks: &[u32], mut demand: f64) -> Option<&[u32]> {
        while demand > FULL {
            let Some(source) = self.search(sinks) else { return Some(&self.reached) };
            let before = |node: u32| {
                Some(self.came_by[node as usize] as usize).filter(|&arc| arc < START as usize)
            };
            let path = || std::iter::successors(before(source), |arc| before(self.heads[arc ^ 1]));
            let amount = path().map(|arc| self.room[arc]).fold(demand, f64::min);
            for arc in path() {
                self.room[arc] -= amount;
                self.room[arc ^ 1] += amount;
            }
            demand -= amount;
        }
        None
    }

    /// The nearest source.
    fn search(&mut self, sinks: &[u32]) -> Option<u32> {
        self.nanoseconds += 30.0 + 15.0 * self.reached.len() as f64;
        self.reached.drain(..).for_each(|node| self.came_by[node as usize] = UNSEEN);
        self.reached.extend(sinks);
        sinks.iter().for_each(|&sink| self.came_by[sink as usize] = START);
        let mut done = 0;
        while let Some(&node) = self.reached.get(done) {
            for &arc in &self.arcs_at[node as usize] {
                let head = self.heads[arc as usize];
                if self.room[arc as usize] > FULL && self.came_by[head as usize] == UNSEEN {
                    self.came_by[head as usize] = arc;
                    self.reached.push(head);
                    if self.is_source[head as usize] {
                        return Some(head);
                    }
                }
            }
            done += 1;
        }
        None
    }
}
