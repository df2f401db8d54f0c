// The first claim holds whatever `+` and `<` mean. The second is false: adding one leaves a large float as it is.
procedure Same(x: float24e8, y: float24e8, z: float24e8)
{
  var sum: float24e8;
  sum := x + y;
  assert sum < z ==> x + y < z;
}

procedure Grows(x: float24e8)
{
  assert x < x + 0x1.0e0f24e8;
}
