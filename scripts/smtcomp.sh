#!/usr/bin/env bash
# Builds target/bezout-smtcomp.tar.gz, with a static binary and an entry point for each SMT-COMP track,
# and tests each of them from the unpacked archive.
set -euo pipefail
cd "$(dirname "$0")/.."

host=$(rustc -vV | sed -n 's/^host: //p')
# With an explicit target, the flag does not reach build scripts and macros, which cannot be static.
RUSTFLAGS="-C target-feature=+crt-static" cargo build --release --locked --target "$host" --bin bezout

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/bezout/bin" "$work/unpacked"
cp "target/$host/release/bezout" "$work/bezout/bin/"
cp LICENSE-MIT LICENSE-APACHE "$work/bezout/"

entry() {
    # shellcheck disable=SC2016
    printf '#!/bin/sh\nexec "$(dirname "$0")/bezout" %s "$@"\n' "$2" >"$work/bezout/bin/$1"
    chmod +x "$work/bezout/bin/$1"
}
entry smtcomp_run_single_query ""
entry smtcomp_run_incremental ""
entry smtcomp_run_model_validation "--refine-division"
# A core that is still being minimised when time runs out is printed as it is.
entry smtcomp_run_unsat_core "--minimal-cores --deadline 1100"

archive=target/bezout-smtcomp.tar.gz
tar -czf "$archive" -C "$work" bezout
tar -xzf "$archive" -C "$work/unpacked"
bin=$work/unpacked/bezout/bin

expect() {
    local found
    found=$(xargs <<<"$2")
    [ "$found" = "$3" ] || { echo "$1: expected '$3', found '$found'" >&2; exit 1; }
    echo "$1: ok"
}
on_file() {
    echo "(set-option :print-success false) $2" >"$work/input.smt2"
    "$bin/$1" "$work/input.smt2" 2>&1
}
start='(set-logic QF_LIA) (declare-fun x () Int)'
expect "static linking" "$(ldd "$bin/bezout" 2>&1 | grep -c '=>' || true)" 0
expect "single query" "$(on_file smtcomp_run_single_query "$start (assert (= (* 2 x) 1)) (check-sat) (exit)")" unsat
expect "incremental" \
    "$("$bin/smtcomp_run_incremental" <<<"(set-option :print-success true) (push 1) (assert false) (check-sat) (pop 1) (check-sat) (exit)")" \
    "success success success unsat success sat success"
expect "model validation" \
    "$(on_file smtcomp_run_model_validation "(set-option :produce-models true) $start (assert (= (+ x 3) 0)) (check-sat) (get-model)")" \
    "sat ( (define-fun x () Int (- 3)) )"
named='(assert (! (> x 0) :named a)) (assert (! (< x 9) :named b)) (assert (! (< x 0) :named c))'
expect "unsat core" \
    "$(on_file smtcomp_run_unsat_core "(set-option :produce-unsat-cores true) $start $named (check-sat) (get-unsat-core)")" \
    "unsat (a c)"
echo "wrote $archive"
