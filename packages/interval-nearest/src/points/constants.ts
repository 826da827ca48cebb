// Each group of constants adds up to the number it names. Its last member is the rest, rounded to
// nearest. test/kernels.test.ts derives all of them again.
// biome-ignore-all lint/suspicious/noApproximativeNumericConstant: these are split on purpose

/** π. */
export const PI = 3.141592653589793;
export const PI_TAIL = 1.2246467991473532e-16;

/** ln 2. */
export const LN2 = 0.6931471805599453;
export const LN2_TAIL = 2.3190468138462996e-17;

/** ln 10. */
export const LN10 = 2.302585092994046;
export const LN10_TAIL = -2.1707562233822494e-16;

/** ln 2, with a head that is a multiple of 2^-42. */
export const LN2_SHORT = 0.6931471805598903;
export const LN2_REST = 5.497923018708371e-14;

/** (ln 2)/256, with a head that is a multiple of 2^-42. */
export const EXP_STEP = 0.002707606173999011;
export const EXP_STEP_REST = 6.327543041662719e-14;

/** π/256, as multiples of 2^-32, 2^-59 and 2^-86, each of at most 26 bits, and the rest. */
export const ARC_1 = 0.01227184641174972;
export const ARC_2 = -1.0866459121405825e-10;
export const ARC_3 = 4.7837765094168705e-19;
export const ARC_REST = 4.9752477839929296e-27;

export const TWO_MINUS_26 = 1.4901161193847656e-8;
export const TWO_MINUS_30 = 9.313225746154785e-10;
export const TWO_MINUS_54 = 5.551115123125783e-17;
export const TWO_MINUS_59 = 1.734723475976807e-18;
export const TWO_MINUS_60 = 8.673617379884035e-19;
export const TWO_MINUS_61 = 4.336808689942018e-19;
export const TWO_MINUS_64 = 5.421010862427522e-20;
export const TWO_MINUS_66 = 1.3552527156068805e-20;
export const TWO_MINUS_67 = 6.776263578034403e-21;
export const TWO_MINUS_68 = 3.3881317890172014e-21;
export const TWO_MINUS_69 = 1.6940658945086007e-21;
export const TWO_MINUS_70 = 8.470329472543003e-22;
export const TWO_MINUS_80 = 8.271806125530277e-25;
export const TWO_MINUS_102 = 1.9721522630525295e-31;
export const TWO_MINUS_400 = 3.8725919148493183e-121;
export const TWO_MINUS_900 = 1.1830521861667747e-271;
export const TWO_40 = 1099511627776;
export const TWO_54 = 1.8014398509481984e16;
export const TWO_400 = 2.5822498780869086e120;
export const TWO_900 = 8.452712498170644e270;
