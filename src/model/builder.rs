//! Builds an instance piece by piece, refusing each fault as it is added.
//!
//! Until `build`, memory follows what was added and never the counts that were promised.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::costs::Costs;
use super::edge::Edge;
use super::error::ModelError;
use super::headings::{FULL_TURN, HALF_TURN, NO_HEADING, TurnRate, heading_of};
use super::instance::Instance;
use super::limits;
use super::rule::DegreeRule;
use super::turns::{Turn, Turns};
use super::walk::{Task, Walk};

/// Collects the pieces of an [`Instance`]. Setters replace an earlier value unless they say otherwise.
#[derive(Clone, Debug)]
pub struct InstanceBuilder {
    vertex_count: u32,
    colour_count: u32,
    r: u32,
    edges: Vec<Edge>,
    is_directed: bool,
    is_connected: bool,
    default_costs: (Option<u64>, Option<u64>),
    listed_costs: FxHashMap<(u32, u32), Option<u64>>,
    turns: FxHashMap<(u32, [u32; 2]), Option<u64>>,
    turn_rate: Option<TurnRate>,
    headings: Vec<[u64; 2]>,
    positions: BTreeMap<u32, (f64, f64)>,
    bends: BTreeMap<u32, Vec<(f64, f64)>>,
    walk: Option<Walk>,
    default_rule: Option<DegreeRule>,
    own_rules: BTreeMap<u32, DegreeRule>,
    budget: Option<u64>,
    vertex_names: BTreeMap<u32, String>,
    colour_names: BTreeMap<u32, String>,
}

impl InstanceBuilder {
    /// An instance without edges in which every vertex needs degree `r` and a change of colour costs 1.
    pub fn new(vertices: u64, colours: u64, r: u64) -> Result<Self, ModelError> {
        ModelError::at_most("vertex count", vertices, limits::VERTICES)?;
        ModelError::at_most("colour count", colours, limits::COLOURS)?;
        ModelError::at_most("degree", r, limits::DEGREE)?;
        Ok(Self {
            vertex_count: vertices as u32,
            colour_count: colours as u32,
            r: r as u32,
            edges: Vec::new(),
            is_directed: false,
            is_connected: false,
            default_costs: (Some(0), Some(1)),
            turns: FxHashMap::default(),
            turn_rate: None,
            headings: Vec::new(),
            positions: BTreeMap::new(),
            listed_costs: FxHashMap::default(),
            bends: BTreeMap::new(),
            walk: None,
            default_rule: None,
            own_rules: BTreeMap::new(),
            budget: None,
            vertex_names: BTreeMap::new(),
            colour_names: BTreeMap::new(),
        })
    }

    /// As [`new`](Self::new), but each edge is an arc from `u` to `v`, and a vertex has at most one chosen
    /// arc in and one out. So `r` must be 0 or 2, unless rules replace it at every vertex.
    pub fn new_directed(vertices: u64, colours: u64, r: u64) -> Result<Self, ModelError> {
        Ok(Self { is_directed: true, ..Self::new(vertices, colours, r)? })
    }

    /// Adds an edge and returns its number.
    #[inline]
    pub fn add_edge(
        &mut self,
        u: u32,
        v: u32,
        colour: u32,
        weight: u64,
    ) -> Result<u32, ModelError> {
        let edge = Edge { u, v, colour, weight };
        ModelError::at_most("edge count", self.edges.len() as u64 + 1, limits::EDGES)?;
        self.check_edge(&edge)?;
        self.edges.push(edge);
        Ok(self.edges.len() as u32 - 1)
    }

    /// Replaces the edges, without the copy that would double a large import's memory.
    pub(crate) fn set_edges(&mut self, edges: Vec<Edge>) -> Result<(), ModelError> {
        ModelError::at_most("edge count", edges.len() as u64, limits::EDGES)?;
        edges.iter().try_for_each(|edge| self.check_edge(edge))?;
        self.edges = edges;
        Ok(())
    }

    #[inline]
    fn check_edge(&self, edge: &Edge) -> Result<(), ModelError> {
        ModelError::in_range("vertex", edge.u, self.vertex_count)?;
        ModelError::in_range("vertex", edge.v, self.vertex_count)?;
        ModelError::in_range("colour", edge.colour, self.colour_count)?;
        ModelError::at_most("weight", edge.weight, limits::COST)?;
        let is_refused = edge.u == edge.v && self.walk.is_none();
        if is_refused { Err(ModelError::Loop { vertex: edge.u }) } else { Ok(()) }
    }

