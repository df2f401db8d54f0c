// The loop forgets the last entry, so the postcondition fails.
procedure Clear(old_table: [int]int, n: int) returns (table: [int]int)
  requires n > 0;
  ensures (forall i: int :: 0 <= i && i < n ==> table[i] == 0);
{
  var k: int;
  table, k := old_table, 0;
  while (k < n - 1)
    invariant (forall i: int :: 0 <= i && i < k ==> table[i] == 0);
  {
    table[k] := 0;
    k := k + 1;
  }
}
