//! The work at one node of the tree: cutting, and branching on the best of several questions.
//!
//! Both answers to eight questions are priced at once, each in a lane of the ascent. An answer that is refuted
//! is a leaf of the proof, and the node goes on with the opposite one. Otherwise it branches on the question that
//! gains most on both sides, and the two children keep the prices of their lanes.

use super::ascent::Ascent;
use super::components::{Divided, divide};
use super::lanes::{Lanes, Wide};
use super::listed::{self, Listed};
use super::node::Node;
use super::prices::Rounded;
use super::question::{Experience, Lesson, Question};
use super::rows::Rows;
use super::selection::Selection;
use super::separate::{Effort, separate};
use super::step::Step;
use super::support::Support;
use super::trail::Trail;
use super::tune;
use super::unlisted::{Doubt, Unlisted};
use super::worker::Worker;
use crate::control::Stop;

/// The nodes that replace one, in the order of the proof.
type Children = Vec<Node>;

/// One depth-first walk through a part of the tree.
pub(super) struct Explorer<'a> {
    pub(super) worker: Worker<'a>,
    pub(super) experience: Experience,
    pub(super) lessons: Vec<Lesson>,
    /// Only solutions below this matter. Each one found lowers it.
    pub(super) target: u64,
    pub(super) solution: Option<Vec<u32>>,
    /// The slack at the root of the tree.
    full_slack: f64,
    /// The size up to which choices are listed.
    most_listed: usize,
    pub(super) nodes: u64,
}

/// What one answer to one question came to.
struct Trial {
    bound: f64,
    lane: usize,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(
        worker: Worker<'a>,
        experience: Experience,
        target: u64,
        full_slack: f64,
        most_listed: usize,
    ) -> Self {
        Self {
            worker,
            experience,
            lessons: Vec::new(),
            target,
            solution: None,
            full_slack,
            most_listed,
            nodes: 0,
        }
    }

    pub(super) fn expand(&mut self, node: Node) -> Result<Children, Stop> {
        match node {
            Node::Listed(node) => self.expand_listed(*node),
            Node::Unlisted(node) => self.expand_unlisted(node.0, node.1),
            Node::Closed(_) => Ok(vec![node]),
        }
    }

    fn expand_unlisted(&mut self, mut node: Unlisted, mut trail: Trail) -> Result<Children, Stop> {
        /// The first and the last temperature as shares of the costs' spread, and the most rounds between them.
        const TEMPERATURES: (f64, f64) = (0.16, 0.005);
        const MOST_ROUNDS: usize = 40;
        let (worker, mut doubt) = (&mut self.worker, None);
        trail.lower_target(self.target);
        let (limit, mut share, mut before) = (trail.target as f64, TEMPERATURES.0, f64::MIN);
        for _ in 0..MOST_ROUNDS {
            doubt = Doubt::greatest(&node.ascend(worker, share * worker.problem.spread, 16)?);
            // Prices that are on their way to refuting the node keep their pace.
            if node.hope - before < 0.05 * (limit - node.hope).abs() {
                share /= 2.0;
            }
            before = node.hope;
            if share < TEMPERATURES.1 {
                break;
            }
        }
        let quote = node.quote(worker, worker.problem.scale(0.005 * worker.problem.spread))?;
        if quote.bound.slack(trail.target) < 0 {
            trail.log.push(&quote.step);
            return Ok(vec![Node::Closed(trail.close(&Step::Empty))]);
        }
        let most = if doubt.is_none() { usize::MAX / 16 } else { self.most_listed / 4 };
        if let Some(choices) = node.list(worker, &quote, trail.target, most)? {
            return Ok(vec![Node::of(Listed::new(worker, &node, &quote, &choices, trail))]);
        }
        let ((step, children), later) =
            (node.divided(doubt.expect("one choice a vertex can be listed")), trail.fork());
        trail.log.push(&step);
        Ok(children
            .into_iter()
            .zip([trail, later])
            .map(|child| Node::Unlisted(Box::new(child)))
            .collect())
    }