    /// Sets what two colours cost: in either order, or with directions for `a` in and `b` out.
    /// A second, different cost for the pair is an error.
    pub fn set_cost(&mut self, a: u32, b: u32, cost: u64) -> Result<(), ModelError> {
        self.set_pair(a, b, Some(cost))
    }

    /// As [`set_cost`](Self::set_cost), where `None` forbids the pair.
    pub fn set_pair(&mut self, a: u32, b: u32, cost: Option<u64>) -> Result<(), ModelError> {
        ModelError::in_range("colour", a, self.colour_count)?;
        ModelError::in_range("colour", b, self.colour_count)?;
        ModelError::at_most("cost", cost.unwrap_or(0), limits::COST)?;
        let key = if self.is_directed { (a, b) } else { (a.min(b), a.max(b)) };
        match (*self.listed_costs.entry(key).or_insert(cost), cost) {
            (earlier, _) if earlier == cost => Ok(()),
            (Some(earlier), Some(cost)) => Err(ModelError::TwoCosts { a, b, earlier, cost }),
            _ => Err(ModelError::ForbiddenAndAllowed { a, b }),
        }
    }

    /// Sets the cost of the pairs that [`set_cost`](Self::set_cost) does not cover.
    pub fn set_default_costs(&mut self, same: u64, different: u64) -> Result<(), ModelError> {
        self.set_default_pairs(Some(same), Some(different))
    }

    /// As [`set_default_costs`](Self::set_default_costs), where `None` forbids those pairs.
    pub fn set_default_pairs(
        &mut self,
        same: Option<u64>,
        different: Option<u64>,
    ) -> Result<(), ModelError> {
        ModelError::at_most("cost", same.max(different).unwrap_or(0), limits::COST)?;
        self.default_costs = (same, different);
        Ok(())
    }

    /// Sets what the edges `e` and `f`, which have been added, cost at `vertex` in place of their colours.
    /// `None` forbids the pair. With directions, `e` enters the vertex and `f` leaves it. In a walk without
    /// directions, an edge with itself is turning back.
    /// A second, different cost for the pair is an error.
    pub fn set_turn(
        &mut self,
        vertex: u32,
        e: u32,
        f: u32,
        cost: Option<u64>,
    ) -> Result<(), ModelError> {
        ModelError::in_range("vertex", vertex, self.vertex_count)?;
        ModelError::at_most("cost", cost.unwrap_or(0), limits::COST)?;
        ModelError::at_most("turn count", self.turns.len() as u64 + 1, limits::TURNS)?;
        for edge in [e, f] {
            ModelError::in_range("edge", edge, self.edges.len() as u32)?;
            if !self.edges[edge as usize].ends().contains(&vertex) {
                return Err(ModelError::NotAtVertex { edge, vertex });
            }
        }
        if e == f && self.walk.is_none() {
            return Err(ModelError::TurnOfOneEdge { edge: e });
        }
        for (edge, side) in [(e, 1), (f, 0)] {
            if self.is_directed && self.edges[edge as usize].ends()[side] != vertex {
                return Err(ModelError::WrongWay { edge, vertex });
            }
        }
        let edges = if self.is_directed || e < f { [e, f] } else { [f, e] };
        let earlier = *self.turns.entry((vertex, edges)).or_insert(cost);
        if earlier == cost { Ok(()) } else { Err(ModelError::TwoTurnCosts { vertex, edges }) }
    }

    /// Adds to each pair of edges that meet the angle between their headings times this, rounded. Going
    /// straight on is 0, and turning back is π. A pair with a [turn](Self::set_turn) of its own pays only that.
    pub fn set_turn_cost(&mut self, per_radian: f64) -> Result<(), ModelError> {
        self.set_turn_rate(TurnRate::per_radian(per_radian)?);
        Ok(())
    }

    pub(crate) fn set_turn_rate(&mut self, rate: TurnRate) {
        self.turn_rate = Some(rate);
    }

    /// Sets the directions, in radians, in which an edge that has been added leaves its ends `u` and `v`.
    /// Those of a straight edge differ by π. An edge without headings makes the angle 0 with any other.
    pub fn set_headings(&mut self, edge: u32, radians: [f64; 2]) -> Result<(), ModelError> {
        if !radians.iter().all(|heading| heading.is_finite()) {
            return Err(ModelError::BadHeading);
        }
        self.replace_headings(edge, radians.map(heading_of)).map(drop)
    }

