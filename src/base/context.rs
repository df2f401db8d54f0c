//! Limits and step budgets.
//!
//! Every loop that can run long calls [`Context::tick`]. Tactics are budgeted in these steps and
//! never in seconds, so a run is repeatable. The clock is read only to enforce the user's limits: at a
//! *poll*, which comes every [`STEPS_PER_POLL`] steps, or sooner if the [`load`] gauge shows undeclared work.

use super::tuning::{
    BASELINE_BYTES, HEAVY_LOAD, MEMORY_POLL, MEMORY_POLL_BYTES, PROGRESS_POLL, STEPS_PER_POLL, STRETCH_GROWTH,
};
use super::{Counter, Random, Tactic, Tactics, load};
use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Why a computation was abandoned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The deadline has passed, or would pass before the next poll.
    Timeout,
    /// The process holds more memory than the limit allows.
    Memory,
    /// One of the flags in [`Limits::interrupts`] was raised.
    Interrupted,
    /// The oracle's case splits are nested as deeply as the call stack allows.
    Depth,
    /// A value for a variable would have been captured by a quantifier. This is a bug in the solver.
    Capture,
    /// A value for a variable was not of its sort. This is a bug in the solver.
    Misfit,
    /// A step budget ran out. [`Context::within`] catches the ones that it set.
    Steps,
}

/// The user's limits on one computation.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub deadline: Option<Instant>,
    /// The most bytes that the whole process may hold.
    pub memory: Option<u64>,
    /// The most steps, counted from when the limits are set.
    pub steps: Option<u64>,
    /// Raising any of these stops the computation.
    pub interrupts: Vec<Arc<AtomicBool>>,
}

/// Limits, counters and randomness, shared by all the algorithms of one search.
#[derive(Debug)]
pub struct Context {
    limits: Limits,
    /// The steps of all work so far.
    steps: Cell<u64>,
    /// The step count at which the limits are next looked at.
    next_poll: Cell<u64>,
    /// The step count at which the tightest budget in force runs out.
    step_cap: Cell<u64>,
    last_memory_check: Cell<Option<MemoryCheck>>,
    /// When the limits were last looked at.
    polled: Cell<Option<Instant>>,
    /// When progress was last logged, or else when it first could have been.
    progress_logged: Cell<Option<Instant>>,
    counters: [Cell<u64>; Counter::ALL.len()],
    random: RefCell<Random>,
    /// The value of [`Context::with_memo`]. Its type belongs to a folder that this one may not import.
    memo: RefCell<Option<Box<dyn std::any::Any + Send>>>,
    /// The tactics that are switched on.
    pub tactics: Tactics,
}

/// A check that found the memory within its limit.
#[derive(Clone, Copy, Debug)]
struct MemoryCheck {
    time: Instant,
    /// The bytes on the heap then, or 0 if they are not counted.
    heap: u64,
}

impl Default for Context {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            steps: Cell::new(0),
            next_poll: Cell::new(0),
            step_cap: Cell::new(u64::MAX),
            last_memory_check: Cell::new(None),
            polled: Cell::new(None),
            progress_logged: Cell::new(None),
            counters: [const { Cell::new(0) }; Counter::ALL.len()],
            random: RefCell::new(Random::new(0)),
            memo: RefCell::new(None),
            tactics: Tactics::ALL,
        }
    }
}

impl Context {
    /// Starts a computation under new limits. The step count, the counters and the memo carry on.
    pub fn set_limits(&mut self, limits: Limits) {
        self.step_cap.set(limits.steps.map_or(u64::MAX, |steps| self.steps().saturating_add(steps)));
        self.next_poll.set(0);
        self.progress_logged.set(None);
        self.polled.set(None);
        if limits.memory != self.limits.memory {
            self.last_memory_check.set(None);
        }
        self.limits = limits;
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn reseed(&self, seed: u64) {
        self.random.replace(Random::new(seed));
    }

    /// Accounts for `steps` of work, and fails if a limit has been reached. The limits are looked at only now and then,
    /// so this is cheap enough for an inner loop.
    #[inline]
    pub fn tick(&self, steps: usize) -> Result<(), Stop> {
        self.spend(steps);
        if self.steps().wrapping_add(load::pending()) >= self.next_poll.get() { self.poll() } else { Ok(()) }
    }

    /// Accounts for work at a place that cannot stop.
    #[inline]
    pub fn spend(&self, steps: usize) {
        self.steps.set(self.steps() + steps as u64);
    }

    #[inline]
    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Looks at all the limits.
    #[cold]
    fn poll(&self) -> Result<(), Stop> {
        // If this poll fails, the next tick must poll too.
        self.next_poll.set(0);
        let is_heavy = load::take() > HEAVY_LOAD;
        if self.limits.interrupts.iter().any(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::Interrupted);
        }
        let now = Instant::now();
        // Numbers may double in length from one poll to the next, and the work on them cannot be stopped. So
        // after a heavy stretch, another is begun only if there is time for a longer one.
        let stretch = match self.polled.replace(Some(now)) {
            Some(then) if is_heavy => now - then,
            _ => Duration::ZERO,
        };
        if self.limits.deadline.is_some_and(|deadline| now + stretch * STRETCH_GROWTH >= deadline) {
            return Err(Stop::Timeout);
        }
        self.check_memory(0, now)?;
        if log::log_enabled!(log::Level::Info) {
            self.log_progress(now);
        }
        if self.steps() >= self.step_cap.get() {
            return Err(Stop::Steps);
        }
        self.next_poll.set(self.step_cap.get().min(self.steps() + STEPS_PER_POLL));
        Ok(())
    }

