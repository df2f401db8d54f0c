// Euclid's loop over a table leaves a divisor of every entry.
function {:builtin "gcd"} gcd(a: int, b: int): int;

procedure CommonDivisor(table: [int]int, n: int) returns (d: int)
  requires n > 0 && (forall i: int :: 0 <= i && i < n ==> table[i] > 0);
  ensures d > 0 && (forall i: int :: 0 <= i && i < n ==> table[i] mod d == 0);
{
  var k: int;
  d, k := table[0], 1;
  while (k < n)
    invariant 0 < k && k <= n && d > 0 && (forall i: int :: 0 <= i && i < k ==> table[i] mod d == 0);
  {
    d, k := gcd(d, table[k]), k + 1;
  }
}
