packages:
  - packages/*
  - apps/*
  - examples
  - tools/browser
  - tools/install
  - tools/oracle

onlyBuiltDependencies:
  - esbuild