    /// Returns the edge's earlier headings.
    pub(crate) fn replace_headings(
        &mut self,
        edge: u32,
        headings: [u64; 2],
    ) -> Result<Option<[u64; 2]>, ModelError> {
        ModelError::in_range("edge", edge, self.edges.len() as u32)?;
        ModelError::at_most("heading", headings[0].max(headings[1]), FULL_TURN - 1)?;
        self.headings.resize(self.edges.len(), [NO_HEADING; 2]);
        let earlier = std::mem::replace(&mut self.headings[edge as usize], headings);
        Ok((earlier[0] != NO_HEADING).then_some(earlier))
    }

    /// Replaces the headings of all edges. Each is below a full turn, or stands for none.
    pub(crate) fn set_all_headings(&mut self, headings: Vec<[u64; 2]>) {
        self.headings = headings;
    }

    /// Asks that the chosen edges form one connected piece. No edges count as one piece.
    pub fn set_connected(&mut self, is_connected: bool) {
        self.is_connected = is_connected;
    }

    /// Asks for one walk, which may repeat vertices and edges: closed, or from the first vertex of `trip` to the second.
    /// From here on an edge may be a loop. The instance must have no degree rules.
    pub fn set_walk(&mut self, trip: Option<[u32; 2]>) -> Result<(), ModelError> {
        trip.iter()
            .flatten()
            .try_for_each(|&end| ModelError::in_range("vertex", end, self.vertex_count))?;
        self.walk.get_or_insert_default().trip = trip;
        Ok(())
    }

    /// Adds a task that the [walk](Self::set_walk) serves by passing any of these vertices, or of these edges, which have
    /// been added. With a `price`, it may pay that instead. Returns the task's number.
    pub fn add_task(
        &mut self,
        vertices: &[u32],
        edges: &[u32],
        price: Option<u64>,
    ) -> Result<u32, ModelError> {
        let tasks = &mut self.walk.as_mut().ok_or(ModelError::TaskWithoutWalk)?.tasks;
        ModelError::at_most("task count", tasks.len() as u64 + 1, limits::TASKS)?;
        ModelError::at_most("price", price.unwrap_or(0), limits::COST)?;
        vertices
            .iter()
            .try_for_each(|&vertex| ModelError::in_range("vertex", vertex, self.vertex_count))?;
        edges
            .iter()
            .try_for_each(|&edge| ModelError::in_range("edge", edge, self.edges.len() as u32))?;
        if vertices.is_empty() && edges.is_empty() {
            return Err(ModelError::EmptyTask);
        }
        let [vertices, edges] =
            [vertices, edges].map(|all| all.iter().copied().sorted_unstable().dedup().collect());
        tasks.push(Task { vertices, edges, price });
        Ok(tasks.len() as u32 - 1)
    }

    /// Says which places an edge that has been added passes between `u` and `v`. It does not affect the answer.
    pub fn set_bends(&mut self, edge: u32, places: Vec<(f64, f64)>) -> Result<(), ModelError> {
        ModelError::in_range("edge", edge, self.edges.len() as u32)?;
        if !places.iter().all(|(x, y)| x.is_finite() && y.is_finite()) {
            return Err(ModelError::BadPosition);
        }
        _ = if places.is_empty() {
            self.bends.remove(&edge)
        } else {
            self.bends.insert(edge, places)
        };
        Ok(())
    }

    /// Says where a vertex is drawn. It does not affect the answer.
    pub fn set_position(&mut self, vertex: u32, x: f64, y: f64) -> Result<(), ModelError> {
        ModelError::in_range("vertex", vertex, self.vertex_count)?;
        if !(x.is_finite() && y.is_finite()) {
            return Err(ModelError::BadPosition);
        }
        self.positions.insert(vertex, (x, y));
        Ok(())
    }

    /// Gives one vertex its own rule.
    pub fn set_rule(&mut self, vertex: u32, rule: DegreeRule) -> Result<(), ModelError> {
        ModelError::in_range("vertex", vertex, self.vertex_count)?;
        rule.check_direction(self.is_directed)?;
        self.own_rules.insert(vertex, rule);
        Ok(())
    }

    /// Sets the rule of every vertex without its own, in place of `r`.
    pub fn set_default_rule(&mut self, rule: DegreeRule) {
        self.default_rule = Some(rule);
    }

    /// Asks whether a solution costs at most `budget`, in place of the optimum.
    pub fn set_budget(&mut self, budget: u64) {
        self.budget = Some(budget);
    }

