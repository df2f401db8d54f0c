// What divides two numbers divides their remainder, and residues may be taken before multiplying.
lemma Remainder(a: int, b: int, d: int)
  requires b > 0 && d > 0 && a % d == 0 && b % d == 0
  ensures (a % b) % d == 0
{
}

lemma Product(a: int, b: int, n: int)
  requires n > 0
  ensures ((a % n) * (b % n)) % n == (a * b) % n
{
}
