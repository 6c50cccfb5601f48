//! Blossoms: cycles of groups that act as one vertex which takes exactly one edge, its base.
//!
//! The two cycle halves at a member have opposite polarities, except at the member that holds the
//! base. There they are alike, and opposite to the base. An augmentation only moves the base; the
//! cycle is brought up to date when the blossom is split.
//!
//! A blossom shares its head with its largest member, so merging and splitting touch only the
//! vertices of the others, and deep nesting stays cheap.

use super::forest::{Forest, Group};
use super::graph::NONE;
use super::number::Number;
use crate::Stop;

pub(super) struct Blossom<N> {
    /// The cycle, from the largest member.
    members: Vec<Member<N>>,
    /// The member that held the base when the cycle was closed.
    top: u32,
    /// The number of vertices.
    pub(super) size: u32,
    /// The end of the list of vertices.
    last: u32,
}

pub(super) struct Member<N> {
    pub(super) group: Group,
    /// The duals of the blossoms around its head, within this one.
    dual: N,
    /// Its half of the edge to the next member.
    onward: u32,
}

/// The half by which a walk round the cycle leaves a member, and the member that it comes to.
fn step<N>(members: &[Member<N>], from: usize, forwards: bool) -> (u32, usize) {
    if forwards {
        (members[from].onward, (from + 1) % members.len())
    } else {
        let to = (from + members.len() - 1) % members.len();
        (members[to].onward ^ 1, to)
    }
}

