packages:
  - packages/*
  - apps/*
  - examples
  - tools/oracle

onlyBuiltDependencies:
  - esbuild
