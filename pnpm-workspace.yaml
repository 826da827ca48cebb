packages:
  - packages/*
  - apps/*
  - examples
  - tools/browser
  - tools/oracle

onlyBuiltDependencies:
  - esbuild
