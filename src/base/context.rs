//! The [`Context`] that every algorithm is handed as `cx`: limits, step budgets, counters and random numbers.
//!
//! Every loop that can run long calls [`Context::tick`] with the steps that it has taken. A *budget* is a number of
//! steps that [`Context::within`] allows some work. Budgets are never in seconds, so a run is repeatable.
//!
//! The clock is read only to enforce the user's limits, and to log progress. That happens at a *poll*, which comes
//! every [`STEPS_PER_POLL`] steps. It comes sooner after much work that no loop has counted, which [`load`] keeps track
//! of.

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
    /// The case splits of the procedure for divisibility are nested as deeply as the call stack allows.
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
    /// The last check of the memory, unless it failed or the limit has changed since.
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

    /// Starts the random numbers afresh from `seed`.
    pub fn reseed(&self, seed: u64) {
        self.random.replace(Random::new(seed));
    }

    /// Accounts for `steps` of work, and fails if a limit has been reached. The limits are looked at only now and then,
    /// so this is cheap enough for an inner loop.
    #[inline]
    pub fn tick(&self, steps: usize) -> Result<(), Stop> {
        self.spend(steps);
        let is_poll_due = self.steps().wrapping_add(load::pending()) >= self.next_poll.get();
        if is_poll_due { self.poll() } else { Ok(()) }
    }

    /// Accounts for `steps` of work at a place that cannot stop. If that passes a limit, a later tick fails.
    #[inline]
    pub fn spend(&self, steps: usize) {
        self.steps.set(self.steps() + steps as u64);
    }

    /// The steps of all work so far.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Fails if any limit has been reached, or the tightest budget is spent. Otherwise it sets when the next poll is
    /// due.
    #[cold]
    fn poll(&self) -> Result<(), Stop> {
        // If this poll fails, the next tick must poll too.
        self.next_poll.set(0);
        let is_heavy = load::take() > HEAVY_LOAD;
        if self.limits.interrupts.iter().any(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::Interrupted);
        }
        let now = Instant::now();
        // Numbers may double in length from one poll to the next, and one operation on them cannot be stopped. So if
        // the stretch of time since the last poll was heavy with such work, another is begun only if there is time for
        // a longer one.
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

    /// Fails if allocating `bytes` more in one go would pass the limit on memory. An amount below [`MEMORY_POLL_BYTES`]
    /// always passes, and is left to the next poll.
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
        // Freed blocks stay resident, but will be used again. So a heap of less than about half the limit passes,
        // whatever the resident size is.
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

    /// Logs the counters that are not zero, at most once in each [`PROGRESS_POLL`]. The first call only starts the
    /// clock.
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

    /// Runs `work` with a budget of `steps`, and gives `None` if a tick finds that budget spent. Budgets nest: if an
    /// outer one has run out too, the stop is passed on to whoever set that.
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

    /// Lends `work` the *memo*, a value that lasts as long as the context. Factoring keeps its progress there, so that
    /// none is lost when a budget runs out. All calls must use one type `M`, and `work` must not call this again.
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

    /// Adds `amount` to a counter of the statistics.
    #[inline]
    pub fn add(&self, counter: Counter, amount: u64) {
        self.counters[counter as usize].update(|count| count + amount);
    }

    /// The value of a counter of the statistics.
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

    /// A seeded random number in `0..bound`, or 0 if `bound` is 0.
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
