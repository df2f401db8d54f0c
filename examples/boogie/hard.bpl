// This is true, but beyond the solver. Run it with /timeLimit.
procedure Cubes(x: int, y: int, z: int)
  requires x > 0 && y > 0 && z > 0;
{
  assert x * x * x + y * y * y != z * z * z;
  assert x * x * x * x + y * y * y * y != z * z * z * z;
}
