//! Finding a far entry of an environment in logarithmic time.

use super::heap::Slot;

/// By slot, filled in on first use. Most runs never need it.
#[derive(Default)]
pub(super) struct Jumps(Vec<Jump>);

#[derive(Clone, Copy, Default)]
struct Jump {
    /// The entries from this one on, or zero while that is not known.
    length: u32,
    /// A farther entry, placed as in a skew-binary number.
    to: u32,
}

impl Jumps {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Forgets the slots from `top` on.
    pub fn truncate(&mut self, top: usize) {
        self.0.truncate(top);
    }

    fn at(&self, env: u32) -> Jump {
        self.0[env as usize]
    }

    /// The environment without its first `count` entries.
    #[cold]
    pub fn skip(&mut self, slots: &[Slot<'_>], mut env: u32, count: u32) -> u32 {
        self.fill(slots, env);
        let wanted = self.at(env).length - count;
        while self.at(env).length > wanted {
            let far = self.at(env).to;
            env = if self.at(far).length >= wanted { far } else { slots[env as usize].next };
        }
        env
    }

    fn fill(&mut self, slots: &[Slot<'_>], env: u32) {
        self.0.resize(slots.len(), Jump::default());
        let entries = std::iter::successors(Some(env), |env| Some(slots[*env as usize].next));
        let unknown: Vec<_> =
            entries.take_while(|env| *env != 0 && self.at(*env).length == 0).collect();
        for env in unknown.into_iter().rev() {
            let next = slots[env as usize].next;
            let (own, near) = (self.at(next), self.at(self.at(next).to));
            let is_even = own.length - near.length == near.length - self.at(near.to).length;
            let to = if is_even { near.to } else { next };
            self.0[env as usize] = Jump { length: own.length + 1, to };
        }
    }
}