    /// Stops before `bytes` more are allocated in one go, if they would pass the limit on memory.
    pub fn make_room(&self, bytes: usize) -> Result<(), Stop> {
        if (bytes as u64) < MEMORY_POLL_BYTES {
            Ok(())
        } else {
            self.check_memory(bytes as u64, Instant::now())
        }
    }

    /// Fails if the memory in use and `planned` further bytes pass the limit. Reading the resident size is slow, so it
    /// trusts a recent check unless the heap has grown much since.
    fn check_memory(&self, planned: u64, now: Instant) -> Result<(), Stop> {
        let Some(limit) = self.limits.memory else { return Ok(()) };
        let heap = load::heap_bytes().map(|bytes| bytes + planned);
        if let Some(last) = self.last_memory_check.get()
            && now - last.time < MEMORY_POLL
            && heap.unwrap_or(planned) < last.heap + MEMORY_POLL_BYTES
        {
            return Ok(());
        }
        // Freed blocks stay resident, but will be used again. So a small heap is within the limit.
        let is_large = heap.is_none_or(|heap| 2 * heap + BASELINE_BYTES > limit);
        if is_large {
            let resident = load::resident_bytes().map(|bytes| bytes + planned);
            if resident.or(heap).is_some_and(|used| used > limit) {
                self.last_memory_check.set(None);
                return Err(Stop::Memory);
            }
        }
        self.last_memory_check.set(Some(MemoryCheck { time: now, heap: heap.unwrap_or(0) }));
        Ok(())
    }

    /// Logs the counters that are not zero, at most once in each [`PROGRESS_POLL`].
    fn log_progress(&self, now: Instant) {
        match self.progress_logged.get() {
            Some(then) if now - then < PROGRESS_POLL => return,
            Some(_) => {
                let busy = Counter::ALL.iter().filter(|&&counter| self.counted(counter) > 0);
                let line: Vec<_> = busy.map(|&c| format!("{} {}", c.name(), self.counted(c))).collect();
                log::info!("searching: {}", line.join(", "));
            }
            None => {}
        }
        self.progress_logged.set(Some(now));
    }

    /// Runs `work` for at most `steps`, and gives `None` if that was not enough. Budgets nest: if an outer one has run
    /// out too, the stop is passed on to whoever set that.
    pub fn within<T>(&self, steps: u64, work: impl FnOnce() -> Result<T, Stop>) -> Result<Option<T>, Stop> {
        let outer = self.step_cap.get();
        let cap = outer.min(self.steps().saturating_add(steps));
        self.step_cap.set(cap);
        self.next_poll.set(self.next_poll.get().min(cap));
        let result = work();
        self.step_cap.set(outer);
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Stop::Steps) if self.steps() < outer => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    /// Lends `work` the one value that outlives all budgets, in which factoring keeps its progress.
    pub fn with_memo<M: Default + Send + 'static, T>(&self, work: impl FnOnce(&mut M) -> T) -> T {
        let mut memo = self.memo.borrow_mut();
        let memo = memo.get_or_insert_with(|| Box::new(M::default()));
        work(memo.downcast_mut().expect("a context has one kind of memo"))
    }

    /// Adds 1 to a counter of the statistics.
    #[inline]
    pub fn count(&self, counter: Counter) {
        self.add(counter, 1);
    }

    #[inline]
    pub fn add(&self, counter: Counter, amount: u64) {
        self.counters[counter as usize].update(|count| count + amount);
    }

    pub fn counted(&self, counter: Counter) -> u64 {
        self.counters[counter as usize].get()
    }

    /// Whether `tactic` is switched on.
    #[inline]
    pub fn uses(&self, tactic: Tactic) -> bool {
        self.tactics.contains(tactic)
    }

    /// Records that a tactic achieved something.
    pub fn fired(&self, tactic: Tactic) {
        self.count(tactic.counter());
    }

    /// A seeded random number in `0..bound`.
    pub fn below(&self, bound: usize) -> usize {
        self.random.borrow_mut().below(bound)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spin(cx: &Context) -> Result<(), Stop> {
        loop {
            cx.tick(1)?;
        }
    }

    #[test]
    fn an_inner_budget_does_not_swallow_the_outer_one() {
        let cx = Context::default();
        assert_eq!(cx.within(100, || cx.within(10, || spin(&cx))), Ok(Some(None)));
        assert_eq!(cx.within(10, || cx.within(100, || spin(&cx))), Ok(None));
        assert_eq!(cx.steps(), 20);
    }
}
