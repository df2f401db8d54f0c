//! Whose turn it is.
//!
//! Several procedures could each settle a query, and any of them may run for ever where another is quick. So they
//! take turns. Each is a *job*, such as local search. The scheduler starts nothing itself: wherever the code could
//! run a job, it *offers* the job a turn, and the job takes it unless it is *waiting*. A job waits for a number of
//! steps, or for a number of offers. Both are counted, and never timed, so the same input gives the same turns on
//! every run.
//!
//! A job is declared by its owner, and a search has one scheduler for all of them. These are the ways to share:
//!
//! | method | the job |
//! |---|---|
//! | [`Scheduler::wait`], [`Scheduler::decline_offers`] | is put off by a given amount |
//! | [`Scheduler::alternate`] | has as many steps as everything else |
//! | [`Scheduler::run`] | has a budget for each turn, and waits longer after each turn that achieves nothing |

use crate::base::{Context, Stop};

/// Something that takes turns. No two jobs have the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Job(pub &'static str);

/// The share of a job that may achieve nothing. After a turn of `n` steps that failed, it waits for `w * n` steps,
/// where `w` is `least_wait` plus the number of its recent failures, but at most `greatest_wait`.
#[derive(Clone, Copy, Debug)]
pub struct Ration {
    pub job: Job,
    /// The steps of its first turn. A turn that runs out of steps makes the next one half as long again.
    pub first_budget: u64,
    pub least_wait: u64,
    pub greatest_wait: u64,
}

/// What the scheduler remembers of one job.
#[derive(Clone, Copy, Debug, Default)]
struct JobState {
    /// The step count up to which the job waits.
    due_at: u64,
    /// How many more offers it lets pass.
    offers_to_decline: u64,
    /// The step count at which its current turn began, if it alternates and has one.
    turn_began: Option<u64>,
    /// The steps of its next turn, if it has a ration and has had a turn.
    budget: Option<u64>,
    /// How many of its turns have achieved nothing. Each success halves the count.
    failures: u64,
}

/// The state of all the jobs of one query. A new scheduler has no job waiting.
#[derive(Debug, Default)]
pub struct Scheduler {
    /// There are about ten jobs, so a list is quicker than a map.
    jobs: Vec<(Job, JobState)>,
}

impl Scheduler {
    fn state(&self, job: Job) -> JobState {
        self.jobs.iter().find(|(known, _)| *known == job).map_or_else(JobState::default, |&(_, state)| state)
    }

    /// The state of `job`, which is added to the list if it is new.
    fn state_mut(&mut self, job: Job) -> &mut JobState {
        let position = self.jobs.iter().position(|(known, _)| *known == job).unwrap_or_else(|| {
            self.jobs.push((job, JobState::default()));
            self.jobs.len() - 1
        });
        let (_, state) = &mut self.jobs[position];
        state
    }

    /// Makes `job` wait for `steps` from now. With `u64::MAX` it waits for ever.
    pub fn wait(&mut self, job: Job, steps: u64, cx: &Context) {
        self.state_mut(job).due_at = cx.steps().saturating_add(steps);
    }

    /// Makes `job` let its next `count` offers pass.
    pub fn decline_offers(&mut self, job: Job, count: u64) {
        self.state_mut(job).offers_to_decline = count;
    }

    pub fn is_waiting(&self, job: Job, cx: &Context) -> bool {
        let state = self.state(job);
        state.offers_to_decline > 0 || cx.steps() < state.due_at
    }

    /// The steps for which `job` still waits.
    pub fn steps_until(&self, job: Job, cx: &Context) -> u64 {
        self.state(job).due_at.saturating_sub(cx.steps())
    }

    /// The steps that have gone by since `job` stopped waiting.
    pub fn steps_overdue(&self, job: Job, cx: &Context) -> u64 {
        cx.steps().saturating_sub(self.state(job).due_at)
    }