impl<N: Number> Forest<'_, N> {
    /// The dual of the outermost blossom at a head; for one in a tree, its value at time 0.
    pub(super) fn blossom_dual(&self, head: u32) -> N {
        let node = self.node(head);
        node.dual - self.blossoms[node.blossom as usize].members[0].dual
    }

    /// When the dual of a blossom reaches 0, if this is the head of one whose dual is falling.
    pub(super) fn spent_at(&self, head: u32) -> Option<N> {
        let node = self.node(head);
        (node.head == head && node.blossom != NONE && node.label < 0)
            .then(|| self.blossom_dual(head))
    }

    /// Merges the cycle that an edge closes in a tree, whose highest group has the head `top`.
    pub(super) fn shrink(&mut self, half: u32, top: u32) -> Result<(), Stop> {
        let (base, tree) = (self.node(top).parent, self.node(top).tree);
        let mut members = self.freeze_cycle(half, top);
        let largest = (0..members.len()).max_by_key(|&index| members[index].group.size);
        let largest = largest.expect("a cycle has members");
        members.rotate_left(largest);
        let (head, floor) = (members[0].group.head, members[0].dual);
        let mut last = self.last_vertex(members[0].group);
        for member in &members[1..] {
            self.node_mut(last).next = member.group.head;
            last = self.last_vertex(member.group);
            self.move_vertices(member.group, head, member.dual - floor)?;
        }
        let number = self.unused_blossoms.pop().unwrap_or(self.blossoms.len() as u32);
        let node = self.node_mut(head);
        (node.blossom, node.base, node.parent, node.tree) = (number, base, base, tree);
        self.relabel(head, 1);
        for member in &members {
            self.watch(member.group, -member.group.label)?;
        }
        let blossom = Blossom {
            top: ((members.len() - largest) % members.len()) as u32,
            size: members.iter().map(|member| member.group.size).sum(),
            last,
            members,
        };
        match self.blossoms.get_mut(number as usize) {
            Some(unused) => *unused = blossom,
            None => self.blossoms.push(blossom),
        }
        Ok(())
    }

    /// Stops the duals of the groups on a cycle, and lists them from `top`.
    fn freeze_cycle(&mut self, half: u32, top: u32) -> Vec<Member<N>> {
        let mut members = vec![self.freeze(half)];
        let mut head = self.head_at(half);
        while head != top {
            let downward = self.node(head).parent ^ 1;
            members.push(self.freeze(downward));
            head = self.head_at(downward);
        }
        members.reverse();
        head = self.head_at(half ^ 1);
        while head != top {
            let upward = self.node(head).parent;
            members.push(self.freeze(upward));
            head = self.head_at(upward ^ 1);
        }
        members
    }

    fn freeze(&mut self, onward: u32) -> Member<N> {
        let group = self.group(self.head_at(onward));
        self.relabel(group.head, 0);
        let node = self.node_mut(group.head);
        if group.blossom == NONE {
            node.price += std::mem::replace(&mut node.dual, N::ZERO);
        }
        Member { group, dual: node.dual, onward }
    }

    fn last_vertex(&self, group: Group) -> u32 {
        self.blossoms.get(group.blossom as usize).map_or(group.head, |blossom| blossom.last)
    }

    fn move_vertices(&mut self, group: Group, head: u32, shift: N) -> Result<(), Stop> {
        let mut vertex = group.head;
        for _ in 0..group.size {
            self.tick()?;
            let node = self.node_mut(vertex);
            node.head = head;
            node.offset += shift;
            vertex = node.next;
        }
        Ok(())
    }

    /// Undoes a blossom that has a base and is in no tree, dropping its dual. Returns its members.
    pub(super) fn split(&mut self, head: u32) -> Result<Vec<Member<N>>, Stop> {
        let Group { blossom, base, .. } = self.group(head);
        self.unused_blossoms.push(blossom);
        let blossom = &mut self.blossoms[blossom as usize];
        let (members, top) = (std::mem::take(&mut blossom.members), blossom.top as usize);
        for member in &members[1..] {
            self.move_vertices(member.group, member.group.head, members[0].dual - member.dual)?;
        }
        for &Member { group, dual, .. } in &members {
            let node = self.node_mut(group.head);
            (node.blossom, node.base, node.dual) = (group.blossom, group.base, dual);
        }
        self.move_base(&members, top, base);
        Ok(members)
    }

    fn member_at(&self, members: &[Member<N>], half: u32) -> usize {
        let head = self.head_at(half);
        members.iter().position(|member| member.group.head == head).expect("a half of the blossom")
    }

    /// Flips the stretch of a cycle between the member `top`, which held the base, and its holder now.
    fn move_base(&mut self, members: &[Member<N>], top: usize, base: u32) {
        let holder = self.member_at(members, base);
        let Member { group, onward, .. } = members[holder];
        let wanted = if group.blossom == NONE { -self.sign(base) } else { 1 };
        let forwards = self.polarity(onward) != wanted;
        self.node_mut(group.head).base = base;
        if holder == top && !forwards {
            return;
        }
        let (mut leaving, mut at) = step(members, holder, forwards);
        loop {
            self.flip(leaving);
            let (arriving, next) = (leaving ^ 1, step(members, at, forwards));
            let node = self.node_mut(members[at].group.head);
            node.base = if at != top && node.base == arriving { next.0 } else { arriving };
            if at == top {
                return;
            }
            (leaving, at) = next;
        }
    }

    /// Replaces a blossom whose dual has fallen to 0 by a path of members from its parent to its base.
    pub(super) fn expand_if_due(&mut self, head: u32) -> Result<(), Stop> {
        if self.spent_at(head) != Some(self.queue.now()) {
            return Ok(());
        }
        let node = self.node(head);
        let (parent, base, tree) = (node.parent, node.base, node.tree);
        self.relabel(head, 0);
        let members = self.split(head)?;
        let (entry, holder) = (self.member_at(&members, parent), self.member_at(&members, base));
        self.grow(parent, tree)?;
        let forwards = self.is_active(members[entry].onward);
        let mut at = entry;
        while at != holder || !self.is_active(base) {
            let (leaving, next) = step(&members, at, forwards);
            if next == entry {
                // Parent and base meet one vertex with one polarity, so the path is the whole cycle.
                return self.shrink(leaving, members[entry].group.head);
            }
            self.grow(leaving ^ 1, tree)?;
            at = next;
        }
        for member in &members {
            let group = self.group(member.group.head);
            if group.label == 0 {
                self.watch(group, 1)?;
                self.watch(group, -1)?;
            }
        }
        Ok(())
    }
}
