"""The benchmark runner and the differential tester, with the debug build and a solver that lies."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BEZOUT = ROOT / "target" / "debug" / "bezout"
LIAR = "liar=sh -c 'grep check-sat \"$0\" | sed s/.*/sat/'"
sys.path.insert(0, str(ROOT / "scripts"))


class Scripts(unittest.TestCase):
    def setUp(self):
        self.out = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def script(self, name, *arguments):
        command = [sys.executable, ROOT / "scripts" / name, "--out", self.out, *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    def test_a_run_is_reported_and_resumed(self):
        arguments = [ROOT / "benchmarks" / "hidden", "--solver", BEZOUT, "--timeout", "3"]
        self.assertEqual(self.script("bench.py", *arguments).returncode, 0)
        again = self.script("bench.py", *arguments, "--solver", "slow=sh -c 'sleep 60'", "--jobs", "2")
        self.assertIn("2 runs to do, 2 taken from", again.stderr)
        self.assertRegex(again.stdout, r"total +\| 2 +\| 2 \(.*\| 0 \(12.0 s\)")
        self.assertEqual({path.name for path in self.out.glob("*.png")}, {"cactus.png", "scatter-slow.png"})

    def test_a_wrong_answer_is_caught(self):
        done = self.script("bench.py", ROOT / "benchmarks" / "bignum", "--solver", BEZOUT, "--solver", LIAR)
        self.assertEqual(done.returncode, 1)
        self.assertIn("liar contradicts :status", done.stdout)
        self.assertIn("bezout and liar disagree", done.stdout)

    def test_a_tactic_that_a_file_needs_is_counted(self):
        file = self.out / "squares.smt2"
        constants = "".join(f"(declare-const {name} Int)" for name in "xyz")
        file.write_text(f"{constants} (assert (= (+ (* x x) (* y y)) (+ (* 4 z) 3))) (check-sat)")
        done = self.script("ablation.py", file, "--solver", BEZOUT, "--timeout", "20")
        self.assertEqual(done.returncode, 0)
        self.assertIn("| `residues` | 1 | 1 | 0 |", done.stdout)
        self.assertIn("| `chains` | 0 | 0 | 0 |", done.stdout)

    def test_a_disagreement_is_shrunk(self):
        self.assertEqual(self.script("differential.py", "--cases", "8", "--against", LIAR).returncode, 1)
        sizes = [path.read_text().count("assert") for path in self.out.glob("disagreement-*.smt2")]
        self.assertTrue(sizes and max(sizes) <= 4)

    def mock(self, edit):
        """The debug build, whose replies pass through sed unless it is run with a flag."""
        path = self.out / "bezout-mock"
        path.write_text(f"#!/bin/sh\n[ $# = 1 ] || exec '{BEZOUT}' \"$@\"\n'{BEZOUT}' \"$@\" | sed -E '{edit}'\n")
        path.chmod(0o755)
        return path

    def test_a_wrong_unsat_shows_even_if_proofs_would_hide_it(self):
        done = self.script("differential.py", "--cases", "8", "--solver", self.mock("s/^sat$/unsat/"))
        self.assertEqual(done.returncode, 1)
        self.assertIn("unsat, sat", done.stdout)

    def test_too_few_verdicts_fail(self):
        done = self.script("differential.py", "--cases", "8", "--solver", self.mock("s/^(un)?sat$/unknown/"))
        self.assertEqual(done.returncode, 1)
        self.assertIn("too few verdicts from: bezout", done.stdout)

    def test_the_engines_agree(self):
        done = self.script("differential.py", "--cases", "400", "--against", f"paper={BEZOUT} --engine reference")
        self.assertIn("400 cases, 0 disagreements", done.stdout)

    def test_the_encoding_for_peers_expands_definitions(self):
        from harness import sexp

        text = "(define-fun f ((a Int)) Int (gcd a 6)) (assert (let ((b (f x))) (divides b y)))"
        commands = sexp.for_peers(sexp.read(text))
        self.assertEqual(commands[0], ["set-logic", "QF_NIA"])
        self.assertIn(["=", ["*", "gcd.0.d", "gcd.0.p"], "x"], commands[-2][1])
        self.assertEqual(commands[-1][1], ["and", ["distinct", "0", "gcd.0.d"], ["=", "0", ["mod", "y", "gcd.0.d"]]])