    /// Offers `job` a turn, and tells whether it takes it. An offer that it declines counts as one of those it waits
    /// for.
    pub fn offer(&mut self, job: Job, cx: &Context) -> bool {
        let is_taken = !self.is_waiting(job, cx);
        let state = self.state_mut(job);
        state.offers_to_decline = state.offers_to_decline.saturating_sub(1);
        is_taken
    }

    /// Offers a turn to a job that gets half of all steps, and tells whether it takes it. The turn lasts until the
    /// next offer, and the job then waits for as many steps as the turn took.
    pub fn alternate(&mut self, job: Job, cx: &Context) -> bool {
        if let Some(began) = self.state_mut(job).turn_began.take() {
            self.wait(job, cx.steps() - began, cx);
        }
        let is_taken = self.offer(job, cx);
        if is_taken {
            self.state_mut(job).turn_began = Some(cx.steps());
        }
        is_taken
    }

    /// Gives a job its turn, unless it is waiting. `work` is told its budget of steps, and gives `None` if it achieves
    /// nothing. The result is also `None` if the job is waiting, or if the budget runs out.
    pub fn run<T>(
        &mut self,
        ration: Ration,
        cx: &Context,
        work: impl FnOnce(u64) -> Result<Option<T>, Stop>,
    ) -> Result<Option<T>, Stop> {
        if !self.offer(ration.job, cx) {
            return Ok(None);
        }
        let state = self.state_mut(ration.job);
        let budget = state.budget.unwrap_or(ration.first_budget);
        let began = cx.steps();
        let achieved = match cx.within(budget, || work(budget))? {
            Some(achieved) => achieved,
            None => {
                state.budget = Some(budget.saturating_add(budget / 2));
                None
            }
        };
        if achieved.is_some() {
            state.failures /= 2;
        } else {
            let wait = (ration.least_wait + state.failures).min(ration.greatest_wait);
            state.failures += 1;
            self.wait(ration.job, wait.saturating_mul(cx.steps() - began), cx);
        }
        Ok(achieved)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const JOB: Job = Job("test");

    #[test]
    fn a_job_waits_for_both_its_steps_and_its_offers() {
        let (mut scheduler, cx) = (Scheduler::default(), Context::default());
        scheduler.decline_offers(JOB, 2);
        assert_eq!([(); 3].map(|()| scheduler.offer(JOB, &cx)), [false, false, true]);
        scheduler.wait(JOB, 10, &cx);
        cx.spend(9);
        assert!(!scheduler.offer(JOB, &cx) && scheduler.offer(Job("another"), &cx));
        cx.spend(1);
        assert!(scheduler.offer(JOB, &cx));
    }

    #[test]
    fn an_alternating_job_gets_half_of_the_steps() {
        let (mut scheduler, cx, mut own) = (Scheduler::default(), Context::default(), 0);
        while cx.steps() < 6000 {
            let steps = if scheduler.alternate(JOB, &cx) { 300 } else { 10 };
            own += if steps == 300 { steps } else { 0 };
            cx.spend(steps);
        }
        assert_eq!(own, 3000);
    }

    #[test]
    fn a_job_that_runs_out_of_steps_gets_longer_turns_and_longer_waits() {
        let (mut scheduler, cx) = (Scheduler::default(), Context::default());
        let ration = Ration { job: JOB, first_budget: 100, least_wait: 1, greatest_wait: 2 };
        let mut turns = Vec::new();
        while turns.len() < 4 {
            let spin = |budget| -> Result<Option<()>, Stop> {
                turns.push((cx.steps(), budget));
                loop {
                    cx.tick(1)?;
                }
            };
            assert_eq!(scheduler.run(ration, &cx, spin), Ok(None));
            cx.spend(scheduler.steps_until(JOB, &cx) as usize);
        }
        assert_eq!(turns, [(0, 100), (200, 150), (650, 225), (1325, 337)]);
    }
}
