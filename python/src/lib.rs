//! The native part of the Python package: an SMT-LIB session, the checker, and the two commands.
//! Terms are Python's, and come here as text.

use bezout::{Script, Settings};
use pyo3::import_exception;
use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, TryLockError};
use std::time::Duration;

import_exception!(bezout.errors, BezoutError);

#[global_allocator]
static ALLOCATOR: bezout::Allocator = bezout::Allocator;

/// The caller's stack may be too small for the oracle.
const STACK_BYTES: usize = 16 << 20;
/// How soon Ctrl-C is noticed.
const POLL: Duration = Duration::from_millis(20);

/// An SMT-LIB session.
#[pyclass(frozen, module = "bezout._native")]
struct Session {
    script: Mutex<Script>,
    interrupt: Arc<AtomicBool>,
}

/// Runs `work` on a thread of its own, without the GIL. If a signal's handler raises an exception, this sets `interrupt`,
/// and passes that on once the work has ended. A panic becomes an exception too.
fn interruptibly<T: Send>(
    py: Python,
    interrupt: &AtomicBool,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    py.detach(|| {
        std::thread::scope(|scope| {
            let ((alive, ended), mut signal) = (channel::<()>(), Ok(()));
            let thread =
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                    let _alive = alive;
                    work()
                })?;
            while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                // An interpreter that is shutting down cannot be attached to.
                signal = signal.and_then(|()| Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(())));
                interrupt.fetch_or(signal.is_err(), Ordering::Relaxed);
            }
            let outcome = thread
                .join()
                .unwrap_or_else(|_| Err(BezoutError::new_err("internal error: the solver has panicked")));
            signal.and(outcome)
        })
    })
}

#[pymethods]
impl Session {
    #[new]
    fn new() -> Self {
        let settings = Settings::default();
        Self { interrupt: settings.options.interrupt.clone(), script: Mutex::new(Script::new(settings)) }
    }

    /// Runs commands, and gives the replies.
    fn run(&self, py: Python, commands: &str) -> PyResult<String> {
        interruptibly(py, &self.interrupt, || {
            let mut script = self.script.try_lock().map_err(|error| match error {
                TryLockError::WouldBlock => BezoutError::new_err("the solver is in use by another thread"),
                TryLockError::Poisoned(_) => {
                    BezoutError::new_err("the solver has failed before, and must be reset")
                }
            })?;
            let mut replies = Vec::new();
            self.interrupt.store(false, Ordering::Relaxed);
            script.run(commands.as_bytes(), &mut replies)?;
            Ok(String::from_utf8_lossy(&replies).into_owned())
        })
    }

    /// Stops the check that is running, if any is.
    fn interrupt(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::Session;
    use super::{BezoutError, interruptibly};
    use pyo3::prelude::*;
    use std::collections::BTreeMap;
    use std::ffi::OsString;

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }

    /// Checks a proof, and gives the number of its holes of each kind.
    #[pyfunction]
    fn check_proof(py: Python, script: &str, proof: &str) -> PyResult<BTreeMap<String, usize>> {
        interruptibly(py, &Default::default(), || {
            match bezout_check::Checker::default().check(script, proof) {
                Ok(report) if report.refuted.is_empty() => {
                    Err(BezoutError::new_err("the proof refutes no check"))
                }
                Ok(report) => Ok(report.holes),
                Err(error) => Err(BezoutError::new_err(error.to_string())),
            }
        })
    }

    /// Runs the `bezout` command, whose name is the first argument, and gives its exit status.
    #[pyfunction]
    fn run_solver(arguments: Vec<OsString>) -> u8 {
        bezout::run_command(arguments)
    }

    /// Likewise for `bezout-check`, without its name.
    #[pyfunction]
    fn run_checker(arguments: Vec<OsString>) -> u8 {
        bezout_check::run(arguments)
    }
}
