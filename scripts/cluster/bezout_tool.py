"""The BenchExec tool-info module for bezout."""

from collections.abc import Sequence

from benchexec import result
from benchexec.tools.template import BaseTool2


class Tool(BaseTool2):  # type: ignore[misc]
    def name(self) -> str:
        return "bezout"

    def executable(self, tool_locator: BaseTool2.ToolLocator) -> str:
        return str(tool_locator.find_executable("bezout"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="bezout"))

    def cmdline(
        self, executable: str, options: Sequence[str], task: BaseTool2.Task, rlimits: BaseTool2.ResourceLimits
    ) -> list[str]:
        return [executable, *options, task.single_input_file]

    def determine_result(self, run: BaseTool2.Run) -> str:
        """As in BenchExec's modules for other SMT solvers, sat is true and unsat is false."""
        verdicts = {"sat": result.RESULT_TRUE_PROP, "unsat": result.RESULT_FALSE_PROP, "unknown": result.RESULT_UNKNOWN}
        found = [verdicts[line] for line in run.output if line in verdicts]
        return str(found[0] if found and run.exit_code.value == 0 else result.RESULT_ERROR)
