#!/usr/bin/env bash
# Runs Boogie and Why3 on the examples, with the `bezout` that is on the path.
set -euo pipefail
cd "$(dirname "$0")/../.."

# Usage: expect COUNT PATTERN COMMAND...
expect() {
    local output
    output=$("${@:3}" 2>&1) || true
    if [ "$(grep --count -- "$2" <<<"$output")" != "$1" ]; then
        printf 'expected %s of "%s" from: %s\n%s\n' "$1" "$2" "${*:3}" "$output"
        exit 1
    fi
}

boogie=(boogie "/z3exe:$(command -v bezout)")
expect 1 " 1 verified, 0 errors" "${boogie[@]}" examples/boogie/gcd.bpl
expect 1 " 2 verified, 0 errors" "${boogie[@]}" examples/boogie/laws.bpl
expect 1 "postcondition might not hold" "${boogie[@]}" examples/boogie/broken.bpl
expect 1 " 1 verified, 1 error$" "${boogie[@]}" examples/boogie/floats.bpl
# A solver that ignored the limit would never end, so `timeout` turns that into a failure.
expect 1 " 0 verified, 0 errors, 1 time out$" timeout 120 "${boogie[@]}" /timeLimit:1 examples/boogie/hard.bpl

cd why3
why3=(why3 --extra-config bezout.conf prove -P bezout -t 10)
expect "$(grep --count "^  goal" lemmas.mlw)" "is: Valid" "${why3[@]}" lemmas.mlw
expect 1 "is: Unknown" "${why3[@]}" false.mlw
