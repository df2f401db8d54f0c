<?xml version="1.0"?>
<benchmark tool="cluster.bezout_tool" timelimit="10 s" memlimit="8 GB" cpuCores="1">
  <rundefinition name="default"/>
  <tasks name="generated">
    <include>../../benchmarks/*/*.smt2</include>
  </tasks>
</benchmark>
