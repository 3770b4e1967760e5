//! Conditions that use themselves, such as
//!
//! ```text
//! condition embedded(?w) = ?w has ccomp-of or ?w has *-of ?head (embedded(?head))
//! ```
//!
//! To follow the calls would recurse on the depth of the input, and never end on a cyclic graph. So
//! they are tabled, as in Datalog. A call whose answer is not known counts as false for now, and joins
//! a worklist. When a goal turns out true, those that asked for it are tested again. What is still
//! false when the list is empty is false for good, which is the least fixpoint.

use std::cell::RefCell;

use super::{NamedId, Scene};
use crate::hypergraph::Node;
use crate::index::PackedOption;

#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Unasked,
    Pending,
    Known(bool),
}

type Goal = (NamedId, Node);

#[derive(Default)]
pub struct Tabling(RefCell<Tables>);

#[derive(Default)]
struct Tables {
    /// By condition and node: the answer, and the newest link to a goal that waits for it.
    answers: Vec<Vec<(Answer, PackedOption<u32>)>>,
    links: Vec<(Goal, PackedOption<u32>)>,
    worklist: Vec<Goal>,
    pending: Vec<Goal>,
    /// The goal being tested, with its cycle of conditions.
    current: Option<(Goal, NamedId)>,
}

impl Tabling {
    pub fn clear(&mut self) {
        let tables = self.0.get_mut();
        tables.answers.iter_mut().for_each(Vec::clear);
        tables.links.clear();
    }

    /// Whether answers are provisional just now.
    pub fn is_under_way(&self) -> bool {
        self.0.borrow().current.is_some()
    }

    pub fn holds(&self, scene: Scene, goal: Goal, cycle: NamedId) -> bool {
        let mut tables = self.0.borrow_mut();
        let (outer, first_task, first_pending) = (tables.current, tables.worklist.len(), tables.pending.len());
        if let Answer::Known(answer) = tables.ask(goal, scene.value.graph.node_count) {
            return answer;
        }
        if let Some((caller, _)) = outer.filter(|outer| outer.1 == cycle) {
            let link = tables.links.len() as u32;
            let previous = tables.entry(goal).1.replace(link);
            tables.links.push((caller, previous));
            return false;
        }
        while tables.worklist.len() > first_task {
            let task = tables.worklist.pop().expect("it is not empty");
            if tables.entry(task).0 != Answer::Pending {
                continue;
            }
            tables.current = Some((task, cycle));
            drop(tables);
            let is_true = scene.passes(&scene.grammar.conditions.named.all[task.0].body, &[scene.at_node(task.1)]);
            tables = self.0.borrow_mut();
            if is_true {
                tables.confirm(task);
            }
        }
        while tables.pending.len() > first_pending {
            let settled = tables.pending.pop().expect("it is not empty");
            let answer = &mut tables.entry(settled).0;
            *answer = Answer::Known(*answer == Answer::Known(true));
        }
        tables.current = outer;
        tables.entry(goal).0 == Answer::Known(true)
    }
}

impl Tables {
    fn entry(&mut self, (condition, node): Goal) -> &mut (Answer, PackedOption<u32>) {
        &mut self.answers[condition.index()][node]
    }

    fn ask(&mut self, goal: Goal, node_count: u32) -> Answer {
        self.answers.resize_with(self.answers.len().max(goal.0.index() + 1), Vec::new);
        self.answers[goal.0.index()].resize(node_count as usize, (Answer::Unasked, PackedOption::NONE));
        if self.entry(goal).0 == Answer::Unasked {
            self.entry(goal).0 = Answer::Pending;
            self.worklist.push(goal);
            self.pending.push(goal);
        }
        self.entry(goal).0
    }

    fn confirm(&mut self, goal: Goal) {
        let (_, mut link) = std::mem::replace(self.entry(goal), (Answer::Known(true), PackedOption::NONE));
        while let Some(&(waiter, previous)) = link.look_up(&self.links) {
            self.worklist.push(waiter);
            link = previous;
        }
    }
}