    fn expand_listed(&mut self, mut node: Listed) -> Result<Children, Stop> {
        self.nodes += 1;
        node.trail.lower_target(self.target);
        if node.priced.bound.slack(node.trail.target) < 0 {
            return Ok(vec![Node::Closed(node.trail.close(&Step::Empty))]);
        }
        if node.domain.slots.len() == 0 {
            node = match self.settle(node) {
                Ok(closed) => return Ok(vec![closed]),
                Err(node) => *node,
            };
        }
        let temperature = self.temperature(&node);
        if let Some(Divided { mut trail, solution }) = divide(&mut self.worker, &node, temperature)?
        {
            solution.map(|(cost, edges)| self.offer(cost, edges));
            trail.lower_target(self.target);
            return Ok(vec![Node::Closed(trail.close(&Step::Empty))]);
        }
        node.drop_idle_cuts(tune!("PATIENCE", 1.0) as u8);
        let mut rounds = self.cut_rounds(&node);
        loop {
            let rows = node.rows(&mut self.worker, &node.domain);
            if let Some(row) = rows.rows.iter().position(|row| row.never_holds()) {
                return Ok(vec![refute_by_cut(node, row)]);
            }
            let mut ascent =
                Ascent::<f32>::new(&node.domain, &rows, &node.prices, self.worker.tactics.vectors);
            self.worker.spent += 6.0 * node.domain.size();
            self.worker.ascend(&mut ascent, temperature, tune!("PRE", 4.0) as u32)?;
            let (support, prices) =
                (Support::new(&node.domain, ascent.shares(0)), ascent.prices(0));
            support.consensus().map(|(cost, edges)| self.offer(cost, edges));
            let cuts = if rounds > 0 {
                separate(&mut self.worker, &support, Effort::Node)?
            } else {
                Vec::new()
            };
            if cuts.is_empty() {
                let questions =
                    self.experience.questions(&self.worker.problem, &support, Wide::COUNT / 2);
                node.prices = prices;
                node.trail.lower_target(self.target);
                return self.branch(node, &rows, &questions, temperature);
            }
            node.prices = prices;
            node.add_cuts(cuts);
            rounds -= 1;
        }
    }

    fn cut_rounds(&mut self, node: &Listed) -> u32 {
        let is_high = node.slack(self.target) > tune!("CUTSLACK", 2.0) * self.full_slack;
        u32::from(self.worker.problem.part.is_connected() || is_high)
    }

    /// The bound need only be sharp beside the slack, and a warmer ascent converges sooner.
    fn temperature(&self, node: &Listed) -> f64 {
        let open = node.domain.slots.open_vertices();
        let slack = node.slack(self.target) + tune!("FULL", 0.2) * self.full_slack;
        let spread = self.worker.problem.spread;
        (tune!("TEMP", 0.13) * slack / (open.max(1) as f64).sqrt())
            .max(tune!("TMIN", 0.005) * spread)
    }

    /// Whether the edges are a solution, whatever they cost.
    fn offer(&mut self, cost: u64, edges: Vec<u32>) -> bool {
        let part = self.worker.problem.part;
        if cost < self.target && part.is_connected() && !part.is_one_piece(&edges) {
            return false;
        }
        if cost < self.target {
            (self.target, self.solution) = (cost, Some(edges));
        }
        true
    }

    /// Ends a node without a free edge, unless its edges are in several pieces where they must not be.
    fn settle(&mut self, mut node: Listed) -> Result<Node, Box<Listed>> {
        assert_eq!(
            node.domain.len(),
            node.domain.vertices().len(),
            "choices differ in their edges"
        );
        let cost = (0..node.domain.len())
            .map(|choice| node.domain.cost(choice))
            .fold(0, u64::saturating_add);
        if !self.offer(cost, node.domain.slots.taken_edges().collect()) {
            return Err(Box::new(node));
        }
        node.trail.lower_target(self.target);
        node.trail.refute(
            &Selection::new(&node.domain),
            &Rounded { scale: 1, edges: Vec::new(), cuts: Vec::new() },
        );
        Ok(Node::Closed(node.trail.log))
    }

