// What divides two numbers divides their remainder, and residues may be taken before multiplying.
procedure Remainder(a: int, b: int, d: int)
  requires b > 0 && d > 0 && a mod d == 0 && b mod d == 0;
{
  assert (a mod b) mod d == 0;
}

procedure Product(a: int, b: int, n: int)
  requires n > 0;
{
  assert ((a mod n) * (b mod n)) mod n == (a * b) mod n;
}
