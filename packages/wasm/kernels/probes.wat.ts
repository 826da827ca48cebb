/** Validates only where 128-bit SIMD is implemented. */
export const simdProbe: string = `(module
  (func (export "twice") (param $x f64) (result f64)
    (f64x2.extract_lane 1 (f64x2.add (f64x2.splat (local.get $x)) (f64x2.splat (local.get $x))))))`;

const residual = (name: string, operation: string): string => `
  (func (export "${name}") (param $a f64) (param $c f64) (result f64)
    (f64x2.extract_lane 1 (f64x2.${operation}
      (f64x2.splat (local.get $a)) (f64x2.splat (local.get $a)) (f64x2.splat (local.get $c)))))`;

/** c + a² and c − a² by relaxed SIMD, which an engine may or may not fuse. */
export const fusedProbe: string = `(module
  ${residual("madd", "relaxed_madd")}
  ${residual("nmadd", "relaxed_nmadd")})`;