    fn branch(
        &mut self,
        node: Listed,
        rows: &Rows,
        questions: &[Question],
        temperature: f64,
    ) -> Result<Children, Stop> {
        let Listed { domain, prices, mut trail, priced } = node;
        let (worker, mut current) = (&mut self.worker, Selection::new(&domain));
        assert!(
            !questions.is_empty(),
            "a node without a free edge is a solution, or a cut refutes it"
        );
        let mut ascent = Ascent::<Wide>::new(&domain, rows, &prices, worker.tactics.vectors);
        let mut is_dead = [false; Wide::COUNT];
        for (lane, is_dead) in is_dead.iter_mut().enumerate().take(2 * questions.len()) {
            let assumed = questions[lane / 2].assume(&current, lane % 2 == 1);
            *is_dead = assumed.is_dead();
            if !*is_dead {
                ascent.select(lane, &assumed);
            }
        }
        worker.spent += 30.0 * domain.size();
        let cooling = tune!("COOL", 0.4);
        worker.ascend(&mut ascent, temperature, tune!("P1", 6.0) as u32)?;
        let warm = ascent.mark();
        let mut colder = temperature;
        for _ in 0..tune!("LEVELS", 2.0) as u32 {
            colder *= cooling;
            worker.ascend(&mut ascent, colder, tune!("P2", 5.0) as u32)?;
        }
        let scale = worker.problem.scale(colder);
        let (before, limit) = (priced.bound.in_units(), trail.target as f64 - 1.0);
        let trial = |lane: usize| Trial {
            lane,
            bound: if is_dead[lane] { f64::INFINITY } else { ascent.bound(lane) },
        };
        let trials: Vec<[Trial; 2]> =
            (0..questions.len()).map(|number| [trial(2 * number), trial(2 * number + 1)]).collect();
        let before = trials.iter().flatten().map(|trial| trial.bound).fold(before, f64::min);
        let room = (limit - before).max(1e-9);
        let gain = |trial: &Trial| {
            (trial.bound - before).max(0.01 * room).min(tune!("GAINCAP", 1.2) * room)
        };
        for (question, trials) in questions.iter().zip(&trials) {
            for answer in [false, true] {
                let lesson = question.lesson(answer, gain(&trials[usize::from(answer)]));
                self.experience.learn(lesson);
                self.lessons.push(lesson);
            }
        }
        let mut order: Vec<usize> = (0..questions.len()).collect();
        let score = |number: usize| gain(&trials[number][0]) * gain(&trials[number][1]);
        let is_doomed = |number: usize| trials[number].iter().all(|trial| trial.bound > limit);
        order.sort_by(|&a, &b| is_doomed(b).cmp(&is_doomed(a)).then(score(b).total_cmp(&score(a))));

        // The best trial whose assumption holds by now.
        let mut proven: Option<&Trial> = None;
        for &number in &order {
            let (question, trials) = (&questions[number], &trials[number]);
            let answer = trials[1].bound > trials[0].bound;
            let (refuted, other) = (&trials[usize::from(answer)], &trials[usize::from(!answer)]);
            if refuted.bound <= limit
                || current.is_dead()
                || proven.is_some_and(|trial| trial.bound > limit)
            {
                continue;
            }
            let holding = match question.settled(&current) {
                Some(settled) => &trials[usize::from(settled)],
                None => {
                    let (assumed, rounded) = (
                        question.assume(&current, answer),
                        ascent.prices(refuted.lane).rounded(scale),
                    );
                    if !assumed.is_dead()
                        && listed::price(worker, &assumed, rows, &rounded).bound.slack(trail.target)
                            >= 0
                    {
                        continue;
                    }
                    trail.log.push(&question.step(&domain, answer));
                    if assumed.is_dead() {
                        trail.log.push(&Step::Empty);
                    } else {
                        trail.refute(&assumed, &rounded);
                    }
                    current = question.assume(&current, !answer);
                    other
                }
            };
            proven = Some(proven.filter(|trial| trial.bound >= holding.bound).unwrap_or(holding));
        }
        let mut child = |selection, trial: &Trial, trail| {
            let prices =
                (&ascent.prices(trial.lane).rounded(scale), &ascent.prices_at(&warm, trial.lane));
            Node::of(Listed::filtered(worker, selection, rows, prices, trail))
        };
        if let Some(trial) = proven {
            return Ok(vec![child(current, trial, trail)]);
        }
        let (question, trials) = (&questions[order[0]], &trials[order[0]]);
        let first = trials[1].bound - trials[0].bound < tune!("TAKE", 0.1) * room;
        let later = trail.fork();
        trail.log.push(&question.step(&domain, first));
        let answers = [(first, trail), (!first, later)].into_iter();
        Ok(answers
            .map(|(answer, trail)| {
                child(question.assume(&current, answer), &trials[usize::from(answer)], trail)
            })
            .collect())
    }
}

/// Ends a node in which a cut cannot hold: no cost is negative, so that cut's price alone is the bound.
fn refute_by_cut(mut node: Listed, row: usize) -> Node {
    let mut prices = Rounded {
        scale: 1,
        edges: vec![0; node.domain.slots.len()],
        cuts: vec![0; node.trail.cuts.len()],
    };
    prices.cuts[row] = node.trail.target.max(1) as i64;
    node.trail.refute(&Selection::new(&node.domain), &prices);
    Node::Closed(node.trail.log)
}