    /// Names a vertex. Spaces and tabs around the name are dropped.
    pub fn name_vertex(&mut self, vertex: u32, name: &str) -> Result<(), ModelError> {
        ModelError::in_range("vertex", vertex, self.vertex_count)?;
        self.vertex_names.insert(vertex, one_line(name)?);
        Ok(())
    }

    /// Names a colour. Spaces and tabs around the name are dropped.
    pub fn name_colour(&mut self, colour: u32, name: &str) -> Result<(), ModelError> {
        ModelError::in_range("colour", colour, self.colour_count)?;
        self.colour_names.insert(colour, one_line(name)?);
        Ok(())
    }

    /// The finished instance, unless its total cost could pass 2^62.
    pub fn build(mut self) -> Result<Instance, ModelError> {
        if self.walk.is_some() && (self.default_rule.is_some() || !self.own_rules.is_empty()) {
            return Err(ModelError::RuleOfWalk);
        }
        let mut rules = vec![self.default_rule.unwrap_or_else(|| DegreeRule::exactly(self.r))];
        if self.own_rules.len() < self.vertex_count as usize
            || rules[0] != DegreeRule::exactly(self.r)
        {
            rules[0].check_direction(self.is_directed)?;
        }
        let ruled = self.own_rules.last_key_value().map_or(0, |(&last, _)| last as usize + 1);
        let mut rule_of = vec![0; ruled];
        let mut numbers = FxHashMap::default();
        for (vertex, rule) in self.own_rules {
            rule_of[vertex as usize] = *numbers.entry(rule).or_insert_with_key(|rule| {
                rules.push(rule.clone());
                rules.len() as u32 - 1
            });
        }
        let costs =
            Costs::new(self.colour_count, self.is_directed, self.default_costs, self.listed_costs);
        let turns =
            self.turns.into_iter().map(|((vertex, edges), cost)| Turn { vertex, edges, cost });
        let turns = Turns::new(turns.collect(), &self.edges);
        let has_headings = self.headings.iter().any(|ends| ends[0] != NO_HEADING);
        let turn_rate = self.turn_rate.filter(|rate| has_headings && rate.cost(HALF_TURN) > 0);
        self.headings.resize(turn_rate.map_or(0, |_| self.edges.len()), [NO_HEADING; 2]);
        self.headings.shrink_to_fit();
        let turning_back = turn_rate.map_or(0, |rate| rate.cost(HALF_TURN));
        if costs.greatest() + turning_back > limits::COST {
            return Err(ModelError::BadTurnCost);
        }
        let of_colours =
            costs.range().into_iter().flat_map(|(least, most)| [least, most + turning_back]);
        let pair_costs = turns.all().iter().filter_map(|turn| turn.cost).chain(of_colours);
        let instance = Instance {
            is_directed: self.is_directed,
            is_connected: self.is_connected || self.walk.is_some(),
            pair_range: pair_costs.minmax().into_option().unwrap_or((0, 0)),
            turns,
            turn_rate,
            headings: self.headings,
            all_turns: OnceLock::new(),
            positions: self.positions,
            vertex_count: self.vertex_count,
            colour_count: self.colour_count,
            r: self.r,
            edges: self.edges,
            costs: Arc::new(costs),
            rules,
            rule_of,
            budget: self.budget,
            vertex_names: self.vertex_names,
            colour_names: self.colour_names,
            bends: self.bends,
            walk: self.walk,
            incidence: OnceLock::new(),
        };
        if let Some(tasks) = instance.walk().map(|walk| &walk.tasks) {
            ModelError::at_most(
                "a walk's turn count",
                instance.meeting_pairs(),
                limits::WALK_TURNS,
            )?;
            let at_stops = tasks
                .iter()
                .flat_map(|task| &task.vertices)
                .map(|&v| u64::from(instance.degree(v)));
            let size = at_stops.chain(tasks.iter().map(|task| task.edges.len() as u64)).sum();
            ModelError::at_most("the tasks' edge count", size, limits::TASKS)?;
        }
        let may_pass = instance.walk.is_some() || instance.rough_cost_ceiling() > limits::COST;
        if may_pass && instance.cost_ceiling() > limits::COST {
            return Err(ModelError::CostTooLarge);
        }
        Ok(instance)
    }
}

fn one_line(name: &str) -> Result<String, ModelError> {
    let name = name.trim_matches([' ', '\t']);
    if name.is_empty() || name.contains(['\n', '\r']) {
        return Err(ModelError::BadName);
    }
    Ok(name.to_owned())
}
